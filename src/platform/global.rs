//! Data that all threads share, and that the child of a `fork` can still use.
//!
//! A child inherits locks as they were, but not the threads that held them. So all such data lies behind
//! one lock, which `fork` itself takes.

use std::sync::{Mutex, MutexGuard, PoisonError};

static GATE: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Global<T>(Mutex<T>);

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    /// `work` must not wait for anything, nor use another `Global`.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let _gate = lock(&GATE);
        work(&mut lock(&self.0))
    }
}

impl<T: Clone> Global<Option<T>> {
    pub fn get(&self) -> Option<T> {
        self.with(|value| value.clone())
    }

    /// `make` runs outside the lock, so two threads may both run it. The first result counts.
    pub fn get_or_make(&self, make: impl FnOnce() -> T) -> T {
        self.get().unwrap_or_else(|| {
            let made = make();
            self.with(|value| value.get_or_insert_with(|| made.clone()).clone())
        })
    }
}

#[cfg(unix)]
mod fork {
    use std::cell::Cell;
    use std::mem::ManuallyDrop;
    use std::sync::MutexGuard;

    thread_local!(static HELD: Cell<Option<ManuallyDrop<MutexGuard<'static, ()>>>> = const { Cell::new(None) });

    /// The loader calls this, before any thread can hold the lock.
    #[used]
    #[unsafe(link_section = ".init_array")]
    static ON_LOAD: extern "C" fn() = watch;

    extern "C" fn watch() {
        // SAFETY: the handlers stay mapped, because the library is never unloaded.
        unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) };
    }

    extern "C" fn before() {
        HELD.set(Some(ManuallyDrop::new(super::lock(&super::GATE))));
    }

    extern "C" fn after() {
        drop(HELD.take().map(ManuallyDrop::into_inner));
    }
}
