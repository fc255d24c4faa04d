//! A display that we opened in the program's place.

use super::{Connection, XLIB};
use std::sync::Arc;

/// Closes the display when dropped.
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
        if self.process == std::process::id() && self.connection.xcb.sync() {
            // SAFETY: nobody else knows the display, and closing it makes its connection do nothing more.
            unsafe { (self.connection.xlib.XCloseDisplay)(self.connection.display) };
        }
    }
}
