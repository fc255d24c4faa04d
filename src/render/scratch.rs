//! Each thread's working memory, kept off the stack because a host's may be small.

use std::cell::Cell;

use crate::arena::or_unwind;
use crate::{geometry, tile};

#[derive(Default)]
pub struct Scratch {
    pub geometry: Option<Box<geometry::Scratch>>,
    pub tile: Option<Box<tile::Scratch>>,
}

thread_local!(static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });

/// Call this before the thread starts to end: working memory that is first used after that is never freed.
pub fn adopt_thread() {
    let _ = SCRATCH.try_with(|_| ());
}

/// Also works while the thread is exiting, as when a host draws from an `atexit` handler.
pub fn with<R>(work: impl FnOnce(&mut Scratch) -> R) -> R {
    let mut scratch = SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut scratch);
    let _ = SCRATCH.try_with(|kept| kept.set(Some(scratch)));
    result
}

/// Plain data that starts as zeros on the heap.
pub struct Zeroed<T>(Box<T>);

impl<T: bytemuck::Zeroable> Default for Zeroed<T> {
    fn default() -> Self {
        Self(or_unwind(bytemuck::allocation::try_zeroed_box()))
    }
}

impl<T> std::ops::Deref for Zeroed<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> std::ops::DerefMut for Zeroed<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
