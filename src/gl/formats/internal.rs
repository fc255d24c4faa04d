//! Internal formats, and how each is stored (OpenGL 2.1, tables 3.15 to 3.18).

use crate::gl::constants::*;
use crate::gl::types::*;
use ferrogl_image::{Channels, Components, Format, PixelFormat, S3tc, Swizzle};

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
    pub s3tc: Option<S3tc>,
}

/// The formats that `GL_COMPRESSED_TEXTURE_FORMATS` lists; the others are not for general use.
pub const GENERAL_COMPRESSED_FORMATS: [GLenum; 3] =
    [GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT];

/// The sized and unsized fixed-point formats of OpenGL 1.1.
pub fn classic_channels(name: GLenum) -> Option<Channels> {
    Some(match name {
        GL_ALPHA | GL_ALPHA4..=GL_ALPHA16 => Channels::Alpha,
        GL_LUMINANCE | GL_LUMINANCE4..=GL_LUMINANCE16 => Channels::Luminance,
        GL_LUMINANCE_ALPHA | GL_LUMINANCE4_ALPHA4..=GL_LUMINANCE16_ALPHA16 => Channels::LuminanceAlpha,
        GL_INTENSITY..=GL_INTENSITY16 => Channels::Intensity,
        GL_RGB | GL_R3_G3_B2 | GL_RGB4..=GL_RGB16 => Channels::Rgb,
        GL_RGBA | GL_RGBA2..=GL_RGBA16 => Channels::Rgba,
        _ => return None,
    })
}

/// The formats that old programs name by their number of components.
pub fn numbered_channels(name: GLenum) -> Option<Channels> {
    let channels = [Channels::Luminance, Channels::LuminanceAlpha, Channels::Rgb, Channels::Rgba];
    channels.get((name as usize).wrapping_sub(1)).copied()
}

/// What a generic compressed format becomes: compressing would cost time and quality and save nothing.
fn uncompressed(name: GLenum) -> GLenum {
    match name {
        GL_COMPRESSED_ALPHA => GL_ALPHA,
        GL_COMPRESSED_LUMINANCE | GL_COMPRESSED_SLUMINANCE => GL_LUMINANCE,
        GL_COMPRESSED_LUMINANCE_ALPHA | GL_COMPRESSED_SLUMINANCE_ALPHA => GL_LUMINANCE_ALPHA,
        GL_COMPRESSED_INTENSITY => GL_INTENSITY,
        GL_COMPRESSED_RED => GL_RED,
        GL_COMPRESSED_RG => GL_RG,
        GL_COMPRESSED_RGB | GL_COMPRESSED_SRGB => GL_RGB,
        GL_COMPRESSED_RGBA | GL_COMPRESSED_SRGB_ALPHA => GL_RGBA,
        _ => name,
    }
}

impl InternalFormat {
    pub const fn new(name: GLenum, base: Base, stored: Format) -> Self {
        Self { name, base, stored, srgb: false, s3tc: None }
    }

    /// One of the formats that `parse` knows.
    pub fn known(name: GLenum) -> Self {
        Self::parse(name).expect("the name is a constant of ours")
    }

    pub fn parse(given: GLenum) -> Option<Self> {
        use {Channels::*, Format::*};
        let name = uncompressed(given);
        let color = |channels, stored| Self::new(name, Base::Color(channels), stored);
        let other = |base, stored| Self::new(name, base, stored);
        let srgb = |format| Self { srgb: true, ..format };
        let blocks =
            |s3tc| Self { s3tc: Some(s3tc), ..color(if s3tc == S3tc::Dxt1Rgb { Rgb } else { Rgba }, Bgra8) };
        Some(match name {
            _ if (GL_COMPRESSED_SRGB..=GL_COMPRESSED_SLUMINANCE_ALPHA).contains(&given) => {
                srgb(Self::parse(name)?)
            }
            GL_ALPHA | GL_ALPHA4 | GL_ALPHA8 => color(Alpha, R8),
            GL_ALPHA12 | GL_ALPHA16 => color(Alpha, R16),
            1 | GL_LUMINANCE | GL_LUMINANCE4 | GL_LUMINANCE8 => color(Luminance, R8),
            GL_LUMINANCE12 | GL_LUMINANCE16 => color(Luminance, R16),
            2 | GL_LUMINANCE_ALPHA | GL_LUMINANCE4_ALPHA4..=GL_LUMINANCE8_ALPHA8 => {
                color(LuminanceAlpha, Rg8)
            }
            GL_LUMINANCE12_ALPHA4..=GL_LUMINANCE16_ALPHA16 => color(LuminanceAlpha, Rg16),
            GL_INTENSITY..=GL_INTENSITY8 => color(Intensity, R8),
            GL_INTENSITY12 | GL_INTENSITY16 => color(Intensity, R16),
            GL_RED | GL_R8 => color(Red, R8),
            GL_R16 => color(Red, R16),
            GL_RG | GL_RG8 => color(Rg, Rg8),
            GL_RG16 => color(Rg, Rg16),
            GL_R3_G3_B2 => color(Rgb, Rgb332),
            GL_RGB4 | GL_RGB5 => color(Rgb, Rgb565),
            3 | GL_RGB | GL_RGB8 => color(Rgb, Bgra8),
            GL_RGB10 => color(Rgb, Rgb10A2),
            GL_RGB12 | GL_RGB16 => color(Rgb, Rgb16),
            GL_RGBA2 | GL_RGBA4 => color(Rgba, Rgba4),
            GL_RGB5_A1 => color(Rgba, Rgb5A1),
            4 | GL_RGBA | GL_RGBA8 => color(Rgba, Bgra8),
            GL_RGB10_A2 => color(Rgba, Rgb10A2),
            GL_RGBA12 | GL_RGBA16 => color(Rgba, Rgba16),
            GL_R16F => color(Red, RF16),
            GL_RG16F => color(Rg, RgF16),
            GL_RGB16F_ARB => color(Rgb, RgbF16),
            GL_RGBA16F_ARB => color(Rgba, RgbaF16),
            GL_ALPHA16F_ARB => color(Alpha, RF16),
            GL_INTENSITY16F_ARB => color(Intensity, RF16),
            GL_LUMINANCE16F_ARB => color(Luminance, RF16),
            GL_LUMINANCE_ALPHA16F_ARB => color(LuminanceAlpha, RgF16),
            GL_R32F => color(Red, RF32),
            GL_RG32F => color(Rg, RgF32),
            GL_RGB32F_ARB => color(Rgb, RgbF32),
            GL_RGBA32F_ARB => color(Rgba, RgbaF32),
            GL_ALPHA32F_ARB => color(Alpha, RF32),
            GL_INTENSITY32F_ARB => color(Intensity, RF32),
            GL_LUMINANCE32F_ARB => color(Luminance, RF32),
            GL_LUMINANCE_ALPHA32F_ARB => color(LuminanceAlpha, RgF32),
            GL_SRGB | GL_SRGB8 => srgb(color(Rgb, Bgra8)),
            GL_SRGB_ALPHA | GL_SRGB8_ALPHA8 => srgb(color(Rgba, Bgra8)),
            GL_SLUMINANCE | GL_SLUMINANCE8 => srgb(color(Luminance, R8)),
            GL_SLUMINANCE_ALPHA | GL_SLUMINANCE8_ALPHA8 => srgb(color(LuminanceAlpha, Rg8)),
            GL_COMPRESSED_RGB_S3TC_DXT1_EXT => blocks(S3tc::Dxt1Rgb),
            GL_COMPRESSED_RGBA_S3TC_DXT1_EXT => blocks(S3tc::Dxt1Rgba),
            GL_COMPRESSED_RGBA_S3TC_DXT3_EXT => blocks(S3tc::Dxt3),
            GL_COMPRESSED_RGBA_S3TC_DXT5_EXT => blocks(S3tc::Dxt5),
            GL_COMPRESSED_SRGB_S3TC_DXT1_EXT => srgb(blocks(S3tc::Dxt1Rgb)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT => srgb(blocks(S3tc::Dxt1Rgba)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT => srgb(blocks(S3tc::Dxt3)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT => srgb(blocks(S3tc::Dxt5)),
            GL_COLOR_INDEX1_EXT => other(Base::Index(1), Stencil8),
            GL_COLOR_INDEX2_EXT => other(Base::Index(2), Stencil8),
            GL_COLOR_INDEX4_EXT => other(Base::Index(4), Stencil8),
            GL_COLOR_INDEX8_EXT => other(Base::Index(8), Stencil8),
            GL_COLOR_INDEX12_EXT => other(Base::Index(12), Stencil16),
            GL_COLOR_INDEX16_EXT => other(Base::Index(16), Stencil16),
            GL_DEPTH_COMPONENT16 => other(Base::Depth, Depth16),
            GL_DEPTH_COMPONENT | GL_DEPTH_COMPONENT24 => other(Base::Depth, Depth24),
            GL_DEPTH_COMPONENT32 => other(Base::Depth, Depth32),
            GL_DEPTH_STENCIL | GL_DEPTH24_STENCIL8 => other(Base::DepthStencil, Depth24),
            GL_STENCIL_INDEX | GL_STENCIL_INDEX1..=GL_STENCIL_INDEX8 => other(Base::Stencil, Stencil8),
            GL_STENCIL_INDEX16 => other(Base::Stencil, Stencil16),
            _ => return None,
        })
    }

    /// For a renderbuffer.
    pub fn parse_renderable(name: GLenum) -> Option<Self> {
        Self::parse(name).filter(|format| {
            let for_textures =
                format.name != name || numbered_channels(name).is_some() || format.s3tc.is_some();
            !for_textures && !matches!(format.base, Base::Index(_))
        })
    }

    pub fn is_float(&self) -> bool {
        self.stored.is_float()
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
        let [r, g, b, a, l, i] = match self.s3tc {
            Some(S3tc::Dxt1Rgb) => [5, 6, 5, 0, 0, 0],
            Some(S3tc::Dxt1Rgba) => [5, 6, 5, 1, 0, 0],
            Some(S3tc::Dxt3) => [5, 6, 5, 4, 0, 0],
            Some(S3tc::Dxt5) => [5, 6, 5, 8, 0, 0],
            None => self.channels().map_or([0; 6], |channels| {
                let ([r, g, b, a], present) = (
                    self.stored.packing(channels).fields.map(|field| field.bits as u8),
                    sizes_of(channels, 1),
                );
                std::array::from_fn(|i| present[i] * [r, g, b, a, r, r][i])
            }),
        };
        let stencil = if self.stored == Format::Stencil16 { 16 } else { 8 };
        [
            r,
            g,
            b,
            a,
            l,
            i,
            self.stored.depth().map_or(0, |bits| bits as u8),
            stencil * u8::from(self.has_stencil()),
        ]
    }

    /// The bits of red, green, blue, alpha, depth and stencil when it is drawn into.
    pub fn framebuffer_sizes(&self) -> [u8; 6] {
        let [r, g, b, a, l, i, depth, stencil] = self.sizes();
        [r | l | i, g, b, a | i, depth, stencil]
    }

    pub fn component_type(&self) -> GLenum {
        if self.is_float() { GL_FLOAT } else { GL_UNSIGNED_NORMALIZED }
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
