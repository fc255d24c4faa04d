//! Images that are made without texels: immutable ones (ARB_texture_storage) and multisampled ones (OpenGL 3.3,
//! section 3.8.6).

use super::level::{Level, Shape};
use super::slot::{Slot, faces, last_level};
use super::specify::Specification;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::image_size;
use crate::gl::types::*;
use ferrogl_render::{SAMPLES, TextureKind};

fn positive_size(size: [GLsizei; 3]) -> GlResult<[u32; 3]> {
    if size.iter().any(|&side| side < 1) {
        return Err(invalid_value!("the size is {size:?}, and each side must be at least 1"));
    }
    image_size(size)
}

fn sized(format: Option<InternalFormat>, name: GLenum) -> GlResult<InternalFormat> {
    format.filter(InternalFormat::is_sized).ok_or_else(|| invalid_enum("sized internal format", name))
}

impl Context {
    pub fn tex_storage(
        &mut self,
        mut specification: Specification,
        levels: GLsizei,
        format: GLenum,
    ) -> GlResult {
        specification.target = match specification.target {
            GL_TEXTURE_CUBE_MAP => GL_TEXTURE_CUBE_MAP_POSITIVE_X,
            face @ GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                return Err(invalid_enum("target", face));
            }
            other => other,
        };
        let slot = specification.slot_or_proxy(self.capabilities)?;
        let format = sized(InternalFormat::for_texture(self.capabilities, format), format)?;
        let base = self.shape(slot, format, positive_size(specification.size)?, 0)?;
        if levels < 1 {
            return Err(invalid_value!("levels is {levels}, and must be at least 1"));
        }
        let chain = std::iter::successors(Some(base), Shape::halved).take(last_level(slot.kind) + 1);
        let shapes: Vec<Shape> = chain.take(levels as usize).collect();
        if shapes.len() < levels as usize {
            return Err(invalid_operation!(
                "levels is {levels}, and such a texture has at most {}",
                shapes.len()
            ));
        }
        if !slot.proxy {
            return self.make_immutable(slot, &shapes);
        }
        let fits = self.set_proxy(slot, Some(base));
        for level in 1..=last_level(slot.kind) {
            self.set_proxy(Slot { level, ..slot }, shapes.get(level).copied().filter(|_| fits));
        }
        Ok(())
    }

    /// Gives the bound texture these levels and no others. If memory runs out, it stays as it was.
    fn make_immutable(&mut self, base: Slot, shapes: &[Shape]) -> GlResult {
        let object = self.bound_texture(base.kind).clone();
        if object.name == 0 {
            return Err(invalid_operation!("the default texture cannot be made immutable"));
        }
        self.check_definable(base, &shapes[0])?;
        let images = shapes.iter().flat_map(|&shape| std::iter::repeat_n(shape, faces(base.kind)));
        let images = images.map(|shape| self.new_blank_level(shape).map(Some)).collect::<GlResult<_>>()?;
        let mut texture = object.state.lock();
        let replaced = std::mem::replace(&mut texture.images, images);
        (texture.immutable_levels, texture.sampled) = (Some(shapes.len()), None);
        self.retire(replaced.iter().flatten());
        self.changed_shared(Dirty::TEXTURES | Dirty::TARGET);
        Ok(())
    }

    /// `None` if the target is a proxy, which has then been set.
    fn multisampled_shape(
        &mut self,
        slot: Slot,
        (format, size): (InternalFormat, [u32; 3]),
        samples: GLsizei,
        fixed_locations: bool,
    ) -> GlResult<Option<Shape>> {
        if samples < 1 {
            return Err(invalid_value!("samples is {samples}, and must be at least 1"));
        }
        let shape = Shape { samples: SAMPLES as u32, fixed_locations, ..Shape::new(slot.kind, format, size) };
        let shape = (samples as usize <= SAMPLES).then_some(shape);
        if slot.proxy {
            self.set_proxy(slot, shape);
            return Ok(None);
        }
        shape.map(Some).ok_or_else(|| invalid_operation!("samples is {samples}, and the limit is {SAMPLES}"))
    }

    pub fn tex_image_multisample(
        &mut self,
        specification: Specification,
        format: GLenum,
        samples: GLsizei,
        fixed_locations: bool,
    ) -> GlResult {
        let slot = specification.parse(self.capabilities, TextureKind::is_multisample)?;
        let format = InternalFormat::renderable(self.capabilities, format)
            .ok_or_else(|| invalid_enum("renderable internal format", format))?;
        let image = (format, image_size(specification.size)?);
        let Some(shape) = self.multisampled_shape(slot, image, samples, fixed_locations)? else {
            return Ok(());
        };
        self.check_definable(slot, &shape)?;
        let level = self.new_blank_level(shape)?;
        self.install(slot, level)
    }

    pub fn tex_storage_multisample(
        &mut self,
        specification: Specification,
        format: GLenum,
        samples: GLsizei,
        fixed_locations: bool,
    ) -> GlResult {
        let slot = specification.parse(self.capabilities, TextureKind::is_multisample)?;
        let format = sized(InternalFormat::renderable(self.capabilities, format), format)?;
        let image = (format, positive_size(specification.size)?);
        let shape = self.multisampled_shape(slot, image, samples, fixed_locations)?;
        shape.map_or(Ok(()), |shape| self.make_immutable(slot, &[shape]))
    }

    fn new_blank_level(&mut self, shape: Shape) -> GlResult<Level> {
        let level = Level::new(shape)?;
        self.blank_level(&level)?;
        Ok(level)
    }
}
