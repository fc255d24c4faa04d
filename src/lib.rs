//! ferrogl: classic OpenGL on the CPU, as a drop-in `libGL.so.1` or `opengl32.dll`.
//!
//! A call travels down once: `abi` (exported symbols), `platform` (window systems), `gl` (the state
//! machine), then the `shader`, `render`, `image` and `simd` crates.

mod abi;
mod client;
#[forbid(unsafe_code)]
mod gl;
mod platform;

#[global_allocator]
static ALLOCATOR: ferrogl_base::Allocator = ferrogl_base::Allocator;
