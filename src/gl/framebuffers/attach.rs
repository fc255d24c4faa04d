//! Attaching images to framebuffer objects (OpenGL 3.3, section 4.4.2).
//!
//! A command's `point` is its target and its attachment.

use super::attachment::{Attached, points};
use super::renderbuffer::RenderbufferObject;
use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::{Enumerated, nth};
use crate::gl::error::{GlResult, Name, below, invalid_operation, non_negative, one_of};
use crate::gl::textures::{MAX_LAYERS, Slot, TextureObject, dimensions, max_size};
use crate::gl::types::*;
use ferrogl_render::TextureKind;
use std::sync::Arc;

fn has_layers(kind: TextureKind) -> bool {
    kind == TextureKind::D3 || kind.is_array()
}

fn checked_layer(kind: TextureKind, layer: GLint) -> GlResult<u32> {
    let limit = if kind.is_array() { MAX_LAYERS } else { max_size(kind) };
    Ok(below("the layer", non_negative("the layer", layer)? as GLuint, limit as usize)? as u32)
}

impl Context {
    fn attach(
        &mut self,
        [target, attachment]: [GLenum; 2],
        find: impl FnOnce(&Self) -> GlResult<Option<Attached>>,
    ) -> GlResult {
        let object = self.framebuffer.object(Side::parse(target)?);
        let object = object.ok_or_else(|| invalid_operation!("no framebuffer object is bound"))?;
        let (points, attached) = (points(attachment)?, find(self)?);
        object.state.lock().attachments[points].fill(attached);
        self.changed_shared(Dirty::TARGET);
        Ok(())
    }

    pub fn framebuffer_renderbuffer(&mut self, point: [GLenum; 2], target: GLenum, name: GLuint) -> GlResult {
        one_of("renderbuffertarget", target, &[GL_RENDERBUFFER])?;
        self.attach(point, |context| match context.shared.renderbuffers.lock().get(name) {
            None if name != 0 => Err(invalid_operation!("{name} is not the name of a renderbuffer")),
            object => Ok(object.cloned().map(Attached::Renderbuffer)),
        })
    }

    /// `part` gives the face and the layer, for the texture's kind.
    fn attach_texture(
        &mut self,
        point: [GLenum; 2],
        name: GLuint,
        level: GLint,
        part: impl FnOnce(TextureKind) -> GlResult<(usize, Option<u32>)>,
    ) -> GlResult {
        self.attach(point, |context| {
            let object = match context.shared.textures.lock().get(name) {
                Some(object) => object.clone(),
                None if name == 0 => return Ok(None),
                None => return Err(invalid_operation!("{name} is not the name of a texture")),
            };
            if matches!(object.kind, TextureKind::Buffer | TextureKind::External) {
                return Err(invalid_operation!(
                    "{name} is a {}, which cannot be attached",
                    Name(object.kind.to_gl())
                ));
            }
            let (face, layer) = part(object.kind)?;
            let mut slot = Slot::new(object.kind, level)?;
            slot.face = face;
            Ok(Some(Attached::Texture { object, slot, layer }))
        })
    }

    pub fn framebuffer_texture(&mut self, point: [GLenum; 2], name: GLuint, level: GLint) -> GlResult {
        self.attach_texture(point, name, level, |kind| {
            Ok((0, (!has_layers(kind) && !kind.is_cube()).then_some(0)))
        })
    }

    /// `digit` is the one in the command's name.
    pub fn framebuffer_texture_image(
        &mut self,
        point: [GLenum; 2],
        (digit, target): (usize, GLenum),
        name: GLuint,
        [level, layer]: [GLint; 2],
    ) -> GlResult {
        let capabilities = self.capabilities;
        self.attach_texture(point, name, level, |kind| {
            let face = nth(target, GL_TEXTURE_CUBE_MAP_POSITIVE_X, 6);
            let named = match face {
                Some(_) => TextureKind::Cube,
                None => TextureKind::parse("textarget", capabilities.check("textarget", target)?)?,
            };
            if named != kind
                || kind.is_array()
                || dimensions(kind) != digit
                || kind.is_cube() && face.is_none()
            {
                let target = Name(target);
                return Err(invalid_operation!("texture {name} has no {target} image of {digit} dimensions"));
            }
            Ok((face.unwrap_or(0), Some(checked_layer(kind, layer)?)))
        })
    }

    pub fn framebuffer_texture_layer(
        &mut self,
        point: [GLenum; 2],
        name: GLuint,
        [level, layer]: [GLint; 2],
    ) -> GlResult {
        let is_es = self.is_es();
        self.attach_texture(point, name, level, |kind| match kind {
            _ if has_layers(kind) => Ok((0, Some(checked_layer(kind, layer)?))),
            // As in OpenGL 4.5.
            TextureKind::Cube if !is_es => {
                Ok((below("the face", non_negative("the face", layer)? as GLuint, 6)?, Some(0)))
            }
            _ => Err(invalid_operation!("texture {name} is a {}, which has no layers", Name(kind.to_gl()))),
        })
    }

    /// Detaches an object that is being deleted from the bound framebuffers; others keep it alive.
    fn detach(&mut self, is_deleted: impl Fn(&Attached) -> bool) {
        let mut has_changed = false;
        for object in self.framebuffer.objects.iter().flatten() {
            for attached in &mut object.state.lock().attachments {
                has_changed |= attached.take_if(|attached| is_deleted(attached)).is_some();
            }
        }
        if has_changed {
            self.changed_shared(Dirty::TARGET);
        }
    }

    pub(in crate::gl) fn detach_texture(&mut self, deleted: &Arc<TextureObject>) {
        self.detach(
            |attached| matches!(attached, Attached::Texture { object, .. } if Arc::ptr_eq(object, deleted)),
        );
    }

    pub(super) fn detach_renderbuffer(&mut self, deleted: &Arc<RenderbufferObject>) {
        self.detach(|attached| matches!(attached, Attached::Renderbuffer(it) if Arc::ptr_eq(it, deleted)));
    }
}
