//! The back end, for AVX2 and AVX-512.

mod allocate;
mod assembler;
mod encodings;
mod frame;
mod interleave;
mod kernels;
mod masks;
mod memory;
mod perf_map;
mod probe;
mod target;
mod uses;
mod writer;

pub use kernels::Kernels;
pub use target::Target;
