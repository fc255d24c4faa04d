//! Which instruction set to use.

use std::sync::atomic::{AtomicU8, Ordering};

use crate::{Isa, Setting, dispatch};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Baseline = 1,
    Avx2,
    Avx512,
}

/// A level found on first use. Not a lock, which a `fork` could leave held.
struct Cached(AtomicU8);

impl Cached {
    #[inline(always)]
    fn get(&self, find: fn() -> Level) -> Level {
        match self.0.load(Ordering::Relaxed) {
            1 => Level::Baseline,
            2 => Level::Avx2,
            3 => Level::Avx512,
            _ => self.set(find()),
        }
    }

    #[cold]
    fn set(&self, level: Level) -> Level {
        self.0.store(level as u8, Ordering::Relaxed);
        level
    }
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Baseline, Self::Avx2, Self::Avx512];

    /// The best that the processor has and `FERROGL_SIMD` allows.
    #[inline(always)]
    pub fn selected() -> Self {
        static SELECTED: Cached = Cached(AtomicU8::new(0));
        SELECTED.get(|| Self::from_environment().usable())
    }

    /// This level, or the best below it that the processor has.
    #[inline(always)]
    pub fn usable(self) -> Self {
        static BEST: Cached = Cached(AtomicU8::new(0));
        self.min(BEST.get(Self::detect))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Baseline => "baseline",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    fn from_environment() -> Self {
        static SIMD: Setting = Setting::new("FERROGL_SIMD", "avx512, avx2 or baseline");
        SIMD.read(|text| Self::ALL.into_iter().find(|level| text.eq_ignore_ascii_case(level.name())))
            .unwrap_or(Self::Avx512)
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    fn detect() -> Self {
        macro_rules! has {
            ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
        }
        if !has!("avx2", "bmi1", "bmi2", "popcnt", "lzcnt") {
            Self::Baseline
        } else if has!("avx512f", "avx512bw", "avx512dq", "avx512vl") {
            Self::Avx512
        } else {
            Self::Avx2
        }
    }

    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    fn detect() -> Self {
        Self::Baseline
    }
}

/// Runs plain loops as the compiler vectorises them for the selected instruction set. Mark the closure
/// `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<R>(body: impl FnOnce() -> R) -> R {
    dispatch!(Level::selected(), S => S::run(body))
}
