//! A clear, as words for each buffer.

use ferrogl_image::{DEPTH_MAX, Depth, Format, Rect, Texel};
use ferrogl_simd::{F32, Isa, kernel, unrolled};
use glam::Vec4;

use crate::state::{BUFFERS, Clear, ColorAttachment, DEPTH, STENCIL, Target};

#[derive(Clone, Copy)]
pub struct Fill {
    pub value: Texel,
    /// The bits to write.
    pub bits: Texel,
    /// They are all that a pixel has.
    pub is_whole: bool,
}

pub struct ClearValues {
    pub rect: Rect,
    pub fills: [Option<Fill>; BUFFERS],
}

impl ClearValues {
    /// `None` if nothing would change.
    pub fn new<S: Isa>(clear: &Clear, target: &Target) -> Option<Self> {
        let whole = Rect::new(0, 0, target.width, target.height);
        let rect = clear.scissor.map_or(whole, |scissor| scissor.intersect(whole));
        let word = |value: u32, bits: u32, is_whole| Fill {
            value: [value, 0, 0, 0],
            bits: [bits, 0, 0, 0],
            is_whole,
        };
        let fill = |buffer| match buffer {
            DEPTH => Some(word(depth_value::<S>(target.depth_bits(), clear.depth?), !0, true)),
            STENCIL => {
                let ((value, bits), all) = (clear.stencil?, target.greatest_stencil());
                Some(word((value & all).into(), (bits & all).into(), bits & all == all))
            }
            _ => {
                let color = target.color.get(buffer)?.as_ref()?;
                let mask = clear.color_masks[color.draw_buffer(buffer)];
                (mask != 0).then(|| color_fill::<S>(color, clear.color, mask))
            }
        };
        let fills = std::array::from_fn(|buffer| fill(buffer).filter(|fill| fill.bits != [0; 4]));
        (!rect.is_empty() && fills.iter().any(Option::is_some)).then_some(Self { rect, fills })
    }
}

/// What a fragment at that depth would store.
fn depth_value<S: Isa>(bits: Depth, depth: f32) -> u32 {
    kernel!(S, bits.encode(F32::<S>::splat(depth).clamp(0.0, 1.0) * DEPTH_MAX).lanes()[0] as u32)
}

fn color_fill<S: Isa>(color: &ColorAttachment, value: Vec4, mask: u32) -> Fill {
    let (packing, all) = (&color.codec.packing, color.codec.packing.mask([true; 4]));
    let value = kernel!(S, {
        let words = color.codec.encode::<S>(unrolled!(4, |i| F32::splat(value[i])));
        unrolled!(4, |i| words[i].lanes()[0] as u32 & all[i])
    });
    // An index mask has single bits.
    let bits = if color.format == Format::Bgra8 {
        [color.write_mask(mask), 0, 0, 0]
    } else {
        packing.mask(color.written(mask))
    };
    Fill { value, bits, is_whole: bits == all }
}
