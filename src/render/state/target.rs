//! The buffers that are drawn into.

use glam::Vec4;

use crate::{Image, Rect};

#[derive(Clone, Default, PartialEq)]
pub struct Target {
    /// The area that every attachment covers.
    pub width: u32,
    pub height: u32,
    /// Every attachment has a layer for each of `SAMPLES` samples.
    pub multisampled: bool,
    /// One for each draw buffer, in order.
    pub color: Vec<Option<ColorAttachment>>,
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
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

/// The base format of a colour image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    Rgba,
    Rgb,
    Rg,
    Red,
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
}

impl Channels {
    pub fn has_alpha(self) -> bool {
        matches!(self, Self::Rgba | Self::Alpha | Self::LuminanceAlpha | Self::Intensity)
    }

    /// The colour as an image with these channels holds it.
    #[inline(always)]
    pub fn expand<T: Copy>(self, [r, g, b, a]: [T; 4], zero: T, one: T) -> [T; 4] {
        match self {
            Self::Rgba => [r, g, b, a],
            Self::Rgb => [r, g, b, one],
            Self::Rg => [r, g, zero, one],
            Self::Red => [r, zero, zero, one],
            Self::Alpha => [zero, zero, zero, a],
            Self::Luminance => [r, r, r, one],
            Self::LuminanceAlpha => [r, r, r, a],
            Self::Intensity => [r, r, r, r],
        }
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
