//! The series, integer division and conversions. For the rare operands that take a long way, a kernel calls the
//! interpreter's own code.

use std::f32::consts::FRAC_1_PI;

use ferrogl_ir::Op;
use ferrogl_ir::power::{Exponent, MOST_FACTORS, factor_bits};
use ferrogl_ir::series::{HUGE_ANGLE, LAP, LARGE_ANGLE, PI_TERMS, SINE_SERIES, within_turn};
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
    any_within_turn |x, _y| within_turn(x.as_f32(), !0).as_i32();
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
            Op::Sin => self.sine(a, 0.0),
            Op::Cos => self.sine(a, 0.5),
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
        let is_rare = self.wherever(is_rare);
        let result = builder.variable(usual, usual.is_shared());
        builder.if_any(is_rare, || result.set(builder.call(function, operands)));
        result.get()
    }

    /// Negative where `mask` is, in the lanes that matter.
    fn wherever(&mut self, mask: Vector<'a>) -> Vector<'a> {
        if mask.is_shared() { mask } else { mask & (self.needed)() }
    }

    fn sine(&mut self, given: Vector<'a>, phase: f32) -> Vector<'a> {
        let (builder, is_large) = (given.builder(), given.abs().igt(LARGE_ANGLE.next_down()));
        let angle = builder.variable(given, given.is_shared());
        builder
            .if_any(self.wherever(is_large), || angle.set(is_large.select(self.within_turn(given), given)));
        let (x, shifted) =
            (angle.get(), |value: Vector<'a>, by: f32| if phase == 0.0 { value } else { value + by });
        let half_turns = shifted(x * FRAC_1_PI, phase).round_to_int();
        let multiple = shifted(half_turns.to_f32(), -phase);
        let reduced = PI_TERMS.into_iter().fold(x, |rest, term| rest - multiple * term);
        ((reduced * reduced).polynomial(&SINE_SERIES) * reduced).clamp(-1.0, 1.0) ^ half_turns << 31
    }

    fn within_turn(&mut self, x: Vector<'a>) -> Vector<'a> {
        let laps = (x * (FRAC_1_PI / LAP)).round_to_int().to_f32() * LAP;
        let rest = x - laps * PI_TERMS[0] - laps * PI_TERMS[1];
        let multiple = ((rest - laps * PI_TERMS[2]) * (0.5 * FRAC_1_PI)).round_to_int().to_f32() * 2.0;
        let near = rest - multiple * PI_TERMS[0] - multiple * PI_TERMS[1] - (laps + multiple) * PI_TERMS[2];
        let of_any = dispatch!(self.level, any_within_turn as Function);
        self.unless(x.abs().igt(HUGE_ANGLE.next_down()), near, of_any, [x; 2])
    }

    fn power(&mut self, base: Vector<'a>, exponent: Vector<'a>) -> Vector<'a> {
        if let Some(exponent) = exponent.as_constant().map(f32::from_bits)
            && let Exponent::Fraction = Exponent::of(exponent)
        {
            return if exponent.is_normal() && exponent > 0.0 {
                gamma(base, exponent)
            } else {
                exp2(log2(base) * exponent)
            };
        }
        let (builder, whole) = (base.builder(), exponent.truncate_to_int());
        let is_whole = whole.to_f32().eq(exponent);
        let has_factors = is_whole & whole.umin(MOST_FACTORS).ieq(whole);
        let power = builder.variable(1.0, base.is_shared() && exponent.is_shared());
        builder.if_any(self.wherever(!has_factors), || {
            let sign = base & (is_whole & base.eq(base)) & i32::MIN;
            power.set(exp2(log2(base ^ sign) * exponent) | sign & whole << 31);
        });
        builder.if_any(self.wherever(has_factors), || {
            if !exponent.is_shared() {
                let factor = |bit: u32| (whole << (31 - bit)).select(base, 1.0);
                let product =
                    factor_bits(MOST_FACTORS).map(factor).reduce(|power, factor| power * power * factor);
                return power.set(has_factors.select(product.expect("there are bits"), power.get()));
            }
            // Without its mantissa, the exponent is its highest bit.
            let (bit, end) =
                (builder.variable((exponent & f32::INFINITY).truncate_to_int(), true), builder.label());
            builder.repeat_until(end, || {
                builder.jump_if_none(bit.get().igt(0), end);
                power.set(power.get() * power.get());
                builder.if_any((whole & bit.get()).igt(0), || power.set(power.get() * base));
                bit.set(bit.get() >> 1);
            });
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
