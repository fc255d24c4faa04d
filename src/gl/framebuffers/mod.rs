//! Framebuffers: the window system's and the objects (OpenGL 3.3, chapter 4).

mod accum;
mod attach;
mod attachment;
mod blit;
mod clear;
mod invalidate;
mod object;
mod query;
mod renderbuffer;
mod selection;
mod side;
mod state;
mod target;
#[cfg_attr(windows, allow(dead_code, reason = "only the launcher watches"))]
mod watcher;
mod window;
mod window_binding;

pub use clear::{ClearValues, clear_buffer_values};
pub use object::FramebufferObject;
pub use renderbuffer::RenderbufferObject;
pub use state::FramebufferState;
pub use watcher::Occasion;
#[cfg(unix)]
pub use watcher::Picture;
pub use window::{Precision, Window, WindowBinding, WindowBuffers, WindowFormat};
