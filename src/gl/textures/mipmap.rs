//! Mipmap generation, automatic (OpenGL 2.1, section 3.8.8) and by `glGenerateMipmap`.

use super::level::Level;
use super::object::Texture;

use super::slot::{Slot, faces, last_level};
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;

use crate::gl::error::{GlResult, Name, check_memory, invalid_enum, invalid_operation};
use crate::gl::transfer::Storage;
use crate::gl::types::*;
use ferrogl_image::{Channels, next_level};
use ferrogl_render::{Image, Rect, TextureKind, Threads};

impl Context {
    pub fn generate_mipmap(&mut self, target: GLenum) -> GlResult {
        let kind = self.texture_kind(target)?;
        if !kind.has_mipmaps() {
            return Err(invalid_enum("target", target));
        }
        let object = self.bound_texture(kind).clone();
        let mut texture = object.state.lock();
        let base = Slot {
            kind,
            face: 0,
            level: (*texture.level_range().start()).min(last_level(kind) + 1),
            proxy: false,
        };
        if kind == TextureKind::Cube && texture.level_shape(kind, base.level).is_err() {
            return Err(invalid_operation!("the six faces of the base level are not alike"));
        }
        if let Some(level) = texture
            .image(base)
            .filter(|level| level.shape.format.is_integer() || level.shape.format.has_stencil())
        {
            return Err(invalid_operation!("{} cannot be filtered", Name(level.shape.format.name)));
        }
        if self.is_es() {
            let format = texture.defined_image(base)?.shape.format;
            if !format.is_color_renderable(self.capabilities) && (format.is_sized() || format.has_depth()) {
                return Err(invalid_operation!("OpenGL ES makes no mipmaps of {}", Name(format.name)));
            }
        }
        (0..faces(kind)).try_for_each(|face| self.derive_levels(&mut texture, Slot { face, ..base }))
    }

    /// Follows a change to an image with what `GL_GENERATE_MIPMAP` asks for.
    pub(super) fn update_mipmap(&mut self, texture: &mut Texture, changed: Slot) -> GlResult {
        if texture.parameters.generate_mipmap && changed.level == *texture.level_range().start() {
            self.derive_levels(texture, changed)
        } else {
            Ok(())
        }
    }

    fn derive_levels(&mut self, texture: &mut Texture, base: Slot) -> GlResult {
        self.orphan(texture)?;
        let Some(level) = texture.image(base).filter(|level| !level.shape.inner_size().contains(&0)) else {
            return Ok(());
        };
        check_memory()?;
        let count = (*texture.level_range().end()).min(last_level(base.kind)).saturating_sub(base.level);
        let (mut shape, mut storage) = (level.shape, level.storage.clone());
        let (mut levels, meaning) =
            (Vec::new(), (shape.format.channels().unwrap_or(Channels::Red), shape.format.srgb));
        while let Some(halved) = shape.halved().filter(|_| levels.len() < count) {
            let mut halve = |image: &Image| {
                let pixels = self.renderer.read(image, Rect::EVERYTHING);
                next_level(&pixels, shape.axes, shape.border, meaning, &Threads).map(Image::from)
            };
            storage = Storage {
                image: halve(&storage.image)?,
                stencil: storage.stencil.as_ref().map(halve).transpose()?,
                sharing: None,
            };
            shape = halved;
            levels.push(Level::with_storage(shape, storage.clone())?);
        }
        // Compressed last, so that no level inherits another's errors.
        for level in &mut levels {
            self.compress(level, [0; 3], level.shape.size)?;
        }
        for (number, level) in (base.level + 1..).zip(levels) {
            let replaced = texture.set_image(Slot { level: number, ..base }, level);
            self.retire(&replaced);
        }
        self.changed_shared(Dirty::TEXTURES | Dirty::TARGET);
        Ok(())
    }
}
