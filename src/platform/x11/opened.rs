//! The connections whose end is ours to bring about: no hook tells us of it.

use super::xcb::Xcb;
use super::{Connection, XLIB};
use std::sync::Arc;

/// A display that we opened in the program's place. Closes it when dropped.
pub struct Opened {
    pub connection: Arc<Connection>,
    process: u32,
}

impl Opened {
    /// Opens the server that `DISPLAY` names.
    pub fn new() -> Option<Arc<Self>> {
        std::env::var_os("DISPLAY")?;
        // SAFETY: a null name is allowed, and the result is null or an open display.
        let connection = unsafe { Connection::of((XLIB.as_ref()?.XOpenDisplay)(std::ptr::null())) }?;
        Some(Arc::new(Self { connection, process: std::process::id() }))
    }
}

impl Drop for Opened {
    /// A forked child would cut its parent off, and on a dead connection Xlib would end the process.
    fn drop(&mut self) {
        if let Some(xlib) = self.connection.xlib
            && self.process == std::process::id()
            && self.connection.xcb.sync()
        {
            // SAFETY: nobody else knows the display, and closing it makes its connection do nothing more.
            unsafe { (xlib.XCloseDisplay)(self.connection.display) };
        }
    }
}

/// A program's `xcb_connection_t`. Once this is dropped, nothing touches it.
pub struct Borrowed(pub Arc<Connection>);

impl Borrowed {
    /// EGL obliges the program to keep the connection at this address until it terminates the display.
    pub fn new(address: usize) -> Option<Self> {
        // SAFETY: as above.
        Connection::without_xlib(unsafe { Xcb::borrow(address as _) }?).map(Arc::new).map(Self)
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        self.0.xcb.mark_closed();
    }
}
