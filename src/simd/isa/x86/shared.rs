//! What the x86 sets have in common.

#[cfg(target_arch = "x86")]
pub(super) use std::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
pub(super) use std::arch::x86_64 as arch;

/// Defines a function that returns its argument, and that the compiler cannot see through. It would
/// otherwise trade some instructions for others that are slower on today's processors.
macro_rules! opaque {
    ($name:ident: $type:ty, $class:ident, $feature:literal) => {
        #[target_feature(enable = $feature)]
        #[inline]
        fn $name(mut value: $type) -> $type {
            // SAFETY: there is no instruction.
            unsafe { std::arch::asm!("/* {0} */", inout($class) value, options(pure, nomem, nostack, preserves_flags)) };
            value
        }
    };
}

/// Passes integer registers through a floating-point intrinsic.
macro_rules! float {
    ($($intrinsic:ident)::+ $(::<$constant:tt>)? ($($register:expr),*)) => {
        bytemuck::cast($($intrinsic)::+$(::<$constant>)?($(bytemuck::cast($register)),*))
    };
}

#[inline(always)]
pub(super) fn shift_count(count: u32) -> arch::__m128i {
    bytemuck::cast([count, 0, 0, 0])
}

/// Byte shuffles that put each lane's low half, or its high half, in both halves.
pub(super) const SPREAD_LOW: [u32; 4] = [0x0100_0100, 0x0504_0504, 0x0908_0908, 0x0D0C_0D0C];
pub(super) const ALTERNATE: [u32; 4] = [0x0901_0800, 0x0B03_0A02, 0x0D05_0C04, 0x0F07_0E06];
pub(super) const SPREAD_HIGH: [u32; 4] = [0x0302_0302, 0x0706_0706, 0x0B0A_0B0A, 0x0F0E_0F0E];
