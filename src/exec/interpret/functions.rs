//! The operations that are too long to chain: series, integer division and a few conversions.

use ferrogl_ir::Op;
use ferrogl_ir::power::{self, Exponent};
use ferrogl_ir::series::Series;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, kernel, set_bits, unrolled};

use super::file::File;
use super::flow::groups_of;
use crate::routine::Operand;

pub fn series<S: Isa>(
    file: &mut File,
    series: Series,
    result: u16,
    [x, y]: [Operand; 2],
    lanes: &Lanes<i32>,
) {
    kernel!(S, {
        let groups = groups_of(I32::<S>::load(lanes));
        if let (Series::Pow, Operand::Scalar(index)) = (series, y) {
            let exponent = f32::from_bits(file.scalar(index));
            macro_rules! each {
                (|$base:ident| $power:expr) => {{
                    for group in set_bits(groups) {
                        let $base = file.read::<S>(x, group).as_f32();
                        file.write(result, group, $power.as_i32());
                    }
                    return;
                }};
            }
            match Exponent::of(exponent) {
                Exponent::Factors(factors) => each!(|base| power::by_factors(base, factors)),
                Exponent::Fraction => each!(|base| power::by_series(base, F32::splat(exponent))),
                Exponent::OtherWhole => {}
            }
        }
        macro_rules! loops {
            ($($name:ident)*) => {
                match series {$(
                    Series::$name => for group in set_bits(groups) {
                        let x = file.read::<S>(x, group).as_f32();
                        let y = if series == Series::Pow { file.read(y, group).as_f32() } else { x };
                        file.write(result, group, Series::$name.of_lanes(x, y, lanes[group] as u16).as_i32());
                    },
                )*}
            };
        }
        loops!(Exp2 Log2 Sin Cos Pow)
    })
}

pub fn function<S: Isa>(file: &mut File, op: Op, result: u16, [a, b]: [Operand; 2], groups: u16) {
    kernel!(S, {
        for group in set_bits(groups) {
            let (a, b) = (file.read::<S>(a, group), file.read::<S>(b, group));
            let value = match op {
                Op::RoundEven => round_even(a.as_f32()).as_i32(),
                Op::FloatToUint => to_unsigned(a.as_f32()),
                Op::UintToFloat => from_unsigned(a).as_i32(),
                Op::IDiv | Op::UDiv => quotient(a, b, op == Op::IDiv),
                Op::IRem | Op::URem => a - quotient(a, b, op == Op::IRem) * b,
                Op::UMulHigh => high_product(a, b),
                _ => unreachable!("{op:?} is a series or has a kind"),
            };
            file.write(result, group, value);
        }
    })
}

#[inline(always)]
pub fn quotient<S: Isa>(a: I32<S>, b: I32<S>, is_signed: bool) -> I32<S> {
    let quotient = if is_signed && !a.abs().shr_unsigned(23).ne(0).any() {
        // Such a quotient is too far below the next whole number to be rounded up to it.
        (a.to_f32() / b.to_f32()).truncate_to_int()
    } else if is_signed {
        let size = unsigned_quotient(a.abs(), b.abs());
        (a ^ b).select_by_sign(-size, size)
    } else {
        unsigned_quotient(a, b)
    };
    quotient | b.eq(0).to_i32()
}

/// No instruction set divides integers in vectors, but doubles hold them exactly, and cannot trap.
#[inline(always)]
fn unsigned_quotient<S: Isa>(a: I32<S>, b: I32<S>) -> I32<S> {
    // Adding it rounds to a whole number, which is then the lowest bits.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let (a, b, mut quotients) = (a.lanes(), b.lanes(), [0u32; LANES]);
    for lane in 0..LANES {
        let exact = f64::from(a[lane] as u32) / f64::from(b[lane] as u32);
        let nearest = exact + WHOLE;
        quotients[lane] = (if nearest - WHOLE > exact { nearest - 1.0 } else { nearest }).to_bits() as u32;
    }
    I32::load(&quotients)
}

#[inline(always)]
fn high_product<S: Isa>(a: I32<S>, b: I32<S>) -> I32<S> {
    let (a, b) = (a.lanes(), b.lanes());
    I32::load(&unrolled!(16, |lane| ((u64::from(a[lane] as u32) * u64::from(b[lane] as u32)) >> 32) as u32))
}

#[inline(always)]
fn round_even<S: Isa>(a: F32<S>) -> F32<S> {
    // From here on, every float is whole.
    const WHOLE: f32 = 8_388_608.0;
    let size = a.abs().lt(WHOLE).select(a.abs() + WHOLE - WHOLE, a.abs());
    (size.as_i32() | a.as_i32() & i32::MIN).as_f32()
}

#[inline(always)]
fn to_unsigned<S: Isa>(a: F32<S>) -> I32<S> {
    const TOP_BIT: f32 = 2_147_483_648.0;
    a.lt(TOP_BIT).select(a.truncate_to_int(), (a - TOP_BIT).truncate_to_int() ^ i32::MIN)
}

/// Both halves are exact, so only the sum rounds.
#[inline(always)]
fn from_unsigned<S: Isa>(a: I32<S>) -> F32<S> {
    a.shr_unsigned(16).to_f32() * 65536.0 + (a & 0xFFFF).to_f32()
}
