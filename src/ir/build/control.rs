//! Branches, loops and effects.

use super::builder::Builder;
use crate::code::{Instruction, Span, Test};
use crate::op::Op;
use crate::value::{Scalar, Value};

impl Builder {
    /// A negation costs nothing in a test.
    fn test(&self, condition: Value, is: bool) -> Test {
        match self.operands_of(Op::Not, condition) {
            Some([condition, ..]) => Test { condition, is: !is },
            None => Test { condition, is },
        }
    }

    /// Opens a branch for the invocations where `condition` has the value `is`.
    pub fn begin_if(&mut self, condition: Value, is: bool) {
        self.emit(Instruction::If(self.test(condition, is)), None);
        self.open_scope();
    }

    pub fn end_if(&mut self) {
        self.close_scope();
        self.emit(Instruction::EndIf, None);
    }

    /// Declares an outcome of the loop that is about to begin.
    pub fn outcome(&mut self, ty: Scalar) -> Value {
        self.emit(Instruction::Outcome, Some(ty))
    }

    /// Declares a variable of the loop that is about to begin.
    pub fn variable(&mut self, initial: Value) -> Value {
        self.emit(Instruction::Variable(initial), Some(self.type_of(initial)))
    }

    pub fn begin_loop(&mut self) {
        self.emit(Instruction::Loop, None);
        self.open_scope();
    }

    /// `exits` gives each outcome its value.
    pub fn break_if(&mut self, condition: Value, is: bool, exits: impl IntoIterator<Item = (Value, Value)>) {
        self.emit(Instruction::Break(self.test(condition, is)), None);
        for (outcome, value) in exits {
            self.emit(Instruction::Exit { outcome, value }, None);
        }
    }

    /// `next` gives variables their values for the next iteration, all at once.
    pub fn end_loop(&mut self, mut next: Vec<(Value, Value)>) {
        next.retain(|(variable, value)| variable != value);
        for (_, value) in &mut next {
            if matches!(self.definition(*value), Instruction::Variable(_)) {
                *value = self.emit(Instruction::Copy(*value), Some(self.type_of(*value)));
            }
        }
        for (variable, value) in next {
            self.emit(Instruction::Next { variable, value }, None);
        }
        self.close_scope();
        self.emit(Instruction::EndLoop, None);
    }

    pub fn discard_if(&mut self, condition: Value, is: bool) {
        if self.as_constant(condition) != Some(!is) {
            self.emit(Instruction::Discard(self.test(condition, is)), None);
        }
    }

    pub fn load(&mut self, ty: Scalar, span: Span, offset: Value) -> Value {
        self.emit(Instruction::Load { span, offset }, Some(ty))
    }

    pub fn store(&mut self, span: Span, offset: Value, value: Value) {
        self.emit(Instruction::Store { span, offset, value }, None);
    }

    pub fn clear(&mut self, span: Span) {
        self.emit(Instruction::Clear(span), None);
    }
}
