//! Which instruction set to use.

use std::any::TypeId;
use std::io::Write;
use std::sync::atomic::{AtomicU8, Ordering};

use ferrogl_base::Setting;

use crate::isa::{Avx2, Avx512, Baseline, Isa};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Set {
    Baseline = 1,
    Avx2,
    Avx512,
}

const SETS: [Set; 3] = [Set::Baseline, Set::Avx2, Set::Avx512];

/// The one set to compile kernels for, if the build's environment names one. That takes a fraction of the time.
const ONLY: Option<Set> = match option_env!("ONLY_SIMD") {
    None => None,
    Some(name) => Some(match name.as_bytes() {
        b"baseline" => Set::Baseline,
        b"avx2" => Set::Avx2,
        b"avx512" => Set::Avx512,
        _ => panic!("ONLY_SIMD must be avx512, avx2 or baseline"),
    }),
};

/// Evaluates an expression with a type that is a set's.
macro_rules! with_isa {
    ($set:expr, $isa:ident => $body:expr) => {
        with_isa!(@ $set, $isa, $body, Baseline Avx2 Avx512)
    };
    (@ $set:expr, $isa:ident, $body:expr, $($name:ident)*) => {
        match $set {$(
            Set::$name if const { matches!(ONLY, None | Some(Set::$name)) } => {
                type $isa = $name;
                $body
            })*
            _ => panic!("this build is for another instruction set"),
        }
    };
}

/// An instruction set that this processor has.
///
/// The sets' types have no names outside this crate. They only reach code that is generic over all of them,
/// through a `Level`, so safe code cannot run an instruction that the processor lacks:
///
/// ```compile_fail
/// ferrogl_simd::F32::<ferrogl_simd::isa::Avx512>::splat(1.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(Set);

/// A function that is generic over the instruction set. `dispatch!` implements this.
pub trait Generic {
    type Function;

    fn with<S: Isa>() -> Self::Function;
}

impl Level {
    /// The best that the processor has and `FERROGL_SIMD` allows.
    #[inline(always)]
    pub fn selected() -> Self {
        // Not a lock, which a `fork` could leave held.
        static SELECTED: AtomicU8 = AtomicU8::new(0);

        #[cold]
        fn select() -> Set {
            let set = Set::from_environment().min(Set::detect());
            SELECTED.store(set as u8, Ordering::Relaxed);
            set
        }
        Self(match SELECTED.load(Ordering::Relaxed) {
            1 => Set::Baseline,
            2 => Set::Avx2,
            3 => Set::Avx512,
            _ => select(),
        })
    }

    /// Every level that the processor has, for tests. The first call reports the others as skipped.
    pub fn all_testable() -> Vec<Self> {
        static REPORT: std::sync::Once = std::sync::Once::new();
        let (present, absent): (Vec<_>, Vec<_>) = SETS.into_iter().partition(|&set| set <= Set::detect());
        REPORT.call_once(|| {
            for set in absent {
                // Past the test harness, which hides what passing tests print.
                let _ = writeln!(
                    std::io::stderr(),
                    "SKIPPED: every comparison with {}, which this processor lacks",
                    set.name()
                );
            }
        });
        present.into_iter().filter(|&set| ONLY.is_none_or(|only| only == set)).map(Self).collect()
    }

    /// That of the set that a kernel has been given, which is proof enough that the processor has it.
    #[inline(always)]
    pub fn of<S: Isa>() -> Self {
        let is = |other: TypeId| other == TypeId::of::<S>();
        // Where the three are one type, the least is true.
        Self(if is(TypeId::of::<Baseline>()) {
            Set::Baseline
        } else if is(TypeId::of::<Avx2>()) {
            Set::Avx2
        } else if is(TypeId::of::<Avx512>()) {
            Set::Avx512
        } else {
            Set::Baseline
        })
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The size of the processor's vectors.
    pub fn register_bytes(self) -> usize {
        match self.0 {
            Set::Baseline => 16,
            Set::Avx2 => 32,
            Set::Avx512 => 64,
        }
    }

    #[inline(always)]
    pub fn choose<G: Generic>(self) -> G::Function {
        with_isa!(self.0, S => G::with::<S>())
    }
}

impl Set {
    fn name(self) -> &'static str {
        match self {
            Self::Baseline => "baseline",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    fn from_environment() -> Self {
        static SIMD: Setting = Setting::new("FERROGL_SIMD", "avx512, avx2 or baseline");
        SIMD.read(|text| SETS.into_iter().find(|level| text.eq_ignore_ascii_case(level.name())))
            .unwrap_or(Self::Avx512)
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    fn detect() -> Self {
        macro_rules! has {
            ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
        }
        if !has!("avx2", "bmi1", "bmi2", "popcnt", "lzcnt", "f16c") {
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
    with_isa!(Level::selected().0, S => S::run(body))
}
