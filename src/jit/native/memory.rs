//! Pages that are written, then made executable, and never both.
//!
//! `memmap2` is not used, since on Windows it starts with pages that are both.

use std::ptr::NonNull;

pub struct Executable {
    start: NonNull<u8>,
    bytes: usize,
}

// SAFETY: the pages belong to this value, and do not change once it has been made.
unsafe impl Send for Executable {}
// SAFETY: as above.
unsafe impl Sync for Executable {}

impl Executable {
    /// None if the host refuses.
    pub fn new(code: &[u8]) -> Option<Self> {
        let pages = Self { start: NonNull::new(system::map(code.len()))?, bytes: code.len() };
        // SAFETY: the pages are ours, writable, and long enough.
        unsafe {
            pages.start.as_ptr().copy_from_nonoverlapping(code.as_ptr(), code.len());
            system::seal(pages.start.as_ptr(), pages.bytes).then_some(pages)
        }
    }

    #[inline]
    pub fn start(&self) -> *const u8 {
        self.start.as_ptr()
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        // SAFETY: the pages are ours, and whoever runs them borrows this value.
        unsafe { system::unmap(self.start.as_ptr(), self.bytes) }
    }
}

#[cfg(unix)]
mod system {
    use std::ptr::null_mut;

    use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE};

    pub fn map(bytes: usize) -> *mut u8 {
        // SAFETY: new pages disturb nothing.
        let start = unsafe {
            libc::mmap(null_mut(), bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
        };
        if start == MAP_FAILED { null_mut() } else { start.cast() }
    }

    pub unsafe fn seal(start: *mut u8, bytes: usize) -> bool {
        // SAFETY: the caller owns the pages.
        unsafe { libc::mprotect(start.cast(), bytes, PROT_READ | PROT_EXEC) == 0 }
    }

    pub unsafe fn unmap(start: *mut u8, bytes: usize) {
        // SAFETY: the caller owns the pages.
        unsafe { libc::munmap(start.cast(), bytes) };
    }
}

#[cfg(windows)]
mod system {
    use windows_sys::Win32::System::Memory::{
        MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_EXECUTE_READ, PAGE_READWRITE, VirtualAlloc, VirtualFree,
        VirtualProtect,
    };

    pub fn map(bytes: usize) -> *mut u8 {
        // SAFETY: new pages disturb nothing.
        unsafe { VirtualAlloc(std::ptr::null(), bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE).cast() }
    }

    pub unsafe fn seal(start: *mut u8, bytes: usize) -> bool {
        // SAFETY: the caller owns the pages.
        unsafe { VirtualProtect(start.cast(), bytes, PAGE_EXECUTE_READ, &mut 0) != 0 }
    }

    pub unsafe fn unmap(start: *mut u8, _bytes: usize) {
        // SAFETY: the caller owns the pages.
        unsafe { VirtualFree(start.cast(), 0, MEM_RELEASE) };
    }
}
