//! Tells an Xlib display from whatever else a program may pass as a native display.

use std::ffi::{c_int, c_void};
use std::io::Read;
use std::os::fd::AsRawFd;

/// How a `Display` begins. Xlib's macros read these fields, so they cannot move.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::AnyBitPattern)]
struct Start {
    pointers: [usize; 2],
    socket: c_int,
    private: c_int,
    protocol: [c_int; 2],
}

/// Takes any address: the kernel does the reading, and fails where we would crash.
pub fn is_xlib_display(address: *const c_void) -> bool {
    let Ok((mut reader, writer)) = std::io::pipe() else { return false };
    let mut bytes = [0; size_of::<Start>()];
    // SAFETY: `write` checks the address.
    let written = unsafe { libc::write(writer.as_raw_fd(), address, bytes.len()) };
    written == bytes.len() as isize && reader.read_exact(&mut bytes).is_ok() && {
        let start: Start = bytemuck::pod_read_unaligned(&bytes);
        start.socket >= 0 && start.protocol == [11, 0]
    }
}
