//! Tells an X connection from whatever else a program may pass as a native display.

use crate::platform::peek::peek;
use std::ffi::{c_int, c_void};

/// How a `Display` begins. Xlib's macros read these fields, so they cannot move.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::AnyBitPattern)]
struct Start {
    pointers: [usize; 2],
    socket: c_int,
    private: c_int,
    protocol: [c_int; 2],
}

/// Takes any address.
pub fn is_xlib_display(address: *const c_void) -> bool {
    peek(address as usize).is_some_and(|start: Start| start.socket >= 0 && start.protocol == [11, 0])
}

/// Its layout is private, so this only rules out the likely mistakes.
pub fn may_be_xcb_connection(address: *const c_void) -> bool {
    peek::<c_int>(address as usize).is_some() && !is_xlib_display(address)
}
