//! Linear filtering across the edges of a cube map's faces.

use ferrogl_image::Words;
use ferrogl_simd::{F32, I32, Isa, LANES, kernel, unrolled};

use crate::color::{Colors, Filtered};
use crate::cube::{Edges, FaceTexel};
use crate::mip::{FRACTION_BITS, Mip};
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::texel::Decoder;

/// Those of the groups in which a lane's square may leave its face. The others need nothing of this module.
pub fn near_edges<S: Isa>(pick: Pick, place: &Place) -> u16 {
    kernel!(S, {
        let (reach, mut groups) = (0.5 - 0.51 / pick.level.axes[0].scale, 0);
        for group in each_group(pick.groups) {
            let [s, t] = unrolled!(2, |axis| (F32::<S>::load(&place.coords[axis][group]) - 0.5).abs());
            groups |= u16::from(!(s.lt(reach) & t.lt(reach)).all()) << group;
        }
        groups
    })
}

/// The third coordinate is the slice that the face would be in an array.
pub fn sample<S: Isa, D: Decoder<S>>(sampler: &Sampler, pick: Pick, place: &Place, into: &mut Colors) {
    kernel!(S, {
        let (coding, axis) = (&sampler.coding, pick.level.axes[0]);
        let images = &sampler.images[pick.level.level * sampler.faces..][..sampler.faces];
        for group in each_group(pick.groups) {
            let [x, y] = unrolled!(2, |i| axis.position_over_edges(F32::<S>::load(&place.coords[i][group])));
            let slice = F32::<S>::load(&place.coords[2][group]);
            let first_slice = ((slice * (1.0 / 6.0)).floor() * 6.0).round_to_int();
            let edges = Edges::new(slice.truncate_to_int() - first_slice, axis.last);
            let (mut values, mut corners) = ([D::Value::zero(); 4], [x.lt(0); 4]);
            for tap in 0..4 {
                let texel = edges
                    .texel([(x >> FRACTION_BITS) + tap as i32 % 2, (y >> FRACTION_BITS) + tap as i32 / 2]);
                let words = gather::<S, D>(images, first_slice, texel);
                values[tap] = D::decode(coding, words, F32::load(&place.reference[group]));
                corners[tap] = texel.is_corner;
            }
            // Beyond a corner is the mean of the three texels that meet there.
            for tap in 0..4 {
                if corners[tap].any() {
                    let two = D::between(
                        coding,
                        [values[tap ^ 1], values[tap ^ 2]],
                        I32::splat(1 << (FRACTION_BITS - 1)),
                    );
                    let three =
                        D::between(coding, [two, values[tap ^ 3]], I32::splat((1 << FRACTION_BITS) / 3));
                    values[tap] = D::Value::select(corners[tap], three, values[tap]);
                }
            }
            let rows = unrolled!(2, |row| D::between(coding, [values[2 * row], values[2 * row + 1]], x));
            D::between(coding, rows, y).store(into, group);
        }
    })
}

/// From six images, or from one that has the faces as slices.
#[inline(always)]
fn gather<S: Isa, D: Decoder<S>>(images: &[Mip], first_slice: I32<S>, texel: FaceTexel<S>) -> Words<S> {
    let FaceTexel { face, place: [x, y], .. } = texel;
    let (index, zero) = ((y << 16 | x).as_i16().dot(1, images[0].stride as i16), I32::splat(0));
    let (image, slice) = if images.len() == 1 { (zero, first_slice + face) } else { (face, zero) };
    let (mut words, mut remaining, numbers) = ([zero; 4], u16::MAX, image.lanes());
    while remaining != 0 {
        let number = numbers[remaining.trailing_zeros() as usize % LANES];
        let (lanes, found) = (image.eq(number), D::gather_in_slices(&images[number as usize], slice, index));
        words = unrolled!(4, |i| lanes.select(found[i], words[i]));
        remaining &= !lanes.bits();
    }
    words
}
