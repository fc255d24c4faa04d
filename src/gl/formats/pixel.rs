//! The formats and types of pixels in client memory (OpenGL 2.1, tables 3.5 to 3.8).

use crate::gl::constants::*;
use crate::gl::enumerated::{Enumerated, enumerated};
use crate::gl::error::{GlResult, Name, gl_error, invalid_enum};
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

pub fn parse_format(format: GLenum, kind: GLenum) -> GlResult<PixelFormat> {
    let (components, encoding) = (Components::parse("format", format)?, Encoding::parse("type", kind)?);
    let (suits, code) = match (encoding, components) {
        (Encoding::Bitmap, _) => {
            (matches!(components, Components::ColorIndex | Components::Stencil), GL_INVALID_ENUM)
        }
        (_, Components::DepthStencil) => (encoding == Encoding::Depth24Stencil8, GL_INVALID_ENUM),
        (Encoding::Depth24Stencil8, _) | (Encoding::Packed(_), Components::Bgr) => {
            (false, GL_INVALID_OPERATION)
        }
        (Encoding::Packed(packed), _) => (packed.count() == components.count(), GL_INVALID_OPERATION),
        _ => (true, GL_NO_ERROR),
    };
    if !suits {
        return Err(gl_error!(code, "type {} cannot hold format {}", Name(kind), Name(format)));
    }
    Ok(PixelFormat::new(components, encoding))
}

/// For the commands that take only colours.
pub fn parse_color_format(format: GLenum, kind: GLenum) -> GlResult<PixelFormat> {
    if !Components::parse("format", format)?.is_color() {
        return Err(invalid_enum("format", format));
    }
    parse_format(format, kind)
}
