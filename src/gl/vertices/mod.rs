//! The ways that vertices are specified (OpenGL 3.3, sections 2.6 to 2.10).

mod array_draws;
mod array_elements;
mod array_memory;
mod array_objects;
mod arrays;
mod batch;
mod conventional_arrays;
mod generic_arrays;
mod immediate;
mod indices;
mod restart;

pub use {array_draws::*, array_objects::*, arrays::*, batch::*, generic_arrays::*, immediate::*};
