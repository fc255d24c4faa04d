//! Gives the programs in use the values of their uniforms, again only when those have changed.

use ferrogl_shader::{Bound, Executable, State};

use super::state::StateReader;
use super::*;

type Sampled = [Option<SamplerType>; limits::TEXTURE_IMAGE_UNITS];

/// A stage as the renderer has it, and what that was made from.
pub struct Binding {
    pub bound: Arc<Bound>,
    pub clips: bool,
    uniform_version: u64,
    states: Vec<[f32; 4]>,
}

impl Binding {
    fn is_current(
        &self,
        executable: &Arc<Executable>,
        version: u64,
        read: impl FnMut(State) -> [f32; 4],
    ) -> bool {
        let bits = |vector: [f32; 4]| vector.map(f32::to_bits);
        self.bound.is_of(executable)
            && self.uniform_version == version
            && executable.states().iter().copied().map(read).map(bits).eq(self
                .states
                .iter()
                .copied()
                .map(bits))
    }
}

fn sampled<'a>(stages: impl Iterator<Item = &'a Bound>) -> GlResult<Sampled> {
    let mut sampled = Sampled::default();
    for (unit, sampler) in stages.flat_map(Bound::samplers) {
        if *sampled[unit].get_or_insert(sampler) != sampler {
            return Err(invalid_operation!("samplers of different types use texture image unit {unit}"));
        }
    }
    Ok(sampled)
}

impl Instance {
    fn executable(&self, stage: Stage) -> Option<&Arc<Executable>> {
        if stage == Stage::Vertex { self.linked.vertex.as_ref() } else { self.linked.fragment.as_ref() }
    }

    pub fn check_samplers(&self) -> GlResult {
        let values = self.values.lock();
        let bind = |executable: &Arc<Executable>| {
            executable.bind(&values.floats, &vec![[0.0; 4]; executable.states().len()])
        };
        let stages = STAGES.map(|stage| self.executable(stage).map(bind));
        sampled(stages.iter().flatten()).map(drop)
    }
}

enum Update {
    Unchanged,
    To(Option<Binding>),
}

impl Context {
    /// Must run before each draw. Marks as dirty what depends on a program that has changed.
    #[inline]
    pub fn update_programs(&mut self) -> GlResult {
        if !self.programs.in_use() && self.programs.bindings.iter().all(Option::is_none) {
            return Ok(());
        }
        self.rebind_programs()
    }

    fn rebind_programs(&mut self) -> GlResult {
        let mut reader = StateReader::new(self);
        let updates = [self.update(Stage::Vertex, &mut reader)?, self.update(Stage::Fragment, &mut reader)?];
        if matches!(updates, [Update::Unchanged, Update::Unchanged]) {
            return Ok(());
        }
        let bindings = updates.iter().zip(&self.programs.bindings).filter_map(|(update, old)| match update {
            Update::Unchanged => old.as_ref(),
            Update::To(new) => new.as_ref(),
        });
        let sampled = sampled(bindings.map(|binding| &*binding.bound))?;
        if std::mem::replace(&mut self.programs.sampled, sampled) != sampled {
            self.dirty |= Dirty::TEXTURES;
        }
        let stages = self.programs.bindings.iter_mut().zip([Dirty::VERTEX, Dirty::FRAGMENT]);
        for (update, (binding, dirty)) in updates.into_iter().zip(stages) {
            if let Update::To(new) = update {
                self.dirty |=
                    if binding.is_some() == new.is_some() { dirty } else { Dirty::all() - Dirty::TARGET };
                *binding = new;
            }
        }
        Ok(())
    }

    fn update(&self, stage: Stage, reader: &mut StateReader) -> GlResult<Update> {
        let programs = &self.programs;
        let old = programs.bindings[stage as usize].as_ref();
        let bind = |executable: &Arc<Executable>,
                    uniforms: &[f32],
                    uniform_version,
                    clips,
                    read: &mut dyn FnMut(State) -> [f32; 4]| {
            if old.is_some_and(|old| old.is_current(executable, uniform_version, &mut *read)) {
                return Update::Unchanged;
            }
            let states: Vec<_> = executable.states().iter().map(|&state| read(state)).collect();
            Update::To(Some(Binding {
                bound: Arc::new(executable.bind(uniforms, &states)),
                clips,
                uniform_version,
                states,
            }))
        };
        if let Some((_, instance)) = &programs.current
            && let Some(executable) = instance.executable(stage)
        {
            let values = instance.values.lock();
            return Ok(bind(executable, &values.floats, values.version, true, &mut |state| {
                reader.read(state)
            }));
        }
        if !programs.enables.assembly[stage as usize] {
            return Ok(if old.is_some() { Update::To(None) } else { Update::Unchanged });
        }
        let assemblies = &programs.assemblies[stage as usize];
        let program = assemblies.bound.lock();
        let assembled = program.assembled.as_ref();
        let assembled =
            assembled.ok_or_else(|| invalid_operation!("the {stage} program is enabled but not valid"))?;
        Ok(bind(&assembled.executable, &[], 0, assembled.position_invariant, &mut |state| match state {
            State::Env(index) => assemblies.env.get(index.into()),
            State::Local(index) => program.locals.get(index.into()),
            _ => reader.read(state),
        }))
    }
}
