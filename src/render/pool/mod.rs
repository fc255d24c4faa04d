//! The worker threads that all contexts share.
//!
//! Whoever submits a task can also run it, so nothing depends on a worker ever starting.

mod parallel;
mod process;

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ferrogl_simd::FloatMode;
pub use parallel::{Invitation, Threads, for_each_index, for_each_index_inviting};
pub use process::thread_count;

/// Waking a thread takes about as long as this, so a worker looks for more work before it sleeps.
const PATIENCE: Duration = Duration::from_micros(200);

pub trait Task: Send + Sync {
    fn run(&self);
}

#[derive(Default)]
struct Pool {
    state: Mutex<State>,
    wake: Condvar,
    /// The queue's length, for polling without the lock.
    queued: AtomicUsize,
    running: AtomicUsize,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Arc<dyn Task>>,
    workers: usize,
    sleepers: usize,
    cannot_spawn: bool,
    forks_under_way: usize,
}

/// Leaked, and replaced in the child of a `fork`, where its threads do not exist.
static POOL: AtomicPtr<Pool> = AtomicPtr::new(std::ptr::null_mut());

/// Offers a task to up to `copies` workers. Returns false if there are none.
pub fn offer(task: Arc<dyn Task>, copies: usize) -> bool {
    let copies = copies.min(thread_count() - 1);
    copies > 0 && Pool::get().offer(&task, copies)
}

/// Whether there are workers, and they have taken up all but the latest task.
pub fn keeps_up() -> bool {
    Pool::existing().map(Pool::lock).is_some_and(|state| state.workers > 0 && state.queue.len() <= 1)
}

/// Waits for work that another thread has under way.
pub fn wait_until(done: impl Fn() -> bool) {
    while !poll(&done, 10 * PATIENCE) {
        std::thread::sleep(PATIENCE);
    }
}

/// Yields between looks, so that other processes lose little when cores are short.
fn poll(done: impl Fn() -> bool, patience: Duration) -> bool {
    let mut start = None;
    loop {
        for _ in 0..32 {
            if done() {
                return true;
            }
            std::hint::spin_loop();
        }
        if start.get_or_insert_with(Instant::now).elapsed() > patience {
            return false;
        }
        std::thread::yield_now();
    }
}

impl Pool {
    fn existing() -> Option<&'static Self> {
        // SAFETY: the pointer is null or a leaked box.
        unsafe { POOL.load(Ordering::Acquire).as_ref() }
    }

    fn get() -> &'static Self {
        loop {
            if let Some(pool) = Self::existing() {
                return pool;
            }
            process::watch_forks();
            let pool = Box::into_raw(Box::default());
            let _ = POOL.compare_exchange(std::ptr::null_mut(), pool, Ordering::AcqRel, Ordering::Acquire);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn offer(&'static self, task: &Arc<dyn Task>, copies: usize) -> bool {
        let mut state = self.lock();
        let wanted =
            (state.queue.len() + self.running.load(Ordering::Relaxed) + copies).min(thread_count() - 1);
        while state.workers < wanted && !state.cannot_spawn {
            match process::spawn(move || self.work()) {
                Ok(()) => state.workers += 1,
                Err(_) => state.cannot_spawn = true,
            }
        }
        let copies = copies.min(state.workers);
        state.queue.extend(std::iter::repeat_n(task, copies).cloned());
        self.queued.store(state.queue.len(), Ordering::Release);
        let sleepers = state.sleepers;
        drop(state);
        match copies.min(sleepers) {
            0 => {}
            1 => self.wake.notify_one(),
            _ => self.wake.notify_all(),
        }
        copies > 0
    }

    fn work(&self) {
        let _mode = FloatMode::enter();
        loop {
            let task = self.next_task();
            let _ = catch_unwind(AssertUnwindSafe(move || task.run()));
            self.running.fetch_sub(1, Ordering::Release);
        }
    }

    fn next_task(&self) -> Arc<dyn Task> {
        loop {
            let found = poll(|| self.queued.load(Ordering::Acquire) > 0, PATIENCE);
            let mut state = self.lock();
            if state.forks_under_way == 0
                && let Some(task) = state.queue.pop_front()
            {
                self.queued.store(state.queue.len(), Ordering::Release);
                self.running.fetch_add(1, Ordering::Relaxed);
                return task;
            }
            if !found || state.forks_under_way > 0 {
                state.sleepers += 1;
                self.wake.wait(state).unwrap_or_else(PoisonError::into_inner).sleepers -= 1;
            }
        }
    }
}
