//! The functions whose definition is their series. Folding and every executor take them from here, so that
//! a result does not depend on when its operands become known.

use std::f32::consts::{FRAC_1_PI, PI};

use ferrogl_simd::{F32, I32, Isa, Level, dispatch, kernel};

use crate::power;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Exp2,
    Log2,
    Sin,
    Cos,
    Pow,
}

/// Pi as a sum. The first term is short enough for its multiples to be exact below `LARGE_ANGLE`.
pub const PI_TERMS: [f32; 3] = [3.140_625, 9.675_026e-4, 1.509_958e-7];
pub const LARGE_ANGLE: f32 = 131_072.0;
/// In half turns.
pub const LAP: f32 = 65536.0;
pub const HUGE_ANGLE: f32 = 67_108_864.0;
/// The least greatest error up to a little past a quarter turn: 5e-9.
pub const SINE_SERIES: [f32; 5] = [2.599_243e-6, -1.980_625e-4, 8.333_012e-3, -0.166_666_57, 1.0];

/// Entry `n` is the fraction of a turn that `2^(n - 32)` radians leave, in 32 bits.
static TURNS: [u32; 192] = {
    // The binary digits of 1 / (2 * pi), after a word of zeros.
    const DIGITS: [u64; 8] =
        [0, 0x28BE_60DB, 0x9391_054A, 0x7F09_D5F4, 0x7D4D_3770, 0x36D8_A566, 0x4F10_E410, 0];
    let (mut table, mut n) = ([0; 192], 0);
    while n < table.len() {
        table[n] = ((DIGITS[n / 32] << 32 | DIGITS[n / 32 + 1]) >> (32 - n % 32)) as u32;
        n += 1;
    }
    table
};

impl Series {
    /// `y` is the exponent of `Pow`. Lanes that `wanted` leaves out get any value.
    #[inline(always)]
    pub fn of_lanes<S: Isa>(self, x: F32<S>, y: F32<S>, wanted: u16) -> F32<S> {
        match self {
            Self::Exp2 => x.exp2(),
            Self::Log2 => x.log2(),
            Self::Sin => sine(x, 0, wanted),
            Self::Cos => sine(x, 1, wanted),
            Self::Pow => power::of_lanes(x, y, wanted),
        }
    }

    pub fn of(self, x: f32, y: f32) -> f32 {
        dispatch!(Level::selected(), of_one as fn(Series, f32, f32) -> f32)(self, x, y)
    }
}

fn of_one<S: Isa>(series: Series, x: f32, y: f32) -> f32 {
    kernel!(S, series.of_lanes::<S>(F32::splat(x), F32::splat(y), 1).lanes()[0])
}

/// The sine of `x` plus some quarter turns, within 4e-6 for any finite `x`.
#[inline(always)]
fn sine<S: Isa>(mut x: F32<S>, quarters: i32, wanted: u16) -> F32<S> {
    let (phase, is_small) = (0.5 * quarters as f32, x.abs().lt(LARGE_ANGLE));
    if !is_small.bits() & wanted != 0 {
        x = is_small.select(x, within_turn(x, wanted));
    }
    let half_turns = (x * FRAC_1_PI + phase).round_to_int();
    let multiple = half_turns.to_f32() - phase;
    let reduced = x - multiple * PI_TERMS[0] - multiple * PI_TERMS[1] - multiple * PI_TERMS[2];
    let sine = ((reduced * reduced).polynomial(SINE_SERIES) * reduced).clamp(-1.0, 1.0);
    (sine.as_i32() ^ half_turns << 31).as_f32()
}

/// A large angle less its whole turns: first the laps, exactly but for the last term of pi, and then the rest.
#[inline(always)]
pub fn within_turn<S: Isa>(x: F32<S>, wanted: u16) -> F32<S> {
    let laps = (x * (FRAC_1_PI / LAP)).round_to_int().to_f32() * LAP;
    let rest = x - laps * PI_TERMS[0] - laps * PI_TERMS[1];
    let multiple = ((rest - laps * PI_TERMS[2]) * (0.5 * FRAC_1_PI)).round_to_int().to_f32() * 2.0;
    let near = rest - multiple * PI_TERMS[0] - multiple * PI_TERMS[1] - (laps + multiple) * PI_TERMS[2];
    let is_near = x.abs().lt(HUGE_ANGLE);
    if !is_near.bits() & wanted == 0 {
        return near;
    }
    is_near.select(near, fraction_of_turn(x).to_f32() * (PI / 2_147_483_648.0))
}

/// In 32 bits; zero if the angle is not finite. Whole turns overflow and are gone, so nothing is rounded
/// before the last bits (the method of Payne and Hanek).
#[inline(always)]
fn fraction_of_turn<S: Isa>(angle: F32<S>) -> I32<S> {
    let bits = angle.abs().as_i32();
    // The angle is `mantissa * 2^(entry - 32)`.
    let (mantissa, entry) = (bits & 0x7F_FFFF | 0x80_0000, (bits >> 23) - (150 - 32));
    let rest = I32::gather(&TURNS, entry + 32).shr_unsigned(8).to_f32() * (1.0 / 16_777_216.0);
    let turns = mantissa * I32::gather(&TURNS, entry) + (mantissa.to_f32() * rest).round_to_int();
    angle.as_i32().select_by_sign(-turns, turns) & angle.abs().lt(f32::INFINITY).to_i32()
}
