//! What the executor does, one step at a time.

use ferrogl_render::Register;
use ferrogl_simd::Lanes;

use crate::ir::Op;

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
    /// Sums of products of registers.
    Dot2,
    Dot3,
    Dot4,
    /// Sums of registers, each times a constant, plus a last operand.
    Linear2,
    Linear3,
    Linear4,
    /// `a * a + b * b + c * c`
    SquaredLength,
    /// One over the root of that.
    InverseLength,
    Clamp,
    /// These compare the first two operands, and pick the third or fourth.
    SelectLess,
    SelectLessEqual,
    SelectEqual,
    DerivativeX,
    DerivativeY,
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

/// A register, or one of `Bound::constants`. One form for both spares each kind a version for every mix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operand {
    /// In bytes.
    pub offset: u32,
    /// From one group to the next, in bytes.
    pub stride: u16,
    pub constant: bool,
}

impl Operand {
    pub fn register(index: u16) -> Self {
        Self {
            offset: u32::from(index) * size_of::<Register>() as u32,
            stride: size_of::<Lanes<f32>>() as u16,
            constant: false,
        }
    }

    pub fn constant(index: u16) -> Self {
        Self { offset: u32::from(index) * size_of::<Lanes<f32>>() as u32, stride: 0, constant: true }
    }

    #[inline(always)]
    pub fn read<'a>(
        self,
        registers: &'a [Register],
        constants: &'a [Lanes<f32>],
        group: usize,
    ) -> &'a Lanes<f32> {
        let vector = self.offset as usize / size_of::<Lanes<f32>>();
        if self.constant { &constants[vector] } else { &registers.as_flattened()[vector + group] }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub kind: Kind,
    pub result: u16,
    pub argument: u32,
    pub extra: u32,
    pub operands: [Operand; MAX_OPERANDS],
}
