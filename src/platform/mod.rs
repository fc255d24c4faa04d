//! The window systems: GLX, EGL, OSMesa and WGL, over one notion of config, context and surface.

// WGL needs less of the common part than GLX and EGL do.
#![cfg_attr(windows, allow(dead_code, unused_imports))]
#![warn(clippy::undocumented_unsafe_blocks)]

mod attributes;
mod claims;
mod config;
mod context;
mod current;
#[cfg(unix)]
pub mod egl;
mod frame;
mod global;
#[cfg(unix)]
pub mod glx;
mod glyph;
mod handles;
mod launcher;
#[cfg(unix)]
mod library;
#[cfg(unix)]
mod mapping;
pub mod osmesa;
mod pacer;
#[cfg(unix)]
mod peek;
mod size_hints;
mod surface;
mod version;
#[cfg(unix)]
pub mod wayland;
#[cfg(windows)]
pub mod wgl;
#[cfg(unix)]
pub mod x11;

pub use attributes::Attributes;
pub use config::MAX_SIZE;
pub use context::{Api, Names, abandon, current_names, release};
pub use current::{current_gl, finish};
pub use global::Global;
pub use glyph::Glyph;
pub use handles::Handle;
pub use launcher::report_refusal;
pub use version::{Wish, report_bad_attribute};

#[cfg(unix)]
pub use egl::images::find_image;
/// There is no EGL to make any.
#[cfg(windows)]
pub fn find_image(_image: Handle) -> crate::gl::FoundImage {
    None
}
