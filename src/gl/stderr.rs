//! What `FERROGL_DEBUG` prints. Nothing here waits for a lock, which a `fork` could have left held.

use ferrogl_base::is_debugging;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::ffi::CStr;
use std::io::Write;

/// Beyond this many different lines, no new ones are printed.
const MAX_LINES: usize = 1000;

fn write_line(text: std::fmt::Arguments) {
    // A closed standard error must not disturb the host.
    let _ = std::io::stderr().write_all(format!("ferrogl: {text}\n").as_bytes());
}

/// Prints a line under `FERROGL_DEBUG`. Repeats are counted, and reported at each power of ten from 1000.
pub fn print(text: String) {
    static COUNTS: Mutex<BTreeMap<String, u64>> = Mutex::new(BTreeMap::new());
    if !is_debugging() {
        return;
    }
    let attempt = |_| {
        COUNTS.try_lock().or_else(|| {
            std::thread::yield_now();
            None
        })
    };
    let Some(mut counts) = (0..1000).find_map(attempt) else { return write_line(format_args!("{text}")) };
    if let Some(count) = counts.get_mut(&text) {
        *count += 1;
        if *count >= 1000 && 10u64.pow(count.ilog10()) == *count {
            write_line(format_args!("{count} times so far: {}", text.split(':').next().unwrap_or_default()));
        }
    } else if counts.len() < MAX_LINES {
        write_line(format_args!("{text}"));
        counts.insert(text, 1);
        if counts.len() == MAX_LINES {
            write_line(format_args!("after {MAX_LINES} different messages, only KHR_debug hears new ones"));
        }
    }
}

pub fn report_no_context(command: &CStr) {
    if is_debugging() {
        print(format!("{}: ignored, because this thread has no current context", command.to_string_lossy()));
    }
}
