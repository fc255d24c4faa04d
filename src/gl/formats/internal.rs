//! Internal formats, and how each is stored (OpenGL 2.1, tables 3.15 to 3.18).

use crate::gl::constants::*;
use crate::gl::types::*;
use ferrogl_image::{Channels, Format, S3tc, Swizzle};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Color(Channels),
    /// Indices of this many bits: into a texture's palette, or a window's colour map.
    Index(u8),
    Depth,
    Stencil,
    DepthStencil,
}

/// Fixed-point colours all get 8 bits, floats 32, depths 24 and stencil values 8.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InternalFormat {
    /// As queries return it.
    pub name: GLenum,
    pub base: Base,
    pub float: bool,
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
    pub const fn plain(name: GLenum, base: Base) -> Self {
        Self { name, base, float: false, srgb: false, s3tc: None }
    }

    pub fn parse(given: GLenum) -> Option<Self> {
        use Channels::*;
        let name = uncompressed(given);
        let plain = |base| Self::plain(name, base);
        let fixed = |channels| plain(Base::Color(channels));
        let float = |channels| Self { float: true, ..fixed(channels) };
        let srgb = |format| Self { srgb: true, ..format };
        let blocks =
            |s3tc| Self { s3tc: Some(s3tc), ..fixed(if s3tc == S3tc::Dxt1Rgb { Rgb } else { Rgba }) };
        Some(match name {
            _ if (GL_COMPRESSED_SRGB..=GL_COMPRESSED_SLUMINANCE_ALPHA).contains(&given) => {
                srgb(fixed(classic_channels(name)?))
            }
            GL_RED | GL_R8 | GL_R16 => fixed(Red),
            GL_RG | GL_RG8 | GL_RG16 => fixed(Rg),
            GL_R16F | GL_R32F => float(Red),
            GL_RG16F | GL_RG32F => float(Rg),
            GL_RGB16F_ARB | GL_RGB32F_ARB => float(Rgb),
            GL_RGBA16F_ARB | GL_RGBA32F_ARB => float(Rgba),
            GL_ALPHA16F_ARB | GL_ALPHA32F_ARB => float(Alpha),
            GL_INTENSITY16F_ARB | GL_INTENSITY32F_ARB => float(Intensity),
            GL_LUMINANCE16F_ARB | GL_LUMINANCE32F_ARB => float(Luminance),
            GL_LUMINANCE_ALPHA16F_ARB | GL_LUMINANCE_ALPHA32F_ARB => float(LuminanceAlpha),
            GL_SRGB | GL_SRGB8 => srgb(fixed(Rgb)),
            GL_SRGB_ALPHA | GL_SRGB8_ALPHA8 => srgb(fixed(Rgba)),
            GL_SLUMINANCE | GL_SLUMINANCE8 => srgb(fixed(Luminance)),
            GL_SLUMINANCE_ALPHA | GL_SLUMINANCE8_ALPHA8 => srgb(fixed(LuminanceAlpha)),
            GL_COMPRESSED_RGB_S3TC_DXT1_EXT => blocks(S3tc::Dxt1Rgb),
            GL_COMPRESSED_RGBA_S3TC_DXT1_EXT => blocks(S3tc::Dxt1Rgba),
            GL_COMPRESSED_RGBA_S3TC_DXT3_EXT => blocks(S3tc::Dxt3),
            GL_COMPRESSED_RGBA_S3TC_DXT5_EXT => blocks(S3tc::Dxt5),
            GL_COMPRESSED_SRGB_S3TC_DXT1_EXT => srgb(blocks(S3tc::Dxt1Rgb)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT => srgb(blocks(S3tc::Dxt1Rgba)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT => srgb(blocks(S3tc::Dxt3)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT => srgb(blocks(S3tc::Dxt5)),
            GL_COLOR_INDEX1_EXT => plain(Base::Index(1)),
            GL_COLOR_INDEX2_EXT => plain(Base::Index(2)),
            GL_COLOR_INDEX4_EXT => plain(Base::Index(4)),
            GL_COLOR_INDEX8_EXT..=GL_COLOR_INDEX16_EXT => plain(Base::Index(8)),
            GL_DEPTH_COMPONENT | GL_DEPTH_COMPONENT16..=GL_DEPTH_COMPONENT32 => plain(Base::Depth),
            GL_DEPTH_STENCIL | GL_DEPTH24_STENCIL8 => plain(Base::DepthStencil),
            GL_STENCIL_INDEX | GL_STENCIL_INDEX1..=GL_STENCIL_INDEX16 => plain(Base::Stencil),
            _ => fixed(classic_channels(name).or(numbered_channels(name))?),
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

    /// Of the first image; a depth and stencil format has a second for the stencil values.
    pub fn stored(&self) -> Format {
        match self.base {
            Base::Color(_) if self.float => Format::RgbaF32,
            Base::Color(_) => Format::Bgra8,
            Base::Depth | Base::DepthStencil => Format::Depth24,
            Base::Stencil | Base::Index(_) => Format::Stencil8,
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
            None => self.channels().map_or([0; 6], |it| sizes_of(it, if self.float { 32 } else { 8 })),
        };
        [r, g, b, a, l, i, 24 * u8::from(self.has_depth()), 8 * u8::from(self.has_stencil())]
    }

    /// The bits of red, green, blue, alpha, depth and stencil when it is drawn into.
    pub fn framebuffer_sizes(&self) -> [u8; 6] {
        let [r, g, b, a, l, i, depth, stencil] = self.sizes();
        [r | l | i, g, b, a | i, depth, stencil]
    }

    pub fn component_type(&self) -> GLenum {
        if self.float { GL_FLOAT } else { GL_UNSIGNED_NORMALIZED }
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
