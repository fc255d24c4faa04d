//! GLX 1.4, wholly on the client: the server needs no GLX extension.

pub mod configs;
pub mod contexts;
pub mod drawables;
mod errors;
mod names;
mod pixmap_texture;
mod source;
pub mod tex_image;

pub use errors::{Error, Request, Result, codes};
pub use names::Kind;

#[allow(dead_code, non_upper_case_globals, reason = "the whole registry")]
pub mod constants {
    include!(concat!(env!("OUT_DIR"), "/glx_constants.rs"));
}

use super::x11::Connection;
use constants::*;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};

macro_rules! extensions {
    ($more:literal) => {
        concat!(
            "GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_create_context_robustness ",
            "GLX_ARB_framebuffer_sRGB GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_framebuffer_sRGB ",
            "GLX_EXT_swap_control GLX_EXT_visual_info GLX_EXT_visual_rating GLX_MESA_swap_control ",
            "GLX_SGI_swap_control GLX_EXT_texture_from_pixmap ",
            "GLX_EXT_create_context_es_profile GLX_EXT_create_context_es2_profile ",
            $more,
            "\0"
        )
    };
}

/// Set when GLVND stands in front of us. It would not know objects made through extension functions.
pub static BEHIND_GLVND: AtomicBool = AtomicBool::new(false);

pub fn string(name: i32) -> Option<&'static CStr> {
    let text = |text: &'static str| CStr::from_bytes_with_nul(text.as_bytes()).ok();
    match name {
        GLX_VENDOR => Some(c"ferrogl"),
        GLX_VERSION => Some(c"1.4"),
        GLX_EXTENSIONS if BEHIND_GLVND.load(Ordering::Relaxed) => text(extensions!("")),
        GLX_EXTENSIONS => text(extensions!("GLX_SGI_make_current_read GLX_SGIX_fbconfig GLX_SGIX_pbuffer ")),
        _ => None,
    }
}

/// Frees what the program made on a display that it is closing.
pub fn close_display(connection: &Connection) {
    contexts::close_display(connection);
    names::close_display(connection);
}
