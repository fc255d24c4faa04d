//! Vectors of sixteen lanes that give the same bits on every instruction set.
//!
//! A kernel is a function generic over [`Isa`] whose body is a [`kernel!`]; [`dispatch!`] picks the
//! instruction set. Whatever a kernel calls with vectors must be `#[inline(always)]` or a kernel itself:
//! other functions, closures and `array::map` among them, are compiled without the instruction set
//! and run many times slower. [`unrolled!`] stands in for `array::from_fn`.
//!
//! The portable SIMD crates lack what the rasterizer lives on (rounding 16-bit products, gathers,
//! transposing loads), which is why this layer is our own.

mod float_mode;
mod isa;
mod level;
mod math;
mod one_store;
mod prefetch;
mod setting;
pub mod swizzle;
#[cfg(test)]
mod tests;
mod vector;

pub use float_mode::FloatMode;
pub use isa::Isa;
pub use level::{Level, vectorized};
pub use one_store::as_one_store;
pub use prefetch::prefetch;
pub use setting::Setting;
pub use vector::{F32, I16, I32, Mask, Select};

/// For `dispatch!` alone, which checks that the processor has the set that it names.
#[doc(hidden)]
pub mod sets {
    pub use crate::isa::{Avx2, Avx512, Baseline};
}

pub const LANES: usize = 16;

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes<T: Word>(pub [T; LANES]);

/// A 32-bit lane.
pub trait Word: bytemuck::Pod + Default + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl sealed::Sealed for $word {}
        impl Word for $word {}
    )*};
}
words!(f32, i32, u32);

// SAFETY: sixteen 32-bit words fill the 64 bytes with no padding, and any bits are valid.
unsafe impl<T: Word> bytemuck::Zeroable for Lanes<T> {}
// SAFETY: as above.
unsafe impl<T: Word> bytemuck::Pod for Lanes<T> {}

impl<T: Word> std::ops::Deref for Lanes<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &[T; LANES] {
        &self.0
    }
}

impl<T: Word> std::ops::DerefMut for Lanes<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; LANES] {
        &mut self.0
    }
}

/// `kernel!(S, { … })` compiles the block as a function of its own, for the instruction set `S`.
#[macro_export]
macro_rules! kernel {
    ($isa:ty, $body:expr) => {
        <$isa as $crate::Isa>::run(
            #[inline(always)]
            move || $body,
        )
    };
}

/// `dispatch!(level, S => f::<S>())` evaluates the expression with `S` naming that level's set.
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $isa:ident => $body:expr) => {
        match $crate::Level::usable($level) {
            $crate::Level::Avx512 => {
                type $isa = $crate::sets::Avx512;
                $body
            }
            $crate::Level::Avx2 => {
                type $isa = $crate::sets::Avx2;
                $body
            }
            $crate::Level::Baseline => {
                type $isa = $crate::sets::Baseline;
                $body
            }
        }
    };
}

/// `unrolled!(3, |i| e)` is `[e(0), e(1), e(2)]`, with no closure to be left out of line.
#[macro_export]
macro_rules! unrolled {
    (2, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1) };
    (3, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2) };
    (4, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3) };
    (8, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3 4 5 6 7) };
    (16, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    (@ $i:ident, $element:expr, $($index:literal)*) => {
        [$({ let $i: usize = $index; $element }),*]
    };
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
