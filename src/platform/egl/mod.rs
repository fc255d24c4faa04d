//! EGL 1.5 for OpenGL and OpenGL ES, on the X11, XCB, Wayland, surfaceless and device platforms.

mod choice;
pub mod configs;
pub mod contexts;
pub mod display;
pub mod images;
pub mod objects;
pub mod platforms;
mod posting;
pub mod surfaces;
pub mod syncs;

#[allow(dead_code, non_upper_case_globals, reason = "the whole registry")]
pub mod constants {
    include!(concat!(env!("OUT_DIR"), "/egl_constants.rs"));

    // These are younger than our copy of the registry.
    pub const EGL_PLATFORM_XCB_EXT: i32 = 0x31DC;
    pub const EGL_PLATFORM_XCB_SCREEN_EXT: i32 = 0x31DE;
}

use constants::*;
use std::cell::Cell;

/// The error is the code that `eglGetError` will return.
pub type Result<T = ()> = std::result::Result<T, i32>;

thread_local! {
    pub static LAST_ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) };
    /// What the thread has named to `eglBindAPI`.
    pub static NAMED_API: Cell<Option<i32>> = const { Cell::new(None) };
}

pub fn bind_api(api: i32) -> Result {
    require(matches!(api, EGL_OPENGL_API | EGL_OPENGL_ES_API), EGL_BAD_PARAMETER)
        .map(|()| NAMED_API.set(Some(api)))
}

pub fn bound_api() -> i32 {
    NAMED_API.get().unwrap_or(EGL_OPENGL_ES_API)
}

pub fn release_thread() {
    NAMED_API.set(None);
    super::release(super::Api::Egl);
}

pub fn require(condition: bool, error: i32) -> Result {
    if condition { Ok(()) } else { Err(error) }
}
