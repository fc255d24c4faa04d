//! Look-ups as a part of a shader's machine code, for textures that need no level of detail.
//!
//! They give the same bits as the rest of this crate, which serves the interpreter and all other look-ups.

mod along;
mod record;
mod shape;
#[cfg(test)]
mod tests;
mod texel;

pub use record::{BORDER, STEPS};
pub use shape::{Inlining, wraps};
