//! The graph of tasks, written down to predict a program's speed on more cores than there are.
//!
//! No worker starts meanwhile. The work is cut up as for `thread_count` threads, and the caller does each piece when
//! it needs the result. `bench/task_graph.py` reads the lines: nanoseconds since the last, an event, and its task.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Mutex;
use std::time::Instant;

use once_cell::race::OnceBox;

use crate::setting::{Setting, is_privileged};

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// Any thread could take the task from here on.
    Offer,
    /// What follows, up to the matching `End`, is the task.
    Begin,
    End,
    /// The task that has begun can only do so after this one.
    After,
    Wait,
    /// These start, part and end the turns of a loop.
    Fork,
    Turn,
    Join,
    /// The program has waited for everything, as it may once a frame.
    Finish,
}

struct Log {
    file: BufWriter<File>,
    resumed: Instant,
}

#[inline]
fn log() -> &'static Option<Mutex<Log>> {
    static LOG: OnceBox<Option<Mutex<Log>>> = OnceBox::new();
    static PATH: Setting = Setting::new("FERROGL_TASK_LOG", "a file that can be written");
    LOG.get_or_init(|| {
        let file = if is_privileged() { None } else { PATH.read(|path| File::create(path).ok()) };
        Box::new(file.map(|file| Mutex::new(Log { file: BufWriter::new(file), resumed: Instant::now() })))
    })
}

#[inline]
pub fn is_on() -> bool {
    log().is_some()
}

/// A task is known by its address.
#[inline]
pub fn note<T>(event: Event, task: &T) {
    if let Some(log) = log() {
        write(log, event, std::ptr::from_ref(task).addr());
    }
}

#[cold]
fn write(log: &Mutex<Log>, event: Event, task: usize) {
    let paused = Instant::now();
    // Only a program that draws on one thread makes a log that can be read.
    let Ok(mut log) = log.try_lock() else { return };
    let elapsed = (paused - log.resumed).as_nanos();
    let _ = writeln!(log.file, "{elapsed} {event:?} {task}");
    if matches!(event, Event::Finish) {
        let _ = log.file.flush();
    }
    log.resumed = Instant::now();
}
