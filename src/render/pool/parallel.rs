//! A loop whose turns are shared among the threads.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Task, offer, thread_count, wait_until};

/// Each thread starts on a share of its own, so that it meets the same tiles frame after frame and
/// finds them in its cache.
#[repr(align(64))]
struct Share {
    next: AtomicUsize,
    end: usize,
}

struct Loop {
    /// Called only for an index that has been claimed, which keeps `for_each_index_inviting` from returning.
    body: &'static (dyn Fn(usize) + Sync),
    shares: Vec<Share>,
    joined: AtomicUsize,
    finished: AtomicUsize,
    /// The payload of the first call that unwound.
    failure: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Loop {
    fn work_from(&self, first: usize) {
        let mut finished = 0;
        let (before, after) = self.shares.split_at(first % self.shares.len());
        for share in after.iter().chain(before) {
            let claims = std::iter::repeat_with(|| share.next.fetch_add(1, Ordering::Relaxed));
            for index in claims.take_while(|&index| index < share.end) {
                if let Err(cause) = catch_unwind(AssertUnwindSafe(|| (self.body)(index))) {
                    self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
                }
                finished += 1;
            }
        }
        self.finished.fetch_add(finished, Ordering::Release);
    }
}

impl Task for Loop {
    fn run(&self) {
        self.work_from(self.joined.fetch_add(1, Ordering::Relaxed));
    }
}

/// Lets a thread that is not a worker take turns of a loop that another has started.
#[derive(Default)]
pub struct Invitation(Mutex<Option<Arc<Loop>>>);

impl Invitation {
    /// Does nothing if the loop has yet to start.
    pub fn accept(&self) {
        let work = self.0.try_lock().ok().and_then(|mut work| work.take());
        work.inspect(|work| work.run());
    }
}

/// Calls `body` once for each index below `count`, and returns when all calls have.
pub fn for_each_index(count: usize, body: &(dyn Fn(usize) + Sync)) {
    for_each_index_inviting(count, None, body);
}

pub fn for_each_index_inviting(count: usize, invitation: Option<&Invitation>, body: &(dyn Fn(usize) + Sync)) {
    let threads = thread_count().min(count);
    if threads <= 1 {
        return (0..count).for_each(body);
    }
    let share = |i| Share { next: AtomicUsize::new(count * i / threads), end: count * (i + 1) / threads };
    let work = Arc::new(Loop {
        // SAFETY: see the field. This function neither returns nor unwinds before every call has ended.
        body: unsafe {
            std::mem::transmute::<&(dyn Fn(usize) + Sync), &'static (dyn Fn(usize) + Sync)>(body)
        },
        shares: (0..threads).map(share).collect(),
        joined: AtomicUsize::new(1),
        finished: AtomicUsize::new(0),
        failure: Mutex::default(),
    });
    if let Some(Ok(mut invitation)) = invitation.map(|invitation| invitation.0.lock()) {
        *invitation = Some(work.clone());
    }
    offer(work.clone(), threads - 1);
    work.work_from(0);
    wait_until(|| work.finished.load(Ordering::Acquire) == count);
    let failure = work.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(cause) = failure {
        resume_unwind(cause);
    }
}

/// All the rendering threads, for work on images.
pub struct Threads;

impl ferrogl_image::Workers for Threads {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        let _mode = ferrogl_simd::FloatMode::enter();
        for_each_index(count, job);
    }
}
