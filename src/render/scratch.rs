//! Each thread's working memory, kept off the stack because a host's may be small.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::thread::LocalKey;

use ferrogl_base::{make_room_for_libc, or_unwind, pool};

pub type Place<T> = Cell<Option<Box<T>>>;

/// What a stage keeps for each thread.
pub struct Kept<T: 'static> {
    pub of_host: &'static LocalKey<Place<T>>,
    /// Workers never end, and must register no destructor.
    pub of_worker: &'static LocalKey<ManuallyDrop<Place<T>>>,
}

macro_rules! kept {
    ($name:ident: $kind:ty) => {
        const $name: $crate::scratch::Kept<$kind> = {
            use std::mem::ManuallyDrop;
            use $crate::scratch::{Kept, Place};
            thread_local! {
                static OF_HOST: Place<$kind> = const { Place::new(None) };
                static OF_WORKER: ManuallyDrop<Place<$kind>> = const { ManuallyDrop::new(Place::new(None)) };
            }
            Kept { of_host: &OF_HOST, of_worker: &OF_WORKER }
        };
    };
}

pub(crate) use kept;

impl<T: Default> Kept<T> {
    /// Memory that is first used after a thread has started to end is never freed, unless this came before.
    pub fn adopt(&self) {
        make_room_for_libc();
        let _ = self.of_host.try_with(|_| ());
    }

    /// Also works while the thread is exiting, as when a host draws from an `atexit` handler.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let is_worker = pool::thread_number() > 0;
        let exchange = |scratch| match is_worker {
            true => self.of_worker.with(|place| place.replace(scratch)),
            false => self.of_host.try_with(|place| place.replace(scratch)).ok().flatten(),
        };
        let mut scratch = exchange(None).unwrap_or_default();
        let result = work(&mut scratch);
        exchange(Some(scratch));
        result
    }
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
