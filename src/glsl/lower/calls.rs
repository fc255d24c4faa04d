//! Calls, which are inlined. A large argument is borrowed where no one could tell it from a copy.

use std::ops::Range;

use ferrogl_ir::{Result, Value};

use super::lowering::{Lowering, RETURNED};
use super::place::{Home, MAX_SELECTED_SCALARS, Place, Root};
use crate::tree::{Effect, ExprId};
use crate::unit::Definition;

struct Argument<'a> {
    place: Place<'a>,
    /// What is copied in.
    values: Option<Vec<Value>>,
    borrowed: Option<Home<'a>>,
}

impl<'a> Lowering<'a> {
    /// `effects` are those of the arguments.
    pub(super) fn call(
        &mut self,
        callee: Definition,
        given: &[ExprId],
        effects: &Range<usize>,
    ) -> Result<Vec<Value>> {
        let (body, ids) = (self.unit.body(callee), &self.unit.ids[callee.0]);
        let parameters = self.unit.function(callee).parameters.iter();
        let parameters: Vec<_> = parameters.zip(body.parameters.iter().map(|&id| ids[id])).collect();
        let mut arguments = Vec::new();
        for (position, (parameter, _)) in parameters.iter().enumerate() {
            let place = self.place(given[position])?;
            let borrowed = self.borrow(callee, position, &place, given, effects)?;
            self.charge(if borrowed.is_some() { 1 } else { parameter.ty.size() })?;
            let values = (parameter.copy_in && borrowed.is_none()).then(|| self.read(&place));
            arguments.push(Argument { place, values, borrowed });
        }
        let mut own_homes = Vec::new();
        for (&(parameter, id), argument) in parameters.iter().zip(&arguments) {
            if let Some(home) = argument.borrowed {
                own_homes.push((id, self.homes[id].replace(home)));
            }
            if argument.borrowed.is_none() || !parameter.copy_in {
                self.initialize(id, argument.values.as_deref())?;
            }
        }
        self.initialize(ids[body.result], None)?;
        let caller = std::mem::replace(&mut self.shader, callee.0);
        self.block(body.block)?;
        self.shader = caller;
        self.raise(RETURNED, Value::FALSE);
        for (&(parameter, id), argument) in parameters.iter().zip(&arguments) {
            if parameter.copy_out && argument.borrowed.is_none() {
                self.copy_out(id, &argument.place)?;
            }
        }
        own_homes.into_iter().for_each(|(id, home)| self.homes[id] = home);
        self.read_variable(ids[body.result])
    }

    fn copy_out(&mut self, parameter: usize, into: &Place) -> Result<()> {
        let values = self.read_variable(parameter)?;
        let values = into.ty.map_scalars(|index, scalar| self.b.convert(values[index], scalar));
        self.write(into, &values);
        Ok(())
    }

    /// The home that the parameter at `position` can share with its argument, which is at `place`.
    fn borrow(
        &mut self,
        callee: Definition,
        position: usize,
        place: &Place<'a>,
        given: &[ExprId],
        effects: &Range<usize>,
    ) -> Result<Option<Home<'a>>> {
        let (Root::Home(home), &[start]) = (&place.root, &place.starts[..]) else { return Ok(None) };
        // Past the trials, slots can no longer be moved to memory for the callee's sake.
        let is_stuck = matches!(home, Home::Slots { .. }) && !self.placement.is_trial;
        if place.ty.size() <= MAX_SELECTED_SCALARS || is_stuck {
            return Ok(None);
        }
        let (unit, body) = (self.unit, self.unit.body(callee));
        let parameter = unit.ids[callee.0][body.parameters[position]];
        let copies_out = unit.function(callee).parameters[position].copy_out;
        let shader = unit.shaders[self.shader];
        let is_same = |&&other: &&ExprId| {
            shader.root_variable(other).map(|id| unit.ids[self.shader][id]) == place.variable
        };
        let (mut is_safe, mut work) = (!copies_out || given.iter().filter(is_same).count() == 1, given.len());
        unit.visit_effects(
            &[(self.shader, effects.clone()), (callee.0, body.effects.clone())],
            |effect, _| {
                work += 1;
                is_safe &= match effect {
                    Effect::Writes(id) => Some(id) != place.variable && (copies_out || id != parameter),
                    Effect::Uses(_) | Effect::Calls(_) | Effect::Returns => true,
                };
            },
        );
        if copies_out {
            unit.visit_effects(&[(callee.0, body.effects.clone())], |effect, _| {
                is_safe &= Some(effect) != place.variable.map(Effect::Uses);
            });
        }
        // Visiting an effect takes far less than an operation.
        self.charge(work / 16).map(|()| is_safe.then(|| home.offset_by(start)))
    }
}
