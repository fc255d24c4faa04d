//! The buffers that are drawn into.

use ferrogl_image::{Channels, Image, Rect};
use ferrogl_ir::DRAW_BUFFERS;
use glam::Vec4;

/// The colour buffers come first.
pub const DEPTH: usize = DRAW_BUFFERS;
pub const STENCIL: usize = DEPTH + 1;
pub const BUFFERS: usize = STENCIL + 1;

#[derive(Clone, Default, PartialEq)]
pub struct Target {
    /// The area that every attachment covers.
    pub width: u32,
    pub height: u32,
    /// How many layers each attachment gives, from its own `layer` on.
    pub layers: u32,
    /// Every attachment has `SAMPLES` samples.
    pub multisampled: bool,
    /// One for each draw buffer, in order.
    pub color: Vec<Option<ColorAttachment>>,
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
}

impl Target {
    pub(crate) fn has(&self, image: &Image) -> bool {
        self.attachments().any(|attachment| attachment.image == *image)
    }

    pub(crate) fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        self.color.iter().flatten().map(|color| &color.attachment).chain(&self.depth).chain(&self.stencil)
    }
}

#[derive(Clone, PartialEq)]
pub struct Attachment {
    pub image: Image,
    pub layer: u32,
}

#[derive(Clone, PartialEq)]
pub struct ColorAttachment {
    pub attachment: Attachment,
    /// What is written is expanded to this, so that the image can be sampled as it is.
    pub channels: Channels,
}

impl ColorAttachment {
    /// The bits of a stored pixel that change under a colour mask.
    #[inline(always)]
    pub(crate) fn write_mask(&self, mask: u32) -> u32 {
        let [b, g, r, a] = mask.to_le_bytes();
        let constant = if mask == 0 { 0 } else { 255 };
        let [r, g, b, a] = self.channels.expand([r, g, b, a], constant, constant);
        u32::from_le_bytes([b, g, r, a])
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Clear {
    pub scissor: Option<Rect>,
    /// The colour (an index over 255 in the first component), and the bits of `0xAARRGGBB` to write.
    pub color: Option<(Vec4, u32)>,
    pub depth: Option<f32>,
    /// The value and the bits to write.
    pub stencil: Option<(u8, u8)>,
}
