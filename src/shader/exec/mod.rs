//! Turns a stage's code into steps over registers, and runs them.
//!
//! What is the same in all lanes is computed once, when the uniforms are bound. The rest runs one step at a
//! time over up to 256 lanes, so that choosing the step costs little beside doing it.

mod allocate;
mod arithmetic;
mod chain;
mod hoist;
mod math;
mod run;
mod select;
mod step;
mod variants;

use std::sync::Arc;

use ferrogl_exec::{Interface, Program, Register, Sample, Textures};
use ferrogl_ir::Input;
use ferrogl_simd::{FloatMode, Level, dispatch};
use hoist::{Hoisted, Placement};
use step::Step;
use variants::Variants;

use crate::error::Result;
use crate::ir::Code;
use crate::{SamplerType, Stage, State};

/// What runs for each lane. A `u32` is the index of a hoisted value.
struct Routine {
    stage: Stage,
    interface: Interface,
    steps: Vec<Step>,
    constants: Vec<u32>,
    /// Each with its unit.
    samples: Vec<(Sample, SamplerType, u32)>,
    /// The registers of the large arrays, which come first.
    memory: usize,
}

impl Routine {
    fn new(stage: Stage, code: &Code, live: &[bool], placement: &Placement) -> Result<Self> {
        allocate::allocate(stage, code, &chain::chain(code, select::select(code, live)), live, placement)
    }
}

/// A stage that lacks only the values of its uniforms.
pub struct Executable {
    hoisted: Hoisted,
    general: Arc<Routine>,
    variants: Option<Variants>,
}

impl Executable {
    pub(crate) fn new(stage: Stage, code: &Code) -> Result<Self> {
        let live = select::needed(code);
        let (hoisted, placement) = Hoisted::new(code, &live);
        let general = Arc::new(Routine::new(stage, code, &live, &placement)?);
        Ok(Self { hoisted, general, variants: Variants::new(code, live, placement) })
    }

    pub(crate) fn reads(&self, input: Input) -> bool {
        self.general.interface.inputs.iter().any(|&(read, _)| read == input)
    }

    /// The OpenGL state that `bind` needs.
    pub fn states(&self) -> &[State] {
        &self.hoisted.states
    }

    /// `states` holds the values of `self.states()`.
    pub fn bind(self: &Arc<Self>, uniforms: &[f32], states: &[[f32; 4]]) -> Bound {
        let _mode = FloatMode::enter();
        let values = self.hoisted.evaluate(uniforms, states);
        let variant = self.variants.as_ref().and_then(|variants| variants.routine(&self.general, &values));
        self.bind_routine(variant.unwrap_or_else(|| self.general.clone()), &values)
    }

    #[cfg(test)]
    pub(crate) fn bind_general(self: &Arc<Self>, uniforms: &[f32]) -> Bound {
        self.bind_routine(self.general.clone(), &self.hoisted.evaluate(uniforms, &[]))
    }

    fn bind_routine(self: &Arc<Self>, routine: Arc<Routine>, values: &[f32]) -> Bound {
        let value = |&index: &u32| values[index as usize];
        let last_unit = crate::limits::TEXTURE_IMAGE_UNITS as u8 - 1;
        let samples = routine.samples.iter().chain(&self.general.samples);
        let units: Vec<_> = samples.map(|(_, _, unit)| (value(unit) as u8).min(last_unit)).collect();
        let texture_units = units[..routine.samples.len()].iter().fold(0, |all, unit| all | 1 << unit);
        Bound {
            interface: (texture_units != 0).then(|| Interface { texture_units, ..routine.interface.clone() }),
            constants: routine.constants.iter().map(value).collect(),
            tables: self.hoisted.entries[..self.hoisted.lane_entries].iter().map(value).collect(),
            units,
            routine,
            executable: self.clone(),
        }
    }
}

/// A stage with the values of its uniforms.
pub struct Bound {
    executable: Arc<Executable>,
    routine: Arc<Routine>,
    /// Where it differs from the routine's.
    interface: Option<Interface>,
    constants: Vec<f32>,
    tables: Vec<f32>,
    /// For each of the routine's samples, then for each of the general routine's.
    units: Vec<u8>,
}

impl Bound {
    pub fn is_of(&self, executable: &Arc<Executable>) -> bool {
        Arc::ptr_eq(&self.executable, executable)
    }

    /// The texture unit of each lookup, even one that is switched off, with what is expected there.
    pub fn samplers(&self) -> impl Iterator<Item = (usize, SamplerType)> {
        let units = &self.units[self.routine.samples.len()..];
        units.iter().zip(&self.executable.general.samples).map(|(&unit, sample)| (unit.into(), sample.1))
    }

    pub(crate) fn run_at(
        &self,
        level: Level,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) {
        dispatch!(level, run::run as fn(&Bound, &mut [Register], &mut [u16], &dyn Textures))(
            self, registers, live, textures,
        );
    }
}

impl Program for Bound {
    fn interface(&self) -> &Interface {
        self.interface.as_ref().unwrap_or(&self.routine.interface)
    }

    fn run(
        &self,
        _: &ferrogl_exec::Uniforms,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) {
        self.run_at(Level::selected(), registers, live, textures);
    }
}
