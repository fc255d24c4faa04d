//! The colours of an ETC2 block (OpenGL 4.3, appendix C.1). Bits are numbered within their word.

use ferrogl_simd::{I32, Isa, Mask, unrolled};

use super::blocks::Texels;

/// For each table: its lesser and its greater modifier, and the distance of the T and H modes.
#[rustfmt::skip]
const TABLES: [[u8; 4]; 8] = [
    [2, 8, 3, 0], [5, 17, 6, 0], [9, 29, 11, 0], [13, 42, 16, 0], [18, 60, 23, 0], [24, 80, 32, 0], [33, 106, 41, 0], [47, 183, 64, 0],
];

const OPAQUE: i32 = 0xFF << 24;

type Rgb<S> = [I32<S>; 3];

#[inline(always)]
fn bits<S: Isa>(word: I32<S>, top: u32, bottom: u32) -> I32<S> {
    (word >> bottom) & ((2 << (top - bottom)) - 1)
}

/// A value of so many bits as a byte.
#[inline(always)]
fn extend<S: Isa>(value: I32<S>, bits: u32) -> I32<S> {
    value << (8 - bits) | value >> (2 * bits - 8)
}

#[inline(always)]
fn pack<S: Isa>(color: Rgb<S>, modifier: I32<S>) -> I32<S> {
    let [r, g, b] = unrolled!(3, |i| (color[i] + modifier).clamp(0, 255));
    r << 16 | g << 8 | b | OPAQUE
}

/// Where the low bit of a texel's code lies; the high one is sixteen above.
#[inline(always)]
fn place(texel: usize) -> u32 {
    (texel % 4 * 4 + texel / 4) as u32
}

#[inline(always)]
fn is_in_second_half<S: Isa>(texel: usize, is_flipped: Mask<S>) -> Mask<S> {
    (is_flipped & (texel >= 8)) | (!is_flipped & (texel % 4 >= 2))
}

/// The colour of each code in the T mode, or else in the H mode.
#[inline(always)]
fn paints<S: Isa>(high: I32<S>, is_t: Mask<S>) -> [I32<S>; 4] {
    let t = [
        [bits(high, 28, 27) << 2 | bits(high, 25, 24), bits(high, 23, 20), bits(high, 19, 16)],
        [bits(high, 15, 12), bits(high, 11, 8), bits(high, 7, 4)],
    ];
    let h = [
        [
            bits(high, 30, 27),
            bits(high, 26, 24) << 1 | bits(high, 20, 20),
            bits(high, 19, 19) << 3 | bits(high, 17, 15),
        ],
        [bits(high, 14, 11), bits(high, 10, 7), bits(high, 6, 3)],
    ];
    let [first, second] =
        unrolled!(2, |which| unrolled!(3, |i| extend(is_t.select(t[which][i], h[which][i]), 4)));
    let zero = I32::splat(0);
    let order = pack(first, zero).ge(pack(second, zero)).to_i32() & 1;
    let table = is_t.select(bits(high, 3, 2) << 1 | (high & 1), (high & 4) | (high & 1) << 1 | order);
    let distance = I32::gather(&TABLES, table) >> 16;
    let above = pack(second, distance);
    [
        pack(first, is_t.select(zero, distance)),
        is_t.select(above, pack(first, -distance)),
        is_t.select(pack(second, zero), above),
        pack(second, -distance),
    ]
}

/// Replaces the texels of the blocks that are in the planar mode.
#[inline(always)]
fn decode_planes<S: Isa>([high, low]: [I32<S>; 2], is_planar: Mask<S>, texels: &mut Texels<S>) {
    let corners = [
        [
            bits(high, 30, 25),
            bits(high, 24, 24) << 6 | bits(high, 22, 17),
            bits(high, 16, 16) << 5 | bits(high, 12, 11) << 3 | bits(high, 9, 7),
        ],
        [bits(high, 6, 2) << 1 | (high & 1), bits(low, 31, 25), bits(low, 24, 19)],
        [bits(low, 18, 13), bits(low, 12, 6), bits(low, 5, 0)],
    ];
    let [origin, across, up] =
        unrolled!(3, |corner| unrolled!(3, |i| extend(corners[corner][i], [6, 7, 6][i])));
    for (index, texel) in (0..).zip(texels) {
        let color = unrolled!(3, |i| {
            origin[i] + (((across[i] - origin[i]) * (index % 4) + (up[i] - origin[i]) * (index / 4) + 2) >> 2)
        });
        *texel = is_planar.select(pack(color, I32::splat(0)), *texel);
    }
}

/// To `Format::Bgra8`.
#[inline(always)]
pub fn decode<S: Isa>([high, low]: [I32<S>; 2], punchthrough: bool) -> Texels<S> {
    let (zero, is_flipped) = (I32::splat(0), (high & 1).ne(0));
    let (is_differential, has_holes) = ((high & 2).ne(0) | punchthrough, (high & 2).eq(0) & punchthrough);
    let first = unrolled!(3, |i| (high << (8 * i as u32)).shr_unsigned(27));
    let second = unrolled!(3, |i| first[i] + ((high << (8 * i as u32 + 5)) >> 29));
    // A sum that does not fit chooses one of the other modes.
    let [is_t, is_h, is_planar] = unrolled!(3, |i| (second[i] & !31).ne(0) & is_differential);
    let (paints, is_painted) = (paints(high, is_t), is_t | is_h);
    let mut palettes = [paints; 2];
    for ((palette, base), half) in palettes.iter_mut().zip([first, second]).zip(0..) {
        let base = unrolled!(3, |i| {
            is_differential
                .select(extend(base[i], 5), extend((high << (8 * i as u32 + 4 * half)).shr_unsigned(28), 4))
        });
        let row = I32::gather(&TABLES, (high >> (5 - 3 * half)) & 7);
        let (lesser, greater) = (has_holes.select(zero, row & 255), (row >> 8) & 255);
        for (color, modifier) in palette.iter_mut().zip([lesser, greater, -lesser, -greater]) {
            *color = is_painted.select(*color, pack(base, modifier));
        }
        palette[2] = has_holes.select(zero, palette[2]);
    }
    let mut texels = [zero; 16];
    for (index, texel) in texels.iter_mut().enumerate() {
        let [is_even, is_low] = unrolled!(2, |bit| (low & (1 << (place(index) + 16 * bit as u32))).eq(0));
        let [first, second] = unrolled!(2, |half| {
            let [a, b, c, d] = palettes[half];
            is_low.select(is_even.select(a, b), is_even.select(c, d))
        });
        *texel = is_in_second_half(index, is_flipped).select(second, first);
    }
    let is_planar = is_planar & !is_painted;
    if is_planar.any() {
        decode_planes([high, low], is_planar, &mut texels);
    }
    texels
}

#[inline(always)]
fn unpack<S: Isa>(texel: I32<S>) -> Rgb<S> {
    unrolled!(3, |i| (texel >> (16 - 8 * i as u32)) & 255)
}

/// Whether a block is better split across than upright, and the sums of the colours of its halves then.
#[inline(always)]
fn split<S: Isa>(texels: &Texels<S>) -> (Mask<S>, [Rgb<S>; 2]) {
    let mut quarters = [[I32::splat(0); 3]; 4];
    for (index, &texel) in texels.iter().enumerate() {
        let (sum, color) = (&mut quarters[index / 8 * 2 + index % 4 / 2], unpack(texel));
        *sum = unrolled!(3, |i| sum[i] + color[i]);
    }
    let ways = unrolled!(2, |way| {
        unrolled!(2, |half| unrolled!(3, |i| quarters[3 * half][i] + quarters[1 + (way ^ half ^ 1)][i]))
    });
    let [upright, across] = unrolled!(2, |way| {
        let [r, g, b] = unrolled!(3, |i| (ways[way][0][i] - ways[way][1][i]).abs());
        r + g + b
    });
    let is_flipped = across.gt(upright);
    (is_flipped, unrolled!(2, |half| unrolled!(3, |i| is_flipped.select(ways[1][half][i], ways[0][half][i]))))
}

/// From `Format::Bgra8`. Each half gets its mean colour, and the table that best fits its brightness.
#[inline(always)]
pub fn encode<S: Isa>(texels: &Texels<S>, punchthrough: bool) -> [I32<S>; 2] {
    let (zero, (is_flipped, sums)) = (I32::splat(0), split(texels));
    let [coarse, mut fine] = unrolled!(2, |way| {
        unrolled!(2, |half| unrolled!(3, |i| (sums[half][i].to_f32() * ([15.0, 31.0][way] / 2040.0))
            .round_to_int()))
    });
    let steps = unrolled!(3, |i| (fine[1][i] - fine[0][i]).clamp(-4, 3));
    let fits = unrolled!(3, |i| (fine[0][i] + steps[i]).eq(fine[1][i]));
    let is_differential = (fits[0] & fits[1] & fits[2]) | punchthrough;
    fine[1] = unrolled!(3, |i| fine[0][i] + steps[i]);
    let [r, g, b] = unrolled!(3, |i| is_differential
        .select(fine[0][i] << 3 | (steps[i] & 7), coarse[0][i] << 4 | coarse[1][i]));
    let brightness = unrolled!(2, |half| {
        let [r, g, b] =
            unrolled!(3, |i| is_differential.select(extend(fine[half][i], 5), extend(coarse[half][i], 4)));
        r + g + b
    });
    // Three times what each texel lacks.
    let (mut wants, mut has_holes) = (*texels, Mask::splat(false));
    for (index, want) in wants.iter_mut().enumerate() {
        has_holes = has_holes | (want.ge(0) & punchthrough);
        let [r, g, b] = unpack(*want);
        *want = r + g + b - is_in_second_half(index, is_flipped).select(brightness[1], brightness[0]);
    }
    // Each half's error above its table, and the codes that go with that.
    let (mut best, mut best_codes) = ([I32::splat(i32::MAX); 2], [zero; 2]);
    for (table, [lesser, greater, ..]) in (0..).zip(TABLES) {
        let (lesser, greater) =
            (has_holes.select(zero, I32::splat(3 * i32::from(lesser))), 3 * i32::from(greater));
        let (mut errors, mut codes) = ([I32::splat(table); 2], [zero; 2]);
        for (index, want) in wants.into_iter().enumerate() {
            let (near, far) = ((want.abs() - lesser).abs(), (want.abs() - greater).abs());
            let (is_hole, is_far) = (texels[index].ge(0) & punchthrough, far.lt(near));
            let is_high = is_hole | (want.lt(0) & (is_far | !has_holes));
            let code = ((is_high.to_i32() & 0x1_0000) | ((is_far & !is_hole).to_i32() & 1)) << place(index);
            let error = is_hole.select(zero, (near.min(far) * near.min(far)) << 3);
            let is_second = is_in_second_half(index, is_flipped);
            let masks = [(!is_second).to_i32(), is_second.to_i32()];
            errors = unrolled!(2, |half| errors[half] + (error & masks[half]));
            codes = unrolled!(2, |half| codes[half] | (code & masks[half]));
        }
        best_codes = unrolled!(2, |half| errors[half].lt(best[half]).select(codes[half], best_codes[half]));
        best = unrolled!(2, |half| best[half].min(errors[half]));
    }
    let modes = ((is_differential & !has_holes).to_i32() & 2) | (is_flipped.to_i32() & 1);
    [
        r << 24 | g << 16 | b << 8 | (best[0] & 7) << 5 | (best[1] & 7) << 2 | modes,
        best_codes[0] | best_codes[1],
    ]
}
