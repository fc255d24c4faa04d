//! ARB_vertex_program and ARB_fragment_program. They have no branches, so parsing emits the code directly.
#![forbid(unsafe_code)]

mod assembler;
mod bindings;
mod destination;
mod instructions;
mod operands;
mod program;
mod scanner;
mod state;

pub use assembler::Usage;
pub use program::{Assembled, assemble};
pub use scanner::Error;
