//! Textures, pixel paths and framebuffers.

mod attribs;
mod framebuffer;
mod imaging;
mod internal_format;
mod pixel;
mod storage;
mod texture;

pub use attribs::{SavedClientImages, SavedImages};
pub use framebuffer::{Window, WindowBinding, WindowBuffers, WindowFormat};
pub use pixel::ClientImage;
pub use texture::Specification;

use super::*;
use ferrogl_image::{Channels, Conversion, Format, Pixels, Swizzle, View, ViewMut, convert};
use ferrogl_render::Threads;
use ferrogl_render::{Image, Rect};
use internal_format::{Base, InternalFormat};
use parking_lot::Mutex;
use std::sync::Arc;
use storage::{Storage, Surface};

#[derive(Default)]
pub struct ImageState {
    textures: texture::TextureState,
    pixel: pixel::PixelState,
    imaging: imaging::ImagingState,
    framebuffer: framebuffer::FramebufferState,
}

#[derive(Default)]
pub struct SharedImages {
    textures: Mutex<Names<Arc<texture::TextureObject>>>,
    renderbuffers: Mutex<Names<Arc<framebuffer::RenderbufferObject>>>,
    framebuffers: Mutex<Names<Arc<framebuffer::FramebufferObject>>>,
}

/// The sides of an image, none of which may be negative.
fn image_size(size: [GLsizei; 3]) -> GlResult<[u32; 3]> {
    for (name, side) in ["width", "height", "depth"].into_iter().zip(size) {
        non_negative(name, side)?;
    }
    Ok(size.map(|side| side as u32))
}

impl Context {
    /// `None` for a name that belongs to another topic.
    pub fn query_images(&mut self, pname: GLenum) -> GlResult<Option<Value>> {
        let value = self.query_textures(pname).or_else(|| self.query_pixel_modes(pname));
        Ok(value.or_else(|| self.query_framebuffers(pname)))
    }

    /// The flag behind a capability, for `glEnable`, `glIsEnabled` and `glGet*`, and what it dirties.
    pub fn image_capability(&mut self, cap: GLenum) -> GlResult<Option<(&mut bool, Dirty)>> {
        match imaging::Operation::parse_capability(cap) {
            Some(operation) => {
                Ok(Some((&mut self.images.imaging.enabled[operation as usize], Dirty::empty())))
            }
            None => Ok(self.texture_capability(cap)?.map(|flag| (flag, Dirty::TEXTURES))),
        }
    }

    /// Visits the debug label of a texture, renderbuffer or framebuffer, if it exists.
    pub fn visit_image_label(&mut self, identifier: GLenum, name: GLuint, visit: &mut dyn FnMut(&mut Label)) {
        let objects = &self.shared.images;
        match identifier {
            GL_TEXTURE => objects.textures.lock().get(name).map(|it| visit(&mut it.state.lock().label)),
            GL_RENDERBUFFER => {
                objects.renderbuffers.lock().get(name).map(|it| visit(&mut it.state.lock().label))
            }
            _ => objects.framebuffers.lock().get(name).map(|it| visit(&mut it.state.lock().label)),
        };
    }
}
