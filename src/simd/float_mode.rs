//! Keeps the host's floating-point settings out of our arithmetic.

/// While this lives, the thread rounds to nearest, traps on nothing and flushes denormals to zero.
pub struct FloatMode {
    /// What to restore, if the mode was changed.
    host: Option<register::Saved>,
}

impl FloatMode {
    #[inline(always)]
    #[must_use]
    pub fn enter() -> Self {
        Self { host: register::change_to(register::OURS) }
    }

    /// Leaves the C library's default mode alone, which is much cheaper: for a little scalar arithmetic.
    #[inline(always)]
    #[must_use]
    pub fn ensure_quiet() -> Self {
        Self { host: register::change_to(register::DEFAULT) }
    }
}

impl Drop for FloatMode {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(host) = self.host {
            register::restore(host);
        }
    }
}

/// Makes a value fit for a choice between it and another, such as a minimum.
#[inline(always)]
pub fn comparable(value: f32) -> f32 {
    comparing_factor().map_or(value, |one| value * one)
}

/// x86's minimum and maximum flush denormals, and treat all NaNs alike. On aarch64 a choice flushes nothing, and the
/// compiler may turn it into an instruction that lets a signalling NaN through. A product with this mends both. It
/// is one, but the compiler must not know.
#[inline(always)]
pub(crate) fn comparing_factor() -> Option<f32> {
    #[cfg(target_arch = "aarch64")]
    {
        let mut one = 1.0;
        // SAFETY: there is no instruction.
        unsafe {
            std::arch::asm!("/* {0:s} */", inout(vreg) one, options(pure, nomem, nostack, preserves_flags))
        };
        Some(one)
    }
    #[cfg(not(target_arch = "aarch64"))]
    None
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod register {
    use std::arch::asm;

    pub type Saved = u32;

    /// All exceptions masked, flush to zero, denormals are zero.
    pub const OURS: u32 = 0x9FC0;
    pub const DEFAULT: u32 = 0x1F80;
    const STICKY_FLAGS: u32 = 0x3F;

    #[inline(always)]
    pub fn change_to(wanted: u32) -> Option<Saved> {
        let mut host = OURS;
        // SAFETY: stores four bytes into `host`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut host, options(nostack, preserves_flags)) };
        (host & !STICKY_FLAGS != wanted).then(|| {
            restore(wanted | host & STICKY_FLAGS);
            host
        })
    }

    #[inline(always)]
    pub fn restore(mode: Saved) {
        // SAFETY: the value is ours or one that the register held, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// The controls and the sticky flags, which have a register each.
    pub type Saved = [u64; 2];

    /// Flush to zero. The clear bits also choose IEEE's 16-bit floats, and NaNs that keep their payload.
    pub const OURS: u64 = 1 << 24;
    pub const DEFAULT: u64 = 0;

    #[inline(always)]
    pub fn change_to(wanted: u64) -> Option<Saved> {
        let (controls, flags);
        // SAFETY: the registers are the thread's own, and `wanted` sets no reserved bit.
        unsafe {
            asm!("mrs {}, fpcr", out(reg) controls, options(nostack, preserves_flags));
            if controls == wanted {
                return None;
            }
            asm!("mrs {}, fpsr", "msr fpcr, {}", out(reg) flags, in(reg) wanted, options(nostack));
        }
        Some([controls, flags])
    }

    #[inline(always)]
    pub fn restore([controls, flags]: Saved) {
        // SAFETY: the registers held these values.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) controls, in(reg) flags, options(nostack)) };
    }
}

/// Elsewhere the host's mode stays.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Saved = std::convert::Infallible;

    pub const OURS: u32 = 1;
    pub const DEFAULT: u32 = 0;

    pub fn change_to(_: u32) -> Option<Saved> {
        None
    }

    pub fn restore(_: Saved) {}
}
