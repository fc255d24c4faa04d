//! Runs shaders.
//!
//! What is the same throughout a draw is computed when the uniforms are bound. The rest runs one step at a
//! time over up to 256 lanes, so that choosing the step costs little beside doing it. Once a shader is hot, machine
//! code takes the place of most steps.
#![forbid(unsafe_code)]

mod bind;
mod compile;
mod executable;
mod hoist;
mod interpret;
mod opening;
mod program;
mod routine;
mod schedule;
#[cfg(test)]
mod tests;
mod tier;

pub use bind::{Binder, Bound, Selection};
pub use executable::Executable;
pub use hoist::Sources;
pub use program::*;
pub use tier::Tier;

// For a file that the tests share with a fuzz target.
#[cfg(test)]
extern crate self as ferrogl_exec;
