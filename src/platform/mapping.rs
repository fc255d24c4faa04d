//! Memory that a display server reads frames from.

use std::fs::File;
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::null_mut;

pub struct Mapping(*mut [u32]);

// SAFETY: the mapping belongs to this value alone; the server writes to it only while we wait for that.
unsafe impl Send for Mapping {}

impl Mapping {
    /// # Safety
    /// `address` is what `mmap` or `shmat` returned for this many writable bytes, and nothing else uses it.
    pub unsafe fn new(address: *mut libc::c_void, bytes: usize) -> Option<Self> {
        (address != libc::MAP_FAILED)
            .then(|| Self(std::ptr::slice_from_raw_parts_mut(address.cast(), bytes / 4)))
    }

    /// With the file, to pass to the server.
    pub fn of_new_file(bytes: usize) -> Option<(OwnedFd, Self)> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: plain system calls on a new file, which nothing else owns.
        unsafe {
            // A file that grows past this limit raises a signal.
            libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit);
            if bytes as libc::rlim_t > limit.rlim_cur {
                return None;
            }
            let made = libc::memfd_create(c"ferrogl".as_ptr(), libc::MFD_CLOEXEC | libc::MFD_ALLOW_SEALING);
            let file = (made >= 0).then(|| File::from_raw_fd(made))?;
            file.set_len(bytes as u64).ok()?;
            libc::fcntl(made, libc::F_ADD_SEALS, libc::F_SEAL_SHRINK);
            let access = libc::PROT_READ | libc::PROT_WRITE;
            let address = libc::mmap(null_mut(), bytes, access, libc::MAP_SHARED, made, 0);
            Some((file.into(), Self::new(address, bytes)?))
        }
    }

    pub fn words(&mut self) -> &mut [u32] {
        // SAFETY: the mapping lives as long as `self`, which is borrowed.
        unsafe { &mut *self.0 }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: no borrow of it is left. On Linux this also detaches a System V segment.
        unsafe { libc::munmap(self.0.cast(), 4 * self.0.len()) };
    }
}
