//! Vectors of sixteen lanes that give the same bits on every instruction set.
//!
//! A kernel is a function generic over [`Isa`] whose body is a [`kernel!`]; [`dispatch!`] picks the
//! instruction set. Whatever a kernel calls with vectors must be `#[inline(always)]` or a kernel itself:
//! other functions, closures and `array::map` among them, are compiled without the instruction set
//! and run many times slower. [`unrolled!`] stands in for `array::from_fn`.

mod float_mode;
mod frame;
mod isa;
mod lanes;
mod level;
mod macros;
pub mod math;
mod one_store;
mod parallel;
mod prefetch;
mod scattered;
pub mod swizzle;
#[cfg(test)]
mod tests;
mod vector;

pub use float_mode::{FloatMode, comparable};
pub use frame::align_frame;
pub use isa::Isa;
pub use lanes::{Element, LANES, Lanes, Quads, Word, first_lanes, set_bits};
pub use level::{Generic, Level, vectorized};
pub use one_store::as_one_store;
pub use parallel::{for_each_index, for_each_index_inviting, for_each_item};
pub use prefetch::{prefetch, prefetch_spare, prefetch_whole};
pub use scattered::{Scattered, close_groups};
pub use vector::{F32, I16, I32, Mask, Part, Select};
