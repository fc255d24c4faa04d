//! The operations. One row gives each its types, its algebra, its cost and its exact result.

use crate::series::Series;
use crate::value::{Scalar, Word};

/// The types that an operand or a result may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Bool,
    Int,
    Float,
    Uint,
    /// `Int` or `Uint`, the same throughout the row.
    Integer,
    /// `Int` or `Uint`, whatever the others are.
    Count,
    /// Any type, the same throughout the row.
    Any,
}

impl Class {
    /// `shared` is the row's own type, where it has one.
    pub fn admits(self, scalar: Scalar, shared: Scalar) -> bool {
        let is_integer = matches!(scalar, Scalar::Int | Scalar::Uint);
        match self {
            Self::Count => is_integer,
            Self::Integer => is_integer && scalar == shared,
            _ => scalar == self.resolve(shared),
        }
    }

    fn resolve(self, shared: Scalar) -> Scalar {
        match self {
            Self::Bool => Scalar::Bool,
            Self::Int => Scalar::Int,
            Self::Float => Scalar::Float,
            Self::Uint => Scalar::Uint,
            Self::Integer | Self::Count | Self::Any => shared,
        }
    }
}

/// What the builder may assume. Those of floats pass over NaN, infinity and the sign of zero, as GLSL allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    Commutes,
    /// With these bits as the second operand, the result is the first.
    Identity(u32),
    /// With these bits as the second operand, the result is that operand.
    Absorbs(u32),
    /// Equal operands give themselves.
    Idempotent,
    /// It gives back the operand of this operation.
    Undoes(Op),
}

pub struct Row {
    pub operands: &'static [Class],
    pub result: Class,
    pub laws: &'static [Law],
    /// In additions.
    pub cost: u8,
}

impl Row {
    /// The type that `Integer` and `Any` stand for, given those of the operands.
    pub fn shared_type(&self, operands: [Scalar; 3]) -> Scalar {
        let position = self.operands.iter().position(|class| matches!(class, Class::Integer | Class::Any));
        operands[position.unwrap_or(0)]
    }

    pub fn result_type(&self, operands: [Scalar; 3]) -> Scalar {
        self.result.resolve(self.shared_type(operands))
    }
}

/// What each class is in a row's formula.
mod rust {
    pub type Bool = bool;
    pub type Int = i32;
    pub type Float = f32;
    pub type Uint = u32;
    pub type Integer = u32;
    pub type Count = u32;
    pub type Any = u32;
}

macro_rules! operations {
    ($($(#[$doc:meta])* $op:ident($($name:ident: $class:ident),+) -> $result:ident, $cost:literal, $laws:tt = $formula:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op { $($(#[$doc])* $op,)+ }

        impl Op {
            pub const ALL: &[Self] = &[$(Self::$op),+];

            #[inline]
            pub fn row(self) -> &'static Row {
                use {Law::*, Op::*};
                static ROWS: &[Row] =
                    &[$(Row { operands: &[$(Class::$class),+], result: Class::$result, laws: &$laws, cost: $cost }),+];
                &ROWS[self as usize]
            }

            /// Must run in `FloatMode`. Operands that the operation does not have are ignored.
            #[inline]
            pub fn evaluate(self, operands: [u32; 3]) -> u32 {
                match self {
                    $(Self::$op => {
                        let [$($name,)+ ..] = operands;
                        $(let $name = rust::$class::from_word($name);)+
                        rust::$result::to_word($formula)
                    })+
                }
            }
        }
    };
}

const ONE: u32 = 1f32.to_bits();
const SIGN: u32 = 1 << 31;
const TWO_TO_31: f32 = 2_147_483_648.0;

operations! {
    Neg(a: Float) -> Float, 1, [Undoes(Neg)] = -a;
    Abs(a: Float) -> Float, 1, [] = a.abs();
    Floor(a: Float) -> Float, 1, [] = floor(a);
    Trunc(a: Float) -> Float, 2, [] = libm::truncf(a);
    RoundEven(a: Float) -> Float, 2, [] = libm::roundevenf(a);
    Fract(a: Float) -> Float, 1, [] = a - floor(a);
    Sqrt(a: Float) -> Float, 4, [] = a.sqrt();
    InverseSqrt(a: Float) -> Float, 4, [] = 1.0 / a.sqrt();
    Exp2(a: Float) -> Float, 8, [] = Series::Exp2.of(a, 0.0);
    Log2(a: Float) -> Float, 8, [] = Series::Log2.of(a, 0.0);
    Sin(a: Float) -> Float, 8, [] = Series::Sin.of(a, 0.0);
    Cos(a: Float) -> Float, 8, [] = Series::Cos.of(a, 0.0);
    Pow(a: Float, b: Float) -> Float, 16, [] = Series::Pow.of(a, b);
    Add(a: Float, b: Float) -> Float, 1, [Commutes, Identity(0), Identity(SIGN)] = a + b;
    Sub(a: Float, b: Float) -> Float, 1, [Identity(0), Identity(SIGN)] = a - b;
    Mul(a: Float, b: Float) -> Float, 1, [Commutes, Identity(ONE), Absorbs(0), Absorbs(SIGN)] = a * b;
    Div(a: Float, b: Float) -> Float, 4, [Identity(ONE)] = a / b;
    /// Programs count on this and `Max` to give the operand that is not NaN. Two NaNs give an infinity, so that the
    /// result is always a number, which the next in a chain need not test.
    Min(a: Float, b: Float) -> Float, 1, [Commutes, Idempotent] = lesser(a, lesser(b, f32::INFINITY));
    Max(a: Float, b: Float) -> Float, 1, [Commutes, Idempotent] = greater(a, greater(b, f32::NEG_INFINITY));
    Mix(a: Float, b: Float, c: Float) -> Float, 2, [] = a * (1.0 - c) + b * c;
    Less(a: Float, b: Float) -> Bool, 1, [] = a < b;
    LessEqual(a: Float, b: Float) -> Bool, 1, [] = a <= b;
    Equal(a: Float, b: Float) -> Bool, 1, [Commutes] = a == b;
    NotEqual(a: Float, b: Float) -> Bool, 1, [Commutes] = a != b;

    INeg(a: Integer) -> Integer, 1, [Undoes(INeg)] = a.wrapping_neg();
    IAbs(a: Int) -> Int, 1, [] = a.wrapping_abs();
    IAdd(a: Integer, b: Integer) -> Integer, 1, [Commutes, Identity(0)] = a.wrapping_add(b);
    ISub(a: Integer, b: Integer) -> Integer, 1, [Identity(0)] = a.wrapping_sub(b);
    IMul(a: Integer, b: Integer) -> Integer, 1, [Commutes, Identity(1), Absorbs(0)] = a.wrapping_mul(b);
    /// Towards zero. A divisor of zero gives all ones, and leaves the dividend as the remainder.
    IDiv(a: Int, b: Int) -> Int, 8, [Identity(1)] = if b == 0 { -1 } else { a.wrapping_div(b) };
    IRem(a: Int, b: Int) -> Int, 8, [] = if b == 0 { a } else { a.wrapping_rem(b) };
    UDiv(a: Uint, b: Uint) -> Uint, 8, [Identity(1)] = a.checked_div(b).unwrap_or(!0);
    URem(a: Uint, b: Uint) -> Uint, 8, [] = a.checked_rem(b).unwrap_or(a);
    /// The upper half of the product.
    UMulHigh(a: Uint, b: Uint) -> Uint, 4, [Commutes] = ((u64::from(a) * u64::from(b)) >> 32) as u32;
    IMin(a: Int, b: Int) -> Int, 1, [Commutes, Idempotent] = a.min(b);
    IMax(a: Int, b: Int) -> Int, 1, [Commutes, Idempotent] = a.max(b);
    UMin(a: Uint, b: Uint) -> Uint, 1, [Commutes, Idempotent, Absorbs(0)] = a.min(b);
    UMax(a: Uint, b: Uint) -> Uint, 1, [Commutes, Idempotent, Identity(0)] = a.max(b);
    ILess(a: Int, b: Int) -> Bool, 1, [] = a < b;
    ILessEqual(a: Int, b: Int) -> Bool, 1, [] = a <= b;
    ULess(a: Uint, b: Uint) -> Bool, 1, [] = a < b;
    ULessEqual(a: Uint, b: Uint) -> Bool, 1, [] = a <= b;

    BitNot(a: Integer) -> Integer, 1, [Undoes(BitNot)] = !a;
    BitAnd(a: Integer, b: Integer) -> Integer, 1, [Commutes, Idempotent, Identity(!0), Absorbs(0)] = a & b;
    BitOr(a: Integer, b: Integer) -> Integer, 1, [Commutes, Idempotent, Identity(0), Absorbs(!0)] = a | b;
    BitXor(a: Integer, b: Integer) -> Integer, 1, [Commutes, Identity(0)] = a ^ b;
    /// Shifts take the lowest five bits of their count.
    ShiftLeft(a: Integer, b: Count) -> Integer, 1, [Identity(0)] = a.wrapping_shl(b);
    ShiftInSign(a: Integer, b: Count) -> Integer, 1, [Identity(0)] = (a as i32).wrapping_shr(b) as u32;
    ShiftInZeros(a: Integer, b: Count) -> Integer, 1, [Identity(0)] = a.wrapping_shr(b);

    /// Compares bits, as does `Differ`.
    Same(a: Any, b: Any) -> Bool, 1, [Commutes] = a == b;
    Differ(a: Any, b: Any) -> Bool, 1, [Commutes] = a != b;
    Not(a: Bool) -> Bool, 1, [Undoes(Not)] = !a;
    /// Also joins branches: `b` may come from an `If` on `a`, and `c` from one on its opposite.
    Select(a: Bool, b: Any, c: Any) -> Any, 1, [] = if a { b } else { c };

    /// Towards zero. NaN, and what is out of range, give the least integer.
    FloatToInt(a: Float) -> Int, 1, [] = to_int(a);
    /// A negative number wraps.
    FloatToUint(a: Float) -> Uint, 2, [] = if a < TWO_TO_31 { to_int(a) as u32 } else { to_int(a - TWO_TO_31) as u32 ^ SIGN };
    IntToFloat(a: Int) -> Float, 1, [] = a as f32;
    UintToFloat(a: Uint) -> Float, 2, [] = a as f32;
    /// This and the next three keep the bits.
    FloatAsUint(a: Float) -> Uint, 0, [Undoes(UintAsFloat)] = a.to_bits();
    UintAsFloat(a: Uint) -> Float, 0, [Undoes(FloatAsUint)] = f32::from_bits(a);
    IntAsUint(a: Int) -> Uint, 0, [Undoes(UintAsInt)] = a as u32;
    UintAsInt(a: Uint) -> Int, 0, [Undoes(IntAsUint)] = a as i32;
}

impl Op {
    #[inline]
    pub fn arity(self) -> usize {
        self.row().operands.len()
    }
}

impl From<Series> for Op {
    fn from(series: Series) -> Self {
        match series {
            Series::Exp2 => Self::Exp2,
            Series::Log2 => Self::Log2,
            Series::Sin => Self::Sin,
            Series::Cos => Self::Cos,
            Series::Pow => Self::Pow,
        }
    }
}

/// Takes a denormal for zero, as the processor does.
fn floor(a: f32) -> f32 {
    libm::floorf(if a.to_bits() & !SIGN < f32::MIN_POSITIVE.to_bits() { 0f32.copysign(a) } else { a })
}

fn lesser(a: f32, b: f32) -> f32 {
    let [a, b] = [a, b].map(canonical);
    if a < b { a } else { b }
}

fn greater(a: f32, b: f32) -> f32 {
    let [a, b] = [a, b].map(canonical);
    if a > b { a } else { b }
}

/// Whether a choice flushes denormals, or lets a signalling NaN through, would otherwise be up to the compiler.
fn canonical(a: f32) -> f32 {
    match a.to_bits() & !(1 << 31) {
        ..0x80_0000 => 0f32.copysign(a),
        0x7F80_0001.. => f32::NAN,
        _ => a,
    }
}

fn to_int(a: f32) -> i32 {
    if a.abs() < TWO_TO_31 { a as i32 } else { i32::MIN }
}
