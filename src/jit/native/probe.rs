//! Whether there can be machine code.

use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use ferrogl_simd::Level;

use super::assembler::Assembler;
use super::memory::Executable;
use super::target::Target;

const UNTRIED: u8 = 0;
const TRYING: u8 = 1;
const UNAVAILABLE: u8 = 2;
const AVAILABLE: u8 = 3;

impl Target {
    /// None if the instruction set is too old, or the host refuses executable memory.
    pub fn of(level: Level) -> Option<Self> {
        let target = Self { vector_bytes: level.register_bytes() };
        (target.vector_bytes >= 32 && is_available(target)).then_some(target)
    }
}

/// One thread tries, so a host that refuses is asked once. That also has the encoder make its tables, under locks
/// that a `fork` could leave held: the child waits for a while, and then does without.
fn is_available(target: Target) -> bool {
    static STATE: AtomicU8 = AtomicU8::new(UNTRIED);
    let change = |from, to| STATE.compare_exchange(from, to, Ordering::Relaxed, Ordering::Relaxed).is_ok();
    if change(UNTRIED, TRYING) {
        let works = Executable::new(&Assembler::new(target).finish().0).is_some();
        STATE.store(if works { AVAILABLE } else { UNAVAILABLE }, Ordering::Relaxed);
    }
    for _ in (0..500).take_while(|_| STATE.load(Ordering::Relaxed) == TRYING) {
        std::thread::sleep(Duration::from_millis(1));
    }
    !change(TRYING, UNAVAILABLE) && STATE.load(Ordering::Relaxed) == AVAILABLE
}
