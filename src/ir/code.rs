//! A stage as a list of scalar instructions, each of which defines at most one value, once.
//!
//! The list says what one invocation does. Branches and loops are nested ranges of it, and nothing in it is
//! a mask of lanes: an effect happens in the invocations that reach it, however an executor arranges that.
//!
//! ```text
//! sum = Outcome               // for (i = 0; i < n; i++) total += x;
//! i = Variable(0)
//! total = Variable(0.0)
//! Loop
//!     Break(unless i < n)
//!     Exit(sum, total)
//!     Next(i, i + 1)
//!     Next(total, total + x)
//! EndLoop
//! ```
//!
//! A value can be read up to the end of the branch or loop that defines it, and leaves that through
//! `Op::Select` or `Exit`. Inputs and uniform values can be read anywhere after their definition.

use crate::interface::{Input, Output, Stage};
use crate::op::Op;
use crate::sampling::Sample;
use crate::state::State;
use crate::value::{Scalar, Value};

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

/// Holds where a `Bool` has the value `is`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub condition: Value,
    pub is: bool,
}

/// Words `first..=last` of one of `Code::arrays`. An offset into it that is out of range names the nearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub array: u16,
    pub first: u16,
    pub last: u16,
}

/// Indices and offsets are of type `Int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    Constant(u32),
    Parameter(Parameter),
    Input(Input),
    /// Unused operands are `Value::ZERO`.
    Apply(Op, [Value; 3]),
    /// An entry of one of `Code::tables`. An index out of range names the nearest.
    Lookup {
        table: u32,
        index: Value,
    },
    /// A word of a buffer that does not change during the draw, counted from its word `start`; zero outside that part.
    Fetch {
        buffer: u16,
        start: u16,
        index: Value,
    },
    Derivative(Axis, Value),
    /// Performs one of `Code::samples`. The `Texel`s that are needed follow it.
    Sample(u32),
    Texel(Value, u8),

    Load {
        span: Span,
        offset: Value,
    },
    Store {
        span: Span,
        offset: Value,
        value: Value,
    },
    /// Stores zeros.
    Clear(Span),
    /// The fragment is not drawn. It goes on only as far as its neighbours' derivatives need it.
    Discard(Test),

    If(Test),
    EndIf,

    /// What the next loop leaves behind. Outcomes and variables come straight before their `Loop`.
    Outcome,
    /// What an iteration starts with, given what the first does.
    Variable(Value),
    /// Keeps the value of a variable that a `Next` is about to replace.
    Copy(Value),
    Loop,
    /// Is not inside a branch of its loop. An invocation that has reached a limit on iterations takes its
    /// loop's first `Break`, which comes before any inner loop.
    Break(Test),
    /// One for each outcome follows every `Break`, and applies to the invocations that leave there.
    Exit {
        outcome: Value,
        value: Value,
    },
    /// These come last in a loop, and none reads a variable of that loop.
    Next {
        variable: Value,
        value: Value,
    },
    EndLoop,
}

impl Instruction {
    /// Visits what it reads, tables and samples aside.
    #[inline]
    pub(crate) fn operands(&mut self, mut visit: impl FnMut(&mut Value)) {
        use Instruction::*;
        match self {
            Constant(_) | Parameter(_) | Input(_) | Sample(_) | Clear(_) => {}
            EndIf | Outcome | Loop | EndLoop => {}
            Apply(op, operands) => operands[..op.arity()].iter_mut().for_each(visit),
            Lookup { index, .. } | Fetch { index, .. } | Load { offset: index, .. } => visit(index),
            Derivative(_, value) | Texel(value, _) | Variable(value) | Copy(value) => visit(value),
            Discard(test) | If(test) | Break(test) => visit(&mut test.condition),
            Store { offset: first, value, .. }
            | Exit { outcome: first, value }
            | Next { variable: first, value } => {
                visit(first);
                visit(value);
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Code {
    pub stage: Stage,
    pub instructions: Vec<Instruction>,
    /// For each instruction; `None` if it gives no value.
    pub types: Vec<Option<Scalar>>,
    /// For each instruction, whether it depends on constants, parameters and buffers only.
    pub uniform: Vec<bool>,
    /// Lists of uniform values of one type.
    pub tables: Vec<Vec<Value>>,
    pub samples: Vec<Sample>,
    /// The length of each array that an invocation has to itself. Words are stored before they are loaded.
    pub arrays: Vec<u32>,
    pub outputs: Vec<(Output, Value)>,
}

impl Code {
    pub(crate) fn empty(stage: Stage) -> Self {
        let (instructions, types, uniform, tables, samples, arrays, outputs) = Default::default();
        Self { stage, instructions, types, uniform, tables, samples, arrays, outputs }
    }

    pub(crate) fn reserve(&mut self, count: usize) {
        self.instructions.reserve(count);
        self.types.reserve(count);
        self.uniform.reserve(count);
    }

    #[inline]
    pub(crate) fn push(&mut self, instruction: Instruction, ty: Option<Scalar>, is_uniform: bool) -> Value {
        self.instructions.push(instruction);
        self.types.push(ty);
        self.uniform.push(is_uniform);
        Value(self.instructions.len() as u32 - 1)
    }

    pub fn as_constant(&self, value: Value) -> Option<u32> {
        if let Instruction::Constant(word) = self.instructions[value.index()] { Some(word) } else { None }
    }

    /// Whether a float is known never to be NaN.
    pub fn is_number(&self, value: Value) -> bool {
        let is_constant = |value| self.as_constant(value).is_some_and(|word| !f32::from_bits(word).is_nan());
        match self.instructions[value.index()] {
            Instruction::Apply(Op::Min | Op::Max | Op::IntToFloat | Op::UintToFloat | Op::Exp2, _) => true,
            Instruction::Apply(Op::Select, [_, yes, no]) => is_constant(yes) && is_constant(no),
            _ => is_constant(value),
        }
    }

    /// The instructions in order, each with its value.
    #[inline]
    pub fn each(&self) -> impl DoubleEndedIterator<Item = (Value, Instruction)> {
        self.instructions.iter().enumerate().map(|(index, &instruction)| (Value(index as u32), instruction))
    }

    /// Visits what an instruction reads, tables aside.
    #[inline]
    pub fn operands(&self, mut instruction: Instruction, mut visit: impl FnMut(Value)) {
        match instruction {
            Instruction::Sample(index) => { self.samples[index as usize] }.operands(|value| visit(*value)),
            _ => instruction.operands(|value| visit(*value)),
        }
    }

    /// Whether an instruction reads the neighbouring pixels.
    pub fn takes_derivatives(&self, instruction: Instruction) -> bool {
        match instruction {
            Instruction::Derivative(..) => true,
            Instruction::Sample(index) => {
                self.stage == Stage::Fragment && self.samples[index as usize].takes_derivatives()
            }
            _ => false,
        }
    }
}
