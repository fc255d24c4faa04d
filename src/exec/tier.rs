//! A routine is interpreted until it is hot, and its machine code is ready. Both give the same bits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use ferrogl_base::{Setting, pool};
use ferrogl_jit::{Kernels, Source, Target};
use ferrogl_simd::{Level, dispatch};
use once_cell::race::OnceBox;

use crate::compile::{Compiled, Strategy, compile};
use crate::interpret::{Ending, run};
use crate::program::{Form, Given, Images, Opened, Register, Textures, Uniforms};
use crate::routine::Routine;

/// In groups. Interpreting that many takes a few times as long as compiling.
const HOT: usize = 4096;
/// A run costs as much as one of this many groups, however few it has.
const LEAST_GROUPS: usize = 4;
/// Past these, the general one serves.
const MOST_VARIANTS: usize = 16;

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
    shared: Arc<Shared>,
    /// It leaves all look-ups to the textures.
    general: Arc<Variant>,
    special: [OnceBox<Arc<Variant>>; MOST_VARIANTS],
}

struct Shared {
    routine: Routine,
    stays_interpreted: AtomicBool,
}

/// The machine code for some forms of the textures.
struct Variant {
    shared: Arc<Shared>,
    /// For each of the routine's openings.
    forms: Vec<Option<Box<dyn Form>>>,
    compiled: OnceBox<Compiled>,
    heat: AtomicUsize,
    /// Whether a thread has set about compiling it.
    is_taken: AtomicBool,
}

impl Tiers {
    pub fn new(routine: Routine) -> Self {
        let shared = Arc::new(Shared { routine, stays_interpreted: AtomicBool::new(false) });
        Self { general: Variant::new(&shared, &[]), shared, special: Default::default() }
    }

    #[inline]
    pub fn routine(&self) -> &Routine {
        &self.shared.routine
    }

    #[inline]
    pub fn open<'a>(&self, uniforms: &Uniforms, images: &'a dyn Images, into: &mut Opened<'a>) {
        if !self.shared.stays_interpreted.load(Ordering::Relaxed) {
            into.fill(&self.routine().openings, uniforms, images);
            into.variant = if into.sources.is_empty() { None } else { self.special_for(&into.forms) };
        }
    }

    #[inline]
    pub fn run(&self, given: Given, registers: &mut [Register], live: &mut [u16]) -> Ending {
        let (Given { uniforms, opened, textures }, mut compiled) = (given, None);
        if !self.shared.stays_interpreted.load(Ordering::Relaxed) {
            let variant = opened.variant.and_then(|index| self.special[index].get()).unwrap_or(&self.general);
            if !variant.is_taken.load(Ordering::Relaxed) {
                variant.warm(live.len());
            }
            compiled = variant.compiled.get().map(|compiled| (compiled, &opened.sources[..]));
        }
        self.run_with(Level::selected(), compiled, uniforms, registers, live, textures)
    }

    pub fn run_in(
        &self,
        tier: Tier,
        uniforms: &Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        (textures, images): (&dyn Textures, &dyn Images),
    ) -> Ending {
        let mut opened = Opened::default();
        opened.fill(&self.routine().openings, uniforms, images);
        let compiled =
            tier.strategy.and_then(|strategy| compile(self.routine(), &opened.forms, tier.level, strategy));
        let compiled = compiled.as_ref().map(|compiled| (compiled, &opened.sources[..]));
        self.run_with(tier.level, compiled, uniforms, registers, live, textures)
    }

    fn special_for(&self, forms: &[Option<&dyn Form>]) -> Option<usize> {
        let new = || Box::new(Variant::new(&self.shared, forms));
        self.special.iter().position(|slot| slot.get_or_init(new).is_for(forms))
    }

    #[inline]
    fn run_with(
        &self,
        level: Level,
        compiled: Option<(&Compiled, &[Source])>,
        uniforms: &Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) -> Ending {
        let run = dispatch!(
            level,
            run as fn(
                &Routine,
                Option<(&Kernels, &[Source])>,
                &Uniforms,
                &mut [Register],
                &mut [u16],
                &dyn Textures,
            ) -> Ending
        );
        if let Some((Compiled { routine, kernels }, sources)) = compiled {
            match run(routine, Some((kernels, sources)), uniforms, registers, live, textures) {
                Ending::GivenUp => self.shared.stays_interpreted.store(true, Ordering::Relaxed),
                ending => return ending,
            }
        }
        run(self.routine(), None, uniforms, registers, live, textures)
    }
}

impl Variant {
    fn new(shared: &Arc<Shared>, forms: &[Option<&dyn Form>]) -> Arc<Self> {
        let (compiled, heat, is_taken) = Default::default();
        let forms = forms.iter().map(|form| form.map(Form::boxed)).collect();
        Arc::new(Self { shared: shared.clone(), forms, compiled, heat, is_taken })
    }

    #[inline]
    fn is_for(&self, forms: &[Option<&dyn Form>]) -> bool {
        self.forms.iter().zip(forms).all(|pair| match pair {
            (Some(own), Some(other)) => own.is(*other),
            (own, other) => own.is_none() && other.is_none(),
        })
    }

    fn warm(self: &Arc<Self>, groups: usize) {
        match Policy::get() {
            Policy::Never => self.shared.stays_interpreted.store(true, Ordering::Relaxed),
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

impl pool::Task for Variant {
    fn run(&self) {
        if self.is_taken.swap(true, Ordering::Relaxed) {
            return;
        }
        let forms: Vec<_> = self.forms.iter().map(Option::as_deref).collect();
        match compile(&self.shared.routine, &forms, Level::selected(), Strategy::BEST) {
            Some(compiled) => _ = self.compiled.set(Box::new(compiled)),
            None => self.shared.stays_interpreted.store(true, Ordering::Relaxed),
        }
    }
}
