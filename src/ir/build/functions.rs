//! The operations by name, and the functions that are composed from them.

use std::f32::consts::{FRAC_PI_2, LOG2_E, PI};

use super::builder::Builder;
use crate::op::Op;
use crate::value::{Scalar, Value};

/// Where a name has three operations, they are for floats, signed integers, and the rest.
macro_rules! named {
    ($($name:ident($first:ident $(, $operand:ident)*) = $($op:ident)|+;)+) => {$(
        pub fn $name(&mut self, $first: Value $(, $operand: Value)*) -> Value {
            let (given, ops) = ([$first $(, $operand)*], [$(Op::$op),+]);
            let op = match self.type_of($first) {
                Scalar::Float => ops[0],
                Scalar::Int => ops[ops.len() / 2],
                Scalar::Uint | Scalar::Bool => ops[ops.len() - 1],
            };
            self.apply(op, std::array::from_fn(|index| *given.get(index).unwrap_or(&Value::ZERO)))
        }
    )+};
}

impl Builder {
    named! {
        neg(a) = Neg | INeg | INeg;
        not(a) = Not;
        abs(a) = Abs | IAbs | IAbs;
        floor(a) = Floor;
        fract(a) = Fract;
        sqrt(a) = Sqrt;
        inverse_sqrt(a) = InverseSqrt;
        exp2(a) = Exp2;
        log2(a) = Log2;
        sin(a) = Sin;
        cos(a) = Cos;
        add(a, b) = Add | IAdd | IAdd;
        sub(a, b) = Sub | ISub | ISub;
        mul(a, b) = Mul | IMul | IMul;
        div(a, b) = Div | IDiv | UDiv;
        min(a, b) = Min | IMin | UMin;
        max(a, b) = Max | IMax | UMax;
        remainder(a, b) = IRem | IRem | URem;
        trunc(a) = Trunc;
        round_even(a) = RoundEven;
        bit_not(a) = BitNot;
        bit_and(a, b) = BitAnd;
        bit_or(a, b) = BitOr;
        bit_xor(a, b) = BitXor;
        shift_left(a, b) = ShiftLeft;
        shift_right(a, b) = ShiftInSign | ShiftInSign | ShiftInZeros;
        pow(a, b) = Pow;
        less(a, b) = Less | ILess | ULess;
        less_equal(a, b) = LessEqual | ILessEqual | ULessEqual;
        equal(a, b) = Equal | Same | Same;
        not_equal(a, b) = NotEqual | Differ | Differ;
        select(condition, yes, no) = Select;
        mix(a, b, weight) = Mix;
    }

    /// As GLSL's constructors convert.
    pub fn convert(&mut self, a: Value, to: Scalar) -> Value {
        use Scalar::*;
        let op = match (self.type_of(a), to) {
            (Bool, Bool) | (Int, Int) | (Uint, Uint) | (Float, Float) => return a,
            (Bool, _) => {
                let (one, zero) = (if to == Float { Value::ONE } else { self.word(to, 1) }, self.zero(to));
                return self.select(a, one, zero);
            }
            (from, Bool) => {
                let zero = self.zero(from);
                return self.not_equal(a, zero);
            }
            (Float, Int) => Op::FloatToInt,
            (Float, Uint) => Op::FloatToUint,
            (Int, Float) => Op::IntToFloat,
            (Uint, Float) => Op::UintToFloat,
            (Int, Uint) => Op::IntAsUint,
            (Uint, Int) => Op::UintAsInt,
        };
        self.apply(op, [a, Value::ZERO, Value::ZERO])
    }

    /// The same bits as another type of number.
    pub fn reinterpret(&mut self, a: Value, to: Scalar) -> Value {
        let from = self.type_of(a);
        if from == to || from != Scalar::Float && to != Scalar::Float {
            return self.convert(a, to);
        }
        if from == Scalar::Float {
            let bits = self.apply(Op::FloatAsUint, [a, Value::ZERO, Value::ZERO]);
            return self.convert(bits, to);
        }
        let bits = self.convert(a, Scalar::Uint);
        self.apply(Op::UintAsFloat, [bits, Value::ZERO, Value::ZERO])
    }

    /// `b` may come from a branch on `a`.
    pub fn and(&mut self, a: Value, b: Value) -> Value {
        self.select(a, b, Value::FALSE)
    }

    pub fn or(&mut self, a: Value, b: Value) -> Value {
        self.select(a, Value::TRUE, b)
    }

    /// 1.0 where `a` is at most `b`, and otherwise 0.0.
    pub fn step(&mut self, a: Value, b: Value) -> Value {
        let holds = self.less_equal(a, b);
        self.convert(holds, Scalar::Float)
    }

    pub fn scale(&mut self, a: Value, factor: f32) -> Value {
        let factor = self.constant(factor);
        self.mul(a, factor)
    }

    pub fn offset(&mut self, a: Value, addend: f32) -> Value {
        let addend = self.constant(addend);
        self.add(a, addend)
    }

    pub fn clamp(&mut self, a: Value, low: Value, high: Value) -> Value {
        let raised = self.max(a, low);
        self.min(raised, high)
    }

    pub fn saturate(&mut self, a: Value) -> Value {
        self.clamp(a, Value::ZERO, Value::ONE)
    }

    pub fn exp(&mut self, a: Value) -> Value {
        let exponent = self.scale(a, LOG2_E);
        self.exp2(exponent)
    }

    pub fn modulo(&mut self, a: Value, b: Value) -> Value {
        let quotient = self.div(a, b);
        let whole = self.floor(quotient);
        let multiple = self.mul(b, whole);
        self.sub(a, multiple)
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        a.iter().zip(b).fold(Value::ZERO, |sum, (&a, &b)| {
            let product = self.mul(a, b);
            self.add(sum, product)
        })
    }

    pub fn cross(&mut self, a: &[Value], b: &[Value]) -> [Value; 3] {
        [(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
            let (left, right) = (self.mul(a[i], b[j]), self.mul(a[j], b[i]));
            self.sub(left, right)
        })
    }

    /// The coefficients start with the highest power's.
    pub fn polynomial(&mut self, x: Value, coefficients: &[f32]) -> Value {
        coefficients.iter().fold(Value::ZERO, |sum, &coefficient| {
            let product = self.mul(sum, x);
            self.offset(product, coefficient)
        })
    }

    pub fn atan2(&mut self, y: Value, x: Value) -> Value {
        // atan(t) / t in t² on [0, 1], within 2e-8 (Abramowitz and Stegun, 4.4.49).
        const SERIES: [f32; 9] = [
            0.002_866_225_7,
            -0.016_165_737,
            0.042_909_615,
            -0.075_289_64,
            0.106_562_64,
            -0.142_089,
            0.199_935_51,
            -0.333_331_47,
            1.0,
        ];
        let (across, up) = (self.abs(x), self.abs(y));
        let (small, large) = (self.min(across, up), self.max(across, up));
        let least = self.constant(f32::MIN_POSITIVE);
        let divisor = self.max(large, least);
        let tangent = self.div(small, divisor);
        let square = self.mul(tangent, tangent);
        let series = self.polynomial(square, &SERIES);
        let octant = self.mul(series, tangent);
        [(across, up, FRAC_PI_2), (x, Value::ZERO, PI), (y, Value::ZERO, 0.0)].into_iter().fold(
            octant,
            |angle, (left, right, mirror)| {
                let mirror = self.constant(mirror);
                let (mirrored, beyond) = (self.sub(mirror, angle), self.less(left, right));
                self.select(beyond, mirrored, angle)
            },
        )
    }

    /// The other short side of a right triangle whose hypotenuse is 1.
    pub fn other_leg(&mut self, leg: Value) -> Value {
        let (below, above) = (self.sub(Value::ONE, leg), self.add(Value::ONE, leg));
        let square = self.mul(below, above);
        let square = self.max(square, Value::ZERO);
        self.sqrt(square)
    }
}
