//! Steps whose operands are still values.

use ferrogl_ir::{Code, Instruction, Rate, Value};

use crate::routine::Kind;

/// The code, with what its analyses say of each instruction.
pub struct Facts<'a> {
    pub code: &'a Code,
    pub rates: Vec<Rate>,
    pub feeds_derivative: Vec<bool>,
}

impl Facts<'_> {
    /// Whether it needs a register, and not just a scalar.
    pub fn diverges(&self, value: Value) -> bool {
        self.rates[value.index()] == Rate::Invocation
    }
}

#[derive(Clone, Copy)]
pub struct Operation {
    /// The instruction that it stands for.
    pub value: Value,
    pub form: Form,
}

#[derive(Clone, Copy)]
pub enum Form {
    Arithmetic(Computation),
    /// The instruction itself, whose condition the operation before has tested.
    Tested,
    /// The instruction itself.
    Plain,
}

#[derive(Clone, Copy)]
pub struct Computation {
    pub kind: Kind,
    operands: [Value; 3],
    count: u8,
    /// The first operand is the result of the operation before.
    pub is_chained: bool,
    /// The result needs a register.
    pub is_kept: bool,
}

impl Computation {
    pub fn new(kind: Kind, given: &[Value]) -> Self {
        let operands = std::array::from_fn(|position| *given.get(position).unwrap_or(&Value::ZERO));
        Self { kind, operands, count: given.len() as u8, is_chained: false, is_kept: kind != Kind::Test }
    }

    pub fn operands(&self) -> &[Value] {
        &self.operands[..self.count.into()]
    }

    /// The operands that can come first, each with its position and the kind that goes with that.
    pub fn leaders(&self) -> impl Iterator<Item = (Value, usize, Kind)> {
        let operands = self.operands().iter().enumerate();
        operands.filter_map(|(position, &operand)| Some((operand, position, self.kind.led_by(position)?)))
    }

    pub fn chain(&mut self, position: usize, kind: Kind) {
        self.operands.swap(0, position);
        (self.kind, self.is_chained) = (kind, true);
    }
}

impl Operation {
    pub fn instruction(&self, code: &Code) -> Instruction {
        code.instructions[self.value.index()]
    }

    /// Visits the operands that it takes from registers and scalars.
    pub fn reads(&self, code: &Code, visit: impl FnMut(Value)) {
        match &self.form {
            Form::Arithmetic(computation) => {
                computation.operands()[computation.is_chained.into()..].iter().copied().for_each(visit)
            }
            Form::Tested => {}
            Form::Plain => code.operands(self.instruction(code), visit),
        }
    }
}

/// Whether the lanes that run change there, so that nothing may be moved past it.
pub fn is_boundary(instruction: Instruction) -> bool {
    use Instruction::*;
    matches!(instruction, If(_) | EndIf | Loop | Break(_) | Exit { .. } | EndLoop | Discard(_))
}
