//! GLX 1.4, wholly on the client: the server needs no GLX extension.

pub mod configs;
pub mod contexts;
pub mod drawables;

#[allow(dead_code, non_upper_case_globals, reason = "the whole registry")]
pub mod constants {
    include!(concat!(env!("OUT_DIR"), "/glx_constants.rs"));
}

use super::x11::{Connection, ExtensionCodes, XID};
use constants::*;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};

macro_rules! extensions {
    ($more:literal) => {
        concat!(
            "GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_get_proc_address GLX_ARB_multisample ",
            "GLX_EXT_swap_control GLX_EXT_visual_info GLX_EXT_visual_rating GLX_MESA_swap_control ",
            "GLX_SGI_swap_control ",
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

/// The server's numbers for GLX, or ones that servers do not reach.
pub fn codes(connection: &Connection) -> ExtensionCodes {
    connection.extension("GLX").unwrap_or(ExtensionCodes { opcode: 255, first_event: 110, first_error: 240 })
}

/// The X errors that GLX raises, each with the resource or value at fault.
#[derive(Clone, Copy, Debug)]
pub enum Error {
    Value(i32),
    Window(XID),
    Pixmap(XID),
    Font(XID),
    Match,
    Access,
    Alloc,
    Context,
    Drawable(XID),
    GlxPixmap(XID),
    Config,
    Pbuffer(XID),
    GlxWindow(XID),
    Profile,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

/// The protocol's numbers for the requests that can fail.
#[derive(Clone, Copy)]
pub enum Request {
    CreateContext = 3,
    DestroyContext = 4,
    MakeCurrent = 5,
    IsDirect = 6,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGlxPixmap = 13,
    DestroyGlxPixmap = 15,
    VendorPrivate = 16,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    QueryContext = 25,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    GetDrawableAttributes = 29,
    ChangeDrawableAttributes = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    CreateContextAttribs = 34,
}

impl Error {
    /// Hands the error to the program's X error handler.
    pub fn raise(self, connection: &Connection, request: Request) {
        use x11_dl::xlib::{BadAccess, BadAlloc, BadFont, BadMatch, BadPixmap, BadValue, BadWindow};
        let ExtensionCodes { opcode, first_error, .. } = codes(connection);
        let (code, resource) = match self {
            Self::Value(value) => (BadValue, XID::from(value as u32)),
            Self::Window(id) => (BadWindow, id),
            Self::Pixmap(id) => (BadPixmap, id),
            Self::Font(id) => (BadFont, id),
            Self::Match => (BadMatch, 0),
            Self::Access => (BadAccess, 0),
            Self::Alloc => (BadAlloc, 0),
            Self::Context => (first_error, 0),
            Self::Drawable(id) => (first_error + 2, id),
            Self::GlxPixmap(id) => (first_error + 3, id),
            Self::Config => (first_error + 9, 0),
            Self::Pbuffer(id) => (first_error + 10, id),
            Self::GlxWindow(id) => (first_error + 12, id),
            Self::Profile => (first_error + 13, 0),
        };
        connection.raise_error(code, opcode, request as u8, resource);
    }
}

/// Frees what the program made on a display that it is closing.
pub fn close_display(connection: &Connection) {
    contexts::close_display(connection);
    drawables::close_display(connection);
}
