//! One component of an EAC block: a base, and a multiple of one of eight modifiers (OpenGL 4.3, appendix C.1).

use ferrogl_simd::{I32, Isa, unrolled};

use super::blocks::Texels;

/// Those of codes 4 to 7. Codes 0 to 3 have their complements.
#[rustfmt::skip]
const MODIFIERS: [[u8; 4]; 16] = [
    [2, 5, 8, 14], [2, 6, 9, 12], [1, 4, 7, 12], [1, 3, 5, 12], [2, 5, 7, 11], [2, 6, 8, 10], [3, 6, 7, 10], [2, 4, 7, 10],
    [1, 5, 7, 9], [1, 4, 7, 9], [1, 3, 7, 9], [1, 4, 6, 9], [2, 3, 6, 9], [0, 1, 2, 9], [3, 5, 7, 8], [2, 4, 6, 8],
];

/// The rows that the encoder tries. The first can give the base itself.
const TRIED: [usize; 4] = [13, 0, 11, 14];

#[derive(Clone, Copy, PartialEq)]
pub enum Range {
    /// Eight bits, stored as they are.
    Alpha,
    /// Eleven bits, stored in sixteen, as are the next.
    Unsigned,
    Signed,
}

impl Range {
    /// The value of a base of zero, and how much a step of the base adds to it.
    #[inline(always)]
    fn origin_and_unit(self) -> (i32, i32) {
        match self {
            Self::Alpha => (0, 1),
            Self::Unsigned => (4, 8),
            Self::Signed => (0, 8),
        }
    }

    #[inline(always)]
    fn clamp<S: Isa>(self, value: I32<S>) -> I32<S> {
        let (least, most) = [(0, 255), (0, 2047), (-1023, 1023)][self as usize];
        value.clamp(least, most)
    }

    #[inline(always)]
    fn stored<S: Isa>(self, value: I32<S>) -> I32<S> {
        match self {
            Self::Alpha => value,
            Self::Unsigned => value << 5 | value >> 6,
            Self::Signed => {
                let magnitude = value.abs() << 5 | value.abs() >> 5;
                value.select_by_sign(-magnitude, magnitude) & 0xFFFF
            }
        }
    }

    #[inline(always)]
    fn value<S: Isa>(self, stored: I32<S>) -> I32<S> {
        match self {
            Self::Alpha => stored & 255,
            Self::Unsigned => (stored & 0xFFFF) >> 5,
            Self::Signed => self.clamp((((stored << 16) >> 16).to_f32() * (1023.0 / 32767.0)).round_to_int()),
        }
    }
}

/// Which half of the codes holds a texel's, and where. They go down the columns, from the top bits.
#[inline(always)]
fn place(texel: usize) -> (usize, u32) {
    let position = texel % 4 * 4 + texel / 4;
    (position / 8, 21 - 3 * (position as u32 % 8))
}

#[inline(always)]
pub fn decode<S: Isa>([high, low]: [I32<S>; 2], range: Range) -> Texels<S> {
    let (origin, unit) = range.origin_and_unit();
    let base =
        if range == Range::Signed { (high >> 24).max(I32::splat(-127)) } else { high.shr_unsigned(24) };
    let factor = (((high >> 20) & 15) * unit).max(I32::splat(unit / 8));
    let (base, row) = (base * unit + origin, I32::gather(&MODIFIERS, (high >> 16) & 15));
    let (codes, mut texels) = ([high << 8 | low.shr_unsigned(24), low], [low; 16]);
    for (index, texel) in texels.iter_mut().enumerate() {
        let (half, shift) = place(index);
        let code = codes[half] >> shift;
        let modifier = (row.shr_each((code & 3) << 3) & 255) ^ (code & 4).eq(0).to_i32();
        *texel = range.stored(range.clamp(base + modifier * factor));
    }
    texels
}

/// Stretches each of a few rows of modifiers over the texels' range, and keeps the one that fits best.
#[inline(always)]
pub fn encode<S: Isa>(texels: &Texels<S>, range: Range) -> [I32<S>; 2] {
    let (origin, unit) = range.origin_and_unit();
    let (mut values, mut least, mut most) = (*texels, I32::splat(i32::MAX), I32::splat(i32::MIN));
    for value in &mut values {
        *value = range.value(*value);
        (least, most) = (least.min(*value), most.max(*value));
    }
    let (mut best, mut best_error) = ([least; 2], I32::splat(i32::MAX));
    for table in TRIED {
        let reach = (2 * i32::from(MODIFIERS[table][3]) + 1) * unit;
        let multiplier = ((most - least + (reach - 1)).to_f32() / reach as f32).truncate_to_int();
        // A multiplier of zero stands for an eighth, where there are bits for that.
        let is_flat = ((most - least) * 8).le(reach) & (range != Range::Alpha);
        let multiplier = is_flat.select(I32::splat(0), multiplier.clamp(1, 15));
        let factor = (multiplier * unit).max(I32::splat(1));
        // The modifiers lie around minus a half.
        let middle = (((least + most + factor) >> 1) - origin).to_f32() / unit as f32;
        let (lowest, highest) = if range == Range::Signed { (-127, 127) } else { (0, 255) };
        let base = middle.round_to_int().clamp(lowest, highest);
        let levels = unrolled!(8, |code| {
            let modifier = i32::from(MODIFIERS[table][code % 4]);
            range.clamp(base * unit + origin + factor * if code < 4 { !modifier } else { modifier })
        });
        let (mut codes, mut error) = ([I32::splat(0); 2], I32::splat(0));
        for (index, &value) in values.iter().enumerate() {
            // The distance, above the code.
            let mut nearest = I32::splat(i32::MAX);
            for (code, &level) in (0..).zip(&levels) {
                nearest = nearest.min((level - value).abs() << 3 | code);
            }
            let (half, shift) = place(index);
            codes[half] = codes[half] | (nearest & 7) << shift;
            error = error + (nearest >> 3) * (nearest >> 3);
        }
        let words =
            [base << 24 | multiplier << 20 | (table as i32) << 16 | codes[0] >> 8, codes[0] << 24 | codes[1]];
        best = unrolled!(2, |i| error.lt(best_error).select(words[i], best[i]));
        best_error = best_error.min(error);
    }
    best
}
