//! What the executor does, one step at a time.

use ferrogl_exec::Register;
use ferrogl_simd::{F32, Isa};

use crate::ir::Op;

/// Skipped branches and loops within one another.
pub const MAX_DEPTH: usize = 96;

/// Gives each `Op` a kind of its own. Nested in one kind, they would take two jumps to reach.
macro_rules! kinds {
    ($($op:ident)*; $($others:tt)*) => {
        /// The operands are `a`, `b` and `c`. Fused kinds round after each operation, as the separate ones would.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($op,)* $($others)* }

        impl From<Op> for Kind {
            fn from(op: Op) -> Self {
                match op { $(Op::$op => Self::$op,)* }
            }
        }
    };
}

kinds! {
    Neg Not Abs Floor Trunc Fract Sqrt InverseSqrt Exp2 Log2 Sin Cos
    Add Sub Mul Div Min Max Pow Less LessEqual Equal NotEqual Select Mix;
    Copy,
    /// `a * a`
    Square,
    /// `a * b + c`
    MulAdd,
    /// `a * b - c`
    MulSub,
    /// `c - a * b`
    SubMul,
    /// `a + b * c`
    AddProduct,
    /// `a - b * c`
    SubProduct,
    /// `b - a`
    SubFrom,
    /// `b / a`
    DivInto,
    Greater,
    GreaterEqual,
    /// `b ? a : c`
    KeepIf,
    /// `c ? b : a`
    ReplaceIf,
    DerivativeX,
    DerivativeY,
    /// From the range of `Bound::tables` that starts at `argument` and has `extra` entries.
    Lookup,
    /// Number `argument` of the routine's samples.
    Sample,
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

impl Kind {
    /// Whether it can take its first operand from the accumulator, and leaves its result there. Series
    /// cannot: they need the processor's registers for themselves.
    pub fn is_arithmetic(self) -> bool {
        use Kind::*;
        !self.is_control()
            && !matches!(
                self,
                Exp2 | Log2 | Sin | Cos | Pow | Lookup | Sample | Load | Store | Clear | Discard
            )
    }

    pub fn is_control(self) -> bool {
        matches!(self, Self::If | Self::EndIf | Self::Loop | Self::While | Self::EndLoop)
    }

    /// What gives the same result when this operand has traded places with the first.
    pub fn led_by(self, position: usize) -> Option<Self> {
        use Kind::*;
        Some(match (self, position) {
            (_, 0) if self.is_arithmetic() => self,
            (Add | Mul | Equal | NotEqual | MulAdd | MulSub | SubMul, 1) => self,
            (Sub, 1) => SubFrom,
            (Div, 1) => DivInto,
            (Less, 1) => Greater,
            (LessEqual, 1) => GreaterEqual,
            (Select, 1) => KeepIf,
            (Select, 2) => ReplaceIf,
            (MulAdd, 2) => AddProduct,
            (SubMul, 2) => SubProduct,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Operand {
    /// The result of the step before.
    #[default]
    Accumulator,
    Register(u16),
    /// One of `Bound::constants`.
    Constant(u16),
}

impl Operand {
    /// For the steps that are not arithmetic.
    #[inline(always)]
    pub fn read<S: Isa>(self, registers: &[Register], constants: &[f32], group: usize) -> F32<S> {
        match self {
            Self::Register(index) => F32::load(&registers[usize::from(index)][group]),
            Self::Constant(index) => F32::splat(constants[usize::from(index)]),
            Self::Accumulator => unreachable!("only arithmetic is chained"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub kind: Kind,
    /// None if only the next step needs it.
    pub result: Option<u16>,
    pub operands: [Operand; 3],
    pub argument: u32,
    pub extra: u32,
}

impl Step {
    /// For the steps that are not arithmetic.
    #[inline(always)]
    pub fn write<S: Isa>(&self, value: F32<S>, registers: &mut [Register], group: usize) {
        if let Some(result) = self.result {
            value.store(&mut registers[usize::from(result)][group]);
        }
    }
}
