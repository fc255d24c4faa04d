//! GLSL and GLSL ES: text to checked trees, and sets of trees to the code of a program's stages.
#![forbid(unsafe_code)]

mod builtin;
mod compile;
mod dialect;
mod interface;
mod lacking;
mod link;
mod lower;
mod merge;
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

pub use compile::compile;
pub use dialect::{Extensions, Support};
pub use link::{
    ActiveAttribute, Feedback, FeedbackVarying, FragmentOutput, Linked, Location, Member, Requests, Uniform,
    UniformBlock, Uniforms, link, split_index,
};
pub use tree::Shader;
pub use types::{Shape, Type};
