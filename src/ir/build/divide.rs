//! Integer division by a constant, as shifts and a multiplication.

use super::builder::Builder;
use crate::op::Op;
use crate::value::{Scalar, Value};

impl Builder {
    /// None unless the divisor is a positive constant.
    pub(super) fn divide_by_constant(&mut self, op: Op, a: Value, divisor: Value) -> Option<Value> {
        let is_signed = matches!(op, Op::IDiv | Op::IRem);
        let word =
            self.as_constant::<u32>(divisor).filter(|&word| word > 0 && !(is_signed && word >> 31 != 0))?;
        let quotient = match op {
            Op::URem if word.is_power_of_two() => return Some(self.with(Op::BitAnd, a, word - 1)),
            Op::UDiv | Op::URem => self.unsigned_quotient(a, word),
            _ => self.signed_quotient(a, word),
        };
        if matches!(op, Op::IDiv | Op::UDiv) {
            return Some(quotient);
        }
        let multiple = self.mul(quotient, divisor);
        Some(self.sub(a, multiple))
    }

    fn with(&mut self, op: Op, value: Value, word: u32) -> Value {
        let constant = self.word(self.type_of(value), word);
        self.apply(op, [value, constant, Value::ZERO])
    }

    fn signed_quotient(&mut self, a: Value, divisor: u32) -> Value {
        let sign = self.with(Op::ShiftInSign, a, 31);
        if divisor.is_power_of_two() {
            // A shift rounds down, so a negative number is raised first.
            let bias = self.with(Op::BitAnd, sign, divisor - 1);
            let raised = self.add(a, bias);
            return self.with(Op::ShiftInSign, raised, divisor.ilog2());
        }
        // The size is at most 2^31, for which a reciprocal of 32 bits is exact.
        let (size, bits) = (self.abs(a), divisor.ilog2());
        let size = self.convert(size, Scalar::Uint);
        let high = self.with(Op::UMulHigh, size, ((1u64 << (32 + bits)) / u64::from(divisor) + 1) as u32);
        let quotient = self.with(Op::ShiftInZeros, high, bits);
        let quotient = self.convert(quotient, Scalar::Int);
        let flipped = self.bit_xor(quotient, sign);
        self.sub(flipped, sign)
    }

    /// The reciprocal has 33 bits, the highest of which is an addition (the method of Granlund and Montgomery).
    fn unsigned_quotient(&mut self, a: Value, divisor: u32) -> Value {
        let bits = divisor.ilog2();
        if divisor.is_power_of_two() {
            return self.with(Op::ShiftInZeros, a, bits);
        }
        let high = self.with(Op::UMulHigh, a, ((1u128 << (33 + bits)) / u128::from(divisor) + 1) as u32);
        let rest = self.sub(a, high);
        let half = self.with(Op::ShiftInZeros, rest, 1);
        let mean = self.add(high, half);
        self.with(Op::ShiftInZeros, mean, bits)
    }
}
