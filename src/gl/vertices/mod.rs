//! The ways that vertices are specified (OpenGL 2.1, sections 2.6 to 2.9).

mod array_draws;
mod array_elements;
mod array_objects;
mod arrays;
mod batch;
mod immediate;

pub use {array_draws::*, array_objects::*, arrays::*, batch::*, immediate::*};
