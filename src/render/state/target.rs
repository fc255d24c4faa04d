//! The buffers that are drawn into.

use ferrogl_image::{Channels, Depth, Format, Image, Packing, Rect};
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
    /// That of the depth buffer, if there is one.
    pub(crate) fn depth_bits(&self) -> Depth {
        self.depth.as_ref().and_then(|depth| depth.image.format().depth()).unwrap_or(Depth::Bits24)
    }

    pub(crate) fn greatest_stencil(&self) -> u16 {
        if self.stencil.as_ref().is_some_and(|stencil| stencil.image.format().is_deep()) {
            u16::MAX
        } else {
            u8::MAX.into()
        }
    }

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
    pub(crate) attachment: Attachment,
    pub(crate) channels: Channels,
    pub(crate) format: Format,
    pub(crate) packing: Packing,
}

impl ColorAttachment {
    pub fn new(attachment: Attachment, channels: Channels) -> Self {
        let format = attachment.image.format();
        Self { attachment, channels, format, packing: format.packing(channels) }
    }

    /// Which of R, G, B and A change under a colour mask.
    #[inline(always)]
    pub(crate) fn written(&self, mask: u32) -> [bool; 4] {
        let [b, g, r, a] = self.write_mask(mask).to_le_bytes();
        [r != 0, g != 0, b != 0, a != 0]
    }

    /// The same as bits of `0xAARRGGBB`.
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
    pub stencil: Option<(u16, u16)>,
}
