//! GLVND's EGL functions, once it has loaded this library as its vendor.

use crate::platform::egl::{NAMED_API, constants::EGL_OPENGL_API};
use std::ffi::c_uint;
use std::sync::OnceLock;

pub type Function = Option<unsafe extern "C" fn()>;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct EglExports {
    thread_init: extern "C" fn(),
    get_current_api: extern "C" fn() -> c_uint,
    unused: [Function; 6],
    set_last_vendor: extern "C" fn(usize) -> c_uint,
}

/// GLVND's functions, and its name for us.
pub static EGL_FRONT: OnceLock<(EglExports, usize)> = OnceLock::new();

/// Makes GLVND's `eglGetError` ask us.
pub fn claim_error() {
    if let Some((front, vendor)) = EGL_FRONT.get() {
        (front.thread_init)();
        (front.set_last_vendor)(*vendor);
    }
}

/// GLVND keeps the bound API itself, and does not tell OpenGL ES that was named from the default.
pub fn follow_bound_api() {
    if let Some((front, _)) = EGL_FRONT.get() {
        NAMED_API.set(Some((front.get_current_api)() as i32).filter(|&api| api == EGL_OPENGL_API));
    }
}
