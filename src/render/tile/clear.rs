//! Clearing. A tile that is cleared whole only notes the value.

use ferrogl_image::Format;
use ferrogl_simd::{I32, Isa, kernel, unrolled};
use glam::Vec4;

use super::buffers::{BUFFERS, Buffers, DEPTH, STENCIL};
use super::surface::Surfaces;
use super::{pixel_x, pixel_y};
use crate::vertex::DEPTH_MAX;
use crate::{Clear, ColorAttachment, Rect, Target};

/// For each of a buffer's planes, a word and the bits of it to write.
type Fill = [(u32, u32); 4];

pub struct ClearValues {
    pub rect: Rect,
    fills: [Option<Fill>; BUFFERS],
}

impl ClearValues {
    /// `None` if nothing would change.
    pub fn new(clear: &Clear, target: &Target) -> Option<Self> {
        let whole = Rect::new(0, 0, target.width, target.height);
        let rect = clear.scissor.map_or(whole, |scissor| scissor.intersect(whole));
        let fill = |buffer| match buffer {
            DEPTH => Some([((clear.depth?.clamp(0.0, 1.0) * DEPTH_MAX).round_ties_even() as u32, !0); 4]),
            STENCIL => clear
                .stencil
                .map(|(value, mask)| [(value.into(), if mask == !0 { !0 } else { mask.into() }); 4]),
            _ => Some(color_fill(target.color.get(buffer)?.as_ref()?, clear.color?)),
        };
        let fills =
            std::array::from_fn(|buffer| fill(buffer).filter(|fill| fill.iter().any(|plane| plane.1 != 0)));
        (!rect.is_empty() && fills.iter().any(Option::is_some)).then_some(Self { rect, fills })
    }

    pub(super) fn apply<S: Isa>(&self, surfaces: &Surfaces, buffers: &mut Buffers) {
        kernel!(S, {
            for (buffer, fill) in self.fills.iter().enumerate() {
                let (Some(fill), Some(surface)) = (fill, surfaces.get(buffer)) else { continue };
                if self.rect.contains(surface.rect) && surface.channels() == 1 && fill[0].1 == !0 {
                    buffers.clear_whole(buffer, fill[0].0);
                    continue;
                }
                buffers.load::<S>(buffer, true, surfaces);
                let [left, right] =
                    unrolled!(2, |i| [self.rect.left, self.rect.right][i] - surface.rect.left);
                let [bottom, top] =
                    unrolled!(2, |i| [self.rect.bottom, self.rect.top][i] - surface.rect.bottom);
                for sample in 0..surface.samples {
                    for (plane, &(value, bits)) in
                        buffers.planes(buffer, sample).into_iter().flatten().zip(fill)
                    {
                        for (at, block) in plane.iter_mut().enumerate() {
                            let (x, y, old) =
                                (pixel_x::<S>(at as u8), pixel_y::<S>(at as u8), I32::load(block));
                            let inside = x.ge(left) & x.lt(right) & y.ge(bottom) & y.lt(top);
                            inside.select((old & !bits as i32) | (value & bits) as i32, old).store(block);
                        }
                    }
                }
            }
        })
    }
}

fn color_fill(color: &ColorAttachment, (value, mask): (Vec4, u32)) -> Fill {
    let value = color.channels.expand(value.to_array(), 0.0, 1.0);
    let mask = color.write_mask(mask);
    if color.attachment.image.format() == Format::RgbaF32 {
        return std::array::from_fn(|i| {
            (value[i].to_bits(), if mask >> [16, 8, 0, 24][i] & 1 != 0 { !0 } else { 0 })
        });
    }
    let [r, g, b, a] = value.map(|channel| (channel.clamp(0.0, 1.0) * 255.0 + 0.5) as u8);
    [(u32::from_le_bytes([b, g, r, a]), mask); 4]
}
