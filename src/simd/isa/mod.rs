//! The instruction sets.

mod definition;
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
#[macro_use]
mod parts;

#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;

#[cfg(test)]
pub use definition::Portable;
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
pub use definition::Portable as Baseline;
pub use definition::{FULL, Isa, Reordering, ZERO};
#[cfg(target_arch = "aarch64")]
pub use neon::Neon;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub use x86::{Avx2, Avx512, Baseline};
