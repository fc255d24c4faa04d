//! Framebuffer objects, and their completeness (OpenGL 3.3, sections 4.4.1 and 4.4.4).

use super::attachment::{Attached, DEPTH, Images, POINTS, STENCIL};
use super::selection::Selection;
use super::side::Side;
use crate::gl::capabilities::Capabilities;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, non_negative};
use crate::gl::limits::COLOR_ATTACHMENTS;
use crate::gl::types::*;
use parking_lot::Mutex;
use std::sync::Arc;

pub struct FramebufferObject {
    pub name: GLuint,
    pub state: Mutex<Framebuffer>,
}

pub struct Framebuffer {
    pub(super) attachments: [Option<Attached>; POINTS],
    pub(super) selection: Selection,
    pub label: Label,
}

impl Framebuffer {
    /// The images at each attachment point, or the status of an incomplete framebuffer.
    ///
    /// A draw or read buffer may lack an image, as ARB_ES2_compatibility allows.
    pub(super) fn images(&self, capabilities: &Capabilities) -> Result<[Option<Images>; POINTS], GLenum> {
        let mut all = [const { None }; POINTS];
        for (point, attached) in self.attachments.iter().enumerate() {
            let Some(attached) = attached else { continue };
            let images = attached.images(point).ok_or(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT)?;
            let surface = &images.surface;
            let is_renderable = match point {
                DEPTH => surface.format.has_depth(),
                STENCIL => surface.format.has_stencil(),
                _ => surface.format.is_color_renderable(capabilities),
            };
            if !is_renderable || surface.bounds().is_empty() || surface.layer >= surface.layers() {
                return Err(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
            }
            all[point] = Some(images);
        }
        let (present, colors) = (|| all.iter().flatten(), || all[..COLOR_ATTACHMENTS].iter().flatten());
        let first: &Images = present().next().ok_or(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT)?;
        let samples = |images: &Images| (images.surface.samples(), images.has_fixed_locations);
        if present().any(|images| samples(images) != samples(first)) {
            Err(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE)
        } else if present().any(|images| images.layered.is_some() != first.layered.is_some())
            || colors().any(|images| images.layered != first.layered)
        {
            Err(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS)
        } else if present().any(|images| images.has_border)
            || capabilities.kind.is_es() && self.splits_depth_and_stencil()
        {
            Err(GL_FRAMEBUFFER_UNSUPPORTED)
        } else {
            Ok(all)
        }
    }

    fn splits_depth_and_stencil(&self) -> bool {
        let [depth, stencil] = [DEPTH, STENCIL].map(|point| self.attachments[point].as_ref());
        depth.zip(stencil).is_some_and(|(depth, stencil)| depth != stencil)
    }
}

impl Context {
    pub fn gen_framebuffers(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.framebuffers.lock().generate(n, names)
    }

    pub fn is_framebuffer(&mut self, name: GLuint) -> bool {
        self.shared.framebuffers.lock().get(name).is_some()
    }

    /// The compatibility profile accepts names that were never generated, as EXT_framebuffer_object does.
    pub fn bind_framebuffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let side = Side::parse(target)?;
        self.shared.framebuffers.lock().check_generated(self.capabilities, name)?;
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
            Some(object) => object.state.lock().images(self.capabilities).err(),
            None => state.window(side).is_none().then_some(GL_FRAMEBUFFER_UNDEFINED),
        };
        Ok(failure.unwrap_or(GL_FRAMEBUFFER_COMPLETE))
    }
}
