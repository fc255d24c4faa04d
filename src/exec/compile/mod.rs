//! Replaces stretches of a routine by kernels of machine code.
//!
//! The interpreter keeps discards, the look-ups that have no `Form`, and the long branches and loops. It runs a
//! kernel on only the groups that are still in them, where a kernel with the loop inside would wait for the slowest.

mod arithmetic;
mod functions;
mod liveness;
mod partition;
mod translate;

pub use partition::{Compiled, Strategy, compile};
