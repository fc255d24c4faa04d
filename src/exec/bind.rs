//! Gives a stage the values of its uniforms. Only those that select something change its `Program`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ferrogl_ir::{UnitSet, Usage};
use ferrogl_simd::FloatMode;

use crate::executable::{Executable, Version};
use crate::hoist::Sources;
use crate::interpret::Ending;
use crate::program::{Given, Images, Interface, Opened, Program, Register, Textures, Uniforms, unit};
use crate::tier::Tier;

/// A version of a stage, with the texture units that it samples.
pub struct Selection {
    executable: Arc<Executable>,
    pub(crate) version: Arc<Version>,
    key: u64,
    /// For each of the executable's samplers.
    units: Vec<u8>,
    /// Where it differs from the routine's.
    interface: Option<Interface>,
    was_cut: Arc<AtomicBool>,
}

/// A program, and the uniforms that it must run with.
#[derive(Clone)]
pub struct Bound {
    pub program: Arc<Selection>,
    pub uniforms: Arc<Uniforms>,
}

/// What a context keeps for binding one stage.
#[derive(Default)]
pub struct Binder {
    words: Vec<u32>,
    was_cut: Arc<AtomicBool>,
}

impl Binder {
    /// Each part of `previous`, which this binder made, is kept if it would come out the same.
    pub fn bind(
        &mut self,
        executable: &Arc<Executable>,
        sources: &Sources,
        previous: Option<&Bound>,
    ) -> Bound {
        self.bind_version(executable, sources, previous, |key| executable.version(key))
    }

    pub(crate) fn bind_version(
        &mut self,
        executable: &Arc<Executable>,
        sources: &Sources,
        previous: Option<&Bound>,
        choose: impl FnOnce(u64) -> Arc<Version>,
    ) -> Bound {
        let _mode = FloatMode::enter();
        let old = previous.map(|bound| &bound.program).filter(|old| old.is_of(executable));
        let (key, version, kept, units) = {
            let mut selecting = executable.selector.evaluate(sources, &mut self.words);
            let conditions = selecting.by_ref().take(executable.conditions.len()).enumerate();
            let key = conditions.fold(0, |key, (bit, word)| key | u64::from(word != 0) << bit);
            let version =
                old.filter(|old| old.key == key).map_or_else(|| choose(key), |old| old.version.clone());
            let units = selecting.map(unit);
            let kept = old.filter(|old| {
                Arc::ptr_eq(&old.version, &version) && units.clone().eq(old.units.iter().copied())
            });
            (key, version, kept, if kept.is_some() { Vec::new() } else { units.collect() })
        };
        let words = version.hoisted.evaluate(sources, &mut self.words).collect();
        let buffers = if version.fetches { sources.buffers } else { &[] };
        let uniforms = Uniforms::new(words, buffers, previous.map(|bound| &*bound.uniforms));
        let program = kept.cloned().unwrap_or_else(|| {
            let samples = version.tiers.routine().samples.iter();
            let texture_units: UnitSet =
                samples.map(|sampled| unit(uniforms.words[usize::from(sampled.unit)]).into()).collect();
            let interface = (!texture_units.is_empty())
                .then(|| Interface { texture_units, ..version.tiers.routine().interface.clone() });
            let (executable, was_cut) = (executable.clone(), self.was_cut.clone());
            Arc::new(Selection { executable, version, key, units, interface, was_cut })
        });
        let is_same = |old: &&Arc<Uniforms>| old.is_same_as(&uniforms);
        let kept = previous.map(|bound| &bound.uniforms).filter(is_same).cloned();
        Bound { program, uniforms: kept.unwrap_or_else(|| Arc::new(uniforms)) }
    }

    /// Whether a limit has ended a loop in one of its programs, since this was last asked.
    pub fn take_cut_loop(&self) -> bool {
        self.was_cut.load(Ordering::Relaxed) && self.was_cut.swap(false, Ordering::Relaxed)
    }
}

impl Selection {
    pub fn is_of(&self, executable: &Arc<Executable>) -> bool {
        Arc::ptr_eq(&self.executable, executable)
    }

    /// The texture unit of each look-up, even one that is switched off, with what is expected there.
    pub fn samplers(&self) -> impl Iterator<Item = (usize, Usage)> {
        self.units.iter().zip(&self.executable.samplers).map(|(&unit, &sampler)| (unit.into(), sampler))
    }

    /// `Program::run` in a tier of one's choice, compiling anew if need be.
    pub fn run_in(
        &self,
        tier: Tier,
        uniforms: &Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        textures: (&dyn Textures, &dyn Images),
    ) {
        self.note(self.version.tiers.run_in(tier, uniforms, registers, live, textures));
    }

    fn note(&self, ending: Ending) {
        if ending == Ending::Cut {
            self.was_cut.store(true, Ordering::Relaxed);
        }
    }
}

impl Program for Selection {
    fn interface(&self) -> &Interface {
        self.interface.as_ref().unwrap_or(&self.version.tiers.routine().interface)
    }

    fn open<'a>(&'a self, uniforms: &Uniforms, images: &'a dyn Images, into: &mut Opened<'a>) {
        self.version.tiers.open(uniforms, images, into);
    }

    fn run(&self, given: Given, registers: &mut [Register], live: &mut [u16]) {
        self.note(self.version.tiers.run(given, registers, live));
    }
}
