//! The x86 instruction sets.
//!
//! SAFETY, for every intrinsic here: a set's type reaches generic code only through a `Level`, which
//! has checked that the processor has that set.

#[macro_use]
mod shared;

mod avx2;
mod avx512;
mod sse2;

pub use avx2::Avx2;
pub use avx512::Avx512;
pub use sse2::Sse2 as Baseline;
