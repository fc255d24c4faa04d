//! A kernel as a list of instructions on vectors, each about as much as one of the processor's.

use ferrogl_simd::Lanes;
use smallvec::SmallVec;

use crate::run::TABLES;

/// The bit of a mask that counts.
pub const SIGN: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a value is while none of the processor's registers holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    Scratch,
    Constant(u32),
    /// Each lane's number within its vector.
    LaneNumbers,
    /// What `Op::PickBytes` takes to pick these bytes from each lane's own.
    Picks([u8; 4]),
    Scalar(u16),
    /// A word of the sources, by its offset among them.
    Field(u16),
    /// A value that is computed goes there at once.
    Register(u16),
}

#[derive(Clone, Copy, Debug)]
pub struct Traits {
    pub home: Home,
    /// The same in all lanes, so that one vector serves all parts.
    pub is_shared: bool,
    /// It may be the result of several instructions.
    pub is_variable: bool,
    /// Which of the interleaved vectors it is.
    pub part: u8,
}

/// Comparisons give all ones or zero. Those that start with `I` or `U` take integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Sqrt,
    Floor,
    Trunc,
    RoundEven,
    Less,
    LessEqual,
    Equal,
    NotEqual,
    IAdd,
    ISub,
    IMul,
    /// Each even lane times that of the other, without signs, in itself and the lane after it.
    EvenProducts,
    IAbs,
    IMin,
    IMax,
    UMin,
    UMax,
    /// `UMin`, for the builder's own bounds. No caller gets its result, so none can overwrite it.
    Limit,
    IGreater,
    IEqual,
    And,
    /// `!a & b`
    NotAnd,
    Or,
    Xor,
    ShiftLeft,
    ShiftInSign,
    ShiftInZeros,
    ShiftLeftBy(u8),
    ShiftInSignBy(u8),
    ShiftInZerosBy(u8),
    /// `b` where `c` is negative, and `a` elsewhere.
    Blend,
    RoundToInt,
    TruncateToInt,
    ToFloat,
    /// The first lane of the first of the vectors that run together, for all of them.
    FirstLane,
    /// This and the next three give a side of each 2x2 quad to all of the quad.
    Left,
    Right,
    Lower,
    Upper,
    /// This and the next three take each lane for two halves.
    HAdd,
    HSub,
    HMax,
    HMulFraction,
    /// In each half, the unsigned bytes of `a` times the signed ones of `b`, summed.
    ByteDot,
    /// From a 16-bit float, with nothing above it.
    FromHalf,
    /// This and the rest work within each four lanes, as `pshufb`, `shufps`, `unpcklps` and `unpckhps` do.
    PickBytes,
    Shuffle(u8),
    ZipLow,
    ZipHigh,
}

impl Op {
    /// Apart from which NaN two of them give.
    pub fn commutes(self) -> bool {
        use Op::*;
        matches!(
            self,
            Add | Mul | Equal | NotEqual | IAdd | IMul | IMin | IMax | UMin | UMax | IEqual | And | Or | Xor
        ) || matches!(self, HAdd | HMax | HMulFraction)
    }
}

/// Replaces the first vectors by a function of them and the second.
pub type Function = fn(&mut [Lanes<u32>], &[Lanes<u32>]);

/// A `u16` is a register of the file. Indices have been limited.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Copy,
    Apply(Op),
    /// Reads a table, from `start` on, at an index that is shared.
    Entry {
        table: u8,
        start: u32,
    },
    /// The same, at an index for each lane.
    Entries {
        table: u8,
        start: u32,
    },
    /// Reads the register that lies a shared index past this one.
    LoadRow(u16),
    /// Takes that index, then the value.
    StoreRow(u16),
    /// Reads at a count of words for each lane, from where the vector lies in the file's first register.
    Gather,
    /// Takes such counts, then the value.
    Scatter,
    /// For the reads that follow.
    SetOffsets,
    /// Gives each four lanes the four words at the offset of one of them.
    Read {
        source: u8,
        row: u8,
        lane: u8,
        skipped: u8,
    },
    /// Asks the cache for so many rows at the offsets that later groups are likely to have.
    Prefetch {
        source: u8,
        rows: u8,
    },
    Argument(u8),
    Call(Function),
    /// What the call before has left.
    Answer,
    /// Forwards, to a label. With an operand, only if no lane of that has one of these bits.
    Jump {
        label: u32,
        bits: u32,
    },
    Bind(u32),
    /// Also binds a label, to which its `Repeat` goes back.
    Loop(u32),
    Repeat(u32),
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub action: Action,
    pub result: Option<Value>,
    pub operands: SmallVec<[Value; 3]>,
    pub part: u8,
    /// No other part has a turn between the instruction before and this.
    pub follows: bool,
}

/// How many of each a kernel may touch.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub registers: usize,
    pub scalars: usize,
    pub tables: [usize; TABLES],
    pub sources: usize,
}

#[derive(Default)]
pub struct Graph {
    pub values: Vec<Traits>,
    pub instructions: Vec<Instruction>,
    pub labels: u32,
    pub reach: Reach,
}

impl Graph {
    pub fn traits(&self, value: Value) -> Traits {
        self.values[value.index()]
    }

    pub fn value(&mut self, home: Home, is_shared: bool) -> Value {
        self.values.push(Traits { home, is_shared, is_variable: false, part: 0 });
        Value(self.values.len() as u32 - 1)
    }

    pub fn variable(&mut self, is_shared: bool) -> Value {
        let value = self.value(Home::Scratch, is_shared);
        self.values[value.index()].is_variable = true;
        value
    }

    pub fn push(&mut self, action: Action, result: Option<Value>, operands: &[Value]) {
        self.instructions.push(Instruction {
            action,
            result,
            operands: operands.into(),
            part: 0,
            follows: false,
        });
    }
}
