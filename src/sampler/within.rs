//! Filtering within one image.

use ferrogl_simd::{F32, I32, Isa, kernel, unrolled};

use crate::color::{Color, Colors};
use crate::mip::{FRACTION, FRACTION_BITS};
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::squares::Corners;
use crate::texture::TextureKind;
use crate::{squares, texel};

#[inline(always)]
pub fn sample<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &mut Corners,
    into: &mut Colors,
) {
    match sampler.texture.border {
        false => squares::sample::<S, C>(sampler, pick, place, corners, into),
        true => texel_by_texel::<S, C>(sampler, pick, place, into),
    }
}

/// Serves any image, but is needed only for those that have a border of their own.
pub fn texel_by_texel<S: Isa, C: Color<S>>(sampler: &Sampler, pick: Pick, place: &Place, into: &mut Colors) {
    kernel!(S, {
        for group in each_group(pick.groups) {
            anywhere::<S, C>(sampler, place, group, pick).store(into, group);
        }
    })
}

#[inline(always)]
fn anywhere<S: Isa, C: Color<S>>(sampler: &Sampler, place: &Place, group: usize, pick: Pick) -> C {
    let (kind, level) = (sampler.texture.kind, pick.level);
    let [columns, rows, layers] = &level.axes;
    let [x, y, z]: [I32<S>; 3] =
        unrolled!(3, |i| level.axes[i].position(F32::load(&place.coords[i][group]), pick.is_linear));
    let reference = F32::load(&place.reference[group]);
    let taps = |is_filtered: bool| 0..1 + i32::from(pick.is_linear && is_filtered);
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
