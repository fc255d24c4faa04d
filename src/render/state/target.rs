//! The buffers that are drawn into.

use ferrogl_image::{Channels, Codec, Depth, Format, Image, Rect, Texel};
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
    /// The most layers that an attachment gives, from its own `layer` on. Those that it lacks are left out.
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

    /// With each face of a cube map.
    pub(crate) fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        let colors = self.color.iter().flatten().map(|color| &color.attachment);
        colors.chain(&self.depth).chain(&self.stencil).flat_map(|attachment| match &attachment.layers {
            Layers::Faces(faces) => faces,
            _ => std::slice::from_ref(attachment),
        })
    }
}

#[derive(Clone, PartialEq)]
pub struct Attachment {
    pub image: Image,
    pub layer: u32,
    pub layers: Layers,
}

/// Where an attachment's layers lie.
#[derive(Clone, PartialEq)]
pub enum Layers {
    Slices,
    /// An array of one-dimensional images has a row for each.
    Rows,
    /// A cube map has an image for each.
    Faces(Vec<Attachment>),
}

impl Attachment {
    pub fn new(image: Image, layer: u32) -> Self {
        Self { image, layer, layers: Layers::Slices }
    }
}

#[derive(Clone, PartialEq)]
pub struct ColorAttachment {
    pub(crate) attachment: Attachment,
    pub(crate) format: Format,
    pub(crate) codec: Codec,
    /// Those of a pixel that are written when nothing is masked.
    all_bits: Texel,
    /// The first draw buffer stands for this one too, as it may for both the front and the back.
    pub follows_first: bool,
}

impl ColorAttachment {
    /// With `srgb`, colours are encoded as they are written, and decoded for blending.
    pub fn new(attachment: Attachment, channels: Channels, srgb: bool) -> Self {
        let format = attachment.image.format();
        let codec = Codec::new(format, channels, srgb);
        let mut color = Self { attachment, format, codec, all_bits: [0; 4], follows_first: false };
        color.all_bits = codec.packing.mask(color.written(!0));
        color
    }

    /// The bits of a pixel that change under a colour mask.
    #[inline(always)]
    pub(crate) fn written_bits(&self, mask: u32) -> Texel {
        if mask == !0 { self.all_bits } else { self.codec.packing.mask(self.written(mask)) }
    }

    /// Whose colour, blending and mask it takes, at this place in a target.
    #[inline(always)]
    pub(crate) fn draw_buffer(&self, place: usize) -> usize {
        if self.follows_first { 0 } else { place % DRAW_BUFFERS }
    }

    /// Whether it holds red, green and blue in `Bgra8` just as they come.
    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        let Codec { channels, srgb, .. } = self.codec;
        self.format == Format::Bgra8 && matches!(channels, Channels::Rgba | Channels::Rgb) && !srgb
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
        let [r, g, b, a] = self.codec.channels.expand([r, g, b, a], constant, constant);
        u32::from_le_bytes([b, g, r, a])
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Clear {
    pub scissor: Option<Rect>,
    /// For integer buffers, their bits. An index is over 255 in the first component.
    pub color: Vec4,
    /// For each draw buffer, the bits of `0xAARRGGBB` to write.
    pub color_masks: [u32; DRAW_BUFFERS],
    pub depth: Option<f32>,
    /// The value and the bits to write.
    pub stencil: Option<(u16, u16)>,
}
