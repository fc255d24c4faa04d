//! The block that is given up when memory runs out. It is never touched, so it takes address space alone.

use std::alloc::{GlobalAlloc, Layout, System};

const LAYOUT: Layout = Layout::new::<[u64; 1 << 20]>();

/// A mapping of its own is best, since `malloc` may keep a freed block where other threads cannot reach it. But what a
/// program has freed may lie only in the heap. The lowest bit marks a mapping, and null is failure.
pub fn take() -> *mut u8 {
    #[cfg(unix)]
    {
        let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a new mapping replaces nothing.
        let block = unsafe { libc::mmap(std::ptr::null_mut(), LAYOUT.size(), access, flags, -1, 0) };
        if block != libc::MAP_FAILED {
            return block.cast::<u8>().wrapping_add(1);
        }
    }
    // SAFETY: the layout is not empty.
    unsafe { System.alloc(LAYOUT) }
}

/// # Safety
/// `block` came from `take`, is not null, and is given back once.
pub unsafe fn give_back(block: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe {
        match block.addr() % 2 {
            #[cfg(unix)]
            1 => _ = libc::munmap(block.sub(1).cast(), LAYOUT.size()),
            _ => System.dealloc(block, LAYOUT),
        }
    }
}
