//! The formats and types of pixels in client memory (OpenGL 3.3, tables 3.2 to 3.5).

use super::es::desktop_pair;
use super::internal::InternalFormat;
use crate::gl::capabilities::{Capabilities, Profile};
use crate::gl::constants::*;
use crate::gl::enumerated::{Enumerated, enumerated};
use crate::gl::error::{GlResult, Name, gl_error, invalid_enum, invalid_operation};
use crate::gl::types::*;
use ferrogl_image::{Components, Encoding, Packed, PixelFormat};

enumerated!(Components {
    GL_RGBA => Rgba,
    GL_RGB => Rgb,
    GL_BGRA => Bgra,
    GL_BGR => Bgr,
    GL_ABGR_EXT => Abgr,
    GL_RG => Rg,
    GL_RED => Red,
    GL_GREEN => Green,
    GL_BLUE => Blue,
    GL_ALPHA => Alpha,
    GL_LUMINANCE => Luminance,
    GL_LUMINANCE_ALPHA => LuminanceAlpha,
    GL_COLOR_INDEX => ColorIndex,
    GL_STENCIL_INDEX => Stencil,
    GL_DEPTH_COMPONENT => Depth,
    GL_DEPTH_STENCIL => DepthStencil,
});

const INTEGER_FORMATS: [(GLenum, Components); 11] = [
    (GL_RED_INTEGER, Components::Red),
    (GL_RG_INTEGER, Components::Rg),
    (GL_RGB_INTEGER, Components::Rgb),
    (GL_RGBA_INTEGER, Components::Rgba),
    (GL_BGR_INTEGER, Components::Bgr),
    (GL_BGRA_INTEGER, Components::Bgra),
    (GL_GREEN_INTEGER, Components::Green),
    (GL_BLUE_INTEGER, Components::Blue),
    (GL_ALPHA_INTEGER, Components::Alpha),
    (GL_LUMINANCE_INTEGER_EXT, Components::Luminance),
    (GL_LUMINANCE_ALPHA_INTEGER_EXT, Components::LuminanceAlpha),
];

enumerated!(Encoding {
    GL_UNSIGNED_BYTE => U8,
    GL_BITMAP => Bitmap,
    GL_BYTE => I8,
    GL_UNSIGNED_SHORT => U16,
    GL_SHORT => I16,
    GL_UNSIGNED_INT => U32,
    GL_INT => I32,
    GL_HALF_FLOAT => F16,
    GL_FLOAT => F32,
    GL_UNSIGNED_INT_24_8 => Depth24Stencil8,
    GL_FLOAT_32_UNSIGNED_INT_24_8_REV => Depth32Stencil8,
    GL_UNSIGNED_INT_10F_11F_11F_REV => SmallFloats,
    GL_UNSIGNED_INT_5_9_9_9_REV => SharedExponent,
    GL_UNSIGNED_BYTE_3_3_2 => Packed(Packed { widths: [3, 3, 2, 0], reversed: false }),
    GL_UNSIGNED_BYTE_2_3_3_REV => Packed(Packed { widths: [3, 3, 2, 0], reversed: true }),
    GL_UNSIGNED_SHORT_5_6_5 => Packed(Packed { widths: [5, 6, 5, 0], reversed: false }),
    GL_UNSIGNED_SHORT_5_6_5_REV => Packed(Packed { widths: [5, 6, 5, 0], reversed: true }),
    GL_UNSIGNED_SHORT_4_4_4_4 => Packed(Packed { widths: [4; 4], reversed: false }),
    GL_UNSIGNED_SHORT_4_4_4_4_REV => Packed(Packed { widths: [4; 4], reversed: true }),
    GL_UNSIGNED_SHORT_5_5_5_1 => Packed(Packed { widths: [5, 5, 5, 1], reversed: false }),
    GL_UNSIGNED_SHORT_1_5_5_5_REV => Packed(Packed { widths: [5, 5, 5, 1], reversed: true }),
    GL_UNSIGNED_INT_8_8_8_8 => Packed(Packed { widths: [8; 4], reversed: false }),
    GL_UNSIGNED_INT_8_8_8_8_REV => Packed(Packed { widths: [8; 4], reversed: true }),
    GL_UNSIGNED_INT_10_10_10_2 => Packed(Packed { widths: [10, 10, 10, 2], reversed: false }),
    GL_UNSIGNED_INT_2_10_10_10_REV => Packed(Packed { widths: [10, 10, 10, 2], reversed: true }),
});

pub fn is_integer_format(format: GLenum) -> bool {
    INTEGER_FORMATS.iter().any(|(name, _)| *name == format)
}

/// The components, and whether they are integers.
fn parse_components(format: GLenum) -> GlResult<(Components, bool)> {
    match INTEGER_FORMATS.iter().find(|(name, _)| *name == format) {
        Some(&(_, components)) => Ok((components, true)),
        None => Ok((Components::parse("format", format)?, false)),
    }
}

/// The `format` and `type` that stand for it.
pub fn names_of(format: PixelFormat) -> [GLenum; 2] {
    let integer = INTEGER_FORMATS.iter().find(|(_, known)| format.is_integer && *known == format.components);
    [integer.map_or_else(|| format.components.to_gl(), |(name, _)| *name), format.encoding.to_gl()]
}

fn parse_any(format: GLenum, kind: GLenum) -> GlResult<PixelFormat> {
    use {Components::*, Encoding::*};
    let ((components, is_integer), encoding) = (parse_components(format)?, Encoding::parse("type", kind)?);
    let (suits, code) = match (encoding, components) {
        (Bitmap, _) => (matches!(components, ColorIndex | Stencil), GL_INVALID_ENUM),
        (_, DepthStencil) => (matches!(encoding, Depth24Stencil8 | Depth32Stencil8), GL_INVALID_ENUM),
        (F16 | F32, _) => (!is_integer, GL_INVALID_ENUM),
        (Depth24Stencil8 | Depth32Stencil8, _) | (Packed(_), Bgr) => (false, GL_INVALID_OPERATION),
        (SmallFloats | SharedExponent, _) => (format == GL_RGB, GL_INVALID_OPERATION),
        (Packed(packed), _) => (packed.count() == components.count(), GL_INVALID_OPERATION),
        _ => (true, GL_NO_ERROR),
    };
    if !suits {
        return Err(gl_error!(code, "type {} cannot hold format {}", Name(kind), Name(format)));
    }
    Ok(PixelFormat { components, encoding, is_integer })
}

pub fn parse_format(capabilities: &Capabilities, format: GLenum, kind: GLenum) -> GlResult<PixelFormat> {
    // The core profile keeps this name for swizzles.
    if format == GL_ALPHA && capabilities.kind.profile == Profile::Core {
        return Err(invalid_enum("format", format));
    }
    let pair = [capabilities.check("format", format)?, capabilities.check("type", kind)?];
    if !capabilities.kind.is_es() {
        return parse_any(format, kind);
    }
    let [format, kind] = desktop_pair(pair)?;
    Encoding::parse("type", kind)?;
    parse_any(format, kind).map_err(|error| invalid_operation!("{}", error.explanation()))
}

/// For the commands that take only colours that are not integers.
pub fn parse_color_format(
    capabilities: &Capabilities,
    format: GLenum,
    kind: GLenum,
) -> GlResult<PixelFormat> {
    if !Components::parse("format", format)?.is_color() {
        return Err(invalid_enum("format", format));
    }
    parse_format(capabilities, format, kind)
}

/// The size of one pixel, or 0 if there is no such format.
pub fn pixel_bytes(format: GLenum, kind: GLenum) -> usize {
    parse_any(format, kind).map_or(0, |format| format.size().bytes())
}

/// Applies a command's own rule, and the one for all: integers and other numbers do not become each other.
pub fn check_suits(format: PixelFormat, internal: &InternalFormat, suits: bool) -> GlResult {
    if !suits || format.is_integer != internal.is_integer() {
        let (format, internal) = (Name(names_of(format)[0]), Name(internal.name));
        return Err(invalid_operation!("format {format} does not suit internal format {internal}"));
    }
    Ok(())
}
