//! Turns a stage's code into steps over registers, and runs them.
//!
//! What is the same in all lanes is computed once, when the uniforms are bound. The rest runs one step at a
//! time over up to 256 lanes, so that choosing the step costs little beside doing it.

mod allocate;
#[allow(unsafe_code)]
mod arithmetic;
mod hoist;
mod math;
mod run;
mod select;
mod step;

use std::sync::Arc;

use ferrogl_render::{Input, Interface, Program, Register, Sample, Textures};
use ferrogl_simd::{FloatMode, LANES, Lanes, Level, dispatch};
use hoist::Hoisted;
use step::Step;

use crate::error::Result;
use crate::ir::Code;
use crate::{SamplerType, Stage, State};

/// A stage that lacks only the values of its uniforms.
pub struct Executable {
    stage: Stage,
    interface: Interface,
    hoisted: Hoisted,
    steps: Vec<Step>,
    /// Each with the hoisted value that names its unit.
    samples: Vec<(Sample, SamplerType, u32)>,
    /// The registers of the large arrays, which come first.
    memory: usize,
}

impl Executable {
    pub(crate) fn new(stage: Stage, code: &Code) -> Result<Self> {
        let (operations, live) = select::select(code);
        allocate::allocate(stage, code, &operations, &live)
    }

    pub(crate) fn reads(&self, input: Input) -> bool {
        self.interface.inputs.iter().any(|&(read, _)| read == input)
    }

    /// The OpenGL state that `bind` needs.
    pub fn states(&self) -> &[State] {
        &self.hoisted.states
    }

    /// `states` holds the values of `self.states()`.
    pub fn bind(self: &Arc<Self>, uniforms: &[f32], states: &[[f32; 4]]) -> Bound {
        let _mode = FloatMode::enter();
        let values = self.hoisted.evaluate(uniforms, states);
        let value = |&index: &u32| values[index as usize];
        let last_unit = crate::limits::TEXTURE_IMAGE_UNITS as u8 - 1;
        let units: Vec<_> =
            self.samples.iter().map(|(_, _, unit)| (value(unit) as u8).min(last_unit)).collect();
        let texture_units = units.iter().fold(0, |all, unit| all | 1 << unit);
        Bound {
            interface: (texture_units != 0).then(|| Interface { texture_units, ..self.interface.clone() }),
            constants: self.hoisted.operands.iter().map(|index| Lanes([value(index); LANES])).collect(),
            tables: self.hoisted.entries[..self.hoisted.lane_entries].iter().map(value).collect(),
            units,
            executable: self.clone(),
        }
    }
}

/// A stage with the values of its uniforms.
pub struct Bound {
    executable: Arc<Executable>,
    /// Where it differs from the executable's.
    interface: Option<Interface>,
    constants: Vec<Lanes<f32>>,
    tables: Vec<f32>,
    /// For each of the executable's samples.
    units: Vec<u8>,
}

impl Bound {
    pub fn is_of(&self, executable: &Arc<Executable>) -> bool {
        Arc::ptr_eq(&self.executable, executable)
    }

    /// The texture unit of each lookup, with what is expected there.
    pub fn samplers(&self) -> impl Iterator<Item = (usize, SamplerType)> {
        self.units.iter().zip(&self.executable.samples).map(|(&unit, sample)| (unit.into(), sample.1))
    }

    pub(crate) fn run_at(
        &self,
        level: Level,
        registers: &mut [Register],
        live: &mut [u16],
        textures: &dyn Textures,
    ) {
        dispatch!(level, S => run::run::<S>(self, registers, live, textures));
    }
}

impl Program for Bound {
    fn interface(&self) -> &Interface {
        self.interface.as_ref().unwrap_or(&self.executable.interface)
    }

    fn run(&self, registers: &mut [Register], live: &mut [u16], textures: &dyn Textures) {
        self.run_at(Level::selected(), registers, live, textures);
    }
}
