//! What the compatibility profile builds on the other topics: lists, evaluators and attribute stacks.

mod attrib_stack;
mod evaluators;
mod image_attribs;
mod lists;

pub use attrib_stack::AttribStacks;
pub use evaluators::{MapAxis, Maps, read_map};
pub use lists::{List, ListState, list_name_bytes};
