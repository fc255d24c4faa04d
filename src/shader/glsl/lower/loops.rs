//! Loops: unrolled while they are short and their count is known, and otherwise run under a mask.

use std::collections::BTreeSet;

use super::Lowering;
use super::branches::{BROKE, Changes, Checkpoint, DISCARDED, JUMPED, RETURNED};
use super::places::Home;
use crate::error::{Result, bail};
use crate::glsl::tree::{Effect, ExprId, Loop};
use crate::ir::{Instruction, Value};
use crate::limits::{INLINED_SIZE, LOOP_NESTING};

const MAX_UNROLLED_ITERATIONS: usize = 128;
const MAX_UNROLLED_WORK: usize = 1 << 15;

/// A loop that runs under a mask.
struct Masked {
    /// True in the lanes that are still looping.
    mask: Value,
    /// The slots that iterations pass on, each with its `Instruction::Variable`.
    carried: Changes,
}

impl Lowering<'_> {
    pub(super) fn iterate(&mut self, iteration: &Loop) -> Result<()> {
        if self.path == Value::ZERO {
            return Ok(());
        }
        let open = self.guards.len();
        for left in (0..self.predict_passes(iteration)?).rev() {
            let before = self.b.work;
            if !self.guard() {
                break;
            }
            self.test(iteration.condition)?;
            self.pass(iteration)?;
            if (self.b.work - before) * left.saturating_sub(1) > MAX_UNROLLED_WORK {
                break;
            }
        }
        if self.guard() {
            self.masked_loop(iteration)?;
        }
        self.close_guards(open)?;
        [JUMPED, BROKE].into_iter().for_each(|flag| self.set(flag, self.slots[RETURNED]));
        Ok(())
    }

    /// How often the loop's condition is met or first missed if its body leaves the counter alone; 0 if unknown.
    fn predict_passes(&mut self, iteration: &Loop) -> Result<usize> {
        let Some(condition) = iteration.condition.or(iteration.repeat) else { return Ok(0) };
        if self.b.work > INLINED_SIZE / 8 {
            return Ok(0);
        }
        let start = self.checkpoint();
        self.path = Value::ZERO;
        let mut predicted = 0;
        for passes in 1..=MAX_UNROLLED_ITERATIONS + 1 {
            match (self.evaluate(condition)?[0], iteration.step) {
                (Value::ONE, Some(step)) => drop(self.evaluate(step)?),
                (holds, _) => {
                    predicted = if holds == Value::ZERO { passes } else { 0 };
                    break;
                }
            }
        }
        self.undo(start);
        Ok(predicted)
    }

    /// Breaks where a condition fails.
    fn test(&mut self, condition: Option<ExprId>) -> Result<()> {
        if let Some(condition) = condition {
            let holds = self.evaluate(condition)?[0];
            let fails = self.b.not(holds);
            [JUMPED, BROKE].into_iter().for_each(|flag| self.set(flag, fails));
        }
        Ok(())
    }

    /// One iteration after its condition. It may leave a guard open.
    fn pass(&mut self, iteration: &Loop) -> Result<()> {
        self.block(iteration.body)?;
        self.set(JUMPED, self.slots[BROKE]);
        if (iteration.step.is_some() || iteration.repeat.is_some()) && self.guard() {
            iteration.step.map(|step| self.evaluate(step)).transpose()?;
            self.test(iteration.repeat)?;
        }
        Ok(())
    }

    fn masked_loop(&mut self, iteration: &Loop) -> Result<()> {
        if self.loops == LOOP_NESTING {
            bail!(None, "with calls inlined, loops are nested more than {LOOP_NESTING} deep");
        }
        let masked = self.begin(iteration)?;
        self.loops += 1;
        if let Some(condition) = iteration.condition {
            let start = self.checkpoint();
            self.path = masked.mask;
            let holds = self.evaluate(condition)?[0];
            self.commit(&masked, start, holds);
            self.b.emit(Instruction::While(masked.mask));
        }
        let (start, open) = (self.checkpoint(), self.guards.len());
        self.path = masked.mask;
        self.pass(iteration)?;
        self.close_guards(open)?;
        let mut stops = self.slots[BROKE];
        if masked.carried.contains_key(&DISCARDED) {
            stops = self.b.or(stops, self.slots[DISCARDED]);
        }
        let goes_on = self.b.not(stops);
        self.commit(&masked, start, goes_on);
        if iteration.condition.is_none() {
            self.b.emit(Instruction::While(masked.mask));
        }
        self.b.emit(Instruction::EndLoop);
        self.loops -= 1;
        Ok(())
    }

    fn begin(&mut self, iteration: &Loop) -> Result<Masked> {
        let (mut variables, mut slots, mut effects) = (BTreeSet::new(), BTreeSet::new(), 0);
        self.unit.visit_effects(&[(self.shader, iteration.effects.clone())], |effect, own| {
            effects += 1;
            match effect {
                Effect::Writes(id) if own || self.unit.variables[id].global => variables.insert(id),
                Effect::Returns if own => slots.insert(RETURNED),
                Effect::Discards => slots.insert(DISCARDED),
                _ => false,
            };
        });
        for id in variables {
            if let Home::Slots(first) = self.home(id)? {
                slots.extend(first..first + self.unit.variables[id].ty.size());
            }
        }
        self.charge(effects + slots.len())?;
        let kept = self.b.not(self.slots[DISCARDED]);
        let entering = self.b.and(self.path, kept);
        let mut masked =
            Masked { mask: self.b.emit(Instruction::Variable(entering)), carried: Changes::new() };
        for slot in slots {
            let variable = self.b.emit(Instruction::Variable(self.slots[slot]));
            masked.carried.insert(slot, variable);
            self.set(slot, variable);
        }
        self.b.emit(Instruction::Loop);
        Ok(masked)
    }

    /// Stores what has changed since `start` in the loop's variables, and keeps the lanes where `goes_on` holds.
    fn commit(&mut self, masked: &Masked, start: Checkpoint, goes_on: Value) {
        let changes = self.undo(start);
        let carried =
            changes.into_iter().filter_map(|(slot, value)| Some((*masked.carried.get(&slot)?, value)));
        let mut assignments: Vec<_> = carried.filter(|(variable, value)| variable != value).collect();
        assignments.extend((goes_on != Value::ONE).then_some((masked.mask, goes_on)));
        // The assignments are simultaneous, so one that reads a variable needs a copy.
        for (_, value) in &mut assignments {
            if matches!(self.b.definition(*value), Instruction::Variable(_)) {
                *value = self.b.emit(Instruction::Variable(*value));
            }
        }
        for (variable, value) in assignments {
            self.b.emit(Instruction::Assign { variable, mask: masked.mask, value });
        }
    }
}
