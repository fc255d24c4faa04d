//! The series, integer division and conversions. For the rare operands that take a long way, a kernel calls the
//! interpreter's own code.

use std::f32::consts::FRAC_1_PI;

use ferrogl_ir::Op;
use ferrogl_ir::power::{Exponent, MOST_FACTORS};
use ferrogl_ir::series::{LARGE_ANGLE, PI_TERMS, SINE_SERIES, Series};
use ferrogl_jit::{Function, Vector};
use ferrogl_simd::math::{EXP2_SERIES, LOG2_SERIES, ROOT_HALF};
use ferrogl_simd::{I32, Isa, Lanes, Level, dispatch, kernel};

use crate::interpret::quotient;

/// What the rare ways need.
pub struct Functions<'a, 'b> {
    pub level: Level,
    /// Gives the lanes whose results may be read.
    pub needed: &'b mut dyn FnMut() -> Vector<'a>,
}

/// Defines a `Function` for each instruction set.
macro_rules! called {
    ($($name:ident |$a:ident, $b:ident| $value:expr;)*) => {$(
        fn $name<S: Isa>(first: &mut [Lanes<u32>], second: &[Lanes<u32>]) {
            kernel!(S, for (first, second) in first.iter_mut().zip(second) {
                let ($a, $b) = (I32::<S>::load(first), I32::<S>::load(second));
                $value.store(first);
            })
        }
    )*};
}

called! {
    any_sine |x, y| Series::Sin.of_lanes(x.as_f32(), y.as_f32(), !0).as_i32();
    any_cosine |x, y| Series::Cos.of_lanes(x.as_f32(), y.as_f32(), !0).as_i32();
    any_power |x, y| Series::Pow.of_lanes(x.as_f32(), y.as_f32(), !0).as_i32();
    signed_quotient |a, b| quotient(a, b, true);
    unsigned_quotient |a, b| quotient(a, b, false);
}

impl<'a> Functions<'a, '_> {
    /// For an operation that has no `Kind`.
    pub fn apply(&mut self, op: Op, [a, b]: [Vector<'a>; 2]) -> Vector<'a> {
        const TOP_BIT: f32 = 2_147_483_648.0;
        match op {
            Op::Exp2 => exp2(a),
            Op::Log2 => log2(a),
            Op::Sin => self.sine(a, 0.0, dispatch!(self.level, any_sine as Function)),
            Op::Cos => self.sine(a, 0.5, dispatch!(self.level, any_cosine as Function)),
            Op::Pow => self.power(a, b),
            Op::RoundEven => a.round_even(),
            Op::FloatToUint => {
                a.lt(TOP_BIT).select(a.truncate_to_int(), (a - TOP_BIT).truncate_to_int() ^ i32::MIN)
            }
            Op::UintToFloat => a.shr_unsigned(16).to_f32() * 65536.0 + (a & 0xFFFF).to_f32(),
            Op::UMulHigh => a.high_product(b),
            Op::IDiv | Op::UDiv => self.quotient(a, b, op == Op::IDiv),
            Op::IRem | Op::URem => a.isub(self.quotient(a, b, op == Op::IRem).imul(b)),
            _ => unreachable!("{op:?} has a kind"),
        }
    }

    /// `usual`, or what `function` gives if a lane of `is_rare` is negative.
    fn unless(
        &mut self,
        is_rare: Vector<'a>,
        usual: Vector<'a>,
        function: Function,
        operands: [Vector<'a>; 2],
    ) -> Vector<'a> {
        let builder = usual.builder();
        let is_rare = if is_rare.is_shared() { is_rare } else { is_rare & (self.needed)() };
        let result = builder.variable(usual, usual.is_shared());
        builder.if_any(is_rare, || result.set(builder.call(function, operands)));
        result.get()
    }

    fn sine(&mut self, x: Vector<'a>, phase: f32, of_any: Function) -> Vector<'a> {
        let shifted = |value: Vector<'a>, by: f32| if phase == 0.0 { value } else { value + by };
        let half_turns = shifted(x * FRAC_1_PI, phase).round_to_int();
        let multiple = shifted(half_turns.to_f32(), -phase);
        let reduced = PI_TERMS.into_iter().fold(x, |rest, term| rest - multiple * term);
        let sine =
            ((reduced * reduced).polynomial(&SINE_SERIES) * reduced).clamp(-1.0, 1.0) ^ half_turns << 31;
        self.unless(x.abs().igt(LARGE_ANGLE.next_down()), sine, of_any, [x; 2])
    }

    fn power(&mut self, base: Vector<'a>, exponent: Vector<'a>) -> Vector<'a> {
        let (builder, by_series) = (base.builder(), || exp2(log2(base) * exponent));
        if let Some(exponent) = exponent.as_constant().map(f32::from_bits)
            && let Exponent::Fraction = Exponent::of(exponent)
        {
            return if exponent.is_normal() && exponent > 0.0 { gamma(base, exponent) } else { by_series() };
        }
        let (whole, of_any) = (exponent.truncate_to_int(), dispatch!(self.level, any_power as Function));
        let is_whole = whole.to_f32().eq(exponent);
        if !exponent.is_shared() {
            return self.unless(is_whole, by_series(), of_any, [base, exponent]);
        }
        let (power, [by_factors, end]) =
            (builder.variable(1.0, base.is_shared()), [builder.label(), builder.label()]);
        builder.jump_if_none(!(is_whole & whole.umin(MOST_FACTORS).ieq(whole)), by_factors);
        power.set(self.unless(is_whole, by_series(), of_any, [base, exponent]));
        builder.jump(end);
        builder.bind(by_factors);
        // Without its mantissa, the exponent is its highest bit.
        let bit = builder.variable((exponent & f32::INFINITY).truncate_to_int(), true);
        builder.repeat_until(end, || {
            builder.jump_if_none(bit.get().igt(0), end);
            power.set(power.get() * power.get());
            builder.if_any((whole & bit.get()).igt(0), || power.set(power.get() * base));
            bit.set(bit.get() >> 1);
        });
        power.get()
    }

    /// In floats, which is exact for a dividend of 23 bits.
    fn quotient(&mut self, a: Vector<'a>, b: Vector<'a>, is_signed: bool) -> Vector<'a> {
        let is_large = |size: Vector<'a>| size.shr_unsigned(23).igt(0);
        let (is_rare, of_any) = match is_signed {
            true => (is_large(a.iabs()), dispatch!(self.level, signed_quotient as Function)),
            false => (is_large(a) | b, dispatch!(self.level, unsigned_quotient as Function)),
        };
        self.unless(is_rare, (a.to_f32() / b.to_f32()).truncate_to_int() | b.ieq(0), of_any, [a, b])
    }
}

/// With a positive exponent, every base that has no logarithm gives zero.
fn gamma(base: Vector, exponent: f32) -> Vector {
    let power = log2_of_normal(base) * exponent;
    is_normal(base) & if exponent < 1.0 { exp2_in_range(power) } else { exp2(power) }
}

fn exp2(x: Vector) -> Vector {
    exp2_in_range(x.clamp(-127.0, 128.0))
}

fn exp2_in_range(x: Vector) -> Vector {
    let whole = x.round_to_int();
    (x - whole.to_f32()).polynomial(&EXP2_SERIES) * (whole.iadd(127) << 23)
}

fn log2(x: Vector) -> Vector {
    is_normal(x).select(log2_of_normal(x), x.eq(0.0).select(f32::NEG_INFINITY, f32::NAN))
}

/// And positive. Infinity counts.
fn is_normal(x: Vector) -> Vector {
    x.and_also(f32::MIN_POSITIVE).le(x)
}

fn log2_of_normal(x: Vector) -> Vector {
    let exponent = x.isub(ROOT_HALF) >> 23;
    let mantissa = x.isub(exponent << 23);
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    (t * t).polynomial(&LOG2_SERIES) * t + exponent.to_f32()
}
