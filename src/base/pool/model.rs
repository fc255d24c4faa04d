//! Stands in for `primitives.rs`, so that `loom` can try the pool's hand-offs in every order that memory allows.

use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::Relaxed;

pub use loom::sync::atomic::{AtomicBool, AtomicUsize, fence};
pub use loom::sync::{Condvar, Mutex, MutexGuard};

// One of the system's threads runs all of a model's.
thread_local!(pub static THREADS: Cell<usize> = const { Cell::new(1) });

loom::thread_local! {
    static NUMBER: Cell<usize> = Cell::new(0);
    pub static IS_DISMISSED: Cell<bool> = Cell::new(false);
}

pub fn thread_count() -> usize {
    THREADS.get()
}

pub fn thread_number() -> usize {
    NUMBER.with(Cell::get)
}

pub fn set_thread_number(number: usize) {
    NUMBER.with(|own| own.set(number));
}

struct Dismissal;

pub fn spawn(work: impl FnOnce() + 'static) -> std::io::Result<()> {
    loom::thread::spawn(|| match catch_unwind(AssertUnwindSafe(work)) {
        Err(cause) if !cause.is::<Dismissal>() => resume_unwind(cause),
        _ => {}
    });
    Ok(())
}

/// A model's threads must end, and a worker has no other way out.
pub fn look_for_work(has_task: impl Fn() -> bool) -> bool {
    if IS_DISMISSED.with(Cell::get) {
        resume_unwind(Box::new(Dismissal));
    }
    has_task()
}

pub fn wait_until(done: impl Fn() -> bool) {
    while !done() {
        loom::thread::yield_now();
    }
}

/// Like the real one, it orders only what goes through it. A look at its length may be stale.
pub struct Queue<T> {
    items: Mutex<VecDeque<T>>,
    length: AtomicUsize,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self { items: Mutex::default(), length: AtomicUsize::default() }
    }
}

impl<T> Queue<T> {
    pub fn push(&self, item: T) {
        self.change(|items| items.push_back(item));
    }

    pub fn pop(&self) -> Option<T> {
        self.change(VecDeque::pop_front)
    }

    pub fn len(&self) -> usize {
        self.length.load(Relaxed)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn change<R>(&self, change: impl FnOnce(&mut VecDeque<T>) -> R) -> R {
        let mut items = self.items.lock().unwrap();
        let result = change(&mut items);
        self.length.store(items.len(), Relaxed);
        result
    }
}
