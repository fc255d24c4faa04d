//! Keeps the host's floating-point settings out of our arithmetic.

/// While this lives, the thread rounds to nearest, traps on nothing and flushes denormals to zero.
pub struct FloatMode {
    /// What to restore, if the mode was changed.
    host: Option<u32>,
}

/// All exceptions masked, flush to zero, denormals are zero.
const OURS: u32 = 0x9FC0;
const DEFAULT: u32 = 0x1F80;
const STICKY_FLAGS: u32 = 0x3F;

impl FloatMode {
    #[inline(always)]
    #[must_use]
    pub fn enter() -> Self {
        Self::enter_unless(OURS)
    }

    /// Leaves the C library's default mode alone, which is much cheaper: for a little scalar arithmetic.
    #[inline(always)]
    #[must_use]
    pub fn ensure_quiet() -> Self {
        Self::enter_unless(DEFAULT)
    }

    #[inline(always)]
    fn enter_unless(wanted: u32) -> Self {
        let host = Some(read()).filter(|host| host & !STICKY_FLAGS != wanted);
        if let Some(host) = host {
            write(wanted | host & STICKY_FLAGS);
        }
        Self { host }
    }
}

impl Drop for FloatMode {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(host) = self.host {
            write(host);
        }
    }
}

#[inline(always)]
fn read() -> u32 {
    #[allow(unused_mut, reason = "only x86 has a register to read")]
    let mut mode = OURS;
    // SAFETY: stores four bytes into `mode`.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    unsafe {
        std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags));
    }
    mode
}

#[inline(always)]
fn write(_mode: u32) {
    // SAFETY: the value is ours or one that the register held, so no reserved bit is set.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    unsafe {
        std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const _mode, options(nostack));
    }
}
