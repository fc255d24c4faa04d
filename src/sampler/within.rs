//! Filtering within one image.

use ferrogl_simd::{F32, I32, Isa, kernel, unrolled};

use crate::color::{Colors, Filtered};
use crate::mip::FRACTION_BITS;
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::squares;
use crate::squares::Corners;
use crate::texel::Decoder;
use crate::texture::TextureKind;

#[inline(always)]
pub fn sample<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &mut Corners,
    into: &mut Colors,
) {
    match sampler.border || pick.level.is_vast {
        false => squares::sample::<S, D>(sampler, pick, place, corners, into),
        true => texel_by_texel::<S, D>(sampler, pick, place, into),
    }
}

/// Serves any image, but is needed only for those that are vast or have a border of their own.
pub fn texel_by_texel<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    into: &mut Colors,
) {
    kernel!(S, {
        for group in each_group(pick.groups) {
            anywhere::<S, D>(sampler, place, group, pick).store(into, group);
        }
    })
}

#[inline(always)]
fn anywhere<S: Isa, D: Decoder<S>>(sampler: &Sampler, place: &Place, group: usize, pick: Pick) -> D::Value {
    let (kind, level) = (sampler.kind, pick.level);
    let [columns, rows, layers] = &level.axes;
    let [x, y, z]: [I32<S>; 3] =
        unrolled!(3, |i| level.axes[i].position(F32::load(&place.coords[i][group]), pick.is_linear));
    let reference = F32::load(&place.reference[group]);
    let taps = |is_filtered: bool| 0..1 + i32::from(pick.is_linear && is_filtered);
    let (coding, border) = (&sampler.coding, D::border(&sampler.coding, reference));
    let mut volume = border;
    for step_z in taps(kind == TextureKind::D3) {
        let (layer, mut square) = (layers.tap((z >> FRACTION_BITS) + step_z), volume);
        for step_y in taps(kind != TextureKind::D1) {
            let (row, mut line) = (rows.tap((y >> FRACTION_BITS) + step_y), square);
            for step_x in taps(true) {
                let column = columns.tap((x >> FRACTION_BITS) + step_x);
                let index = row.index * level.stride as i32 + column.index;
                let words = match level.is_vast {
                    true => I32::load_records(&level.far_texels(&layer.index.lanes(), &index.lanes())),
                    false => D::gather(&level.view(), layer.index * level.layer_stride as i32 + index),
                };
                let texel = D::Value::select(
                    layer.outside | row.outside | column.outside,
                    border,
                    D::decode(coding, words, reference),
                );
                line = if step_x == 0 { texel } else { D::between(coding, [line, texel], x) };
            }
            square = if step_y == 0 { line } else { D::between(coding, [square, line], y) };
        }
        volume = if step_z == 0 { square } else { D::between(coding, [volume, square], z) };
    }
    volume
}
