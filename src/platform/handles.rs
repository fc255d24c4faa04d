//! The opaque values by which programs name our objects.

use super::Global;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Never an address and never used twice, so that a stale or wild one is simply unknown. Zero is none.
pub type Handle = usize;

pub fn fresh() -> Handle {
    static NEXT: AtomicUsize = AtomicUsize::new(0x1000);
    NEXT.fetch_add(8, Ordering::Relaxed)
}

/// Objects are dropped outside the lock, because that may talk to a server.
pub struct Handles<T>(Global<BTreeMap<Handle, Arc<T>>>);

impl<T> Handles<T> {
    pub const fn new() -> Self {
        Self(Global::new(BTreeMap::new()))
    }

    pub fn add(&self, object: T) -> Handle {
        let handle = fresh();
        self.0.with(|all| all.insert(handle, Arc::new(object)));
        handle
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.with(|all| all.get(&handle).cloned())
    }

    fn all(&self) -> Vec<(Handle, Arc<T>)> {
        self.0.with(|all| all.iter().map(|(&handle, object)| (handle, object.clone())).collect())
    }

    /// The oldest that is wanted.
    pub fn find(&self, wanted: impl Fn(&T) -> bool) -> Option<(Handle, Arc<T>)> {
        self.all().into_iter().find(|(_, object)| wanted(object))
    }

    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.with(|all| all.remove(&handle))
    }

    pub fn remove_where(&self, unwanted: impl Fn(&T) -> bool) {
        for (handle, _) in self.all().into_iter().filter(|(_, object)| unwanted(object)) {
            self.remove(handle);
        }
    }
}
