//! GLSL 1.10 and 1.20: text to checked trees, and sets of trees to a linked program.

mod builtin;
mod link;
mod lower;
mod operation;
mod parse;
mod preprocess;
mod tree;
mod types;

pub use link::{ActiveAttribute, Linked, Uniform, link};
pub use tree::Shader;
pub use types::{Scalar, Shape, Type};

use crate::Stage;
use crate::error::Result;
use crate::nesting::with_enough_stack;

/// Compiles source text as it came from a file, stopping at the first error.
pub fn compile(stage: Stage, source: &[u8]) -> Result<Shader> {
    with_enough_stack(|nesting| parse::parse(stage, preprocess::preprocess(source, nesting)?, nesting))
}
