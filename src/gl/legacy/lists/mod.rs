//! Display lists (OpenGL 2.1, section 5.4).
//!
//! Most commands are kept as closures. Vertex commands gather until another command comes, and are
//! then compiled into indexed arrays.

mod commands;
mod geometry;

pub use commands::{List, ListState, list_name_bytes};
