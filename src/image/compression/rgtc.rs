//! One component of an RGTC block: two ends, and three bits a texel (OpenGL 3.3, appendix C.1).

use ferrogl_simd::{F32, I32, Isa};

use super::blocks::Texels;

/// The number in the lowest byte.
#[inline(always)]
fn byte<S: Isa>(word: I32<S>, signed: bool) -> I32<S> {
    if signed { (word << 24) >> 24 } else { word & 255 }
}

/// To a byte for each texel.
#[inline(always)]
pub fn decode<S: Isa>([low, high]: [I32<S>; 2], signed: bool) -> Texels<S> {
    let (least, most) =
        if signed { (I32::splat(-127), I32::splat(127)) } else { (I32::splat(0), I32::splat(255)) };
    let (first, second) = (byte(low, signed), byte(low >> 8, signed));
    // With five steps, the last two codes stand for the ends of the whole range.
    let steps = first.gt(second).select(I32::splat(7), I32::splat(5));
    let start = first.max(least).to_f32();
    let stride = (second.max(least).to_f32() - start) / steps.to_f32();
    let (codes, mut texels) = ([low.shr_unsigned(16) | high << 16, high >> 8], [low; 16]);
    for (index, texel) in texels.iter_mut().enumerate() {
        let code = (codes[index / 8] >> (3 * (index as u32 % 8))) & 7;
        let taken = code.eq(1).select(steps, (code - 1).max(I32::splat(0)));
        let between = (start + stride * taken.to_f32()).round_to_int();
        *texel = code.gt(steps).select(code.eq(6).select(least, most), between) & 255;
    }
    texels
}

/// From the lowest byte of each texel. The greatest and the least become the ends.
#[inline(always)]
pub fn encode<S: Isa>(texels: &Texels<S>, signed: bool) -> [I32<S>; 2] {
    let (mut values, mut least, mut most) = (*texels, I32::splat(255), I32::splat(-127));
    for value in &mut values {
        *value = byte(*value, signed).max(I32::splat(-127));
        (least, most) = (least.min(*value), most.max(*value));
    }
    let scale = F32::splat(7.0) / (most - least).max(I32::splat(1)).to_f32();
    let mut codes = [I32::splat(0); 2];
    for (index, value) in values.into_iter().enumerate() {
        let taken = ((most - value).to_f32() * scale).round_to_int();
        let code = taken.eq(0).select(taken, taken.eq(7).select(I32::splat(1), taken + 1));
        codes[index / 8] = codes[index / 8] | code << (3 * (index as u32 % 8));
    }
    [(most & 255) | (least & 255) << 8 | codes[0] << 16, codes[0] >> 16 | codes[1] << 8]
}
