//! Gives the programs in use the values of their uniforms, again only when those have changed.

use std::cell::RefCell;
use std::sync::Arc;

use ferrogl_exec::{Binder, Executable, Selection, Sources};
use ferrogl_ir::{Stage, State, limits};

use super::fixed_state::{StateReader, materials_behind};
use super::instance::{Instance, STAGES};
use super::sampled::Sampled;
use super::state::{Binding, ProgramState, StageBinder, Versions};
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, invalid_operation};

impl StageBinder {
    #[inline]
    fn update(
        &mut self,
        executable: &Arc<Executable>,
        (sources, versions): (Sources, Versions),
        mut read: impl FnMut(State) -> [f32; 4],
    ) {
        let mut is_current = self.versions == versions
            && self.bound.as_ref().is_some_and(|bound| bound.program.is_of(executable));
        self.states.resize(executable.states().len(), [0.0; 4]);
        for (known, &state) in self.states.iter_mut().zip(executable.states()) {
            let now = read(state);
            is_current &= std::mem::replace(known, now).map(f32::to_bits) == now.map(f32::to_bits);
        }
        if !is_current {
            let sources = Sources { states: &self.states, ..sources };
            self.bound = Some(self.binder.bind(executable, &sources, self.bound.take()));
            (self.versions, self.is_new) = (versions, true);
        }
    }

    fn program(&self) -> Option<&Arc<Selection>> {
        self.bound.as_ref().map(|bound| &bound.program)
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
        self.update_stages()?;
        let ProgramState { binders, bindings, .. } = &mut self.programs;
        let mut has_new_programs = false;
        for ((stage, binder), binding) in
            STAGES.into_iter().zip(binders.each_mut().map(RefCell::get_mut)).zip(bindings)
        {
            if std::mem::take(&mut binder.is_new) {
                let uniforms = binder.bound.as_ref().map(|bound| bound.uniforms.get());
                self.renderer.set_uniforms(stage, uniforms.unwrap_or_default());
            }
            has_new_programs |=
                binder.program().map(Arc::as_ptr) != binding.as_ref().map(|it| Arc::as_ptr(&it.program));
        }
        if has_new_programs { self.take_new_programs() } else { Ok(()) }
    }

    fn take_new_programs(&mut self) -> GlResult {
        let ProgramState { binders, bindings, sampled, .. } = &mut self.programs;
        let binders = binders.each_mut().map(|binder| &*binder.get_mut());
        let now = Sampled::new(binders.iter().filter_map(|binder| Some(&**binder.program()?)))?;
        if *sampled != now {
            *sampled = now;
            self.dirty |= Dirty::TEXTURES;
        }
        for ((binder, binding), dirty) in
            binders.into_iter().zip(bindings).zip([Dirty::VERTEX, Dirty::FRAGMENT, Dirty::VERTEX])
        {
            self.dirty |= match (binder.program(), &*binding) {
                (Some(new), Some(old)) if Arc::ptr_eq(new, &old.program) => continue,
                (None, None) => continue,
                (Some(_), Some(_)) => dirty,
                _ => Dirty::all() - Dirty::TARGET,
            };
            *binding = binder.program().map(|program| Binding {
                program: program.clone(),
                clips: binder.clips,
                materials: program.states().iter().fold(0, |mask, &state| mask | materials_behind(state)),
            });
        }
        Ok(())
    }

    fn update_stages(&self) -> GlResult {
        let (programs, mut reader) = (&self.programs, StateReader::new(self));
        let linked = programs.current.as_ref().map(|(_, instance)| (instance, instance.values.lock()));
        for stage in STAGES {
            let binder = &mut *programs.binders[stage as usize].borrow_mut();
            if let Some((instance, values)) = &linked
                && let Some(executable) = &instance.executables[stage as usize]
            {
                let (buffers, changes) = &programs.blocks.stages[stage as usize];
                let sources = Sources { uniforms: &values.words, states: &[], buffers };
                let versions = [values.versions[stage as usize], *changes];
                binder.update(executable, (sources, versions), |state| reader.read(state));
                binder.clips = true;
            } else if programs.enables.assembly.get(stage as usize) == Some(&true) {
                self.update_assembly(stage, binder, &mut reader)?;
            } else {
                binder.is_new |= binder.bound.take().is_some();
            }
        }
        Ok(())
    }

    fn update_assembly(&self, stage: Stage, binder: &mut StageBinder, reader: &mut StateReader) -> GlResult {
        let assemblies = &self.programs.assemblies[stage as usize];
        let program = assemblies.bound.lock();
        let assembled = program.assembled.as_ref();
        let assembled =
            assembled.ok_or_else(|| invalid_operation!("the {stage} program is enabled but not valid"))?;
        binder.update(&assembled.executable, Default::default(), |state| match state {
            State::Env(index) => assemblies.env.get(index.into()),
            State::Local(index) => program.locals.get(index.into()),
            _ => reader.read(state),
        });
        binder.clips = assembled.position_invariant;
        Ok(())
    }

    /// Shaders run after their command has returned, so a later one says that a loop was cut.
    pub fn report_cut_loops(&mut self) {
        for stage in STAGES {
            if self.programs.binders[stage as usize].get_mut().binder.take_cut_loop() {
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
