//! The workers, their queue of tasks, and what becomes of both at a `fork`.

use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::process::thread_count;
use crate::thread;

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

/// Counts the forks that lie between the first process and this one.
static GENERATION: AtomicUsize = AtomicUsize::new(0);

/// Tasks that were offered in an earlier generation will never be taken.
pub fn generation() -> usize {
    GENERATION.load(Ordering::Relaxed)
}

thread_local!(static NUMBER: Cell<usize> = const { Cell::new(0) });

/// Workers count from 1, and every other thread is 0.
pub fn thread_number() -> usize {
    NUMBER.get()
}

/// Starts the first worker if need be, and returns whether there is one.
pub fn has_workers() -> bool {
    thread_count() > 1 && {
        let pool = Pool::get();
        let mut state = pool.lock();
        pool.hire(&mut state, 1);
        state.workers > 0
    }
}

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
            #[cfg(unix)]
            super::process::watch_forks([fork::before, fork::in_parent, fork::in_child]);
            let pool = Box::into_raw(Box::default());
            let _ = POOL.compare_exchange(std::ptr::null_mut(), pool, Ordering::AcqRel, Ordering::Acquire);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hire(&'static self, state: &mut State, wanted: usize) {
        while state.workers < wanted && !state.cannot_spawn {
            let number = state.workers + 1;
            match thread::spawn(move || self.work(number)) {
                Ok(()) => state.workers += 1,
                Err(_) => state.cannot_spawn = true,
            }
        }
    }

    fn offer(&'static self, task: &Arc<dyn Task>, copies: usize) -> bool {
        let mut state = self.lock();
        let wanted =
            (state.queue.len() + self.running.load(Ordering::Relaxed) + copies).min(thread_count() - 1);
        self.hire(&mut state, wanted);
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

    fn work(&self, number: usize) {
        NUMBER.set(number);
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

#[cfg(unix)]
mod fork {
    use std::cell::Cell;
    use std::sync::atomic::Ordering;

    use super::{GENERATION, POOL, Pool, wait_until};

    thread_local!(static PAUSED: Cell<Option<&'static Pool>> = const { Cell::new(None) });

    /// Lets running tasks end, so that the child inherits none half done.
    pub extern "C" fn before() {
        PAUSED.set(Pool::existing());
        if let Some(pool) = PAUSED.get() {
            pool.lock().forks_under_way += 1;
            wait_until(|| pool.running.load(Ordering::Acquire) == 0);
        }
    }

    pub extern "C" fn in_parent() {
        if let Some(pool) = PAUSED.take() {
            pool.lock().forks_under_way -= 1;
            pool.wake.notify_all();
        }
    }

    pub extern "C" fn in_child() {
        GENERATION.fetch_add(1, Ordering::Relaxed);
        POOL.store(std::ptr::null_mut(), Ordering::Release);
    }
}
