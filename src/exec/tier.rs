//! A routine is interpreted until it is hot, and its machine code is ready. Both give the same bits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use ferrogl_base::{Setting, pool};
use ferrogl_jit::{Kernels, Target};
use ferrogl_simd::{Level, dispatch};
use once_cell::race::OnceBox;

use crate::compile::{Compiled, Strategy, compile};
use crate::interpret::{Ending, run};
use crate::program::{Register, Textures, Uniforms};
use crate::routine::Routine;

/// In groups. Interpreting that many takes a few times as long as compiling.
const HOT: usize = 4096;
/// A run costs as much as one of this many groups, however few it has.
const LEAST_GROUPS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Policy {
    Never,
    WhenHot,
    Always,
}

impl Policy {
    fn get() -> Self {
        static POLICY: OnceBox<Policy> = OnceBox::new();
        static JIT: Setting = Setting::new("FERROGL_JIT", "0, 1 or always");
        let parse = |text: &str| match text {
            "0" => Some(Self::Never),
            "1" => Some(Self::WhenHot),
            "always" => Some(Self::Always),
            _ => None,
        };
        *POLICY.get_or_init(|| Box::new(JIT.read(parse).unwrap_or(Self::WhenHot)))
    }
}

/// A way to run a shader, for comparing them.
#[derive(Clone, Copy, Debug)]
pub struct Tier {
    level: Level,
    /// None for the interpreter.
    strategy: Option<Strategy>,
}

impl Tier {
    /// Those of this processor, with choices that the compiler would make only for other shaders. An interpreter is first.
    pub fn all() -> Vec<Self> {
        let forced = [(0, 2), (usize::MAX, 1), (usize::MAX, 4)]
            .map(|(most_cost, width)| Some(Strategy { most_cost, width: Some(width) }));
        let strategies = [None].into_iter().chain(forced).chain([Some(Strategy::BEST)]);
        let tiers = Level::all_testable()
            .into_iter()
            .flat_map(|level| strategies.clone().map(move |strategy| Self { level, strategy }));
        tiers.filter(|tier| tier.strategy.is_none() || Target::of(tier.level).is_some()).collect()
    }

    pub fn fastest() -> Self {
        Self { level: Level::selected(), strategy: Some(Strategy::BEST) }
    }
}

pub struct Tiers {
    pub routine: Routine,
    compiled: OnceBox<Compiled>,
    heat: AtomicUsize,
    /// Whether a thread has set about compiling it.
    is_taken: AtomicBool,
    has_given_up: AtomicBool,
}

impl Tiers {
    pub fn new(routine: Routine) -> Arc<Self> {
        let (compiled, heat, is_taken, has_given_up) = Default::default();
        Arc::new(Self { routine, compiled, heat, is_taken, has_given_up })
    }

    #[inline]
    pub fn run(
        self: &Arc<Self>,
        uniforms: &Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) -> Ending {
        if !self.is_taken.load(Ordering::Relaxed) {
            self.warm(live.len());
        }
        let compiled = self.compiled.get().filter(|_| !self.has_given_up.load(Ordering::Relaxed));
        self.run_with(Level::selected(), compiled, uniforms, registers, live, textures)
    }

    pub fn run_in(
        &self,
        tier: Tier,
        uniforms: &Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) -> Ending {
        let compiled = tier.strategy.and_then(|strategy| compile(&self.routine, tier.level, strategy));
        self.run_with(tier.level, compiled.as_ref(), uniforms, registers, live, textures)
    }

    #[inline]
    fn run_with(
        &self,
        level: Level,
        compiled: Option<&Compiled>,
        uniforms: &Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) -> Ending {
        let run = dispatch!(
            level,
            run as fn(
                &Routine,
                Option<&Kernels>,
                &Uniforms,
                &mut [Register],
                &mut [u16],
                &dyn Textures,
            ) -> Ending
        );
        if let Some(Compiled { routine, kernels }) = compiled {
            match run(routine, Some(kernels), uniforms, registers, live, textures) {
                Ending::GivenUp => self.has_given_up.store(true, Ordering::Relaxed),
                ending => return ending,
            }
        }
        run(&self.routine, None, uniforms, registers, live, textures)
    }

    fn warm(self: &Arc<Self>, groups: usize) {
        match Policy::get() {
            Policy::Never => self.is_taken.store(true, Ordering::Relaxed),
            Policy::Always => pool::Task::run(&**self),
            Policy::WhenHot => {
                let added = groups.max(LEAST_GROUPS);
                let heat = self.heat.fetch_add(added, Ordering::Relaxed) + added;
                // The program's own thread leaves it to a worker, and asks again in case a `fork` has lost the request.
                let is_ours = match pool::thread_number() {
                    0 => heat % HOT < added && !pool::offer(self.clone(), 1),
                    _ => heat >= HOT,
                };
                if is_ours {
                    pool::Task::run(&**self);
                }
            }
        }
    }
}

impl pool::Task for Tiers {
    fn run(&self) {
        if !self.is_taken.swap(true, Ordering::Relaxed)
            && let Some(compiled) = compile(&self.routine, Level::selected(), Strategy::BEST)
        {
            let _ = self.compiled.set(Box::new(compiled));
        }
    }
}
