//! Giving up a framebuffer's contents, and making them visible to its own draws (ARB_invalidate_subdata and
//! ARB_texture_barrier).

use super::attachment::points;
use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, non_negative};
use crate::gl::types::*;

impl Context {
    /// The contents may become anything, and so stay as they are: every thread count gives the same bytes.
    pub fn invalidate_framebuffer(
        &mut self,
        target: GLenum,
        (n, attachments): (GLsizei, &[GLenum]),
        [width, height]: [GLsizei; 2],
    ) -> GlResult {
        let is_object = self.framebuffer.object(Side::parse(target)?).is_some();
        for (argument, value) in [("numAttachments", n), ("width", width), ("height", height)] {
            non_negative(argument, value)?;
        }
        attachments.iter().try_for_each(|&attachment| match attachment {
            _ if is_object => points(attachment).map(drop),
            GL_COLOR | GL_DEPTH | GL_STENCIL => Ok(()),
            GL_FRONT_LEFT..=GL_BACK_RIGHT | GL_ACCUM | GL_AUX0..=GL_AUX3
                if self.capabilities.has(attachment) =>
            {
                Ok(())
            }
            _ => Err(invalid_enum("attachment of a window", attachment)),
        })
    }

    /// Draws see their own target as it was when the pass began, so this begins another.
    pub fn texture_barrier(&mut self) {
        self.renderer.flush();
    }
}
