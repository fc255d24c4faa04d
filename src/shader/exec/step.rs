//! What the executor does, one step at a time.

use crate::ir::{Axis, Op};

/// Skipped branches and loops within one another.
pub const MAX_DEPTH: usize = 96;
pub const MAX_OPERANDS: usize = 9;

/// Fused kinds round after each operation, as the separate ones would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Apply(Op),
    Copy,
    /// `a * b + c`
    MulAdd,
    /// `a * b - c`
    MulSub,
    /// `c - a * b`
    SubMul,
    /// A sum of this many products of registers.
    Dot(u8),
    /// A sum of this many registers, each times a constant, plus a last operand.
    Linear(u8),
    /// `a * a + b * b + c * c`
    SquaredLength,
    /// One over the root of that.
    InverseLength,
    Clamp,
    /// Compares the first two operands, and picks the third or fourth.
    SelectIf(Op),
    Derivative(Axis),
    /// From the range of `Bound::tables` that starts at `argument` and has `extra` entries.
    Lookup,
    /// Number `argument` of the executable's samples.
    Sample,
    /// Sets the result to the second operand where the first is true.
    Assign,
    /// The memory at `argument` plus the first operand.
    Load,
    /// Writes the third operand there, where the second is true.
    Store,
    /// Zeroes `extra` registers from `argument`.
    Clear,
    Discard,
    /// Leaves out the groups where the operand is false, and goes to step `argument` if none is left.
    /// `extra` is the depth of this branch or loop, as for the four that follow.
    If,
    EndIf,
    Loop,
    /// As `If`, where `argument` is the loop's `EndLoop`.
    While,
    /// Repeats from step `argument` while groups are left.
    EndLoop,
}

/// A register, or one of `Bound::constants`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operand {
    pub index: u16,
    pub constant: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub kind: Kind,
    pub result: u16,
    pub argument: u32,
    pub extra: u32,
    pub operands: [Operand; MAX_OPERANDS],
}
