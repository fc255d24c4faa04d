//! The names of internal formats, and how each is stored (OpenGL 3.3, tables 3.11 to 3.14).

use super::internal::{Base, InternalFormat};
use crate::gl::capabilities::{Capabilities, Profile};
use crate::gl::constants::*;
use crate::gl::types::*;
use ferrogl_image::{Channels, Compression, Format};

/// The formats that `GL_COMPRESSED_TEXTURE_FORMATS` lists; the others are not for general use.
pub fn general_compressed_formats(capabilities: &Capabilities) -> impl Iterator<Item = GLenum> {
    // OpenGL ES lists all that it has.
    let special = [GL_ETC1_RGB8_OES, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT]
        .into_iter()
        .chain(GL_COMPRESSED_SRGB_S3TC_DXT1_EXT..=GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT)
        .chain(GL_COMPRESSED_RED_RGTC1..=GL_COMPRESSED_SIGNED_RG_RGTC2);
    [GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT]
        .into_iter()
        .chain(GL_PALETTE4_RGB8_OES..=GL_PALETTE8_RGB5_A1_OES)
        .chain(special.filter(|_| capabilities.kind.is_es()))
        .chain(GL_COMPRESSED_R11_EAC..=GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC)
        .filter(|&name| capabilities.has(name))
}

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

/// The integer and signed normalised formats that every base format has.
const FAMILIES: [(Channels, [GLenum; 9]); 8] = [
    (
        Channels::Red,
        [GL_R8UI, GL_R16UI, GL_R32UI, GL_R8I, GL_R16I, GL_R32I, GL_RED_SNORM, GL_R8_SNORM, GL_R16_SNORM],
    ),
    (
        Channels::Rg,
        [
            GL_RG8UI,
            GL_RG16UI,
            GL_RG32UI,
            GL_RG8I,
            GL_RG16I,
            GL_RG32I,
            GL_RG_SNORM,
            GL_RG8_SNORM,
            GL_RG16_SNORM,
        ],
    ),
    (
        Channels::Rgb,
        [
            GL_RGB8UI,
            GL_RGB16UI,
            GL_RGB32UI,
            GL_RGB8I,
            GL_RGB16I,
            GL_RGB32I,
            GL_RGB_SNORM,
            GL_RGB8_SNORM,
            GL_RGB16_SNORM,
        ],
    ),
    (
        Channels::Rgba,
        [
            GL_RGBA8UI,
            GL_RGBA16UI,
            GL_RGBA32UI,
            GL_RGBA8I,
            GL_RGBA16I,
            GL_RGBA32I,
            GL_RGBA_SNORM,
            GL_RGBA8_SNORM,
            GL_RGBA16_SNORM,
        ],
    ),
    (
        Channels::Alpha,
        [
            GL_ALPHA8UI_EXT,
            GL_ALPHA16UI_EXT,
            GL_ALPHA32UI_EXT,
            GL_ALPHA8I_EXT,
            GL_ALPHA16I_EXT,
            GL_ALPHA32I_EXT,
            GL_ALPHA_SNORM,
            GL_ALPHA8_SNORM,
            GL_ALPHA16_SNORM,
        ],
    ),
    (
        Channels::Luminance,
        [
            GL_LUMINANCE8UI_EXT,
            GL_LUMINANCE16UI_EXT,
            GL_LUMINANCE32UI_EXT,
            GL_LUMINANCE8I_EXT,
            GL_LUMINANCE16I_EXT,
            GL_LUMINANCE32I_EXT,
            GL_LUMINANCE_SNORM,
            GL_LUMINANCE8_SNORM,
            GL_LUMINANCE16_SNORM,
        ],
    ),
    (
        Channels::LuminanceAlpha,
        [
            GL_LUMINANCE_ALPHA8UI_EXT,
            GL_LUMINANCE_ALPHA16UI_EXT,
            GL_LUMINANCE_ALPHA32UI_EXT,
            GL_LUMINANCE_ALPHA8I_EXT,
            GL_LUMINANCE_ALPHA16I_EXT,
            GL_LUMINANCE_ALPHA32I_EXT,
            GL_LUMINANCE_ALPHA_SNORM,
            GL_LUMINANCE8_ALPHA8_SNORM,
            GL_LUMINANCE16_ALPHA16_SNORM,
        ],
    ),
    (
        Channels::Intensity,
        [
            GL_INTENSITY8UI_EXT,
            GL_INTENSITY16UI_EXT,
            GL_INTENSITY32UI_EXT,
            GL_INTENSITY8I_EXT,
            GL_INTENSITY16I_EXT,
            GL_INTENSITY32I_EXT,
            GL_INTENSITY_SNORM,
            GL_INTENSITY8_SNORM,
            GL_INTENSITY16_SNORM,
        ],
    ),
];

/// How each column of `FAMILIES` is stored, for one to four components.
const FAMILY_STORAGE: [[Format; 9]; 4] = {
    use Format::*;
    [
        [RU8, RU16, RU32, RI8, RI16, RI32, RSnorm8, RSnorm8, RSnorm16],
        [RgU8, RgU16, RgU32, RgI8, RgI16, RgI32, RgSnorm8, RgSnorm8, RgSnorm16],
        [RgbU8, RgbU16, RgbU32, RgbI8, RgbI16, RgbI32, RgbSnorm8, RgbSnorm8, RgbSnorm16],
        [RgbaU8, RgbaU16, RgbaU32, RgbaI8, RgbaI16, RgbaI32, RgbaSnorm8, RgbaSnorm8, RgbaSnorm16],
    ]
};

impl InternalFormat {
    /// One of the formats that `parse` knows.
    pub fn known(name: GLenum) -> Self {
        Self::parse(name).expect("the name is a constant of ours")
    }

    pub fn parse(given: GLenum) -> Option<Self> {
        use {Channels::*, Compression::*, Format::*};
        let name = uncompressed(given);
        let color = |channels, stored| Self::new(name, Base::Color(channels), stored);
        let other = |base, stored| Self::new(name, base, stored);
        let srgb = |format| Self { srgb: true, ..format };
        let blocks = |compression: Compression| Self {
            compression: Some(compression),
            ..color(compression.channels(), compression.decoded())
        };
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
            GL_RGB4 | GL_RGB5 | GL_RGB565 => color(Rgb, Rgb565),
            3 | GL_RGB | GL_RGB8 => color(Rgb, Bgra8),
            GL_RGB10 => color(Rgb, Rgb10A2),
            GL_RGB12 | GL_RGB16 => color(Rgb, Rgb16),
            GL_RGBA2 | GL_RGBA4 => color(Rgba, Rgba4),
            GL_RGB5_A1 => color(Rgba, Rgb5A1),
            4 | GL_RGBA | GL_RGBA8 | GL_BGRA | GL_BGRA8_EXT => color(Rgba, Bgra8),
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
            GL_R11F_G11F_B10F => color(Rgb, Rg11B10F),
            GL_RGB9_E5 => color(Rgb, Rgb9E5),
            GL_RGB10_A2UI => color(Rgba, Rgb10A2U),
            GL_SRGB | GL_SRGB8 => srgb(color(Rgb, Bgra8)),
            GL_SRGB_ALPHA | GL_SRGB8_ALPHA8 => srgb(color(Rgba, Bgra8)),
            GL_SLUMINANCE | GL_SLUMINANCE8 => srgb(color(Luminance, R8)),
            GL_SLUMINANCE_ALPHA | GL_SLUMINANCE8_ALPHA8 => srgb(color(LuminanceAlpha, Rg8)),
            GL_COMPRESSED_RGB_S3TC_DXT1_EXT => blocks(Dxt1Rgb),
            GL_COMPRESSED_RGBA_S3TC_DXT1_EXT => blocks(Dxt1Rgba),
            GL_COMPRESSED_RGBA_S3TC_DXT3_EXT => blocks(Dxt3),
            GL_COMPRESSED_RGBA_S3TC_DXT5_EXT => blocks(Dxt5),
            GL_COMPRESSED_SRGB_S3TC_DXT1_EXT => srgb(blocks(Dxt1Rgb)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT => srgb(blocks(Dxt1Rgba)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT => srgb(blocks(Dxt3)),
            GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT => srgb(blocks(Dxt5)),
            GL_COMPRESSED_RED_RGTC1 => blocks(Rgtc1 { signed: false }),
            GL_COMPRESSED_SIGNED_RED_RGTC1 => blocks(Rgtc1 { signed: true }),
            GL_COMPRESSED_RG_RGTC2 => blocks(Rgtc2 { signed: false }),
            GL_COMPRESSED_SIGNED_RG_RGTC2 => blocks(Rgtc2 { signed: true }),
            GL_COMPRESSED_RGB8_ETC2 | GL_ETC1_RGB8_OES => blocks(Etc2Rgb),
            GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2 => blocks(Etc2Punchthrough),
            GL_COMPRESSED_RGBA8_ETC2_EAC => blocks(Etc2Rgba),
            GL_COMPRESSED_SRGB8_ETC2 => srgb(blocks(Etc2Rgb)),
            GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2 => srgb(blocks(Etc2Punchthrough)),
            GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC => srgb(blocks(Etc2Rgba)),
            GL_COMPRESSED_R11_EAC => blocks(EacR11 { signed: false }),
            GL_COMPRESSED_SIGNED_R11_EAC => blocks(EacR11 { signed: true }),
            GL_COMPRESSED_RG11_EAC => blocks(EacRg11 { signed: false }),
            GL_COMPRESSED_SIGNED_RG11_EAC => blocks(EacRg11 { signed: true }),
            GL_COLOR_INDEX1_EXT => other(Base::Index(1), Stencil8),
            GL_COLOR_INDEX2_EXT => other(Base::Index(2), Stencil8),
            GL_COLOR_INDEX4_EXT => other(Base::Index(4), Stencil8),
            GL_COLOR_INDEX8_EXT => other(Base::Index(8), Stencil8),
            GL_COLOR_INDEX12_EXT => other(Base::Index(12), Stencil16),
            GL_COLOR_INDEX16_EXT => other(Base::Index(16), Stencil16),
            GL_DEPTH_COMPONENT16 => other(Base::Depth, Depth16),
            GL_DEPTH_COMPONENT | GL_DEPTH_COMPONENT24 => other(Base::Depth, Depth24),
            GL_DEPTH_COMPONENT32 => other(Base::Depth, Depth32),
            GL_DEPTH_COMPONENT32F => other(Base::Depth, DepthF32),
            GL_DEPTH32F_STENCIL8 => other(Base::DepthStencil, DepthF32),
            GL_DEPTH_STENCIL | GL_DEPTH24_STENCIL8 => other(Base::DepthStencil, Depth24),
            GL_STENCIL_INDEX | GL_STENCIL_INDEX1..=GL_STENCIL_INDEX8 => other(Base::Stencil, Stencil8),
            GL_STENCIL_INDEX16 => other(Base::Stencil, Stencil16),
            _ => return Self::of_family(name),
        })
    }

    /// Whether its name says how many bits it has. A generic compressed format has taken an unsized name.
    pub fn is_sized(&self) -> bool {
        numbered_channels(self.name).is_none()
            && !matches!(
                self.name,
                GL_STENCIL_INDEX..=GL_LUMINANCE_ALPHA
                    | GL_INTENSITY
                    | GL_RG
                    | GL_BGRA
                    | GL_DEPTH_STENCIL
                    | GL_SRGB
                    | GL_SRGB_ALPHA
                    | GL_SLUMINANCE
                    | GL_SLUMINANCE_ALPHA
                    | GL_RED_SNORM..=GL_RGBA_SNORM
                    | GL_ALPHA_SNORM..=GL_INTENSITY_SNORM
            )
    }

    /// For a texture of one sample.
    pub fn for_texture(capabilities: &Capabilities, name: GLenum) -> Option<Self> {
        Self::offered(capabilities, name).filter(|format| format.base != Base::Stencil)
    }

    /// EXT_texture_shared_exponent lets a renderbuffer have its format, though nothing can draw into that.
    pub fn for_renderbuffer(capabilities: &Capabilities, name: GLenum) -> Option<Self> {
        if name == GL_RGB9_E5 && !capabilities.kind.is_es() {
            Self::offered(capabilities, name)
        } else {
            Self::renderable(capabilities, name)
        }
    }

    /// Whether it can be a colour buffer.
    pub fn is_color_renderable(&self, capabilities: &Capabilities) -> bool {
        self.channels().is_some()
            && self.compression.is_none()
            && self.stored != Format::Rgb9E5
            && (!capabilities.kind.is_es() || self.suits_es_color_buffer())
    }

    /// Whether it can be any buffer of a framebuffer object.
    pub fn is_renderable(&self, capabilities: &Capabilities) -> bool {
        self.is_color_renderable(capabilities) || self.has_depth() || self.has_stencil()
    }

    /// Of one that can be drawn into. OpenGL ES has multisampled integers from 3.1 on.
    pub fn can_have_samples(&self, capabilities: &Capabilities) -> bool {
        !self.is_integer() || !capabilities.kind.is_es() || capabilities.has(GL_MAX_INTEGER_SAMPLES)
    }

    /// One that can be drawn into.
    pub fn renderable(capabilities: &Capabilities, name: GLenum) -> Option<Self> {
        let is_for_textures = |format: &Self| format.name != name || numbered_channels(name).is_some();
        let suits_api = |format: &Self| !capabilities.kind.is_es() || format.is_sized() || name == GL_BGRA;
        Self::offered(capabilities, name).filter(|format| {
            format.is_renderable(capabilities) && suits_api(format) && !is_for_textures(format)
        })
    }

    fn of_family(name: GLenum) -> Option<Self> {
        FAMILIES.iter().find_map(|&(channels, names)| {
            let column = names.iter().position(|&known| known == name)?;
            Some(Self::new(name, Base::Color(channels), FAMILY_STORAGE[channels.count() - 1][column]))
        })
    }

    /// As `parse`, if the context has the format.
    pub fn offered(capabilities: &Capabilities, name: GLenum) -> Option<Self> {
        use Channels::*;
        // Some of these names stay in the core profile for other uses.
        let is_removed = |format: &Self| {
            numbered_channels(name).is_some()
                || matches!(
                    format.base,
                    Base::Index(_) | Base::Color(Alpha | Luminance | LuminanceAlpha | Intensity)
                )
        };
        let suits_profile = |format: &Self| match capabilities.kind.profile {
            Profile::Compatibility => name != GL_BGRA,
            Profile::Core => name != GL_BGRA && !is_removed(format),
            Profile::Es | Profile::Es1 => numbered_channels(name).is_none(),
        };
        Self::parse(name).filter(|format| capabilities.has(name) && suits_profile(format))
    }
}
