//! What the threads that work for a queue give back to it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, Ordering};

use ferrogl_base::OutOfMemory;

use crate::geometry::Batch;

/// Batches are kept for their memory, unless an outsize draw has swollen them.
const KEPT_BATCH_BYTES: usize = 2 << 20;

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

#[derive(Default)]
pub struct Tally {
    worst_loss: AtomicU8,
    spare: Mutex<Vec<Batch>>,
}

impl Tally {
    /// Runs work that unwinds if it finds no memory, and returns whether it came to its end.
    #[inline]
    pub fn attempt(&self, work: impl FnOnce()) -> bool {
        let Err(cause) = catch_unwind(AssertUnwindSafe(work)) else { return true };
        self.worst_loss.fetch_max(Loss::of(&*cause) as u8, Ordering::Relaxed);
        false
    }

    #[inline]
    pub fn take_loss(&self) -> Option<Loss> {
        if self.worst_loss.load(Ordering::Relaxed) == 0 {
            return None;
        }
        let worst = self.worst_loss.swap(0, Ordering::Relaxed);
        [Loss::Memory, Loss::Fault].into_iter().find(|&loss| loss as u8 == worst)
    }

    pub fn empty_batch(&self) -> Batch {
        self.spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default()
    }

    /// Lets go of what the batch refers to.
    pub fn recycle(&self, mut batch: Batch) {
        if batch.bytes() < KEPT_BATCH_BYTES {
            batch.clear();
            let _ = self.spare.lock().map(|mut spare| spare.push(batch));
        }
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
