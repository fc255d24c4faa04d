//! WGL: windows and bitmaps through GDI.

mod canvas;
pub mod contexts;
pub mod drawables;
pub mod font;
pub mod formats;

#[allow(dead_code, non_upper_case_globals, reason = "the whole registry")]
pub mod constants {
    include!(concat!(env!("OUT_DIR"), "/wgl_constants.rs"));
}

use std::ffi::CStr;

pub const EXTENSIONS: &CStr =
    c"WGL_ARB_create_context WGL_ARB_create_context_profile WGL_ARB_create_context_robustness \
    WGL_ARB_extensions_string WGL_ARB_framebuffer_sRGB WGL_EXT_framebuffer_sRGB \
    WGL_ARB_multisample WGL_ARB_pixel_format WGL_EXT_extensions_string WGL_EXT_swap_control \
    WGL_EXT_create_context_es_profile WGL_EXT_create_context_es2_profile";

/// The error is the code that `GetLastError` will return.
pub type Result<T = ()> = std::result::Result<T, u32>;
