//! Textures as sources and targets of EGL images (EGL 1.5, section 3.9; OES_EGL_image).

use super::level::{Level, Shape};
use super::object::{Texture, TextureObject};
use super::slot::{Slot, last_level};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::{Enumerated, nth};
use crate::gl::error::{GlResult, invalid_operation, one_of};
use crate::gl::formats::Base;
use crate::gl::transfer::{FoundImage, SharedImage, Unshareable, need_image};
use crate::gl::types::*;
use ferrogl_render::TextureKind;

impl TextureObject {
    /// `target` names a face if the texture is a cube map.
    pub fn share(&self, target: GLenum, level: GLint, layer: u32) -> Result<SharedImage, Unshareable> {
        let face = nth(target, GL_TEXTURE_CUBE_MAP_POSITIVE_X, 6);
        if self.kind.to_gl() != face.map_or(target, |_| GL_TEXTURE_CUBE_MAP) {
            return Err(Unshareable::Object);
        }
        let first = Slot { kind: self.kind, face: face.unwrap_or(0), level: 0, proxy: false };
        let mut texture = self.state.lock();
        // An incomplete texture will do while it has nothing but its first level.
        if texture.check_complete(self.kind).is_err() {
            let has = |level| texture.image(Slot { level, ..first }).is_some();
            if level != 0
                || texture.level_shape(self.kind, 0).is_err()
                || (1..=last_level(self.kind)).any(has)
            {
                return Err(Unshareable::Object);
            }
        }
        let slot =
            Slot { level: Slot::new(self.kind, level).map_err(|_| Unshareable::Level)?.level, ..first };
        let Level { shape, storage, .. } = texture.defined_image(slot).map_err(|_| Unshareable::Level)?;
        let is_plain = shape.format.compression.is_none() && !matches!(shape.format.base, Base::Index(_));
        if !is_plain || shape.border != [0; 3] || layer >= shape.size[2] {
            return Err(Unshareable::Object);
        }
        SharedImage::new(storage, shape.format, layer)
    }
}

impl Context {
    pub fn texture_from_image(&mut self, target: GLenum, image: FoundImage) -> GlResult {
        let kind = self.texture_kind(one_of("target", target, &[GL_TEXTURE_2D, GL_TEXTURE_EXTERNAL_OES])?)?;
        let image = need_image(image)?;
        if image.format.base == Base::Stencil {
            return Err(invalid_operation!("a texture cannot hold stencil values alone"));
        }
        let shape = Shape::new(TextureKind::D2, image.format, image.size());
        self.check_definable(Slot::new(kind, 0)?, &shape)?;
        let level = Level::with_storage(shape, image.storage())?;
        let object = self.bound_texture(kind).clone();
        let mut texture = object.state.lock();
        let replaced = std::mem::replace(&mut texture.images, vec![Some(level)]);
        texture.sampled = None;
        self.retire(replaced.iter().flatten());
        self.changed_shared(Dirty::TEXTURES | Dirty::TARGET);
        Ok(())
    }

    /// Before any image of a texture is respecified, those that it shares become copies of its own.
    pub(super) fn orphan(&mut self, texture: &mut Texture) -> GlResult {
        for level in texture.images.iter_mut().flatten().filter(|level| level.storage.sharing.is_some()) {
            let (mut copy, size) = (Level::new(level.shape)?, level.shape.size);
            let raw = self.read_raw(level, [0; 3], size, &copy.storage.image)?;
            self.write_raw(&mut copy, [0; 3], size, &raw)?;
            (*level, texture.sampled) = (copy, None);
            self.changed_shared(Dirty::TEXTURES | Dirty::TARGET);
        }
        Ok(())
    }
}
