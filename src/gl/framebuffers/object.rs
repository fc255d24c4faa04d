//! Framebuffer objects: their attachments and their completeness.

use super::renderbuffer::RenderbufferObject;
use super::selection::Selection;
use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::dirty::Dirty;
use crate::gl::error::{
    GlResult, Name, invalid_enum, invalid_operation, invalid_value, non_negative, one_of,
};
use crate::gl::limits::COLOR_ATTACHMENTS;
use crate::gl::textures::{Slot, TextureObject, max_size};
use crate::gl::transfer::Surface;
use crate::gl::types::*;
use ferrogl_render::TextureKind;
use parking_lot::Mutex;
use std::sync::Arc;

/// The attachment points after the colour ones.
pub const DEPTH: usize = COLOR_ATTACHMENTS;
pub const STENCIL: usize = DEPTH + 1;
const POINTS: usize = STENCIL + 1;

pub struct FramebufferObject {
    pub name: GLuint,
    pub state: Mutex<Framebuffer>,
}

pub struct Framebuffer {
    pub(super) attachments: [Option<Attached>; POINTS],
    pub(super) selection: Selection,
    pub label: Label,
}

#[derive(Clone)]
pub enum Attached {
    Texture { object: Arc<TextureObject>, slot: Slot, layer: u32 },
    Renderbuffer(Arc<RenderbufferObject>),
}

impl Attached {
    pub fn name(&self) -> GLuint {
        match self {
            Self::Texture { object, .. } => object.name,
            Self::Renderbuffer(object) => object.name,
        }
    }

    pub fn object_type(&self) -> GLenum {
        if let Self::Texture { .. } = self { GL_TEXTURE } else { GL_RENDERBUFFER }
    }

    /// The image that serves at `point`, and whether it has a border.
    pub fn surface(&self, point: usize) -> Option<(Surface, bool)> {
        let (storage, format, layer, has_border) = match self {
            Self::Texture { object, slot, layer } => {
                let texture = object.state.lock();
                let level = texture.image(*slot)?;
                (level.storage.clone(), level.shape.format, *layer, level.shape.border[0] != 0)
            }
            Self::Renderbuffer(object) => {
                let state = object.state.lock();
                (state.storage.clone()?, state.format, 0, false)
            }
        };
        let image = storage.stencil.filter(|_| point == STENCIL).unwrap_or(storage.image);
        Some((Surface { image, layer, format }, has_border))
    }
}

impl Framebuffer {
    /// The image at each attachment point, or the status of an incomplete framebuffer.
    ///
    /// A draw or read buffer may lack an image, as OpenGL 4.1 allows: programs have come to rely on it.
    pub(super) fn surfaces(&self) -> Result<[Option<Surface>; POINTS], GLenum> {
        let mut surfaces = [const { None }; POINTS];
        let mut has_border = false;
        for (point, attached) in self.attachments.iter().enumerate() {
            let Some(attached) = attached else { continue };
            let (surface, bordered) = attached.surface(point).ok_or(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT)?;
            let is_renderable = match point {
                DEPTH => surface.format.has_depth(),
                STENCIL => surface.format.has_stencil(),
                _ => surface.format.is_color_renderable(),
            };
            if !is_renderable || surface.bounds().is_empty() || surface.layer >= surface.image.layers() {
                return Err(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
            }
            has_border |= bordered;
            surfaces[point] = Some(surface);
        }
        let present = || surfaces.iter().flatten();
        let first: &Surface = present().next().ok_or(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT)?;
        let repeats =
            |point: usize| surfaces[point].is_some() && surfaces[..point].contains(&surfaces[point]);
        if present().any(|surface| surface.is_multisampled() != first.is_multisampled()) {
            Err(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE)
        } else if has_border || (1..COLOR_ATTACHMENTS).any(repeats) {
            Err(GL_FRAMEBUFFER_UNSUPPORTED)
        } else {
            Ok(surfaces)
        }
    }
}

/// The attachment points that a name stands for.
pub fn points(attachment: GLenum) -> GlResult<std::ops::RangeInclusive<usize>> {
    match (attachment, attachment.wrapping_sub(GL_COLOR_ATTACHMENT0) as usize) {
        (GL_DEPTH_ATTACHMENT, _) => Ok(DEPTH..=DEPTH),
        (GL_STENCIL_ATTACHMENT, _) => Ok(STENCIL..=STENCIL),
        (GL_DEPTH_STENCIL_ATTACHMENT, _) => Ok(DEPTH..=STENCIL),
        (_, index @ ..COLOR_ATTACHMENTS) => Ok(index..=index),
        (_, ..32) => Err(invalid_operation!("there are only {COLOR_ATTACHMENTS} colour attachments")),
        _ => Err(invalid_enum("attachment", attachment)),
    }
}

impl Context {
    pub fn gen_framebuffers(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.framebuffers.lock().generate(n, names)
    }

    pub fn is_framebuffer(&mut self, name: GLuint) -> bool {
        self.shared.framebuffers.lock().get(name).is_some()
    }

    /// Accepts names that were never generated, as EXT_framebuffer_object does.
    pub fn bind_framebuffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let side = Side::parse(target)?;
        let create = || {
            let selection = Selection::of(GL_COLOR_ATTACHMENT0);
            let state = Framebuffer { attachments: Default::default(), selection, label: Label::new() };
            Arc::new(FramebufferObject { name, state: Mutex::new(state) })
        };
        let object = self.shared.framebuffers.lock().binding(name, create)?;
        let objects = &mut self.framebuffer.objects;
        if target != GL_DRAW_FRAMEBUFFER {
            objects[Side::Read as usize] = object.clone();
        }
        if side == Side::Draw {
            objects[Side::Draw as usize] = object;
            self.dirty |= Dirty::TARGET;
        }
        Ok(())
    }

    pub fn delete_framebuffers(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(object) = self.shared.framebuffers.lock().remove(name) else { continue };
            for bound in &mut self.framebuffer.objects {
                bound.take_if(|bound| Arc::ptr_eq(bound, &object));
            }
            self.dirty |= Dirty::TARGET;
        }
        Ok(())
    }

    pub fn check_framebuffer_status(&mut self, target: GLenum) -> GlResult<GLenum> {
        let (side, state) = (Side::parse(target)?, &self.framebuffer);
        let failure = match state.object(side) {
            Some(object) => object.state.lock().surfaces().err(),
            None => state.window(side).is_none().then_some(GL_FRAMEBUFFER_UNDEFINED),
        };
        Ok(failure.unwrap_or(GL_FRAMEBUFFER_COMPLETE))
    }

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

    /// `point` is the target and the attachment.
    pub fn framebuffer_renderbuffer(&mut self, point: [GLenum; 2], target: GLenum, name: GLuint) -> GlResult {
        one_of("renderbuffertarget", target, &[GL_RENDERBUFFER])?;
        self.attach(point, |context| match context.shared.renderbuffers.lock().get(name) {
            None if name != 0 => Err(invalid_operation!("{name} is not the name of a renderbuffer")),
            object => Ok(object.cloned().map(Attached::Renderbuffer)),
        })
    }

    /// `point` is the target and the attachment.
    pub fn framebuffer_texture(
        &mut self,
        point: [GLenum; 2],
        (dimensions, target): (usize, GLenum),
        name: GLuint,
        [level, layer]: [GLint; 2],
    ) -> GlResult {
        self.attach(point, |context| {
            let object = match context.shared.textures.lock().get(name) {
                Some(object) => object.clone(),
                None if name == 0 => return Ok(None),
                None => return Err(invalid_operation!("{name} is not the name of a texture")),
            };
            if !Slot::parse(target, 0, Some(dimensions)).is_ok_and(|slot| slot.kind == object.kind) {
                return Err(invalid_operation!(
                    "texture {name} has no {} image of {dimensions} dimensions",
                    Name(target)
                ));
            }
            let (slot, limit) = (Slot::parse(target, level, None)?, max_size(TextureKind::D3));
            if non_negative("the layer", layer)? >= limit as usize {
                return Err(invalid_value!("the layer is {layer}, and must be below {limit}"));
            }
            Ok(Some(Attached::Texture { object, slot, layer: layer as u32 }))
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
