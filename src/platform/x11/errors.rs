//! X errors that arise in the client.

use super::{Connection, Display, XID};
use crate::platform::library::symbol;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicPtr, Ordering};
use x11_dl::xlib;

impl Connection {
    /// Calls the program's error handler, as if the server had refused a request.
    pub fn raise_error(&self, error_code: u8, request_code: u8, minor_code: u8, resourceid: XID) {
        let (Some(xlib), display) = (self.xlib, self.display) else { return };
        // SAFETY: the display is open, and the handler is the program's own or Xlib's.
        unsafe {
            // Toolkits match an error to its call by serial number, so the call needs a request.
            let serial = (xlib.XNextRequest)(display);
            (xlib.XNoOp)(display);
            (xlib.XSync)(display, xlib::False);
            let mut event = xlib::XErrorEvent {
                type_: 0,
                display,
                resourceid,
                serial,
                error_code,
                request_code,
                minor_code,
            };
            error_handler().map(|handler| handler(display, &mut event));
        }
    }
}

type ErrorHandler = unsafe extern "C" fn(*mut Display, *mut xlib::XErrorEvent) -> c_int;

/// Reads the variable of `Xlibint.h`. `XSetErrorHandler` tells the handler only by replacing it, and
/// another thread's error could end the process in that moment.
fn error_handler() -> Option<ErrorHandler> {
    let variable = symbol(c"libX11.so.6", c"_XErrorFunction")?;
    // SAFETY: it holds null or a handler, in one aligned word that other threads may store to.
    unsafe {
        std::mem::transmute(AtomicPtr::<c_void>::from_ptr(variable.as_ptr().cast()).load(Ordering::Relaxed))
    }
}
