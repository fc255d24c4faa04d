//! Tells an Xlib display from whatever else a program may pass as a native display.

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
