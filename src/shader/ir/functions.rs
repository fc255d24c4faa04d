//! The operations by name, and the functions that are composed from them.

use std::f32::consts::{FRAC_PI_2, LOG2_E, PI};

use super::{Builder, Op, Value};

macro_rules! named {
    ($($name:ident = $op:ident($($operand:ident),+);)+) => {$(
        pub fn $name(&mut self, $($operand: Value),+) -> Value {
            let given = [$($operand),+];
            self.apply(Op::$op, std::array::from_fn(|index| *given.get(index).unwrap_or(&Value::ZERO)))
        }
    )+};
}

impl Builder {
    named! {
        neg = Neg(a);
        not = Not(a);
        abs = Abs(a);
        floor = Floor(a);
        trunc = Trunc(a);
        fract = Fract(a);
        sqrt = Sqrt(a);
        inverse_sqrt = InverseSqrt(a);
        exp2 = Exp2(a);
        log2 = Log2(a);
        sin = Sin(a);
        cos = Cos(a);
        add = Add(a, b);
        sub = Sub(a, b);
        mul = Mul(a, b);
        div = Div(a, b);
        min = Min(a, b);
        max = Max(a, b);
        pow = Pow(a, b);
        less = Less(a, b);
        less_equal = LessEqual(a, b);
        equal = Equal(a, b);
        not_equal = NotEqual(a, b);
        select = Select(condition, yes, no);
        mix = Mix(a, b, weight);
    }

    /// `b` may be anything where `a` is false.
    pub fn and(&mut self, a: Value, b: Value) -> Value {
        self.select(a, b, Value::ZERO)
    }

    pub fn or(&mut self, a: Value, b: Value) -> Value {
        self.select(a, Value::ONE, b)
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
