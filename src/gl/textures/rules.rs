//! The shapes that a texture's image may have, and the boxes of it that may change (OpenGL 3.3, section 3.8.3).

use super::level::Shape;
use super::slot::{MAX_LAYERS, Slot, max_size};
use crate::gl::capabilities::Profile;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, Name, gl_error, invalid_operation, invalid_value};
use crate::gl::formats::{Base, InternalFormat};
use crate::gl::types::*;
use ferrogl_base::{OutOfMemory, fits_one_image};
use ferrogl_render::TextureKind;

pub fn check_kind_holds(kind: TextureKind, format: &InternalFormat) -> GlResult {
    use TextureKind::*;
    let (suits, code) = match format.base {
        _ if format.name == GL_ETC1_RGB8_OES => (matches!(kind, D2 | Cube), GL_INVALID_OPERATION),
        _ if format.compression.is_some() => (
            matches!(kind, D2 | Cube | D2Array | CubeArray),
            if kind == D3 { GL_INVALID_OPERATION } else { GL_INVALID_ENUM },
        ),
        Base::Index(_) => (matches!(kind, D1 | D2 | D3 | Cube), GL_INVALID_ENUM),
        _ => (kind != D3 || !format.has_depth(), GL_INVALID_OPERATION),
    };
    if suits {
        Ok(())
    } else {
        Err(gl_error!(code, "{} cannot hold {}", Name(kind.to_gl()), Name(format.name)))
    }
}

impl Context {
    /// Checks the rules that hold for proxies too.
    pub(in crate::gl) fn shape(
        &self,
        slot: Slot,
        format: InternalFormat,
        size: [u32; 3],
        border: GLint,
    ) -> GlResult<Shape> {
        let kind = slot.kind;
        let may_have_border =
            kind != TextureKind::Rectangle && self.capabilities.kind.profile == Profile::Compatibility;
        if border != 0 && (border != 1 || !may_have_border) {
            return Err(invalid_value!(
                "border is {border}, and must be 0{}",
                if may_have_border { " or 1" } else { "" }
            ));
        }
        if kind.is_cube() && size[0] != size[1] {
            return Err(invalid_value!("the faces of a cube map must be square"));
        }
        if kind == TextureKind::CubeArray && !size[2].is_multiple_of(6) {
            return Err(invalid_value!("depth is {}, and must count whole cubes of six faces", size[2]));
        }
        check_kind_holds(kind, &format)?;
        if format.compression.is_some() && border != 0 {
            return Err(invalid_operation!("a compressed image cannot have a border"));
        }
        let border = [0, 1, 2].map(|axis| if axis < kind.axes() { border as u32 } else { 0 });
        if (0..3).any(|axis| size[axis] < 2 * border[axis]) {
            return Err(invalid_value!("the size must include the border"));
        }
        Ok(Shape { border, ..Shape::new(kind, format, size) })
    }
}

/// Checks the rules that a proxy reports instead of raising.
pub fn check_limits(slot: Slot, shape: &Shape) -> GlResult {
    let (size, limit) = (shape.inner_size(), max_size(slot.kind) >> slot.level);
    let (sides, layers) = size.split_at(shape.axes);
    if sides.iter().any(|&side| side > limit) {
        return Err(invalid_value!("the size is {size:?}, and the limit of a side at this level is {limit}"));
    }
    if let Some(layers) = layers.first().filter(|&&layers| layers > MAX_LAYERS) {
        return Err(invalid_value!("there are {layers} layers, and the limit is {MAX_LAYERS}"));
    }
    if !fits_one_image(shape.bytes()) {
        return Err(OutOfMemory.into());
    }
    Ok(())
}

/// Where a box starts, counted from the corner of the border. If it does not fit the image, the error is `code`.
pub fn box_origin(shape: &Shape, offset: [GLint; 3], size: [u32; 3], code: GLenum) -> GlResult<[u32; 3]> {
    let mut origin = [0; 3];
    for axis in 0..3 {
        let start = i64::from(offset[axis]) + i64::from(shape.border[axis]);
        if start < 0 || start + i64::from(size[axis]) > i64::from(shape.size[axis]) {
            return Err(gl_error!(
                code,
                "{size:?} texels at {offset:?} do not fit an image of {:?}",
                shape.size
            ));
        }
        origin[axis] = start as u32;
    }
    Ok(origin)
}

/// Of a compressed image, a box must take whole blocks. If it does not, the error is `code`.
pub fn check_whole_blocks(shape: &Shape, origin: [u32; 3], size: [u32; 3], code: GLenum) -> GlResult {
    let is_aligned = |axis: usize| {
        origin[axis].is_multiple_of(4)
            && (size[axis].is_multiple_of(4) || origin[axis] + size[axis] == shape.size[axis])
    };
    if shape.format.compression.is_some() && !(is_aligned(0) && is_aligned(1)) {
        return Err(gl_error!(code, "a compressed image is taken in whole blocks of 4 by 4 texels"));
    }
    Ok(())
}

/// `box_origin` for the commands that replace part of an image.
pub fn sub_origin(shape: &Shape, offset: [GLint; 3], size: [u32; 3]) -> GlResult<[u32; 3]> {
    let origin = box_origin(shape, offset, size, GL_INVALID_VALUE)?;
    check_whole_blocks(shape, origin, size, GL_INVALID_OPERATION)?;
    Ok(origin)
}
