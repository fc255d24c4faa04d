//! A loop whose turns are shared among the threads.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

use super::log::{self, Event};
use super::primitives::{AtomicUsize, Mutex, thread_count, thread_number, wait_until};
use super::workers::{Task, offer};
use crate::memory::has_reserve;

/// Each thread starts on a share of its own, so that it meets the same tiles frame after frame and
/// finds them in its cache.
#[repr(align(64))]
struct Share {
    next: AtomicUsize,
    end: usize,
}

/// A borrowed closure. It dangles once the loop has ended, while workers may still hold the task.
struct Body(*const (dyn Fn(usize) + Sync));

// SAFETY: the closure is `Sync`, and is only ever shared.
unsafe impl Send for Body {}
// SAFETY: as above.
unsafe impl Sync for Body {}

struct Loop {
    body: Body,
    shares: Vec<Share>,
    finished: AtomicUsize,
    /// The payload of the first call that unwound.
    failure: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Loop {
    /// Takes turns until none is left, or else until `has_time` says no after one. Returns whether none is left.
    fn join(&self, has_time: &dyn Fn() -> bool) -> bool {
        let mut finished = 0;
        let (before, after) = self.shares.split_at(thread_number() % self.shares.len());
        let mut claims = after.iter().chain(before).flat_map(|share| {
            let indices = std::iter::repeat_with(|| share.next.fetch_add(1, Ordering::Relaxed));
            indices.take_while(|&index| index < share.end)
        });
        let is_exhausted = claims.all(|index| {
            // SAFETY: `for_each_index` lends the closure until every claimed index has been counted as finished.
            let body = unsafe { &*self.body.0 };
            if let Err(cause) = catch_unwind(AssertUnwindSafe(|| body(index))) {
                self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
            }
            finished += 1;
            has_time()
        });
        self.finished.fetch_add(finished, Ordering::Release);
        is_exhausted
    }
}

impl Task for Loop {
    fn run(&self) {
        // Each thread's working memory would come out of a reserve that has been given up.
        if has_reserve() {
            self.join(&has_reserve);
        }
    }
}

/// Lets a thread that is not a worker take turns of a loop that another has started.
#[derive(Default)]
pub struct Invitation(Mutex<Option<Arc<Loop>>>);

impl Invitation {
    /// Does nothing if no loop is under way.
    pub(super) fn accept(&self, has_time: &dyn Fn() -> bool) {
        let work = self.0.try_lock().ok().and_then(|mut work| work.take());
        if let Some(unfinished) = work.filter(|work| !work.join(has_time))
            && let Ok(mut place) = self.0.lock()
        {
            place.get_or_insert(unfinished);
        }
    }
}

/// Calls `body` once for each index below `count`, and returns when all calls have.
pub fn for_each_index(count: usize, invitation: Option<&Invitation>, body: &(dyn Fn(usize) + Sync)) {
    let threads = thread_count().min(count);
    if threads <= 1 {
        return (0..count).for_each(body);
    }
    if log::is_on() {
        return log_turns(count, body);
    }
    let share = |i| Share { next: AtomicUsize::new(count * i / threads), end: count * (i + 1) / threads };
    let work = Arc::new(Loop {
        // SAFETY: only the lifetime in a raw pointer's type changes.
        body: Body(unsafe {
            std::mem::transmute::<*const (dyn Fn(usize) + Sync + '_), *const (dyn Fn(usize) + Sync)>(body)
        }),
        shares: (0..threads).map(share).collect(),
        finished: AtomicUsize::new(0),
        failure: Mutex::default(),
    });
    if let Some(Ok(mut invitation)) = invitation.map(|invitation| invitation.0.lock()) {
        *invitation = Some(work.clone());
    }
    offer(work.clone(), threads - 1);
    work.join(&|| true);
    wait_until(|| work.finished.load(Ordering::Acquire) == count);
    let failure = work.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(cause) = failure {
        resume_unwind(cause);
    }
}

#[cold]
fn log_turns(count: usize, body: &dyn Fn(usize)) {
    log::note(Event::Fork, &count);
    for index in 0..count {
        body(index);
        log::note(if index + 1 < count { Event::Turn } else { Event::Join }, &count);
    }
}
