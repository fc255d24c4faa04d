//! Reads what a program's pointer leads to, when nothing says what kind of thing that is.

use std::io::Read;
use std::os::fd::AsRawFd;

/// Takes any address: the kernel does the reading, and fails where we would crash.
pub fn peek<T: bytemuck::AnyBitPattern>(address: usize) -> Option<T> {
    let (mut reader, writer) = std::io::pipe().ok()?;
    let mut bytes = vec![0; size_of::<T>()];
    // SAFETY: `write` checks the address.
    let written = unsafe { libc::write(writer.as_raw_fd(), address as _, bytes.len()) };
    (written == bytes.len() as isize && reader.read_exact(&mut bytes).is_ok())
        .then(|| bytemuck::pod_read_unaligned(&bytes))
}
