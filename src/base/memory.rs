//! Survives the exhaustion of memory.
//!
//! What the caller sizes is allocated fallibly, but Rust aborts when any other allocation fails, even
//! that of an error's text. So a reserve is given up to let those succeed, and until it is back, commands
//! that would keep more memory raise `GL_OUT_OF_MEMORY`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::time::Duration;

use crate::reserve;

/// A larger allocation is one that can fail.
const LARGEST_RESCUED: usize = 2 << 20;

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());
/// How often a thread has begun to take or free the reserve, and how often it has finished.
static MOVES: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];
/// A move that a `fork` has cut short never finishes.
const MOST_ATTEMPTS: usize = 200;

/// An allocation failed, or its size does not fit the address space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// Abandons the work in hand if an allocation has failed. The queue or the command catches that.
#[inline(always)]
pub fn or_unwind<T, E>(allocation: Result<T, E>) -> T {
    allocation.unwrap_or_else(|_| std::panic::resume_unwind(Box::new(OutOfMemory)))
}

/// Takes the reserve back if it has been given up, and says whether it is there.
#[inline]
pub fn has_reserve() -> bool {
    !RESERVE.load(Ordering::Relaxed).is_null() || renew_reserve()
}

/// Whether the system would give so much at once just now. None of it is touched.
pub fn could_allocate(bytes: u64) -> bool {
    let mut block = Vec::<u8>::new();
    let is_given = usize::try_from(bytes).is_ok_and(|bytes| block.try_reserve_exact(bytes).is_ok());
    // Or else the compiler may leave out the allocation, and take it to have succeeded.
    std::hint::black_box(&block);
    is_given
}

/// Gives up the reserve if there is no other memory. The C library ends the process when some of its own small
/// allocations fail.
pub fn make_room_for_libc() {
    could_allocate(16 << 10);
}

#[cold]
fn renew_reserve() -> bool {
    replace_reserve(reserve::take)
}

/// Returns whether there is one.
fn replace_reserve(make: impl FnOnce() -> *mut u8) -> bool {
    MOVES[0].fetch_add(1, Ordering::SeqCst);
    let block = make();
    let old = RESERVE.swap(block, Ordering::AcqRel);
    if !old.is_null() {
        // SAFETY: it came from `renew_reserve`, and the swap gave it to this thread alone.
        unsafe { reserve::give_back(old) };
    }
    MOVES[1].fetch_add(1, Ordering::SeqCst);
    !block.is_null()
}

#[inline(always)]
fn rescued(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if !block.is_null() || size > LARGEST_RESCUED { block } else { rescue(&allocate) }
}

/// Another thread may be about to free the reserve, or may take it back at once. A failure counts only if none did.
#[cold]
fn rescue(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    for _ in 0..MOST_ATTEMPTS {
        let finished = MOVES[1].load(Ordering::SeqCst);
        replace_reserve(null_mut);
        let block = allocate();
        if !block.is_null() || MOVES[0].load(Ordering::SeqCst) == finished.wrapping_add(1) {
            return block;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    null_mut()
}

/// The system's allocator, with the reserve behind it.
pub struct Allocator;

// SAFETY: each call goes to `System` with the caller's arguments, and one that fails has changed nothing.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        rescued(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        rescued(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        rescued(size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
