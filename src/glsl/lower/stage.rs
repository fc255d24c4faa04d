//! A whole stage.
//!
//! Every array starts out in slots, where one that holds uniform values is a table that no invocation builds.
//! Only lowering shows which arrays must be in memory instead, so a stage with some is lowered again.

use ferrogl_ir::{Code, Output, Result, Scalar, Stage, Value, Varying};

use super::lowering::{Lowering, Placement};
use super::place::MAX_SELECTED_SCALARS;
use crate::nesting::Nesting;
use crate::unit::Unit;
use crate::variable::{Binding, Variable};

/// After these, every large array with a dynamic index goes to memory.
const TRIALS: usize = 3;

pub fn lower(unit: &Unit, nesting: &Nesting) -> Result<Code> {
    let is_large = |variable: &Variable| {
        variable.dynamically_indexed && variable.ty.size() > MAX_SELECTED_SCALARS && variable.fits_memory()
    };
    let mut placement =
        Placement { in_memory: vec![false; unit.variables.len()], is_trial: true, has_changed: false };
    for _ in 0..TRIALS {
        let mut lowering = Lowering::new(unit, nesting, &mut placement);
        match lowering.run() {
            Err(error) if error.is_out_of_memory() => return Err(error),
            _ if std::mem::take(&mut lowering.placement.has_changed) => {}
            Ok(()) => return Ok(lowering.b.finish()),
            // In memory, they may take less work.
            Err(_) if unit.variables.iter().any(is_large) => break,
            Err(error) => return Err(error),
        }
    }
    (placement.in_memory, placement.is_trial) = (unit.variables.iter().map(is_large).collect(), false);
    let mut lowering = Lowering::new(unit, nesting, &mut placement);
    lowering.run().map(|()| lowering.b.finish())
}

impl Lowering<'_> {
    fn run(&mut self) -> Result<()> {
        let unit = self.unit;
        for (id, variable) in unit.variables.iter().enumerate() {
            if variable.global && (variable.used || unit.written[id]) && variable.binding.is_none() {
                self.initialize(id, None)?;
            }
        }
        for (index, shader) in unit.shaders.iter().enumerate() {
            self.shader = index;
            shader.prologue.iter().try_for_each(|(statement, _)| self.statement(statement))?;
        }
        self.call(unit.main, &[], &(0..0))?;
        match &unit.emission {
            Some(emission) => self.give_vertices(emission),
            None if unit.stage() == Stage::Geometry => Ok(()),
            None => self.give_outputs(),
        }
    }

    fn give_outputs(&mut self) -> Result<()> {
        for (id, variable) in self.unit.variables.iter().enumerate().filter(|(id, _)| self.unit.written[*id])
        {
            let outputs = match &variable.binding {
                Some(Binding::Outputs(outputs)) => outputs.clone(),
                Some(Binding::Carried(scalars)) => scalars.iter().map(|&carried| carried.into()).collect(),
                _ => continue,
            };
            for (index, (output, value)) in outputs.into_iter().zip(self.read_variable(id)?).enumerate() {
                let value = self.b.reinterpret(value, Scalar::Float);
                let needless = match output {
                    // The renderer clips by the distances that are listed.
                    Output::Varying(Varying::ClipDistances(_), _) => false,
                    Output::Varying(_, component) => {
                        value == if component == 3 { Value::ONE } else { Value::ZERO }
                    }
                    Output::FragData(..) => variable
                        .used_elements()
                        .is_some_and(|used| index >= used * variable.ty.element().size()),
                    _ => false,
                };
                self.b.code.outputs.extend((!needless).then_some((output, value)));
            }
        }
        Ok(())
    }
}
