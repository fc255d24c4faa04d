//! The instruction sets.

mod definition;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub use x86::{Avx2, Avx512, Baseline};

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
pub use definition::{Portable as Avx2, Portable as Avx512, Portable as Baseline};

#[cfg(test)]
pub use definition::Portable;
pub use definition::{FULL, Isa, Reordering, ZERO};
