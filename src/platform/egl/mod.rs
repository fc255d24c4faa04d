//! EGL 1.4 for desktop OpenGL, on the X11, surfaceless and device platforms.

mod choice;
pub mod configs;
pub mod contexts;
pub mod display;
pub mod objects;
pub mod surfaces;
pub mod syncs;

#[allow(dead_code, non_upper_case_globals, reason = "the whole registry")]
pub mod constants {
    include!(concat!(env!("OUT_DIR"), "/egl_constants.rs"));
}

use constants::*;
use std::cell::Cell;

/// The error is the code that `eglGetError` will return.
pub type Result<T = ()> = std::result::Result<T, i32>;

thread_local! {
    pub static LAST_ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) };
    /// Without OpenGL ES, a thread starts with no API bound (EGL 1.4, section 3.7).
    pub static BOUND_API: Cell<i32> = const { Cell::new(EGL_NONE) };
    /// Whether the thread has tried to bind OpenGL ES.
    static HAS_NAMED_ES: Cell<bool> = const { Cell::new(false) };
}

pub fn bind_api(api: i32) -> Result {
    HAS_NAMED_ES.set(HAS_NAMED_ES.get() || api == EGL_OPENGL_ES_API);
    if api == EGL_OPENGL_ES_API {
        report_no_es();
    }
    require(api == EGL_OPENGL_API, EGL_BAD_PARAMETER).map(|()| BOUND_API.set(api))
}

fn report_no_es() {
    super::launcher::report_refusal("OpenGL ES", "only OpenGL, which eglBindAPI(EGL_OPENGL_API) selects");
}

pub fn release_thread() {
    BOUND_API.set(EGL_NONE);
    HAS_NAMED_ES.set(false);
    super::release(super::Api::Egl);
}

pub fn require(condition: bool, error: i32) -> Result {
    if condition { Ok(()) } else { Err(error) }
}
