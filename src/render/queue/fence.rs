//! Knowing, on any thread, when passes are done.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ferrogl_base::pool;

use super::slot::Common;

/// A place in a renderer's calls. Unlike a fence, it does not end the pass.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark(pub(crate) u64);

/// Passes that have been started.
#[derive(Default)]
pub struct Fence {
    passes: Vec<Arc<pool::Work>>,
    was_asked: AtomicBool,
}

impl Fence {
    pub(crate) fn new(passes: Vec<Arc<pool::Work>>) -> Self {
        Self { passes, was_asked: false.into() }
    }

    /// A thread that asks again has nothing better to do, so it then renders one tile.
    pub fn is_done(&self) -> bool {
        self.passes.iter().all(|pass| pass.is_done())
            || self.was_asked.swap(true, Ordering::Relaxed) && self.wait_for(Duration::ZERO)
    }

    pub fn wait(&self) {
        self.passes.iter().for_each(|pass| pass.finish());
    }

    /// Returns whether the passes are done. It may overrun by the time that one tile takes.
    pub fn wait_for(&self, timeout: Duration) -> bool {
        const AS_GOOD_AS_FOR_EVER: Duration = Duration::from_secs(3600);
        if timeout >= AS_GOOD_AS_FOR_EVER {
            self.wait();
        }
        let deadline = Instant::now() + timeout.min(AS_GOOD_AS_FOR_EVER);
        self.passes.iter().all(|pass| pass.help_until(deadline))
    }
}

/// The time by which the calls before some point were done.
pub struct Timestamp {
    pub fence: Fence,
    asked: Instant,
    passes: Vec<Arc<Common>>,
}

impl Timestamp {
    pub(super) fn new(fence: Fence, passes: Vec<Arc<Common>>) -> Self {
        Self { fence, asked: Instant::now(), passes }
    }

    pub fn wait(&self) -> Instant {
        self.fence.wait();
        self.passes
            .iter()
            .filter_map(|pass| pass.ended.get())
            .fold(self.asked, |latest, &end| latest.max(end))
    }
}
