//! Which threads have a context current.
//!
//! GLX, EGL and WGL allow one. OSMesa lets a thread take a context that others have not released, and leaves it
//! to the program to use it on one at a time.

use parking_lot::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Default)]
pub struct Claims {
    count: AtomicUsize,
    /// Locked while a thread takes or gives up a claim.
    latest: Mutex<Claim>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Claim(u64);

/// Where a claim stands among the others.
pub struct Standing {
    pub is_only: bool,
    pub is_latest: bool,
}

impl Claims {
    pub fn is_claimed(&self) -> bool {
        self.count.load(Ordering::Relaxed) > 0
    }

    pub fn take(&self, is_exclusive: bool) -> Option<Claim> {
        // In the child of a `fork`, the lock of another thread's context may never be free.
        if is_exclusive && self.is_claimed() {
            return None;
        }
        let mut latest = self.latest.lock();
        if is_exclusive && self.is_claimed() {
            return None;
        }
        self.count.fetch_add(1, Ordering::Relaxed);
        latest.0 += 1;
        Some(*latest)
    }

    pub fn is_latest(&self, claim: Claim) -> bool {
        *self.latest.lock() == claim
    }

    /// No thread can take the context while `last_use` runs.
    pub fn give_up(&self, claim: Claim, last_use: impl FnOnce(Standing)) {
        let latest = self.latest.lock();
        last_use(Standing { is_only: self.count.load(Ordering::Relaxed) == 1, is_latest: *latest == claim });
        self.count.fetch_sub(1, Ordering::Relaxed);
    }
}
