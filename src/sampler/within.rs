//! Filtering within one image.

use ferrogl_exec::Register;
use ferrogl_simd::{F32, I32, Isa, kernel, unrolled};

use crate::color::{Colors, Filtered};
use crate::mip::FRACTION_BITS;
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::texel::Decoder;
use crate::texture::TextureKind;
use crate::{seams, squares};

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch {
    pub squares: squares::Scratch,
    shifted: [Register; 3],
}

#[inline(always)]
pub fn sample<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    mut pick: Pick,
    place: &Place,
    Scratch { squares, shifted }: &mut Scratch,
    into: &mut Colors,
) {
    let with_offset = (place.offset != [0; 3]).then(|| apply_offset::<S>(pick, place, shifted));
    let place = with_offset.as_ref().unwrap_or(place);
    if sampler.is_seamless && pick.is_linear {
        let groups = seams::near_edges::<S>(pick, place);
        seams::sample::<S, D>(sampler, Pick { groups, ..pick }, place, into);
        pick.groups &= !groups;
    }
    match sampler.border || pick.level.exceeds_offsets() {
        _ if pick.groups == 0 => {}
        false => squares::sample::<S, D>(sampler, pick, place, squares, into),
        true => texel_by_texel::<S, D>(sampler, pick, place, into),
    }
}

fn apply_offset<'a, S: Isa>(pick: Pick, place: &Place<'a>, shifted: &'a mut [Register; 3]) -> Place<'a> {
    kernel!(S, {
        let mut coords = place.coords;
        for (axis, shifted) in shifted.iter_mut().enumerate().filter(|&(axis, _)| place.offset[axis] != 0) {
            let step = f32::from(place.offset[axis]) / pick.level.axes[axis].scale;
            for group in each_group(pick.groups) {
                (F32::<S>::load(&coords[axis][group]) + step).store(&mut shifted[group]);
            }
            coords[axis] = shifted;
        }
        Place { coords, ..*place }
    })
}

/// Serves any image, but is needed only for those that have over 4 GB or have a border of their own.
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
        for step_y in taps(kind.axes() > 1) {
            let (row, mut line) = (rows.tap((y >> FRACTION_BITS) + step_y), square);
            for step_x in taps(true) {
                let column = columns.tap((x >> FRACTION_BITS) + step_x);
                let index = row.index * level.stride as i32 + column.index;
                let words = D::gather_in_slices(level, layer.index, index);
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
