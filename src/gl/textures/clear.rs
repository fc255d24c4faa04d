//! Clearing and invalidating texture images (ARB_clear_texture and ARB_invalidate_subdata).

use super::level::Level;
use super::level::Shape;
use super::rules::box_origin;
use super::slot::Slot;
use crate::gl::constants::*;
use crate::gl::context::Context;

use crate::gl::error::{GlResult, invalid_operation, invalid_value};
use crate::gl::formats::{Base, InternalFormat, check_suits, parse_format};
use crate::gl::transfer::{image_size, layout};
use crate::gl::types::*;
use ferrogl_image::{
    Components, Conversion, Format, PixelFormat, Serial, Store, Texel, View, ViewMut, convert,
};
use ferrogl_render::{TextureKind, Threads};

/// An offset and a size, or `None` for the whole image.
type Part = Option<([GLint; 3], [GLsizei; 3])>;

/// The texel of each half of an image. Without `data`, every component is zero.
fn clear_values(internal: &InternalFormat, format: PixelFormat, data: Option<&[u8]>) -> GlResult<[Texel; 2]> {
    let suits = match internal.base {
        Base::Color(_) => format.components.is_color(),
        Base::Index(_) => format.components == Components::ColorIndex,
        Base::Depth => format.components == Components::Depth,
        Base::Stencil => format.components == Components::Stencil,
        Base::DepthStencil => format.components == Components::DepthStencil,
    };
    check_suits(format, internal, suits)?;
    let one = |format| layout(format, [1; 3], &Store::TIGHT);
    let source = match data {
        Some(bytes) => View { layout: one(format)?, bytes },
        None => View { layout: one(internal.pixel_format())?, bytes: &[0; 16] },
    };
    let (mut texels, conversion) =
        ([[0; 4]; 2], Conversion { after: internal.expansion(), ..Conversion::COPY });
    let stencil = (internal.base == Base::DepthStencil && data.is_some()).then(|| Format::Stencil8.into());
    for (texel, stored) in texels.iter_mut().zip([internal.pixel_format()].into_iter().chain(stencil)) {
        convert(
            source,
            ViewMut { layout: one(stored)?, bytes: bytemuck::bytes_of_mut(texel) },
            &conversion,
            &Serial,
        );
    }
    Ok(texels)
}

impl Context {
    pub fn clear_texels(
        &mut self,
        name: GLuint,
        level: GLint,
        part: Part,
        [format, kind]: [GLenum; 2],
        data: Option<&[u8]>,
    ) -> GlResult {
        let object = self.named_texture(name).filter(|object| object.kind != TextureKind::Buffer);
        let object = object.ok_or_else(|| invalid_operation!("{name} is not a texture that has images"))?;
        let (slot, mut texture) = (Slot::new(object.kind, level)?, object.state.lock());
        let shape = texture
            .stacked_shape(slot)
            .ok_or_else(|| invalid_operation!("level {level} has not been defined"))?;
        if shape.format.compression.is_some() {
            return Err(invalid_operation!("a compressed image cannot be cleared"));
        }
        let values = clear_values(&shape.format, parse_format(self.capabilities, format, kind)?, data)?;
        let (origin, size) = match part {
            Some((offset, size)) => {
                let size = image_size(size)?;
                (box_origin(&shape, offset, size, GL_INVALID_OPERATION)?, size)
            }
            None => ([0; 3], shape.size),
        };
        if size.contains(&0) {
            return Ok(());
        }
        slot.for_each_part((origin, size), |slot, origin, size| {
            let level @ Level { storage, .. } = &*texture.defined_image(slot)?;
            for (image, value) in [&storage.image].into_iter().chain(&storage.stencil).zip(values) {
                self.overwrite(image, level.slices(origin, size), |target| {
                    target.for_each_row(&Threads, &|_, _, row| image.format().size().fill(row, value));
                })?;
            }
            Ok(())
        })?;
        self.note_new_texels(&mut texture, &shape.format);
        Ok(())
    }

    /// Texels that become undefined may as well stay, so this only checks.
    pub fn invalidate_texels(&mut self, name: GLuint, level: GLint, part: Part) -> GlResult {
        let object =
            self.named_texture(name).ok_or_else(|| invalid_value!("{name} is not the name of a texture"))?;
        let slot = Slot::new(object.kind, level)?;
        let Some((offset, size)) = part else { return Ok(()) };
        let empty = || Shape::new(object.kind, InternalFormat::known(GL_RGBA), [0; 3]);
        let shape = object.state.lock().stacked_shape(slot).unwrap_or_else(empty);
        box_origin(&shape, offset, image_size(size)?, GL_INVALID_VALUE).map(drop)
    }
}
