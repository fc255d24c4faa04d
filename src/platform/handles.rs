//! The opaque values by which programs name our objects.

use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Never an address and never used twice, so that a stale or wild one is simply unknown. Zero is none.
pub type Handle = usize;

pub fn fresh() -> Handle {
    static NEXT: AtomicUsize = AtomicUsize::new(0x1000);
    NEXT.fetch_add(8, Ordering::Relaxed)
}

pub struct Handles<T>(Mutex<BTreeMap<Handle, Arc<T>>>);

impl<T> Handles<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    pub fn add(&self, object: T) -> Handle {
        let handle = fresh();
        self.0.lock().insert(handle, Arc::new(object));
        handle
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().get(&handle).cloned()
    }

    pub fn find(&self, wanted: impl Fn(&T) -> bool) -> Option<Handle> {
        self.0.lock().iter().find(|(_, object)| wanted(object)).map(|(&handle, _)| handle)
    }

    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().remove(&handle)
    }

    pub fn remove_where(&self, unwanted: impl Fn(&T) -> bool) {
        // Dropping an object may talk to a server, so it happens outside the lock.
        while let Some(handle) = self.find(&unwanted) {
            self.remove(handle);
        }
    }
}
