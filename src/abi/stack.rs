//! Old 32-bit Linux programs call with a stack aligned to 4 bytes, where compiled code expects 16.

/// Makes the function that it is inlined into align the stack, for itself and for all that it calls.
#[inline(always)]
pub fn align_stack() {
    #[cfg(all(target_arch = "x86", unix))]
    {
        // Only a local with more alignment than the ABI promises makes the compiler enforce any.
        #[repr(align(32))]
        struct Aligned(#[expect(dead_code)] u8);
        std::hint::black_box(&mut std::mem::MaybeUninit::<Aligned>::uninit());
    }
}
