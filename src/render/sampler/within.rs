//! Filtering within one image.
//!
//! Placing, fetching and weighing are separate loops: as one, they are a chain of dependent
//! instructions too long for the processor to overlap with the next group's.

use ferrogl_image::Format;
use ferrogl_simd::{F32, I32, Isa, Mask, kernel, set_bits, unrolled};

use super::level::{FRACTION_BITS, Level};
use super::{Place, Sampler, texel};
use crate::color::{Color, Colors};
use crate::{GROUPS, Register, TextureKind};

const FRACTION: i32 = (1 << FRACTION_BITS) - 1;

/// What one group samples.
#[derive(Clone, Copy, Default)]
pub struct Pick {
    /// The image, times two, and one if it is filtered linearly.
    pub choice: u16,
    pub lanes: u16,
}

impl Pick {
    #[inline(always)]
    fn level(self, sampler: &Sampler) -> &Level {
        &sampler.images[usize::from(self.choice >> 1)]
    }

    #[inline(always)]
    fn is_linear(self) -> bool {
        self.choice & 1 != 0
    }
}

#[derive(Default)]
pub struct Picks {
    pub each: [Pick; GROUPS],
    /// A bit for each group that is sampled.
    pub groups: u16,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Taps {
    positions: [Register; 2],
    texels: [Register; 4],
}

pub fn sample<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    picks: &Picks,
    place: &Place,
    taps: &mut Taps,
    into: &mut Colors,
) {
    kernel!(S, {
        let is_flat = sampler.format != Format::RgbaF32 && sampler.texture.kind != TextureKind::D3;
        // Away from the edges of a flat image of words, the four texels are neighbours in memory.
        let mut plain = 0u16;
        for group in set_bits(picks.groups).map(|group| group % GROUPS) {
            let (pick, axes) = (picks.each[group], &picks.each[group].level(sampler).axes);
            let [x, y] =
                unrolled!(2, |i| axes[i].position(F32::<S>::load(&place.coords[i][group]), pick.is_linear()));
            unrolled!(2, |i| [x, y][i].store(&mut taps.positions[i][group]));
            let near_edge = (axes[0].margin(x) | axes[1].margin(y)).lt(0).bits() & pick.lanes;
            plain |= u16::from(is_flat && near_edge == 0) << group;
        }
        for group in set_bits(plain).map(|group| group % GROUPS) {
            let (lanes, level) = (Mask::from_bits(picks.each[group].lanes), picks.each[group].level(sampler));
            let [x, y] = unrolled!(2, |i| I32::<S>::load(&taps.positions[i][group]) >> FRACTION_BITS);
            let texels = I32::gather_squares(level.words(), level.stride, x, y, lanes);
            unrolled!(4, |i| texels[i].store(&mut taps.texels[i][group]));
        }
        for group in set_bits(plain).map(|group| group % GROUPS) {
            let reference = F32::load(&place.reference[group]);
            let [a, b, c, d] = unrolled!(4, |i| texel::decode::<S, C>(
                sampler,
                I32::load(&taps.texels[i][group]),
                reference
            ));
            let [across, up] = unrolled!(2, |i| C::weight(I32::load(&taps.positions[i][group]) & FRACTION));
            let color =
                if picks.each[group].is_linear() { a.lerp(b, across).lerp(c.lerp(d, across), up) } else { a };
            color.store(into, group);
        }
        for group in set_bits(picks.groups & !plain).map(|group| group % GROUPS) {
            let position = unrolled!(2, |i| I32::load(&taps.positions[i][group]));
            anywhere::<S, C>(sampler, place, group, picks.each[group], position).store(into, group);
        }
    })
}

#[inline(always)]
fn anywhere<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    place: &Place,
    group: usize,
    pick: Pick,
    [x, y]: [I32<S>; 2],
) -> C {
    let (kind, level) = (sampler.texture.kind, pick.level(sampler));
    let [columns, rows, layers] = &level.axes;
    let z = layers.position(F32::load(&place.coords[2][group]), pick.is_linear());
    let reference = F32::load(&place.reference[group]);
    let taps = |is_filtered: bool| 0..1 + i32::from(pick.is_linear() && is_filtered);
    let mut volume = C::gray(0.0);
    for step_z in taps(kind == TextureKind::D3) {
        let (layer, mut square) = (layers.tap((z >> FRACTION_BITS) + step_z), volume);
        for step_y in taps(kind != TextureKind::D1) {
            let (row, mut line) = (rows.tap((y >> FRACTION_BITS) + step_y), square);
            let start = layer.index * level.layer_stride as i32 + row.index * level.stride as i32;
            for step_x in taps(true) {
                let column = columns.tap((x >> FRACTION_BITS) + step_x);
                let outside = layer.outside | row.outside | column.outside;
                let texel = texel::fetch::<S, C>(sampler, level, start + column.index, outside, reference);
                line = if step_x == 0 { texel } else { line.lerp(texel, C::weight(x & FRACTION)) };
            }
            square = if step_y == 0 { line } else { square.lerp(line, C::weight(y & FRACTION)) };
        }
        volume = if step_z == 0 { square } else { volume.lerp(square, C::weight(z & FRACTION)) };
    }
    volume
}
