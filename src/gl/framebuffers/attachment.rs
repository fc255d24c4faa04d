//! What a framebuffer object has attached (OpenGL 3.3, section 4.4.2).

use super::renderbuffer::RenderbufferObject;
use crate::gl::constants::*;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation};
use crate::gl::limits::COLOR_ATTACHMENTS;
use crate::gl::textures::{Slot, TextureObject};
use crate::gl::transfer::{Storage, Surface};
use crate::gl::types::*;
use ferrogl_render::{Attachment, Image, Layers, TextureKind};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The attachment points after the colour ones.
pub const DEPTH: usize = COLOR_ATTACHMENTS;
pub const STENCIL: usize = DEPTH + 1;
pub const POINTS: usize = STENCIL + 1;

/// The attachment points that a name stands for.
pub fn points(attachment: GLenum) -> GlResult<RangeInclusive<usize>> {
    match (attachment, attachment.wrapping_sub(GL_COLOR_ATTACHMENT0) as usize) {
        (GL_DEPTH_ATTACHMENT, _) => Ok(DEPTH..=DEPTH),
        (GL_STENCIL_ATTACHMENT, _) => Ok(STENCIL..=STENCIL),
        (GL_DEPTH_STENCIL_ATTACHMENT, _) => Ok(DEPTH..=STENCIL),
        (_, index @ ..COLOR_ATTACHMENTS) => Ok(index..=index),
        (_, ..32) => Err(invalid_operation!("there are only {COLOR_ATTACHMENTS} colour attachments")),
        _ => Err(invalid_enum("attachment", attachment)),
    }
}

#[derive(Clone)]
pub enum Attached {
    /// With no `layer`, all of the level's layers or faces are attached.
    Texture {
        object: Arc<TextureObject>,
        slot: Slot,
        layer: Option<u32>,
    },
    Renderbuffer(Arc<RenderbufferObject>),
}

/// What an attachment stands for at present.
#[derive(Clone)]
pub struct Images {
    /// The first layer, if there are several.
    pub surface: Surface,
    /// Of a cube map that is attached whole.
    faces: Vec<Image>,
    /// The kind of texture, if all its layers are attached.
    pub layered: Option<TextureKind>,
    pub has_border: bool,
    pub has_fixed_locations: bool,
}

impl PartialEq for Attached {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Renderbuffer(own), Self::Renderbuffer(other)) => Arc::ptr_eq(own, other),
            (Self::Texture { object, slot, layer }, Self::Texture { object: a, slot: b, layer: c }) => {
                Arc::ptr_eq(object, a) && (slot, layer) == (b, c)
            }
            _ => false,
        }
    }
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

    /// Those that serve at `point`, if they are defined.
    pub fn images(&self, point: usize) -> Option<Images> {
        let half = |storage: &Storage| {
            storage.stencil.as_ref().filter(|_| point == STENCIL).unwrap_or(&storage.image).clone()
        };
        match *self {
            Self::Renderbuffer(ref object) => {
                let state = object.state.lock();
                let storage = state.storage.as_ref()?;
                Some(Surface { layer: storage.layer(), ..Surface::whole(half(storage), state.format) }.into())
            }
            Self::Texture { ref object, slot, layer } => {
                let texture = object.state.lock();
                let level = texture.image(slot)?;
                let face = |face| {
                    let mut slot = slot;
                    slot.face = face;
                    let other = texture.image(slot)?;
                    other.shape.matches(&level.shape).then(|| half(&other.storage))
                };
                let faces = if slot.kind == TextureKind::Cube && layer.is_none() { 6 } else { 0 };
                Some(Images {
                    surface: Surface {
                        layer: layer.unwrap_or(0) + level.storage.layer(),
                        is_row: slot.kind == TextureKind::D1Array,
                        ..Surface::whole(half(&level.storage), level.shape.format)
                    },
                    faces: (0..faces).map(face).collect::<Option<_>>()?,
                    layered: layer.is_none().then_some(slot.kind),
                    has_border: level.shape.border[0] != 0,
                    has_fixed_locations: level.shape.samples == 0 || level.shape.fixed_locations,
                })
            }
        }
    }
}

impl From<Surface> for Images {
    fn from(surface: Surface) -> Self {
        Self { surface, faces: Vec::new(), layered: None, has_border: false, has_fixed_locations: true }
    }
}

impl Images {
    /// That can be drawn into.
    pub fn layers(&self) -> u32 {
        if self.layered.is_some() { self.surface.layers().max(self.faces.len() as u32) } else { 1 }
    }

    pub fn render(&self) -> Attachment {
        let layers = match &self.faces[..] {
            [] if self.surface.is_row => Layers::Rows,
            [] => Layers::Slices,
            faces => Layers::Faces(faces.iter().map(|face| Attachment::new(face.clone(), 0)).collect()),
        };
        Attachment { image: self.surface.image.clone(), layer: self.surface.layer, layers }
    }
}
