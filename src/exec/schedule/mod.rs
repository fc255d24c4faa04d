//! Turns code into a routine: operations are selected, chained, then given registers.

mod allocate;
mod chain;
mod lifetimes;
mod operation;
mod select;
mod summary;

use ferrogl_ir::{Code, Result, feeding_derivatives, rates};

use crate::routine::Routine;

/// `code` must be pruned.
pub fn schedule(code: &Code) -> Result<Routine> {
    let facts = operation::Facts { code, rates: rates(code), feeds_derivative: feeding_derivatives(code) };
    allocate::allocate(&facts, &chain::chain(code, &select::select(&facts)))
}
