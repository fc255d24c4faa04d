//! `pow`. Shaders square negative numbers with it, so a whole exponent is treated as in C. Any other gives a
//! negative base the power zero: gamma correction meets such bases, and a NaN would spread through filters.

use ferrogl_simd::{F32, Isa};

pub const MOST_FACTORS: u32 = 256;

/// How an exponent is applied.
#[derive(Clone, Copy)]
pub enum Exponent {
    /// By squaring and multiplying, from the highest bit down.
    Factors(u32),
    OtherWhole,
    Fraction,
}

impl Exponent {
    #[inline]
    pub fn of(exponent: f32) -> Self {
        match exponent as i32 {
            whole if whole as f32 != exponent => Self::Fraction,
            whole if whole as u32 <= MOST_FACTORS => Self::Factors(whole as u32),
            _ => Self::OtherWhole,
        }
    }
}

/// The bits of a number of factors, highest first.
#[inline(always)]
pub fn factor_bits(factors: u32) -> impl Iterator<Item = u32> {
    (0..u32::BITS - factors.leading_zeros()).rev()
}

/// The compiler would leave out a product with a plain one, and so keep a denormal.
#[inline(always)]
fn one<S: Isa>() -> F32<S> {
    F32::splat(std::hint::black_box(1.0))
}

#[inline(always)]
pub fn by_factors<S: Isa>(base: F32<S>, factors: u32) -> F32<S> {
    let mut power = one();
    for bit in factor_bits(factors) {
        power = power * power;
        if factors >> bit & 1 == 1 {
            power = power * base;
        }
    }
    power
}

/// Zero for a base that is negative or NaN.
#[inline(always)]
pub fn by_series<S: Isa>(base: F32<S>, exponent: F32<S>) -> F32<S> {
    (base.log2() * exponent).exp2()
}

/// Each lane takes its own way. Those that `wanted` leaves out get any value.
#[inline(always)]
pub fn of_lanes<S: Isa>(base: F32<S>, exponent: F32<S>, wanted: u16) -> F32<S> {
    let whole = exponent.truncate_to_int();
    let is_whole = whole.to_f32().eq(exponent);
    if is_whole.bits() & wanted == 0 {
        return by_series(base, exponent);
    }
    let has_factors = is_whole & whole.eq(whole.clamp(0, MOST_FACTORS as i32));
    let (factors, mut power) = (whole & has_factors.to_i32(), one());
    for bit in factor_bits(factors.reduce_max() as u32) {
        power = power * power;
        power = (factors & 1 << bit).ne(0).select(power * base, power);
    }
    if !has_factors.bits() & wanted == 0 {
        return power;
    }
    let size = by_series(is_whole.select(base.abs(), base), exponent);
    let sign = base.as_i32() & whole << 31 & (is_whole & base.eq(base)).to_i32();
    has_factors.select(power, (size.as_i32() | sign).as_f32())
}
