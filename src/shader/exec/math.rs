//! The functions that only shaders need.

use std::f32::consts::{FRAC_1_PI, FRAC_PI_2};

use ferrogl_simd::{F32, Isa};

/// Pi as a sum. The first two terms are short enough for their multiples to be exact.
const PI_TERMS: [f32; 3] = [3.140_625, 9.675_026e-4, 1.509_958e-7];

#[inline(always)]
pub fn trunc<S: Isa>(x: F32<S>) -> F32<S> {
    (x.abs().floor().as_i32() | x.as_i32() & i32::MIN).as_f32()
}

/// The sine of `x + phase * pi`.
#[inline(always)]
pub fn sine<S: Isa>(x: F32<S>, phase: f32) -> F32<S> {
    const SERIES: [f32; 6] =
        [-1.0 / 39_916_800.0, 1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    let half_turns = (x * FRAC_1_PI + phase).round_to_int();
    let multiple = half_turns.to_f32() - phase;
    let reduced = x - multiple * PI_TERMS[0] - multiple * PI_TERMS[1] - multiple * PI_TERMS[2];
    let reduced = reduced.clamp(-FRAC_PI_2, FRAC_PI_2);
    let sine = ((reduced * reduced).polynomial(SERIES) * reduced).clamp(-1.0, 1.0);
    (sine.as_i32() ^ (half_turns << 31)).as_f32()
}
