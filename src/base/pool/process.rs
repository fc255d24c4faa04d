//! How the pool fits into the host's process: the thread count and `fork`.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::processors;
use crate::setting::Setting;

const MAX_THREADS: usize = 256;

/// The threads that render, the caller's included.
pub fn thread_count() -> usize {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    if COUNT.load(Ordering::Relaxed) == 0 {
        let allowed = || processors::allowed().min(MAX_THREADS);
        COUNT.store(count_from_environment().unwrap_or_else(allowed), Ordering::Relaxed);
    }
    COUNT.load(Ordering::Relaxed)
}

fn count_from_environment() -> Option<usize> {
    static THREADS: Setting = Setting::new("FERROGL_THREADS", "a number from 1 to 256");
    static MESA_THREADS: Setting = Setting::new("LP_NUM_THREADS", "a number");
    let ours = THREADS.read(|text| text.parse().ok().filter(|count| (1..=MAX_THREADS).contains(count)));
    // There, 0 leaves all work to the calling thread, as 1 does here.
    ours.or_else(|| {
        MESA_THREADS.read(|text| text.parse().ok()).map(|count: usize| count.clamp(1, MAX_THREADS))
    })
}

#[cfg(unix)]
pub fn watch_forks([before, in_parent, in_child]: [extern "C" fn(); 3]) {
    static WATCHING: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
    if !WATCHING.swap(true, Ordering::Relaxed) {
        // SAFETY: the handlers stay mapped, because the library is never unloaded.
        unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
    }
}
