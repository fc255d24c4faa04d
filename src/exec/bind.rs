//! Gives a stage the values of its uniforms. Only those that select something change its `Program`.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ferrogl_ir::{State, UnitSet, Usage};
use ferrogl_simd::FloatMode;

use crate::executable::{Executable, Version};
use crate::hoist::Sources;
use crate::interpret::Ending;
use crate::program::{
    Given, Images, Interface, Opened, Program, Register, Textures, UniformStore, Uniforms, unit,
};
use crate::tier::Tier;

/// A version of a stage, with the texture units that it samples.
// The caller counts references to it while workers read it, so the two get separate cache lines.
#[repr(align(64))]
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
    pub uniforms: UniformStore,
}

/// What a context keeps for binding one stage.
#[derive(Default)]
pub struct Binder {
    words: Vec<u32>,
    was_cut: Arc<AtomicBool>,
}

impl Binder {
    /// The program of `previous`, which this binder made, is kept if it would come out the same.
    #[inline]
    pub fn bind(
        &mut self,
        executable: &Arc<Executable>,
        sources: &Sources,
        previous: Option<Bound>,
    ) -> Bound {
        self.bind_version(executable, sources, previous, |key| executable.version(key))
    }

    #[inline]
    pub(crate) fn bind_version(
        &mut self,
        executable: &Arc<Executable>,
        sources: &Sources,
        previous: Option<Bound>,
        choose: impl FnOnce(u64) -> Arc<Version>,
    ) -> Bound {
        let _mode = FloatMode::enter();
        let (old, mut uniforms) = previous.map(|old| (Some(old.program), old.uniforms)).unwrap_or_default();
        let old = old.filter(|old| old.is_of(executable)).or_else(|| self.last_selection(executable));
        executable.selector.evaluate(sources, &mut self.words, &mut uniforms.words);
        let (conditions, units) = uniforms.words.split_at(executable.conditions.len());
        let key = (0..).zip(conditions).fold(0, |key, (bit, &word)| key | u64::from(word != 0) << bit);
        let units = units.iter().copied().map(unit);
        let choice = match old {
            Some(old) if old.key == key && units.clone().eq(old.units.iter().copied()) => Ok(old),
            _ => Err((choose(key), units.collect())),
        };
        let version = choice.as_ref().map_or_else(|(version, _)| version, |old| &old.version);
        version.hoisted.evaluate(sources, &mut self.words, &mut uniforms.words);
        uniforms.set_buffers(if version.fetches { sources.buffers } else { &[] });
        let program = choice.unwrap_or_else(|(version, units)| {
            let samples = version.tiers.routine().samples.iter();
            let texture_units: UnitSet =
                samples.map(|sampled| unit(uniforms.words[usize::from(sampled.unit)]).into()).collect();
            let interface = (!texture_units.is_empty())
                .then(|| Interface { texture_units, ..version.tiers.routine().interface.clone() });
            let was_cut = self.was_cut.clone();
            let new = Arc::new(Selection {
                executable: executable.clone(),
                version,
                key,
                units,
                interface,
                was_cut,
            });
            let _ =
                executable.last_selection.try_lock().map(|mut last| *last = Some(Arc::downgrade(&new) as _));
            new
        });
        Bound { program, uniforms }
    }

    /// A program that comes back is then known to the renderer.
    fn last_selection(&self, executable: &Executable) -> Option<Arc<Selection>> {
        let last: Arc<dyn Any + Send + Sync> =
            executable.last_selection.try_lock().ok()?.as_ref()?.upgrade()?;
        last.downcast::<Selection>().ok().filter(|last| Arc::ptr_eq(&last.was_cut, &self.was_cut))
    }

    /// Whether a limit has ended a loop in one of its programs, since this was last asked.
    #[inline]
    pub fn take_cut_loop(&self) -> bool {
        self.was_cut.load(Ordering::Relaxed) && self.was_cut.swap(false, Ordering::Relaxed)
    }
}

impl Selection {
    pub fn is_of(&self, executable: &Arc<Executable>) -> bool {
        Arc::ptr_eq(&self.executable, executable)
    }

    pub fn states(&self) -> &[State] {
        self.executable.states()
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
