//! Images from textures and renderbuffers (EGL 1.5, section 3.9).

use super::constants::*;
use super::display::{self, Initialized};
use super::{Result, require};
use crate::gl::{self, FoundImage, Unshareable};
use crate::platform::context::{self, Api};
use crate::platform::{Attributes, Handle};

/// The target of OpenGL that an image comes from.
fn gl_target(target: i32) -> Result<u32> {
    Ok(match target {
        EGL_GL_TEXTURE_2D => gl::GL_TEXTURE_2D,
        EGL_GL_TEXTURE_3D => gl::GL_TEXTURE_3D,
        EGL_GL_RENDERBUFFER => gl::GL_RENDERBUFFER,
        EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X..=EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            gl::GL_TEXTURE_CUBE_MAP_POSITIVE_X + (target - EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X) as u32
        }
        _ => return Err(EGL_BAD_PARAMETER),
    })
}

impl Initialized {
    /// The pixels are always preserved.
    pub fn create_image(
        &self,
        context: Handle,
        target: i32,
        name: usize,
        attributes: &Attributes,
    ) -> Result<Handle> {
        let context =
            (context != 0).then(|| self.contexts.get(context).ok_or(EGL_BAD_CONTEXT)).transpose()?;
        let target = gl_target(target)?;
        let objects = context.ok_or(EGL_BAD_CONTEXT)?.context.objects();
        let known = [EGL_IMAGE_PRESERVED, EGL_GL_TEXTURE_LEVEL, EGL_GL_TEXTURE_ZOFFSET];
        require(attributes.are_all_among(&known), EGL_BAD_PARAMETER)?;
        let name = name.try_into().map_err(|_| EGL_BAD_PARAMETER)?;
        let level = attributes.get(EGL_GL_TEXTURE_LEVEL).unwrap_or(0);
        let layer =
            attributes.get(EGL_GL_TEXTURE_ZOFFSET).filter(|_| target == gl::GL_TEXTURE_3D).unwrap_or(0);
        let image = objects.share_image((target, name), level, layer as u32);
        image.map(|image| self.images.add(image)).map_err(|why| match why {
            Unshareable::Object => EGL_BAD_PARAMETER,
            Unshareable::Level => EGL_BAD_MATCH,
            Unshareable::Taken => EGL_BAD_ACCESS,
        })
    }

    /// Its siblings keep the pixels.
    pub fn destroy_image(&self, image: Handle) -> Result {
        self.images.remove(image).map(drop).ok_or(EGL_BAD_PARAMETER)
    }
}

/// Among those of the current display.
pub fn find_image(image: Handle) -> FoundImage {
    display::initialized(context::current_names(Api::Egl).display).ok()?.images.get(image)
}
