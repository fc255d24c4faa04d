//! Gives the programs in use the values of their uniforms, again only when those have changed.

use std::sync::Arc;

use ferrogl_exec::{Binder, Executable, Sources};
use ferrogl_ir::{Stage, State, limits};

use super::fixed_state::{StateReader, materials_behind};
use super::instance::{Instance, STAGES};
use super::sampled::Sampled;
use super::state::{Binding, Versions};
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, invalid_operation};

impl Binding {
    fn is_current(
        &self,
        executable: &Arc<Executable>,
        versions: Versions,
        read: impl FnMut(State) -> [f32; 4],
    ) -> bool {
        let bits = |vector: [f32; 4]| vector.map(f32::to_bits);
        let states = executable.states().iter().copied().map(read);
        self.bound.program.is_of(executable)
            && self.versions == versions
            && states.map(bits).eq(self.states.iter().copied().map(bits))
    }
}

impl Instance {
    pub fn check_samplers(&self) -> GlResult {
        let values = self.values.lock();
        let bind = |executable: &Arc<Executable>| {
            let states = &vec![[0.0; 4]; executable.states().len()];
            Binder::default().bind(
                executable,
                &Sources { uniforms: &values.words, states, buffers: &[] },
                None,
            )
        };
        let stages: Vec<_> = self.executables.iter().flatten().map(bind).collect();
        Sampled::new(stages.iter().map(|bound| &*bound.program)).map(drop)
    }
}

enum Update {
    Unchanged,
    /// The same program, with other values.
    Uniforms(Binding),
    Program(Option<Binding>),
}

impl Context {
    /// Must run before each draw. Hands the renderer the uniforms that have changed, and marks as dirty what
    /// depends on a program that has.
    #[inline]
    pub fn update_programs(&mut self) -> GlResult {
        if !self.programs.in_use() && self.programs.bindings.iter().all(Option::is_none) {
            return Ok(());
        }
        self.rebind_programs()
    }

    fn rebind_programs(&mut self) -> GlResult {
        if let Some((_, instance)) = &self.programs.current
            && !instance.blocks.is_empty()
        {
            self.programs.blocks.refresh(instance, &self.buffers.uniform)?;
        }
        let mut reader = StateReader::new(self);
        let updates = [
            self.update(Stage::Vertex, &mut reader)?,
            self.update(Stage::Fragment, &mut reader)?,
            self.update(Stage::Geometry, &mut reader)?,
        ];
        if updates.iter().all(|update| matches!(update, Update::Unchanged)) {
            return Ok(());
        }
        if updates.iter().any(|update| matches!(update, Update::Program(_))) {
            self.update_sampled(&updates)?;
        }
        let stages = self.programs.bindings.iter_mut().zip([Dirty::VERTEX, Dirty::FRAGMENT, Dirty::VERTEX]);
        for (update, (binding, dirty)) in updates.into_iter().zip(stages) {
            match update {
                Update::Unchanged => {}
                Update::Uniforms(new) => *binding = Some(new),
                Update::Program(new) => {
                    self.dirty |=
                        if binding.is_some() == new.is_some() { dirty } else { Dirty::all() - Dirty::TARGET };
                    *binding = new;
                }
            }
        }
        self.renderer.set_uniforms(self.programs.uniforms());
        Ok(())
    }

    fn update_sampled(&mut self, updates: &[Update; 3]) -> GlResult {
        let bindings = updates.iter().zip(&self.programs.bindings).filter_map(|(update, old)| match update {
            Update::Program(new) => new.as_ref(),
            _ => old.as_ref(),
        });
        let sampled = Sampled::new(bindings.map(|binding| &*binding.bound.program))?;
        if self.programs.sampled != sampled {
            self.programs.sampled = sampled;
            self.dirty |= Dirty::TEXTURES;
        }
        Ok(())
    }

    fn update(&self, stage: Stage, reader: &mut StateReader) -> GlResult<Update> {
        let programs = &self.programs;
        if let Some((_, instance)) = &programs.current
            && let Some(executable) = &instance.executables[stage as usize]
        {
            let values = instance.values.lock();
            let (buffers, changes) = &programs.blocks.stages[stage as usize];
            let sources = Sources { uniforms: &values.words, states: &[], buffers };
            let uniforms = (sources, [values.versions[stage as usize], *changes]);
            return Ok(self.bind_stage(stage, executable, uniforms, true, &mut |state| reader.read(state)));
        }
        if programs.enables.assembly.get(stage as usize) != Some(&true) {
            let was_bound = programs.bindings[stage as usize].is_some();
            return Ok(if was_bound { Update::Program(None) } else { Update::Unchanged });
        }
        let assemblies = &programs.assemblies[stage as usize];
        let program = assemblies.bound.lock();
        let assembled = program.assembled.as_ref();
        let assembled =
            assembled.ok_or_else(|| invalid_operation!("the {stage} program is enabled but not valid"))?;
        let mut read = |state| match state {
            State::Env(index) => assemblies.env.get(index.into()),
            State::Local(index) => program.locals.get(index.into()),
            _ => reader.read(state),
        };
        Ok(self.bind_stage(
            stage,
            &assembled.executable,
            Default::default(),
            assembled.position_invariant,
            &mut read,
        ))
    }

    fn bind_stage(
        &self,
        stage: Stage,
        executable: &Arc<Executable>,
        (sources, versions): (Sources, Versions),
        clips: bool,
        read: &mut dyn FnMut(State) -> [f32; 4],
    ) -> Update {
        let old = self.programs.bindings[stage as usize].as_ref();
        if old.is_some_and(|old| old.is_current(executable, versions, &mut *read)) {
            return Update::Unchanged;
        }
        let (old, states): (_, Vec<_>) =
            (old.map(|old| &old.bound), executable.states().iter().copied().map(read).collect());
        let sources = Sources { states: &states, ..sources };
        let bound = self.programs.binders[stage as usize].borrow_mut().bind(executable, &sources, old);
        let is_same_program = old.is_some_and(|old| Arc::ptr_eq(&old.program, &bound.program));
        let materials = executable.states().iter().fold(0, |mask, &state| mask | materials_behind(state));
        let new = Binding { bound, clips, versions, states, materials };
        if is_same_program { Update::Uniforms(new) } else { Update::Program(Some(new)) }
    }

    /// Shaders run after their command has returned, so a later one says that a loop was cut.
    pub fn report_cut_loops(&mut self) {
        for stage in STAGES {
            if self.programs.binders[stage as usize].get_mut().take_cut_loop() {
                let invocation = ["vertex", "fragment", "primitive"][stage as usize];
                self.notice(|_| {
                    format!(
                        "a loop in a {stage} shader of an earlier draw was cut short; the limits are {} iterations \
                         of one loop and {} of all that a {invocation} runs",
                        limits::LOOP_ITERATIONS,
                        limits::TOTAL_ITERATIONS
                    )
                });
            }
        }
    }
}
