//! Renderbuffer objects.

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::dirty::Dirty;
use crate::gl::error::{
    GlResult, Name, gl_error, invalid_enum, invalid_operation, invalid_value, non_negative, one_of,
};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::{FoundImage, SharedImage, Storage, Unshareable, image_size, need_image};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{Image, MAX_SIZE, SAMPLES};
use parking_lot::Mutex;
use std::sync::Arc;

pub struct RenderbufferObject {
    pub name: GLuint,
    pub state: Mutex<Renderbuffer>,
}

pub struct Renderbuffer {
    pub format: InternalFormat,
    pub(super) multisampled: bool,
    pub storage: Option<Storage>,
    pub label: Label,
}

impl RenderbufferObject {
    pub fn share(&self) -> Result<SharedImage, Unshareable> {
        let Renderbuffer { format, storage, .. } = &mut *self.state.lock();
        SharedImage::new(storage.as_mut().ok_or(Unshareable::Object)?, *format, 0)
    }
}

impl Context {
    pub fn gen_renderbuffers(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.renderbuffers.lock().generate(n, names)
    }

    pub fn is_renderbuffer(&mut self, name: GLuint) -> bool {
        self.shared.renderbuffers.lock().get(name).is_some()
    }

    /// The compatibility profile accepts names that were never generated, as EXT_framebuffer_object does.
    pub fn bind_renderbuffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        one_of("target", target, &[GL_RENDERBUFFER])?;
        let mut names = self.shared.renderbuffers.lock();
        names.check_generated(self.capabilities, name)?;
        let create = || {
            let format = InternalFormat::known(if self.is_es() { GL_RGBA4 } else { GL_RGBA });
            let state = Renderbuffer { format, multisampled: false, storage: None, label: Label::new() };
            Arc::new(RenderbufferObject { name, state: Mutex::new(state) })
        };
        self.framebuffer.renderbuffer = names.binding(name, create)?;
        Ok(())
    }

    pub fn delete_renderbuffers(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(object) = self.shared.renderbuffers.lock().remove(name) else { continue };
            self.framebuffer.renderbuffer.take_if(|bound| Arc::ptr_eq(bound, &object));
            self.detach_renderbuffer(&object);
        }
        Ok(())
    }

    fn bound_renderbuffer(&self, target: GLenum) -> GlResult<Arc<RenderbufferObject>> {
        one_of("target", target, &[GL_RENDERBUFFER])?;
        self.framebuffer.renderbuffer.clone().ok_or_else(|| invalid_operation!("no renderbuffer is bound"))
    }

    pub fn renderbuffer_storage(
        &mut self,
        target: GLenum,
        samples: GLsizei,
        format: GLenum,
        size: [GLsizei; 2],
    ) -> GlResult {
        let object = self.bound_renderbuffer(target)?;
        let format = InternalFormat::for_renderbuffer(self.capabilities, format)
            .ok_or_else(|| invalid_enum("internalformat", format))?;
        let [width, height, _] = image_size([size[0], size[1], 1])?;
        if width.max(height) > MAX_SIZE {
            return Err(invalid_value!(
                "the size is {width} by {height}, and the limit of a side is {MAX_SIZE}"
            ));
        }
        if non_negative("samples", samples)? > SAMPLES {
            // ARB_internalformat_query makes the limit one of the format, and changes the error.
            let code = if self.capabilities.has(GL_NUM_SAMPLE_COUNTS) {
                GL_INVALID_OPERATION
            } else {
                GL_INVALID_VALUE
            };
            return Err(gl_error!(code, "samples is {samples}, and the limit is {SAMPLES}"));
        }
        if samples > 0 && !format.can_have_samples(self.capabilities) {
            return Err(invalid_operation!("integers cannot be multisampled in {}", self.capabilities.kind));
        }
        let storage = Storage::new(&format, [width, height, 1], samples > 0)?;
        let mut state = object.state.lock();
        (state.format, state.multisampled, state.storage) = (format, samples > 0, Some(storage));
        self.changed_shared(Dirty::TARGET);
        Ok(())
    }

    pub fn renderbuffer_from_image(&mut self, target: GLenum, image: FoundImage) -> GlResult {
        let (object, image) = (self.bound_renderbuffer(target)?, need_image(image)?);
        if !image.format.is_renderable(self.capabilities) {
            return Err(invalid_operation!("the image's {} cannot be drawn into", Name(image.format.name)));
        }
        let mut state = object.state.lock();
        (state.format, state.multisampled, state.storage) = (image.format, false, Some(image.storage()));
        self.changed_shared(Dirty::TARGET);
        Ok(())
    }

    pub fn get_renderbuffer_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let object = self.bound_renderbuffer(target)?;
        let state = object.state.lock();
        let image = state.storage.as_ref().map(|storage| &storage.image);
        let value = queries! { pname;
            GL_RENDERBUFFER_WIDTH => image.map_or(0, Image::width),
            GL_RENDERBUFFER_HEIGHT => image.map_or(0, Image::height),
            GL_RENDERBUFFER_INTERNAL_FORMAT => state.format.name,
            GL_RENDERBUFFER_SAMPLES => SAMPLES * usize::from(state.multisampled),
            GL_RENDERBUFFER_RED_SIZE..=GL_RENDERBUFFER_STENCIL_SIZE => {
                image.map_or(0, |_| state.format.framebuffer_sizes()[(pname - GL_RENDERBUFFER_RED_SIZE) as usize])
            },
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }
}
