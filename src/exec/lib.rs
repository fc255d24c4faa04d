//! Runs shaders.
#![forbid(unsafe_code)]

mod program;

pub use program::*;
