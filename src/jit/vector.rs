//! Arithmetic, as the vectors of `ferrogl_simd` have it.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use smallvec::SmallVec;

use crate::builder::Builder;
use crate::graph::{Action, Home, Op, Traits, Value};

/// A word for each lane. `+`, `-`, `*` and `/` take them for floats, and `>>` for signed integers.
#[derive(Clone, Copy)]
pub struct Vector<'a> {
    pub(crate) builder: &'a Builder,
    pub(crate) value: Value,
}

/// A vector or a constant.
pub trait Operand<'a> {
    fn vector(self, builder: &'a Builder) -> Vector<'a>;
}

impl<'a> Operand<'a> for Vector<'a> {
    fn vector(self, builder: &'a Builder) -> Self {
        assert!(std::ptr::eq(self.builder, builder));
        self
    }
}

impl Builder {
    pub fn constant(&self, word: u32) -> Vector<'_> {
        Vector { builder: self, value: self.given(Home::Constant(word), true) }
    }

    pub(crate) fn apply<'a>(&'a self, op: Op, operands: &[Vector<'a>]) -> Vector<'a> {
        Vector { builder: self, value: self.operation(op, &self.values(operands)) }
    }

    pub(crate) fn compute<'a>(
        &'a self,
        action: Action,
        home: Home,
        is_shared: bool,
        operands: &[Vector<'a>],
    ) -> Vector<'a> {
        let value = self.with_graph(|graph| graph.value(home, is_shared));
        self.with_graph(|graph| graph.push(action, Some(value), &self.values(operands)));
        Vector { builder: self, value }
    }

    fn values<'a>(&'a self, vectors: &[Vector<'a>]) -> SmallVec<[Value; 3]> {
        vectors.iter().map(|vector| vector.vector(self).value).collect()
    }
}

macro_rules! constants {
    ($($scalar:ty),*) => {$(
        impl<'a> Operand<'a> for $scalar {
            fn vector(self, builder: &'a Builder) -> Vector<'a> {
                builder.constant(bytemuck::cast(self))
            }
        }
    )*};
}
constants!(f32, i32, u32);

macro_rules! operators {
    ($($trait:ident $method:ident $op:ident),*) => {$(
        impl<'a, T: Operand<'a>> $trait<T> for Vector<'a> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.builder.apply(Op::$op, &[self, other.vector(self.builder)])
            }
        }
    )*};
}
operators!(Add add Add, Sub sub Sub, Mul mul Mul, Div div Div, BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor);

macro_rules! binary {
    ($($(#[$doc:meta])* $method:ident $op:ident),*) => {$(
        $(#[$doc])*
        pub fn $method(self, other: impl Operand<'a>) -> Self {
            self.builder.apply(Op::$op, &[self, other.vector(self.builder)])
        }
    )*};
}

macro_rules! unary {
    ($($method:ident $op:ident),*) => {$(
        pub fn $method(self) -> Self {
            self.builder.apply(Op::$op, &[self])
        }
    )*};
}

impl<'a> Vector<'a> {
    binary!(
        /// `other` if either is NaN.
        min Min,
        /// `other` if either is NaN.
        max Max
    );
    binary!(lt Less, le LessEqual, eq Equal, ne NotEqual, igt IGreater, ieq IEqual);
    binary!(iadd IAdd, isub ISub, imul IMul, imin IMin, imax IMax, umin UMin, umax UMax);
    binary!(hadd HAdd, hsub HSub, hmax HMax, mul_fraction HMulFraction);
    unary!(sqrt Sqrt, floor Floor, trunc Trunc, round_even RoundEven, iabs IAbs);
    unary!(round_to_int RoundToInt, truncate_to_int TruncateToInt, to_f32 ToFloat);

    /// Another operand for this builder.
    pub fn and_also(self, other: impl Operand<'a>) -> Self {
        other.vector(self.builder)
    }

    pub fn builder(self) -> &'a Builder {
        self.builder
    }

    /// Whether it is known to be the same in all lanes.
    pub fn is_shared(self) -> bool {
        self.traits().is_shared
    }

    pub fn as_constant(self) -> Option<u32> {
        if let Home::Constant(word) = self.traits().home { Some(word) } else { None }
    }

    /// What it is now, whatever becomes of the variable or register that it was read from.
    pub fn kept(self) -> Self {
        match self.traits() {
            Traits { is_variable: true, .. } | Traits { home: Home::Register(_), .. } => {
                self.builder.compute(Action::Copy, Home::Scratch, self.is_shared(), &[self])
            }
            _ => self,
        }
    }

    pub fn abs(self) -> Self {
        self & i32::MAX
    }

    /// The upper half of the product, without signs.
    pub fn high_product(self, other: Self) -> Self {
        let apply = |op, operands: &[Self]| self.builder.apply(op, operands);
        let odd = |factor: Self| if factor.is_shared() { factor } else { apply(Op::Right, &[factor]) };
        let products =
            [[self, other], [odd(self), odd(other)]].map(|factors| apply(Op::EvenProducts, &factors));
        apply(Op::Shuffle(0b11_01_10_00), &[apply(Op::Shuffle(0b11_01_11_01), &products); 2])
    }

    /// NaN becomes `low`.
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max(low).min(high)
    }

    /// The polynomial with these coefficients, highest power first.
    pub fn polynomial(self, coefficients: &[f32]) -> Self {
        coefficients[1..]
            .iter()
            .fold(self.and_also(coefficients[0]), |sum, &coefficient| sum * self + coefficient)
    }

    /// `self & !other`
    pub fn without(self, other: Self) -> Self {
        self.builder.apply(Op::NotAnd, &[other, self])
    }

    /// `yes` where this is negative.
    pub fn select(self, yes: impl Operand<'a>, no: impl Operand<'a>) -> Self {
        self.builder.apply(Op::Blend, &[self.and_also(no), self.and_also(yes), self])
    }

    pub fn shr_unsigned(self, count: u32) -> Self {
        self.shr_unsigned_each(self.and_also(count))
    }

    /// By the lowest five bits of the same lane of `counts`, as are the next two.
    pub fn shl_each(self, counts: Self) -> Self {
        self.shift(counts, Op::ShiftLeft, Op::ShiftLeftBy)
    }

    pub fn shr_each(self, counts: Self) -> Self {
        self.shift(counts, Op::ShiftInSign, Op::ShiftInSignBy)
    }

    pub fn shr_unsigned_each(self, counts: Self) -> Self {
        self.shift(counts, Op::ShiftInZeros, Op::ShiftInZerosBy)
    }

    /// The low byte of each half times -128, then the high byte.
    pub fn negated_bytes(self) -> [Self; 2] {
        [0x0080_0080u32, 0x8000_8000]
            .map(|factors| self.builder.apply(Op::ByteDot, &[self, self.and_also(factors)]))
    }

    /// Each byte becomes the lane's byte of that number, or zero for 128.
    pub fn pick_bytes(self, picks: [u8; 4]) -> Self {
        let picks = Vector { value: self.builder.given(Home::Picks(picks), true), ..self };
        self.builder.apply(Op::PickBytes, &[self, picks])
    }

    /// The lane must have nothing above its 16 bits.
    pub fn half_to_f32(self) -> Self {
        self.builder.apply(Op::FromHalf, &[self])
    }

    pub fn ddx(self) -> Self {
        self.builder.apply(Op::Right, &[self]) - self.builder.apply(Op::Left, &[self])
    }

    pub fn ddy(self) -> Self {
        self.builder.apply(Op::Upper, &[self]) - self.builder.apply(Op::Lower, &[self])
    }

    fn shift(self, counts: Self, each: Op, all: fn(u8) -> Op) -> Self {
        match counts.as_constant() {
            Some(count) => self.builder.apply(all(count as u8 & 31), &[self]),
            None => self.builder.apply(each, &[self, counts & 31]),
        }
    }

    fn traits(self) -> Traits {
        self.builder.with_graph(|graph| graph.traits(self.value))
    }
}

impl Neg for Vector<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self ^ i32::MIN
    }
}

impl Not for Vector<'_> {
    type Output = Self;

    fn not(self) -> Self {
        self ^ -1
    }
}

impl Shl<u32> for Vector<'_> {
    type Output = Self;

    fn shl(self, count: u32) -> Self {
        self.shl_each(self.and_also(count))
    }
}

impl Shr<u32> for Vector<'_> {
    type Output = Self;

    fn shr(self, count: u32) -> Self {
        self.shr_each(self.and_also(count))
    }
}
