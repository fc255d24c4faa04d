//! The flat scalar form that GLSL and ARB programs are lowered to.
//!
//! Every value is an `f32`: integers are whole numbers, and booleans 0 or 1. Both sides of a branch are
//! computed and `Select` picks between them, so `If` only says what may be skipped.

mod builder;
mod functions;
mod simplify;

pub use builder::{Builder, Scope};
use ferrogl_ir::{Input, Output};

use crate::State;

/// The index of the instruction that computes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u32);

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Neg,
    Not,
    Abs,
    Floor,
    Trunc,
    Fract,
    Sqrt,
    InverseSqrt,
    Exp2,
    Log2,
    Sin,
    Cos,
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Pow,
    Less,
    LessEqual,
    Equal,
    NotEqual,
    Select,
    Mix,
}

impl Op {
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Neg | Not | Abs | Floor | Trunc | Fract | Sqrt | InverseSqrt | Exp2 | Log2 | Sin | Cos => 1,
            Add | Sub | Mul | Div | Min | Max | Pow | Less | LessEqual | Equal | NotEqual => 2,
            Select | Mix => 3,
        }
    }

    pub fn evaluate(self, [a, b, c]: [f32; 3]) -> f32 {
        let pick = |condition: bool, yes: f32, no: f32| if condition { yes } else { no };
        match self {
            Self::Neg => -a,
            Self::Not => f32::from(a == 0.0),
            Self::Abs => a.abs(),
            Self::Floor => libm::floorf(a),
            Self::Trunc => libm::truncf(a),
            Self::Fract => a - libm::floorf(a),
            Self::Sqrt => a.sqrt(),
            Self::InverseSqrt => 1.0 / a.sqrt(),
            Self::Exp2 => libm::exp2f(a),
            Self::Log2 => libm::log2f(a.abs()),
            Self::Sin => libm::sinf(a),
            Self::Cos => libm::cosf(a),
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Min => pick(a < b || b.is_nan(), a, b),
            Self::Max => pick(a > b || b.is_nan(), a, b),
            Self::Pow => libm::powf(a.abs(), b),
            Self::Less => f32::from(a < b),
            Self::LessEqual => f32::from(a <= b),
            Self::Equal => f32::from(a == b),
            Self::NotEqual => f32::from(a != b),
            Self::Select => pick(a != 0.0, b, c),
            Self::Mix => a * (1.0 - c) + b * c,
        }
    }
}

/// A scalar that stays the same throughout a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parameter {
    /// An index into the program's uniform storage.
    Uniform(u32),
    State(State, u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    X,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// The bits of an `f32`.
    Constant(u32),
    Parameter(Parameter),
    Input(Input),
    /// Unused operands are `Value::ZERO`.
    Apply(Op, [Value; 3]),
    /// An entry of one of `Code::tables`.
    Lookup {
        table: u32,
        index: Value,
    },
    Derivative(Axis, Value),
    /// Performs one of `Code::samples`. Its four `Texel`s follow it.
    Sample(u32),
    Texel(Value, u8),
    /// A value that a loop changes, with what it starts as.
    Variable(Value),
    Assign {
        variable: Value,
        mask: Value,
        value: Value,
    },
    /// Reads the memory that holds large arrays.
    Load {
        base: u32,
        offset: Value,
    },
    Store {
        base: u32,
        offset: Value,
        mask: Value,
        value: Value,
    },
    Clear {
        base: u32,
        length: u32,
    },
    /// What is computed up to the matching `EndIf` matters only where the value is true.
    If(Value),
    EndIf,
    Loop,
    /// Leaves the loop when the value is false in every lane.
    While(Value),
    EndLoop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
}

impl Target {
    pub fn dimensions(self) -> usize {
        match self {
            Self::D1 => 1,
            Self::D2 | Self::Rectangle => 2,
            Self::D3 | Self::Cube => 3,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub target: Target,
    pub shadow: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod {
    Implicit,
    Bias(Value),
    Explicit(Value),
    Gradients([Value; 3], [Value; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub sampler: SamplerType,
    pub unit: Value,
    pub coords: [Value; 3],
    pub reference: Value,
    pub lod: Lod,
}

/// One stage of a program.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// For each value, whether it depends on constants and parameters only.
    pub uniform: Vec<bool>,
    /// Arrays of uniform values.
    pub tables: Vec<Vec<Value>>,
    pub samples: Vec<Sample>,
    /// Scalars of memory.
    pub memory: u32,
    pub outputs: Vec<(Output, Value)>,
    pub discarded: Option<Value>,
}

impl Code {
    /// The values that are read when the code has ended.
    pub fn results(&self) -> impl Iterator<Item = Value> {
        self.outputs.iter().map(|output| output.1).chain(self.discarded)
    }

    /// Visits what an instruction reads, tables aside.
    pub fn operands(&self, mut instruction: Instruction, mut visit: impl FnMut(Value)) {
        match instruction {
            Instruction::Sample(index) => { self.samples[index as usize] }.operands(|value| visit(*value)),
            _ => instruction.operands(|value| visit(*value)),
        }
    }

    pub fn replace_operands(&mut self, index: usize, replacement: impl Fn(Value) -> Value) {
        let replace = |value: &mut Value| *value = replacement(*value);
        match &mut self.instructions[index] {
            Instruction::Sample(index) => self.samples[*index as usize].operands(replace),
            instruction => instruction.operands(replace),
        }
    }
}

impl Instruction {
    fn operands(&mut self, mut visit: impl FnMut(&mut Value)) {
        use Instruction::*;
        match self {
            Constant(_) | Parameter(_) | Input(_) | Sample(_) | Clear { .. } | EndIf | Loop | EndLoop => {}
            Apply(_, operands) => operands.iter_mut().for_each(visit),
            Lookup { index: value, .. } | Derivative(_, value) | Texel(value, _) => visit(value),
            Variable(value) | Load { offset: value, .. } | If(value) | While(value) => visit(value),
            Assign { variable, mask, value } => [variable, mask, value].into_iter().for_each(visit),
            Store { offset, mask, value, .. } => [offset, mask, value].into_iter().for_each(visit),
        }
    }
}

impl Sample {
    fn operands(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.coords.iter_mut().chain([&mut self.unit, &mut self.reference]).for_each(&mut visit);
        match &mut self.lod {
            Lod::Implicit => {}
            Lod::Bias(value) | Lod::Explicit(value) => visit(value),
            Lod::Gradients(dx, dy) => dx.iter_mut().chain(dy).for_each(visit),
        }
    }
}
