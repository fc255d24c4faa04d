//! GLSL 1.10 and 1.20: text to checked trees, and sets of trees to the code of a program's stages.
#![forbid(unsafe_code)]

mod builtin;
mod dialect;
mod link;
mod lower;
mod nesting;
mod operand;
mod operation;
mod parse;
mod preprocess;
mod samplers;
mod tree;
mod types;
mod unit;
mod variable;

pub use dialect::{Extensions, Support};
pub use link::{ActiveAttribute, Linked, Uniform, link};
pub use parse::compile;
pub use tree::Shader;
pub use types::{Shape, Type};
