//! The properties of an internal format.

use crate::gl::constants::*;
use crate::gl::types::*;
use ferrogl_image::{
    Channels, Components, Compression, Depth, Encoding, Format, Number, PixelFormat, Swizzle,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Color(Channels),
    /// Indices of this many bits: into a texture's palette, or a window's colour map.
    Index(u8),
    Depth,
    Stencil,
    DepthStencil,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InternalFormat {
    /// As queries return it.
    pub name: GLenum,
    pub base: Base,
    /// Of the first image; a depth and stencil format has a second, of `Stencil8`.
    pub stored: Format,
    pub srgb: bool,
    pub compression: Option<Compression>,
}

impl InternalFormat {
    pub const fn new(name: GLenum, base: Base, stored: Format) -> Self {
        Self { name, base, stored, srgb: false, compression: None }
    }

    pub fn is_float(&self) -> bool {
        self.stored.is_float()
    }

    pub fn is_integer(&self) -> bool {
        self.stored.is_integer()
    }

    /// What the stored pixels are to a transfer.
    pub fn pixel_format(&self) -> PixelFormat {
        match self.base {
            Base::Color(channels) => self.stored.holding(channels),
            Base::Index(_) if self.stored == Format::Bgra8 => PixelFormat::STORED_INDEX,
            Base::Index(_) => PixelFormat { components: Components::ColorIndex, ..self.stored.into() },
            Base::Depth | Base::Stencil | Base::DepthStencil => self.stored.into(),
        }
    }

    /// Its texels, or its blocks, in the order of bytes by which other formats see them.
    pub fn unit(&self) -> PixelFormat {
        match (self.compression, self.base) {
            (Some(compression), _) => compression.unit().into(),
            (_, Base::Color(Channels::Rgb)) if self.stored == Format::Bgra8 => {
                PixelFormat::new(Components::Rgb, Encoding::U8)
            }
            _ if self.stored == Format::Bgra8 => PixelFormat::new(Components::Rgba, Encoding::U8),
            _ => self.stored.into(),
        }
    }

    pub fn channels(&self) -> Option<Channels> {
        if let Base::Color(channels) = self.base { Some(channels) } else { None }
    }

    /// From RGBA to what is stored.
    pub fn expansion(&self) -> Swizzle {
        self.channels().map_or(Swizzle::IDENTITY, Channels::expansion)
    }

    pub fn has_depth(&self) -> bool {
        matches!(self.base, Base::Depth | Base::DepthStencil)
    }

    pub fn has_stencil(&self) -> bool {
        matches!(self.base, Base::Stencil | Base::DepthStencil)
    }

    /// Whether images of the two formats can be levels of one texture.
    pub fn matches(&self, other: &Self) -> bool {
        Self { name: other.name, ..*self } == *other
    }

    /// The bits of red, green, blue, alpha, luminance, intensity, depth and stencil.
    pub fn sizes(&self) -> [u8; 8] {
        let [r, g, b, a, l, i] = self.channels().map_or([0; 6], |channels| {
            let stored = || self.stored.packing(channels).fields.map(|field| field.bits as u8);
            let ([r, g, b, a], present) =
                (self.compression.map_or_else(stored, Compression::bits), sizes_of(channels, 1));
            std::array::from_fn(|i| present[i] * [r, g, b, a, r, r][i])
        });
        let stencil = if self.stored == Format::Stencil16 { 16 } else { 8 };
        [r, g, b, a, l, i, self.stored.depth().map_or(0, Depth::bits), stencil * u8::from(self.has_stencil())]
    }

    /// The bits of red, green, blue, alpha, depth and stencil when it is drawn into.
    pub fn framebuffer_sizes(&self) -> [u8; 6] {
        let [r, g, b, a, l, i, depth, stencil] = self.sizes();
        [r | l | i, g, b, a | i, depth, stencil]
    }

    /// Which of red, green, blue and alpha can be negative.
    pub fn signed_components(&self) -> [bool; 4] {
        let is_signed =
            matches!(self.stored.number(), Number::Signed | Number::Half | Number::Float | Number::Int);
        self.channels().filter(|_| is_signed).map_or([false; 4], Channels::affected)
    }

    pub fn component_type(&self) -> GLenum {
        match self.stored.number() {
            Number::Unsigned => GL_UNSIGNED_NORMALIZED,
            Number::Signed => GL_SIGNED_NORMALIZED,
            Number::Uint => GL_UNSIGNED_INT,
            Number::Int => GL_INT,
            Number::Half | Number::Float | Number::SmallFloat | Number::SharedExponent => GL_FLOAT,
        }
    }
}

/// `bits` for each of red, green, blue, alpha, luminance and intensity that `channels` has.
pub fn sizes_of(channels: Channels, bits: u8) -> [u8; 6] {
    match channels {
        Channels::Rgba => [bits, bits, bits, bits, 0, 0],
        Channels::Rgb => [bits, bits, bits, 0, 0, 0],
        Channels::Rg => [bits, bits, 0, 0, 0, 0],
        Channels::Red => [bits, 0, 0, 0, 0, 0],
        Channels::Alpha => [0, 0, 0, bits, 0, 0],
        Channels::Luminance => [0, 0, 0, 0, bits, 0],
        Channels::LuminanceAlpha => [0, 0, 0, bits, bits, 0],
        Channels::Intensity => [0, 0, 0, 0, 0, bits],
    }
}
