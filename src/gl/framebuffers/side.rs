//! The two bindings of a framebuffer.

use crate::gl::constants::*;
use crate::gl::error::{GlResult, invalid_enum};
use crate::gl::types::*;

/// A framebuffer is bound for drawing, for reading, or both.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Draw,
    Read,
}

impl Side {
    pub fn parse(target: GLenum) -> GlResult<Self> {
        match target {
            GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER => Ok(Self::Draw),
            GL_READ_FRAMEBUFFER => Ok(Self::Read),
            _ => Err(invalid_enum("target", target)),
        }
    }
}
