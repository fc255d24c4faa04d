//! The X errors that GLX raises.

use crate::platform::x11::{Connection, ExtensionCodes, XID};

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
