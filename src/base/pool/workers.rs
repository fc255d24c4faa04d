//! The workers, their queue of tasks, and what becomes of both at a `fork`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{self, AtomicPtr, Ordering};
use std::sync::{Arc, PoisonError};

use crossbeam_utils::CachePadded;

use super::log;
use super::primitives::{
    AtomicBool, AtomicUsize, Condvar, Mutex, Queue, fence, look_for_work, set_thread_number, spawn,
    thread_count,
};
use crate::memory::has_reserve;

pub trait Task: Send + Sync {
    fn run(&self);
}

/// No lock lies between offering a task and a worker that is awake.
#[derive(Default)]
struct Pool {
    queue: Queue<Arc<dyn Task>>,
    running: CachePadded<AtomicUsize>,
    workers: AtomicUsize,
    cannot_spawn: AtomicBool,
    hiring: Mutex<()>,
    forks_under_way: AtomicUsize,
    /// Those that nobody has called yet. It changes only under the lock of `calls`.
    sleepers: AtomicUsize,
    /// How many sleepers are to get up.
    calls: Mutex<usize>,
    wake: Condvar,
}

/// Leaked, and replaced in the child of a `fork`, where its threads do not exist.
static POOL: AtomicPtr<Pool> = AtomicPtr::new(std::ptr::null_mut());

/// Counts the forks that lie between the first process and this one.
static GENERATION: atomic::AtomicUsize = atomic::AtomicUsize::new(0);

/// Tasks that were offered in an earlier generation will never be taken.
pub fn generation() -> usize {
    GENERATION.load(Ordering::Relaxed)
}

/// Starts the first worker if need be, and returns whether there is one.
pub fn has_workers() -> bool {
    thread_count() > 1 && Pool::get().hire(|| 1) > 0
}

/// Offers a task to up to `copies` workers. Returns false if there are none.
pub fn offer(task: Arc<dyn Task>, copies: usize) -> bool {
    let copies = copies.min(thread_count() - 1);
    copies > 0 && Pool::get().offer(task, copies)
}

/// Whether there are workers, and they have taken up all but the latest task.
pub fn keeps_up() -> bool {
    Pool::existing().is_some_and(|pool| pool.workers.load(Ordering::Relaxed) > 0 && pool.queue.len() <= 1)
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

    /// Returns how many workers there are.
    fn hire(&'static self, wanted: impl FnOnce() -> usize) -> usize {
        let (workers, most) = (|| self.workers.load(Ordering::SeqCst), thread_count() - 1);
        if workers() == most || log::is_on() {
            return workers();
        }
        let wanted = wanted().min(most);
        // Their stacks would use up a reserve that has been given up.
        let lacks = || workers() < wanted && !self.cannot_spawn.load(Ordering::Relaxed) && has_reserve();
        let _hiring = lacks().then(|| self.hiring.lock());
        while lacks() {
            let number = workers() + 1;
            match spawn(move || self.work(number)) {
                Ok(()) => self.workers.store(number, Ordering::SeqCst),
                Err(_) => self.cannot_spawn.store(true, Ordering::Relaxed),
            }
        }
        workers()
    }

    fn demand(&self) -> usize {
        // A worker counts as running before it takes a task, so in this order none is missed.
        self.queue.len() + self.running.load(Ordering::SeqCst)
    }

    fn offer(&'static self, task: Arc<dyn Task>, copies: usize) -> bool {
        let copies = copies.min(self.hire(|| self.demand() + copies));
        std::iter::repeat_n(task, copies).for_each(|task| self.queue.push(task));
        self.call_sleepers();
        copies > 0
    }

    /// Wakes a few if those that are awake are not enough. Each of them does the same, so that no thread pays for all.
    fn call_sleepers(&self) {
        const MOST_CALLS: usize = 3;
        fence(Ordering::SeqCst);
        let sleepers = self.sleepers.load(Ordering::SeqCst);
        if sleepers == 0 {
            return;
        }
        let wanted = (self.demand() + sleepers).saturating_sub(self.workers.load(Ordering::SeqCst));
        if wanted > 0 {
            let mut calls = self.calls.lock().unwrap_or_else(PoisonError::into_inner);
            let count = wanted.min(MOST_CALLS).min(self.sleepers.load(Ordering::Relaxed));
            self.sleepers.fetch_sub(count, Ordering::SeqCst);
            *calls += count;
            drop(calls);
            (0..count).for_each(|_| self.wake.notify_one());
        }
    }

    fn has_task(&self) -> bool {
        !self.queue.is_empty() && self.forks_under_way.load(Ordering::SeqCst) == 0
    }

    fn work(&self, number: usize) {
        set_thread_number(number);
        loop {
            while !look_for_work(|| self.has_task()) {
                self.sleep();
            }
            self.running.fetch_add(1, Ordering::SeqCst);
            // Either this sees a `fork` that is under way, or that sees this.
            fence(Ordering::SeqCst);
            while self.has_task()
                && let Some(task) = self.queue.pop()
            {
                self.call_sleepers();
                let _ = catch_unwind(AssertUnwindSafe(move || task.run()));
            }
            self.running.fetch_sub(1, Ordering::SeqCst);
        }
    }

    fn sleep(&self) {
        let mut calls = self.calls.lock().unwrap_or_else(PoisonError::into_inner);
        self.sleepers.fetch_add(1, Ordering::SeqCst);
        // Either this sees a task that is being offered, or `call_sleepers` sees this.
        fence(Ordering::SeqCst);
        if self.has_task() {
            self.sleepers.fetch_sub(1, Ordering::SeqCst);
        } else {
            while *calls == 0 {
                calls = self.wake.wait(calls).unwrap_or_else(PoisonError::into_inner);
            }
            *calls -= 1;
        }
    }
}

#[cfg(unix)]
pub(super) mod fork {
    use std::cell::Cell;
    use std::sync::atomic::Ordering;

    use super::{GENERATION, POOL, Pool};
    use crate::pool::primitives::{fence, wait_until};

    thread_local!(static PAUSED: Cell<Option<&'static Pool>> = const { Cell::new(None) });

    /// Lets running tasks end, so that the child inherits none half done.
    pub extern "C" fn before() {
        PAUSED.set(Pool::existing());
        if let Some(pool) = PAUSED.get() {
            pool.forks_under_way.fetch_add(1, Ordering::SeqCst);
            fence(Ordering::SeqCst);
            wait_until(|| pool.running.load(Ordering::SeqCst) == 0);
        }
    }

    pub extern "C" fn in_parent() {
        if let Some(pool) = PAUSED.take() {
            pool.forks_under_way.fetch_sub(1, Ordering::SeqCst);
            pool.call_sleepers();
        }
    }

    pub extern "C" fn in_child() {
        GENERATION.fetch_add(1, Ordering::Relaxed);
        POOL.store(std::ptr::null_mut(), Ordering::Release);
    }
}
