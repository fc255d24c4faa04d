//! The swap interval. Nothing tells us of a vertical retrace, so a clock of 60 Hz stands in for it.

use parking_lot::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

const RETRACE: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// No swap waits for more than a second.
pub const MAX_INTERVAL: u32 = 60;

/// Paces nothing until the program asks.
#[derive(Default)]
pub struct Pacer {
    interval: AtomicU32,
    last_swap: Mutex<Option<Instant>>,
}

impl Pacer {
    pub fn interval(&self) -> u32 {
        self.interval.load(Relaxed)
    }

    pub fn set_interval(&self, interval: u32) {
        self.interval.store(interval.min(MAX_INTERVAL), Relaxed);
    }

    pub fn paces(&self) -> bool {
        // The variable is Mesa's, and benchmarks set it.
        self.interval() > 0 && std::env::var_os("vblank_mode").is_none_or(|mode| mode != "0")
    }

    pub fn wait(&self) {
        if self.paces() {
            std::thread::sleep(self.delay_at(Instant::now()));
        }
    }

    /// A late frame is not held for the next retrace, since nothing would tear.
    fn delay_at(&self, now: Instant) -> Duration {
        let mut last = self.last_swap.lock();
        let due = last.map_or(now, |last| now.max(last + RETRACE * self.interval()));
        *last = Some(due);
        due - now
    }
}

#[test]
fn early_swaps_wait_out_the_interval_and_late_ones_earn_no_credit() {
    let (pacer, start) = (Pacer::default(), Instant::now());
    pacer.set_interval(2);
    let delays = [0, 1, 2, 20, 21].map(|retraces| pacer.delay_at(start + RETRACE * retraces));
    assert_eq!(delays, [0, 1, 2, 0, 1].map(|retraces| RETRACE * retraces));
}
