//! Algebra that removes or cheapens an operation as it is built.

use super::builder::Builder;
use crate::code::Instruction;
use crate::op::{Law, Op};
use crate::power::{Exponent, factor_bits};
use crate::value::{Scalar, Value};

impl Builder {
    /// The operands of `value`, if `op` computes it.
    pub(super) fn operands_of(&self, op: Op, value: Value) -> Option<[Value; 3]> {
        match self.definition(value) {
            Instruction::Apply(found, operands) if found == op => Some(operands),
            _ => None,
        }
    }

    fn negated(&self, value: Value) -> Option<Value> {
        self.operands_of(Op::Neg, value).map(|operands| operands[0])
    }

    /// Where `value` is one, if it is zero elsewhere. One that is uniform would become a switch between versions.
    fn condition_of_step(&self, value: Value) -> Option<Value> {
        match self.operands_of(Op::Select, value)? {
            [condition, Value::ONE, Value::ZERO] if !self.is_uniform(condition) => Some(condition),
            _ => None,
        }
    }

    /// Whether its highest bit is known to be clear, unless it is NaN or a float zero.
    fn has_no_sign(&self, value: Value) -> bool {
        let Instruction::Apply(op, [a, b, _]) = self.definition(value) else { return false };
        match (op, self.as_constant::<i32>(b)) {
            (Op::Abs | Op::Sqrt | Op::Exp2 | Op::Fract, _) => true,
            (Op::Mul, _) => a == b,
            (Op::ShiftInZeros, Some(count)) => count % 32 != 0,
            (Op::BitAnd | Op::UMin | Op::URem, Some(bound)) => bound > 0,
            _ => false,
        }
    }

    fn by_law(&self, law: Law, a: Value, b: Value) -> Option<Value> {
        match law {
            Law::Commutes => None,
            Law::Identity(word) => (self.as_constant(b) == Some(word)).then_some(a),
            Law::Absorbs(word) => (self.as_constant(b) == Some(word)).then_some(b),
            Law::Idempotent => (a == b).then_some(a),
            Law::Undoes(inner) => self.operands_of(inner, a).map(|operands| operands[0]),
        }
    }

    pub(super) fn simplify(&mut self, op: Op, [a, b, c]: [Value; 3]) -> Option<Value> {
        if let Some(value) = op.row().laws.iter().find_map(|&law| self.by_law(law, a, b)) {
            return Some(value);
        }
        Some(match (op, self.as_constant::<f32>(b)) {
            (Op::Abs, _) if self.has_no_sign(a) => a,
            (Op::Abs, _) => self.abs(self.negated(a)?),
            // A number as the second operand saves a step.
            (Op::Min | Op::Max, _) if self.code.is_number(a) && !self.code.is_number(b) => {
                self.apply_exactly(op, [b, a, c])
            }
            (Op::UintToFloat, _) if self.has_no_sign(a) => {
                let signed = self.convert(a, Scalar::Int);
                self.convert(signed, Scalar::Float)
            }
            (Op::Mul, Some(-1.0)) => self.neg(a),
            (Op::Add, _) => match self.negated(b) {
                Some(b) => self.sub(a, b),
                None => self.sub(b, self.negated(a)?),
            },
            (Op::Sub, _) => match (self.negated(a), self.negated(b)) {
                (Some(a), Some(b)) => self.sub(b, a),
                (None, b) => self.add(a, b?),
                (Some(a), None) => {
                    let sum = self.add(a, b);
                    self.neg(sum)
                }
            },
            (Op::Mul, _) => match [a, b].map(|factor| self.condition_of_step(factor)) {
                [_, Some(condition)] => self.select(condition, a, Value::ZERO),
                [Some(condition), _] => self.select(condition, b, Value::ZERO),
                _ => return self.move_sign_out(a, b),
            },
            (Op::Div, Some(divisor)) if divisor.recip().is_normal() && divisor.to_bits() << 9 == 0 => {
                self.scale(a, 1.0 / divisor)
            }
            (Op::Div, _) if a == Value::ONE => self.inverse_sqrt(self.operands_of(Op::Sqrt, b)?[0]),
            (Op::IDiv | Op::IRem | Op::UDiv | Op::URem, _) => return self.divide_by_constant(op, a, b),
            (Op::Pow, _) if self.as_constant(a) == Some(2f32) => self.exp2(b),
            (Op::Pow, Some(exponent)) => match Exponent::of(exponent) {
                Exponent::Factors(factors) => self.whole_power(a, factors),
                _ => return None,
            },
            (Op::Select, _) => return self.simplify_select(a, b, c),
            (Op::Mix, _) if c == Value::ZERO => a,
            (Op::Mix, _) if c == Value::ONE => b,
            (Op::Mix, _) => self.select(self.condition_of_step(c)?, b, a),
            _ => return None,
        })
    }

    /// Moves a factor's negation to where it is free: a uniform, or the sum that uses the product.
    fn move_sign_out(&mut self, a: Value, b: Value) -> Option<Value> {
        let (negated, other) = match (self.negated(a), self.negated(b)) {
            (Some(a), Some(b)) => return Some(self.mul(a, b)),
            (Some(a), None) => (a, b),
            (None, b) => (b?, a),
        };
        if self.is_uniform(negated) {
            return None;
        }
        if self.is_uniform(other) {
            let other = self.neg(other);
            return Some(self.mul(negated, other));
        }
        let product = self.mul(negated, other);
        Some(self.neg(product))
    }

    fn whole_power(&mut self, base: Value, power: u32) -> Value {
        factor_bits(power).fold(Value::ONE, |result, bit| {
            let square = self.mul(result, result);
            if power >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// Changes no bit of any result.
    fn simplify_select(&mut self, condition: Value, yes: Value, no: Value) -> Option<Value> {
        if let Some(condition) = self.as_constant(condition) {
            return Some(if condition { yes } else { no });
        }
        if let Some([condition, ..]) = self.operands_of(Op::Not, condition) {
            return Some(self.select(condition, no, yes));
        }
        let same_condition =
            |value| self.operands_of(Op::Select, value).filter(|inner| inner[0] == condition);
        Some(match (yes, no, same_condition(yes), same_condition(no)) {
            _ if yes == no => yes,
            _ if yes == condition => self.or(condition, no),
            _ if no == condition => self.and(condition, yes),
            (Value::TRUE, Value::FALSE, ..) => condition,
            (Value::FALSE, Value::TRUE, ..) => self.not(condition),
            (_, _, Some([_, yes, _]), _) => self.select(condition, yes, no),
            (_, _, _, Some([_, _, no])) => self.select(condition, yes, no),
            _ => return None,
        })
    }
}
