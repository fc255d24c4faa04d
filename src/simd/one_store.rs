//! Keeps four floats together on their way to memory.

/// Gives back `values`, in a way that makes the compiler store them as one vector.
///
/// A vector load stalls if its bytes come from several recent stores, as `glVertex`'s would after
/// `glNormal`.
#[inline(always)]
pub fn as_one_store(values: [f32; 4]) -> [f32; 4] {
    #[cfg(target_arch = "x86_64")]
    {
        let mut vector: std::arch::x86_64::__m128 = bytemuck::cast(values);
        // SAFETY: there is no instruction.
        unsafe {
            std::arch::asm!("/* {0} */", inout(xmm_reg) vector, options(pure, nomem, nostack, preserves_flags))
        };
        bytemuck::cast(vector)
    }
    #[cfg(target_arch = "aarch64")]
    {
        let mut vector: std::arch::aarch64::float32x4_t = bytemuck::cast(values);
        // SAFETY: there is no instruction.
        unsafe {
            std::arch::asm!("/* {0:v} */", inout(vreg) vector, options(pure, nomem, nostack, preserves_flags))
        };
        bytemuck::cast(vector)
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    values
}
