//! A batch on its way to being built, by whichever thread claims it first.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ferrogl_base::{OutOfMemory, pool};
use ferrogl_simd::{Level, dispatch};

use crate::geometry::Batch;

/// Why work was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Memory = 1,
    /// A panic, which is ferrogl's own fault.
    Fault,
}

impl Loss {
    /// What unwinding with this payload means.
    pub fn of(cause: &(dyn Any + Send)) -> Self {
        if cause.is::<OutOfMemory>() { Self::Memory } else { Self::Fault }
    }
}

/// What other threads tell a queue.
#[derive(Default)]
pub struct Tally {
    /// The memory that work holds on to until it is rendered.
    pub bytes: AtomicUsize,
    worst_loss: AtomicU8,
}

impl Tally {
    /// Runs work that unwinds if it finds no memory, and returns whether it came to its end.
    #[inline]
    pub fn attempt(&self, work: impl FnOnce()) -> bool {
        let Err(cause) = catch_unwind(AssertUnwindSafe(work)) else { return true };
        self.worst_loss.fetch_max(Loss::of(&*cause) as u8, Ordering::Relaxed);
        false
    }

    pub fn take_loss(&self) -> Option<Loss> {
        if self.worst_loss.load(Ordering::Relaxed) == 0 {
            return None;
        }
        let worst = self.worst_loss.swap(0, Ordering::Relaxed);
        [Loss::Memory, Loss::Fault].into_iter().find(|&loss| loss as u8 == worst)
    }
}

pub struct Slot {
    batch: Mutex<Batch>,
    claimed: AtomicBool,
    built: AtomicBool,
    pub level: Level,
    pub tiles: [usize; 2],
    tally: Arc<Tally>,
}

impl Slot {
    pub fn new(batch: Batch, level: Level, tiles: [usize; 2], tally: Arc<Tally>) -> Self {
        Self { batch: Mutex::new(batch), claimed: false.into(), built: false.into(), level, tiles, tally }
    }

    pub fn batch(&self) -> MutexGuard<'_, Batch> {
        self.batch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_claimed(&self) -> bool {
        self.claimed.load(Ordering::Relaxed)
    }

    pub fn wait(&self) {
        pool::wait_until(|| self.built.load(Ordering::Acquire));
    }

    /// Does nothing if another thread has claimed the batch.
    pub fn build_with(&self, build: impl FnOnce(&mut Batch)) {
        if self.is_claimed() || self.claimed.swap(true, Ordering::Acquire) {
            return;
        }
        let (_mode, mut batch) = (ferrogl_simd::FloatMode::enter(), self.batch());
        if !self.tally.attempt(|| build(&mut batch)) {
            *batch = Batch::default();
        }
        self.tally.bytes.fetch_add(batch.bytes(), Ordering::Relaxed);
        self.built.store(true, Ordering::Release);
    }
}

impl pool::Task for Slot {
    fn run(&self) {
        self.build_with(|batch| {
            dispatch!(self.level, Batch::build as fn(&mut Batch, [usize; 2]))(batch, self.tiles)
        });
    }
}

#[test]
fn a_loss_keeps_its_cause_across_threads() {
    let tally = Tally::default();
    let fail = |work: fn()| assert!(!tally.attempt(|| ferrogl_simd::for_each_index(64, &|_| work())));
    let (starve, fault): (fn(), fn()) =
        (|| ferrogl_base::or_unwind(Err::<(), _>(())), || std::panic::resume_unwind(Box::new("a fault")));
    fail(starve);
    assert_eq!([tally.take_loss(), tally.take_loss()], [Some(Loss::Memory), None]);
    [fault, starve].into_iter().for_each(fail);
    assert_eq!(tally.take_loss(), Some(Loss::Fault));
}
