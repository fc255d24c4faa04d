//! Framebuffers: the window system's and the objects of ARB_framebuffer_object (OpenGL 2.1, chapter 4).

mod blit;
mod clear;
mod object;
mod query;
mod renderbuffer;
mod selection;
mod target;
mod window;

pub use clear::ClearValues;
pub use object::FramebufferObject;
pub use renderbuffer::RenderbufferObject;
pub use window::{Window, WindowBinding, WindowBuffers, WindowFormat};

use super::*;
use ferrogl_render::{DRAW_BUFFERS, MAX_SIZE, SAMPLES};
use selection::Selection;
use target::Buffers;

const COLOR_ATTACHMENTS: usize = DRAW_BUFFERS;

/// A framebuffer is bound for drawing, for reading, or both.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Draw,
    Read,
}

impl Side {
    fn parse(target: GLenum) -> GlResult<Self> {
        match target {
            GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER => Ok(Self::Draw),
            GL_READ_FRAMEBUFFER => Ok(Self::Read),
            _ => Err(invalid_enum("target", target)),
        }
    }
}

#[derive(Default)]
pub struct FramebufferState {
    pub clear: ClearValues,
    /// What the renderer was last told to draw into.
    pub target: Buffers,
    /// By `Side`; `None` for the window.
    objects: [Option<Arc<FramebufferObject>>; 2],
    renderbuffer: Option<Arc<RenderbufferObject>>,
    /// By `Side`.
    windows: [Option<WindowBinding>; 2],
    window_selection: Selection,
    has_had_window: bool,
    /// The draw window's count of resizes when `target` was derived.
    seen_resizes: usize,
    front_drawn: bool,
}

impl FramebufferState {
    fn object(&self, side: Side) -> Option<&Arc<FramebufferObject>> {
        self.objects[side as usize].as_ref()
    }

    fn window(&self, side: Side) -> Option<&WindowBinding> {
        self.windows[side as usize].as_ref()
    }

    fn window_format(&self, side: Side) -> Option<WindowFormat> {
        self.window(side).map(|window| window.buffers.format)
    }
}
