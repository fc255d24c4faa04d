//! The window systems: GLX, EGL, OSMesa and WGL, over one notion of config, context and surface.

// WGL needs less of the common part than GLX and EGL do.
#![cfg_attr(windows, allow(dead_code, unused_imports))]

mod attributes;
mod config;
mod context;
#[cfg(unix)]
pub mod egl;
mod frame;
#[cfg(unix)]
pub mod glx;
mod glyph;
mod handles;
mod launcher;
pub mod osmesa;
mod surface;
#[cfg(windows)]
pub mod wgl;
#[cfg(unix)]
pub mod x11;

pub use attributes::Attributes;
pub use config::MAX_SIZE;
#[cfg(unix)]
pub use context::THREAD_ENDED;
pub use context::{Api, Names, check_version, current_gl, current_names, finish, release};
pub use glyph::Glyph;
pub use handles::Handle;
