//! The form that shaders are lowered to.
#![forbid(unsafe_code)]

mod interface;

pub use interface::*;
