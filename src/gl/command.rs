//! What all commands have in common.

use super::error::{GlError, invalid_operation};

/// What the tables in `codegen/commands` say about a command.
pub struct Command {
    pub name: &'static str,
    /// Legal between `glBegin` and `glEnd`.
    pub inside: bool,
    /// Leaves pending immediate-mode vertices pending.
    pub batched: bool,
    /// May do floating-point arithmetic.
    pub computes: bool,
}

pub(super) fn not_allowed_inside() -> GlError {
    invalid_operation!("it is not allowed between glBegin and glEnd")
}
