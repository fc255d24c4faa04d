//! A batch on its way to being built, by whichever thread claims it first.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use ferrogl_base::pool;
use ferrogl_base::pool::log::{self, Event};
use ferrogl_simd::{FloatMode, Level, dispatch};

use super::tally::Tally;
use crate::geometry::{Batch, Grid};

/// What the batches of one pass have in common.
pub struct Common {
    pub level: Level,
    pub grid: Grid,
    pub tally: Arc<Tally>,
    /// The memory that the pass holds on to until it is rendered.
    pub bytes: AtomicUsize,
    /// Only the thread that ends the pass sets it.
    pub ended: OnceLock<Instant>,
}

pub struct Slot {
    batch: Mutex<Batch>,
    claimed: AtomicBool,
    built: AtomicBool,
    common: Arc<Common>,
}

impl Slot {
    pub fn new(batch: Batch, common: Arc<Common>) -> Arc<Self> {
        let slot =
            Arc::new(Self { batch: Mutex::new(batch), claimed: false.into(), built: false.into(), common });
        log::note(Event::Offer, &*slot);
        slot
    }

    pub fn batch(&self) -> MutexGuard<'_, Batch> {
        self.batch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_claimed(&self) -> bool {
        self.claimed.load(Ordering::Relaxed)
    }

    pub fn wait(&self) {
        pool::wait_until(|| self.built.load(Ordering::Acquire));
        log::note(Event::Wait, self);
    }

    /// Returns false if another thread has.
    pub fn claim(&self) -> bool {
        !self.is_claimed() && !self.claimed.swap(true, Ordering::Acquire)
    }

    /// For the thread that has claimed it.
    pub fn build_with(&self, build: impl FnOnce(&mut Batch)) {
        let (_mode, mut batch) = (FloatMode::enter(), self.batch());
        if !self.common.tally.attempt(|| build(&mut batch)) {
            *batch = Batch::default();
        }
        self.common.bytes.fetch_add(batch.bytes(), Ordering::Relaxed);
        self.built.store(true, Ordering::Release);
    }

    /// Does nothing if another thread has claimed the batch.
    pub fn build(&self) {
        if self.claim() {
            log::note(Event::Begin, self);
            self.build_with(|batch| {
                dispatch!(self.common.level, Batch::build as fn(&mut Batch, Grid))(batch, self.common.grid)
            });
            log::note(Event::End, self);
        }
    }
}

impl pool::Task for Slot {
    fn run(&self) {
        // The pass builds it otherwise, with the working memory of one thread.
        if ferrogl_base::has_reserve() {
            self.build();
        }
    }
}
