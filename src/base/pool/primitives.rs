//! What the pool's hand-offs are made of. With the feature `loom`, `model.rs` stands in for this.

use std::cell::Cell;
pub use std::sync::atomic::{AtomicBool, AtomicUsize, fence};
pub use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

pub use crossbeam_queue::SegQueue as Queue;

pub use super::process::thread_count;
pub use crate::thread::spawn;

/// Waking a thread takes about as long as this, so a worker looks for more work before it sleeps.
const PATIENCE: Duration = Duration::from_micros(200);

thread_local!(static NUMBER: Cell<usize> = const { Cell::new(0) });

/// Workers count from 1, and every other thread is 0.
pub fn thread_number() -> usize {
    NUMBER.get()
}

pub fn set_thread_number(number: usize) {
    NUMBER.set(number);
}

/// For a worker with nothing to do. Returns false when it is time to sleep.
pub fn look_for_work(has_task: impl Fn() -> bool) -> bool {
    poll(has_task, PATIENCE)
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
