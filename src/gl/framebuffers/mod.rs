//! Framebuffers: the window system's and the objects of ARB_framebuffer_object (OpenGL 2.1, chapter 4).

mod blit;
mod clear;
mod object;
mod query;
mod renderbuffer;
mod selection;
mod side;
mod state;
mod target;
mod window;
mod window_binding;

pub use clear::ClearValues;
pub use object::FramebufferObject;
pub use renderbuffer::RenderbufferObject;
pub use state::FramebufferState;
pub use window::{Precision, Window, WindowBinding, WindowBuffers, WindowFormat};
