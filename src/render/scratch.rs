//! Each thread's working memory, kept off the stack because a host's may be small.

use std::cell::Cell;
use std::thread::LocalKey;

use ferrogl_base::or_unwind;

/// What a stage keeps for each thread.
pub type Kept<T> = Cell<Option<Box<T>>>;

/// Memory that is first used after a thread has started to end is never freed, unless this came before.
pub fn adopt_kept<T>(key: &'static LocalKey<Kept<T>>) {
    let _ = key.try_with(|_| ());
}

/// Also works while the thread is exiting, as when a host draws from an `atexit` handler.
pub fn with_kept<T: Default, R>(key: &'static LocalKey<Kept<T>>, work: impl FnOnce(&mut T) -> R) -> R {
    let mut scratch = key.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut scratch);
    let _ = key.try_with(|kept| kept.set(Some(scratch)));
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
