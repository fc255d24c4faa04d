//! Which instruction set to use.

use std::any::TypeId;
use std::io::Write;
use std::sync::atomic::{AtomicU8, Ordering};

use ferrogl_base::Setting;

use crate::isa::{self, Isa};

/// Defines the architecture's sets, from the least: each one's type, name, and bytes in a register.
macro_rules! sets {
    ($($set:ident $name:literal $bytes:literal),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        enum Set {
            $($set),*
        }

        const SETS: &[Set] = &[$(Set::$set),*];

        impl Set {
            const fn name(self) -> &'static str {
                match self {
                    $(Self::$set => $name),*
                }
            }

            fn register_bytes(self) -> usize {
                match self {
                    $(Self::$set => $bytes),*
                }
            }

            #[inline(always)]
            fn of(isa: TypeId) -> Self {
                $(if isa == TypeId::of::<isa::$set>() { Self::$set } else)* { Self::Baseline }
            }

            #[inline(always)]
            fn numbered(number: u8) -> Option<Self> {
                $(if number == Self::$set as u8 { Some(Self::$set) } else)* { None }
            }
        }

        /// Evaluates an expression with a type that is a set's.
        macro_rules! with_isa {
            ($chosen:expr, $isa:ident => $body:expr) => {
                match $chosen {
                    $(Set::$set if const { Set::$set.is_compiled() } => {
                        type $isa = isa::$set;
                        $body
                    })*
                    _ => panic!("this build is for another instruction set"),
                }
            };
        }
    };
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
sets!(Baseline "baseline" 16, Avx2 "avx2" 32, Avx512 "avx512" 64);
#[cfg(target_arch = "aarch64")]
sets!(Baseline "baseline" 16, Neon "neon" 16);
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
sets!(Baseline "baseline" 16);

const _: () = {
    let mut set = 0;
    while !SETS[set].is_compiled() {
        set += 1;
        assert!(set < SETS.len(), "ONLY_SIMD names none of this architecture's sets");
    }
};

/// An instruction set that this processor has.
///
/// The sets' types have no names outside this crate. They only reach code that is generic over all of them,
/// through a `Level`, so safe code cannot run an instruction that the processor lacks:
///
/// ```compile_fail
/// ferrogl_simd::F32::<ferrogl_simd::isa::Baseline>::splat(1.0);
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
        static SELECTED: AtomicU8 = AtomicU8::new(u8::MAX);

        #[cold]
        fn select() -> Set {
            let best = Set::detect();
            let set = Set::from_environment().map_or(best, |most| most.min(best));
            SELECTED.store(set as u8, Ordering::Relaxed);
            set
        }
        Self(Set::numbered(SELECTED.load(Ordering::Relaxed)).unwrap_or_else(select))
    }

    /// Every level that the processor has, for tests. The first call reports the others as skipped.
    pub fn all_testable() -> Vec<Self> {
        static REPORT: std::sync::Once = std::sync::Once::new();
        let (present, absent): (Vec<Set>, Vec<Set>) = SETS.iter().partition(|&&set| set <= Set::detect());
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
        present.into_iter().filter(|set| set.is_compiled()).map(Self).collect()
    }

    /// That of the set that a kernel has been given, which is proof enough that the processor has it.
    #[inline(always)]
    pub fn of<S: Isa>() -> Self {
        Self(Set::of(TypeId::of::<S>()))
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The size of the processor's vectors.
    pub fn register_bytes(self) -> usize {
        self.0.register_bytes()
    }

    #[inline(always)]
    pub fn choose<G: Generic>(self) -> G::Function {
        with_isa!(self.0, S => G::with::<S>())
    }
}

impl Set {
    /// The build's environment may name the one set to compile kernels for. That takes a fraction of the time.
    const fn is_compiled(self) -> bool {
        match option_env!("ONLY_SIMD") {
            Some(only) => only.eq_ignore_ascii_case(self.name()),
            None => true,
        }
    }

    /// Another architecture's set is no limit, so that machines of both kinds can share their settings.
    fn from_environment() -> Option<Self> {
        static SIMD: Setting = Setting::new("FERROGL_SIMD", "avx512, avx2, neon or baseline");
        let name = SIMD.read(|text| {
            ["avx512", "avx2", "neon", "baseline"].into_iter().find(|name| text.eq_ignore_ascii_case(name))
        })?;
        SETS.iter().copied().find(|set| set.name() == name)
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
        SETS[SETS.len() - 1]
    }
}

/// Runs plain loops as the compiler vectorises them for the selected instruction set. Mark the closure
/// `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<R>(body: impl FnOnce() -> R) -> R {
    with_isa!(Level::selected().0, S => S::run(body))
}
