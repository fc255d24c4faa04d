//! A clear, as words for each buffer.

use ferrogl_image::{DEPTH_MAX, Format, Rect};
use glam::Vec4;

use crate::state::{BUFFERS, Clear, ColorAttachment, DEPTH, STENCIL, Target};

/// For each of a buffer's planes, a word and the bits of it to write.
type Fill = [(u32, u32); 4];

pub struct ClearValues {
    pub rect: Rect,
    pub fills: [Option<Fill>; BUFFERS],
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
