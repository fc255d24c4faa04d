//! Clearing. A tile that is cleared whole only notes the value.

use ferrogl_image::Rect;
use ferrogl_simd::{I32, Isa, kernel, unrolled};

use crate::pipeline::ClearValues;
use crate::raster::{Buffers, Surfaces, pixel_x, pixel_y, with_surfaces};
use crate::state::Target;

/// Takes a pass of clears alone without visiting its tiles, if they all replace whole images. Returns whether it did.
pub fn note_all(clears: &[ClearValues], target: &Target) -> bool {
    let (whole, mut did) = (Rect::new(0, 0, target.width, target.height), false);
    let fills = || {
        clears
            .iter()
            .flat_map(|clear| clear.fills.iter().enumerate())
            .filter_map(|(buffer, fill)| Some((buffer, (*fill)?)))
    };
    if target.layers == 1
        && clears.iter().all(|clear| clear.rect == whole)
        && fills().all(|(_, fill)| fill.is_whole)
    {
        with_surfaces(target, Rect::EVERYTHING, |images| {
            did = fills().all(|(buffer, _)| images.can_note_clear(buffer, whole));
            fills().filter(|_| did).for_each(|(buffer, fill)| images.note_clear(buffer, fill.value));
        });
    }
    did
}

pub fn apply<S: Isa>(clear: &ClearValues, surfaces: &Surfaces, buffers: &mut Buffers) {
    kernel!(S, {
        for (buffer, fill) in clear.fills.iter().enumerate() {
            let (Some(fill), Some(surface)) = (fill, surfaces.get(buffer)) else { continue };
            if clear.rect.contains(surface.rect) && fill.is_whole && surface.can_note_clear() {
                buffers.clear_whole(buffer, fill.value);
                continue;
            }
            buffers.load::<S>(buffer, true, surfaces);
            let [left, right] = unrolled!(2, |i| [clear.rect.left, clear.rect.right][i] - surface.rect.left);
            let [bottom, top] =
                unrolled!(2, |i| [clear.rect.bottom, clear.rect.top][i] - surface.rect.bottom);
            for sample in 0..surface.samples {
                for (plane, (value, bits)) in buffers
                    .planes(buffer, sample)
                    .into_iter()
                    .flatten()
                    .zip(fill.value.into_iter().zip(fill.bits))
                {
                    for (at, block) in plane.iter_mut().enumerate() {
                        let (x, y, old) = (pixel_x::<S>(at as u8), pixel_y::<S>(at as u8), I32::load(block));
                        let inside = x.ge(left) & x.lt(right) & y.ge(bottom) & y.lt(top);
                        inside.select((old & !bits as i32) | (value & bits) as i32, old).store(block);
                    }
                }
            }
        }
    })
}
