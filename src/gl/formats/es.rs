//! What OpenGL ES lets each format be given as, read as and used for (ES 3.0, tables 3.2, 3.3 and 3.13).

use super::internal::InternalFormat;
use crate::gl::constants::*;
use crate::gl::error::{GlResult, Name, invalid_enum, invalid_operation};
use crate::gl::types::*;
use ferrogl_image::{Channels, Format, Number};

/// A `format` and a `type`.
pub type Pair = [GLenum; 2];

/// The internal formats that a pair can fill. The first is what it becomes when `internalformat` repeats `format`.
#[rustfmt::skip]
const FILLS: &[(Pair, &[GLenum])] = &[
    ([GL_RGBA, GL_UNSIGNED_BYTE], &[GL_RGBA8, GL_RGB5_A1, GL_RGBA4, GL_SRGB8_ALPHA8]),
    ([GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4], &[GL_RGBA4]),
    ([GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1], &[GL_RGB5_A1]),
    ([GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV], &[GL_RGB10_A2, GL_RGB5_A1]),
    ([GL_RGBA, GL_HALF_FLOAT], &[GL_RGBA16F]),
    ([GL_RGBA, GL_FLOAT], &[GL_RGBA32F, GL_RGBA16F]),
    ([GL_RGB, GL_UNSIGNED_BYTE], &[GL_RGB8, GL_RGB565, GL_SRGB8]),
    ([GL_RGB, GL_UNSIGNED_SHORT_5_6_5], &[GL_RGB565]),
    ([GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV], &[GL_RGB10]),
    ([GL_RGB, GL_HALF_FLOAT], &[GL_RGB16F, GL_R11F_G11F_B10F, GL_RGB9_E5]),
    ([GL_RGB, GL_FLOAT], &[GL_RGB32F, GL_RGB16F, GL_R11F_G11F_B10F, GL_RGB9_E5]),
    ([GL_RG, GL_UNSIGNED_BYTE], &[GL_RG8, GL_COMPRESSED_RG_RGTC2]),
    ([GL_RG, GL_HALF_FLOAT], &[GL_RG16F]),
    ([GL_RG, GL_FLOAT], &[GL_RG32F, GL_RG16F]),
    ([GL_RED, GL_UNSIGNED_BYTE], &[GL_R8, GL_COMPRESSED_RED_RGTC1]),
    ([GL_RED, GL_HALF_FLOAT], &[GL_R16F]),
    ([GL_RED, GL_FLOAT], &[GL_R32F, GL_R16F]),
    ([GL_BGRA, GL_UNSIGNED_BYTE], &[GL_BGRA8_EXT]),
    ([GL_SRGB, GL_UNSIGNED_BYTE], &[GL_SRGB8]),
    ([GL_SRGB_ALPHA, GL_UNSIGNED_BYTE], &[GL_SRGB8_ALPHA8]),
    ([GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE], &[GL_LUMINANCE8_ALPHA8]),
    ([GL_LUMINANCE_ALPHA, GL_HALF_FLOAT], &[GL_LUMINANCE_ALPHA16F_ARB]),
    ([GL_LUMINANCE_ALPHA, GL_FLOAT], &[GL_LUMINANCE_ALPHA32F_ARB]),
    ([GL_LUMINANCE, GL_UNSIGNED_BYTE], &[GL_LUMINANCE8]),
    ([GL_LUMINANCE, GL_HALF_FLOAT], &[GL_LUMINANCE16F_ARB]),
    ([GL_LUMINANCE, GL_FLOAT], &[GL_LUMINANCE32F_ARB]),
    ([GL_ALPHA, GL_UNSIGNED_BYTE], &[GL_ALPHA8]),
    ([GL_ALPHA, GL_HALF_FLOAT], &[GL_ALPHA16F_ARB]),
    ([GL_ALPHA, GL_FLOAT], &[GL_ALPHA32F_ARB]),
    ([GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT], &[GL_DEPTH_COMPONENT16]),
    ([GL_DEPTH_COMPONENT, GL_UNSIGNED_INT], &[GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT16]),
    ([GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8], &[GL_DEPTH24_STENCIL8]),
];

/// The same for the pairs that need `internalformat` to name a size.
#[rustfmt::skip]
const FILLS_SIZED: &[(Pair, &[GLenum])] = &[
    ([GL_RGBA, GL_BYTE], &[GL_RGBA8_SNORM]),
    ([GL_RGB, GL_BYTE], &[GL_RGB8_SNORM]),
    ([GL_RG, GL_BYTE], &[GL_RG8_SNORM, GL_COMPRESSED_SIGNED_RG_RGTC2]),
    ([GL_RED, GL_BYTE], &[GL_R8_SNORM, GL_COMPRESSED_SIGNED_RED_RGTC1]),
    ([GL_RGBA, GL_UNSIGNED_SHORT], &[GL_RGBA16]), ([GL_RGBA, GL_SHORT], &[GL_RGBA16_SNORM]),
    ([GL_RGB, GL_UNSIGNED_SHORT], &[GL_RGB16]), ([GL_RGB, GL_SHORT], &[GL_RGB16_SNORM]),
    ([GL_RG, GL_UNSIGNED_SHORT], &[GL_RG16]), ([GL_RG, GL_SHORT], &[GL_RG16_SNORM]),
    ([GL_RED, GL_UNSIGNED_SHORT], &[GL_R16]), ([GL_RED, GL_SHORT], &[GL_R16_SNORM]),
    ([GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV], &[GL_R11F_G11F_B10F]),
    ([GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV], &[GL_RGB9_E5]),
    ([GL_DEPTH_COMPONENT, GL_FLOAT], &[GL_DEPTH_COMPONENT32F]),
    ([GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV], &[GL_DEPTH32F_STENCIL8]),
    ([GL_RGBA_INTEGER, GL_UNSIGNED_INT_2_10_10_10_REV], &[GL_RGB10_A2UI]),
    ([GL_RGBA_INTEGER, GL_UNSIGNED_BYTE], &[GL_RGBA8UI]), ([GL_RGBA_INTEGER, GL_BYTE], &[GL_RGBA8I]),
    ([GL_RGBA_INTEGER, GL_UNSIGNED_SHORT], &[GL_RGBA16UI]), ([GL_RGBA_INTEGER, GL_SHORT], &[GL_RGBA16I]),
    ([GL_RGBA_INTEGER, GL_UNSIGNED_INT], &[GL_RGBA32UI]), ([GL_RGBA_INTEGER, GL_INT], &[GL_RGBA32I]),
    ([GL_RGB_INTEGER, GL_UNSIGNED_BYTE], &[GL_RGB8UI]), ([GL_RGB_INTEGER, GL_BYTE], &[GL_RGB8I]),
    ([GL_RGB_INTEGER, GL_UNSIGNED_SHORT], &[GL_RGB16UI]), ([GL_RGB_INTEGER, GL_SHORT], &[GL_RGB16I]),
    ([GL_RGB_INTEGER, GL_UNSIGNED_INT], &[GL_RGB32UI]), ([GL_RGB_INTEGER, GL_INT], &[GL_RGB32I]),
    ([GL_RG_INTEGER, GL_UNSIGNED_BYTE], &[GL_RG8UI]), ([GL_RG_INTEGER, GL_BYTE], &[GL_RG8I]),
    ([GL_RG_INTEGER, GL_UNSIGNED_SHORT], &[GL_RG16UI]), ([GL_RG_INTEGER, GL_SHORT], &[GL_RG16I]),
    ([GL_RG_INTEGER, GL_UNSIGNED_INT], &[GL_RG32UI]), ([GL_RG_INTEGER, GL_INT], &[GL_RG32I]),
    ([GL_RED_INTEGER, GL_UNSIGNED_BYTE], &[GL_R8UI]), ([GL_RED_INTEGER, GL_BYTE], &[GL_R8I]),
    ([GL_RED_INTEGER, GL_UNSIGNED_SHORT], &[GL_R16UI]), ([GL_RED_INTEGER, GL_SHORT], &[GL_R16I]),
    ([GL_RED_INTEGER, GL_UNSIGNED_INT], &[GL_R32UI]), ([GL_RED_INTEGER, GL_INT], &[GL_R32I]),
];

/// OES_texture_half_float gave the type another value than ES 3.0 did.
fn one_half_float([format, kind]: Pair) -> Pair {
    [format, if kind == GL_HALF_FLOAT_OES { GL_HALF_FLOAT } else { kind }]
}

fn filled(table: &[(Pair, &'static [GLenum])], pair: Pair) -> &'static [GLenum] {
    table.iter().find(|row| row.0 == one_half_float(pair)).map_or(&[], |row| row.1)
}

/// Their extensions allow texels to be given, and name no format or type.
fn is_s3tc(name: GLenum) -> bool {
    matches!(
        name,
        GL_COMPRESSED_RGB_S3TC_DXT1_EXT..=GL_COMPRESSED_RGBA_S3TC_DXT5_EXT
            | GL_COMPRESSED_SRGB_S3TC_DXT1_EXT..=GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT
    )
}

/// How desktop OpenGL names the same layout of pixels.
pub(super) fn desktop_pair(pair: Pair) -> GlResult<Pair> {
    if !FILLS.iter().chain(FILLS_SIZED).any(|([format, _], _)| *format == pair[0]) {
        return Err(invalid_enum("format", pair[0]));
    }
    Ok(match one_half_float(pair) {
        [GL_SRGB_ALPHA, kind] | [GL_RGB, kind @ GL_UNSIGNED_INT_2_10_10_10_REV] => [GL_RGBA, kind],
        [GL_SRGB, kind] => [GL_RGB, kind],
        pair => pair,
    })
}

impl InternalFormat {
    /// What it becomes when it is filled from such pixels, whose type gives an unsized format its size.
    pub fn filled_in_es(self, pair: Pair) -> GlResult<Self> {
        let names = filled(FILLS, pair);
        let name = if self.name == GL_BGRA8_EXT { GL_BGRA } else { self.name };
        match names.first() {
            Some(&sized) if name == pair[0] => Ok(Self { name: self.name, ..Self::known(sized) }),
            _ if names.contains(&name) || filled(FILLS_SIZED, pair).contains(&name) => Ok(self),
            Some(_) if is_s3tc(name) && matches!(pair[0], GL_RGB | GL_RGBA) => Ok(self),
            _ => {
                let [internal, format, kind] = [self.name, pair[0], pair[1]].map(Name);
                Err(invalid_operation!("OpenGL ES cannot fill {internal} from {format} of type {kind}"))
            }
        }
    }

    pub(super) fn suits_es_color_buffer(&self) -> bool {
        match self.channels() {
            _ if self.stored.number() == Number::Signed => false,
            _ if !self.is_sized()
                && (self.stored.number() == Number::Float || self.stored == Format::Rgb10A2) =>
            {
                false
            }
            Some(Channels::Red | Channels::Rg | Channels::Rgba) => true,
            Some(Channels::Rgb) => {
                !self.srgb
                    && matches!(
                        self.stored,
                        Format::Bgra8 | Format::Rgb565 | Format::RgbF16 | Format::Rg11B10F
                    )
            }
            _ => false,
        }
    }

    /// What a colour buffer of any format in its class can be read as.
    fn common_read_pair(&self) -> Pair {
        match self.stored.number() {
            Number::Int => [GL_RGBA_INTEGER, GL_INT],
            Number::Uint => [GL_RGBA_INTEGER, GL_UNSIGNED_INT],
            _ if self.is_float() => [GL_RGBA, GL_FLOAT],
            _ => [GL_RGBA, GL_UNSIGNED_BYTE],
        }
    }

    /// The pair of the implementation's choice: `stored`, if ES has such a layout and programs expect it.
    pub fn read_pair_in_es(&self, stored: Pair) -> Pair {
        let is_known = !filled(FILLS, stored).is_empty() || !filled(FILLS_SIZED, stored).is_empty();
        if is_known && self.stored != Format::Bgra8 { stored } else { self.common_read_pair() }
    }

    pub fn check_read_in_es(&self, stored: Pair, pair: Pair) -> GlResult {
        let is_allowed = match one_half_float(pair) {
            pair if pair == self.common_read_pair() || pair == self.read_pair_in_es(stored) => true,
            [GL_BGRA, GL_UNSIGNED_BYTE | GL_UNSIGNED_SHORT_4_4_4_4_REV | GL_UNSIGNED_SHORT_1_5_5_5_REV] => {
                self.stored.number() == Number::Unsigned
            }
            [GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV] => self.stored == Format::Rgb10A2,
            [GL_RGBA, GL_UNSIGNED_SHORT] => {
                matches!(self.stored, Format::R16 | Format::Rg16 | Format::Rgba16)
            }
            _ => false,
        };
        if is_allowed {
            return Ok(());
        }
        let ([internal, format, kind], [common, common_kind]) =
            ([self.name, pair[0], pair[1]].map(Name), self.common_read_pair().map(Name));
        Err(invalid_operation!(
            "OpenGL ES cannot read {internal} as {format} of type {kind}; use {common} of type {common_kind}"
        ))
    }

    /// What it becomes when it is defined by a copy from a colour buffer (ES 3.0, section 3.8.5).
    pub fn copied_in_es(self, source: &Self) -> GlResult<Self> {
        let has_same_sizes = |format: &Self| {
            let pairs = format.framebuffer_sizes().into_iter().zip(source.framebuffer_sizes());
            pairs.take(4).all(|(own, given)| own == 0 || own == given)
        };
        let sized = match (self.is_sized(), self.channels(), source.stored) {
            (true, ..) => Some(self).filter(has_same_sizes),
            (_, Some(Channels::Rgb), Format::Rgb565 | Format::Rgba4 | Format::Rgb5A1) => {
                Some(Self::known(GL_RGB565))
            }
            (_, Some(Channels::Rgba), Format::Rgba4 | Format::Rgb5A1) => Some(*source),
            (.., Format::Rgb10A2) => None,
            _ if source.is_float() => {
                let kind = if source.stored.number() == Number::Float { GL_FLOAT } else { GL_HALF_FLOAT };
                self.filled_in_es([self.name, kind]).ok()
            }
            _ => Some(self),
        };
        let copy = sized.map(|sized| Self { name: self.name, ..sized }).ok_or_else(|| {
            invalid_operation!(
                "{} and the read buffer's {} differ in size",
                Name(self.name),
                Name(source.name)
            )
        })?;
        copy.check_copy_in_es(source).map(|()| copy)
    }

    /// Whether a colour buffer can be copied into it.
    pub fn check_copy_in_es(&self, source: &Self) -> GlResult {
        let mut sizes = self.framebuffer_sizes().into_iter().zip(source.framebuffer_sizes());
        let conflict =
            if self.channels().is_none() || self.compression.is_some() || self.stored == Format::Rgb9E5 {
                "no copy can fill such a format"
            } else if sizes.any(|(own, given)| own != 0 && given == 0) {
                "a copy cannot add components"
            } else if self.component_type() != source.component_type() || self.srgb != source.srgb {
                "a copy cannot change the kind of number or its encoding"
            } else {
                return Ok(());
            };
        Err(invalid_operation!("in OpenGL ES, {conflict}: from {} to {}", Name(source.name), Name(self.name)))
    }
}
