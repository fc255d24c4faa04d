//! What the interpreter does, one step at a time.

use std::ops::Range;

use ferrogl_ir::series::Series;
use ferrogl_ir::{Op, Stage, Value};
use ferrogl_jit::Span;
use ferrogl_simd::Lanes;

use crate::opening::Opening;
use crate::program::{Interface, Register, Sample};

/// The registers of a run are the arrays, the other vectors, the spare ones, the interpreter's own, then scratch
/// memory for kernels.
#[derive(Clone)]
pub struct Routine {
    pub stage: Stage,
    pub interface: Interface,
    pub steps: Vec<Step>,
    pub arithmetic: Vec<Arithmetic>,
    pub exits: Vec<Exit>,
    pub columns: Vec<Column>,
    pub samples: Vec<Sampled>,
    pub openings: Vec<Opening>,
    /// The entries of the tables that hold only constants.
    pub constant_tables: Vec<u32>,
    /// What `Uniforms` holds: the scalars as a run starts with them, then the entries of the other tables.
    pub uniforms: Vec<Value>,
    pub scalars: usize,
    /// For each scalar, its bits if it is a constant.
    pub constants: Vec<Option<u32>>,
    /// Registers, those of the arrays included.
    pub vectors: usize,
    /// Registers that start as zeros, since a derivative may read lanes of them that never store.
    pub zeroed: usize,
    /// Of branches and loops within one another.
    pub depth: usize,
    pub takes_derivatives: bool,
    /// Whether an invocation could reach the limit on the iterations of all its loops.
    pub counts_iterations: bool,
}

#[derive(Clone, Copy)]
pub struct Sampled {
    pub sample: Sample,
    /// The scalar that holds it.
    pub unit: u16,
    pub opening: Option<u8>,
    /// Neighbouring look-ups with the same coordinates and level of detail have the same.
    pub series: u32,
}

/// What a branch or loop keeps of the one around it.
pub type Frame = [Lanes<u32>; 4];

/// The registers after a routine's vectors, which kernels share with the interpreter.
#[derive(Clone, Copy)]
pub enum Spare {
    /// The lanes that have reached the kernel.
    Active,
    /// Those of them that are not helpers.
    Drawn,
    /// The lanes whose values may be read.
    Needed,
    /// The condition of the step after the kernel.
    Condition,
    /// What lanes store to when they must not store.
    Sink,
}

impl Spare {
    pub const COUNT: usize = Self::Sink as usize + 1;
}

impl Routine {
    pub fn spare(&self, spare: Spare) -> u16 {
        (self.vectors + spare as usize) as u16
    }

    /// For the counts of iterations, the frames and the scalars.
    pub fn own_registers(&self) -> usize {
        let bytes = self.depth * size_of::<Frame>() + self.scalars * size_of::<u32>();
        usize::from(self.counts_iterations) + bytes.div_ceil(size_of::<Register>())
    }

    /// For the values that kernels have no room for in the processor. They take at most a quarter of the groups.
    pub fn scratch_registers(&self) -> usize {
        4 + self.vectors.min(512) / 3 + if self.openings.is_empty() { 0 } else { 16 }
    }
}

#[inline(always)]
pub fn part<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

/// A `u16` is a register, or in the scalar steps a scalar. Ranges are of the routine's lists.
#[derive(Clone, Debug)]
pub enum Step {
    Arithmetic(Range<u32>),
    Series {
        series: Series,
        result: u16,
        operands: [Operand; 2],
    },
    /// Any other operation that has no `Kind`.
    Function {
        op: Op,
        result: u16,
        operands: [Operand; 2],
    },
    /// Reads several tables of one length at one index.
    Lookup {
        index: Operand,
        length: u32,
        columns: Range<u32>,
    },
    /// Reads several words of a buffer at one index, each from its column's start.
    Fetch {
        buffer: u16,
        index: Operand,
        columns: Range<u32>,
    },
    Sample(u32),
    Load {
        words: Span,
        offset: Operand,
        result: u16,
    },
    Store {
        words: Span,
        offset: Operand,
        value: Operand,
    },
    Clear(Span),
    /// Machine code, which reads the masks of those `Spare`s that have a bit.
    Kernel {
        index: u32,
        masks: u8,
    },

    ScalarApply {
        op: Op,
        result: u16,
        operands: [u16; 3],
    },
    ScalarCopy {
        result: u16,
        value: u16,
    },
    ScalarLookup {
        index: u16,
        length: u32,
        column: Column,
    },
    ScalarFetch {
        buffer: u16,
        start: u16,
        index: u16,
        result: u16,
    },

    Discard(Condition),
    If(Condition, Region),
    Loop(Region),
    Break(Condition, Range<u32>),
    /// Goes back to this step.
    Repeat(u32),
    /// Of a branch or a loop.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// The step that is its `End`.
    pub end: u32,
    /// Whether pixels that are not drawn run it too, for the sake of a derivative.
    pub has_helpers: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    /// Without one, the `Kind::Test` before has left the lanes.
    pub scalar: Option<u16>,
    pub is: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// Whether `start` is in `Routine::constant_tables`, and not among the uniforms' tables or in a buffer.
    pub is_constant: bool,
    pub start: u32,
    pub result: u16,
}

#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub outcome: u16,
    pub value: Operand,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Operand {
    /// The result of the arithmetic before.
    #[default]
    Accumulator,
    Register(u16),
    Scalar(u16),
}

#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    pub kind: Kind,
    /// None if only the next one needs it.
    pub result: Option<u16>,
    pub operands: [Operand; 3],
}

/// Gives each `Op` a kind of its own. Nested in one kind, they would take two jumps to reach.
macro_rules! kinds {
    ($($op:ident)*; $($alias:pat => $kind:expr,)*; $($others:tt)*) => {
        /// The operands are `a`, `b` and `c`. Fused kinds round after each operation, as the separate ones would.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($op,)* $($others)* }

        impl Kind {
            /// None for the operations that need many of the processor's registers. Just one of those would
            /// push a part of the accumulator into memory, and slow all the others by a fifth.
            pub fn of(op: Op) -> Option<Self> {
                use Op::*;
                match op { $($op => Some(Self::$op),)* $($alias => $kind,)* }
            }
        }
    };
}

kinds! {
    Neg Abs Floor Trunc Fract Sqrt InverseSqrt Add Sub Mul Div Min Max Mix Less LessEqual Equal NotEqual
    INeg IAbs IAdd ISub IMul IMin IMax UMin UMax ILess ILessEqual ULess ULessEqual
    BitNot BitAnd BitOr BitXor ShiftLeft ShiftInSign ShiftInZeros Same Differ Select
    FloatToInt IntToFloat;
    Not => Some(Self::BitNot),
    FloatAsUint | UintAsFloat | IntAsUint | UintAsInt => Some(Self::Copy),
    Exp2 | Log2 | Sin | Cos | Pow | IDiv | IRem | UDiv | URem | UMulHigh | RoundEven | FloatToUint | UintToFloat => None,;
    Copy,
    /// Leaves the lanes where `a` is true for the step that follows.
    Test,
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
    /// `b` is not NaN, here and in the next.
    AtMost,
    AtLeast,
    Greater,
    GreaterEqual,
    /// `b ? a : c`
    KeepIf,
    /// `c ? b : a`
    ReplaceIf,
    DerivativeX,
    DerivativeY,
}

impl Kind {
    /// What gives the same result when this operand has traded places with the first.
    pub fn led_by(self, position: usize) -> Option<Self> {
        use Kind::*;
        Some(match (self, position) {
            (_, 0) => self,
            (Add | Mul | Equal | NotEqual | MulAdd | MulSub | SubMul, 1) => self,
            (IAdd | IMul | IMin | IMax | UMin | UMax | BitAnd | BitOr | BitXor | Same | Differ, 1) => self,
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
