//! The interpreter.

mod arithmetic;
mod budget;
mod file;
mod flow;
mod functions;
mod memory;
mod run;

pub use functions::quotient;
pub use run::{Ending, run};
