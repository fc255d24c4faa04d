//! Loops: unrolled while their count is known and that pays, and otherwise kept.

use std::collections::BTreeSet;

use ferrogl_ir::limits::{INLINED_SIZE, LOOP_NESTING};
use ferrogl_ir::{Instruction, Result, Value, bail};

use super::lowering::{BROKE, CONTINUED, JUMPED, Lowering, RETURNED};
use super::place::Home;
use crate::tree::{Effect, ExprId, Loop};

const MAX_UNROLLED_ITERATIONS: usize = 128;
const MAX_UNROLLED_WORK: usize = 1 << 15;
/// Of what invocations compute, unless unrolling spares them dear indices. Longer code gains less than it loses by
/// falling out of the processor's caches.
const MAX_UNROLLED_VARYING_WORK: usize = 1 << 9;
/// A loop that invocations leave at different times is unrolled no further if more iterations than this remain.
const FEW_ITERATIONS: usize = 4;
/// Each `Break` names every outcome. Past this many, jumps wait as flags for the end of the body.
const MAX_EXITS: usize = 1 << 10;

/// A slot that a kept loop changes, with its outcome.
type Carried = (usize, Value);

fn has_effect(instruction: &Instruction) -> bool {
    matches!(instruction, Instruction::Store { .. } | Instruction::Clear(_) | Instruction::Discard(_))
}

impl Lowering<'_> {
    pub(super) fn iterate(&mut self, iteration: &Loop) -> Result<()> {
        if self.is_counting {
            return Ok(());
        }
        let open = self.guards.len();
        self.unroll(iteration)?;
        if self.guard() {
            self.keep(iteration)?;
        }
        self.close_guards(open)?;
        self.raise(BROKE, self.slots[RETURNED]);
        Ok(())
    }

    /// Lowers none, some or all of the iterations, and leaves their guards open.
    fn unroll(&mut self, iteration: &Loop) -> Result<()> {
        let passes = self.predict_passes(iteration)?;
        let (start, first_guard, first_instruction) =
            (self.checkpoint(), self.guards.len(), self.b.code.instructions.len());
        for left in (0..passes).rev() {
            let (work, varying_work, dear_indices) = (self.b.work, self.b.varying_work, self.dear_indices);
            let open = self.guards.len();
            if !self.guard() {
                break;
            }
            self.test(iteration.condition)?;
            self.pass(iteration)?;
            // What is all uniform, such as filling a table, costs an invocation nothing once it is unrolled.
            let is_free = self.b.varying_work == varying_work
                && self.placement.is_trial
                && self.b.work < INLINED_SIZE / 2;
            let (rest, spares_indices) = (left.saturating_sub(1), self.dear_indices != dear_indices);
            let is_long = left > MAX_UNROLLED_ITERATIONS
                || (self.b.work - work) * rest > MAX_UNROLLED_WORK
                || (self.b.varying_work - varying_work) * rest > MAX_UNROLLED_VARYING_WORK && !spares_indices;
            let mut exits = self.guards[open..].iter().map(|guard| guard.jumped).chain([self.slots[BROKE]]);
            let diverges = exits.any(|exit| !self.b.is_uniform(exit));
            if is_long && !is_free || diverges && left > FEW_ITERATIONS && !spares_indices {
                // The loop can do the first iteration too, which was only a trial.
                if left + 1 == passes && !self.b.code.instructions[first_instruction..].iter().any(has_effect)
                {
                    self.close_guards(first_guard)?;
                    self.undo(start);
                }
                break;
            }
        }
        Ok(())
    }

    /// How often the loop's condition is met or first missed if its body leaves the counter alone; 0 if unknown.
    fn predict_passes(&mut self, iteration: &Loop) -> Result<usize> {
        let Some(condition) = iteration.condition.or(iteration.repeat) else { return Ok(0) };
        if self.b.work > INLINED_SIZE / 8 {
            return Ok(0);
        }
        let (start, longest_table) = (self.checkpoint(), self.longest_table(iteration));
        self.is_counting = true;
        let mut predicted = 0;
        for passes in 1..=MAX_UNROLLED_ITERATIONS.max(longest_table) + 1 {
            match (self.evaluate(condition)?[0], iteration.step) {
                (Value::TRUE, Some(step)) => drop(self.evaluate(step)?),
                // The body must change the counter, and only unrolling it will tell how.
                (Value::TRUE, None) if longest_table > 0 => {
                    predicted = MAX_UNROLLED_ITERATIONS + longest_table + 2;
                    break;
                }
                (holds, _) => {
                    predicted = if holds == Value::FALSE { passes } else { 0 };
                    break;
                }
            }
        }
        self.is_counting = false;
        self.undo(start);
        Ok(predicted)
    }

    /// The size of the largest array that the loop writes, and that could still be a table.
    fn longest_table(&mut self, iteration: &Loop) -> usize {
        let (unit, mut longest, mut effects) = (self.unit, 0, 0);
        unit.visit_effects(&[(self.shader, iteration.effects.clone())], |effect, _| {
            effects += 1;
            if let Effect::Writes(id) = effect
                && let Some(Home::Slots { owner, .. }) = self.homes[id]
                && unit.variables[id].dynamically_indexed
                && !self.placement.in_memory[owner]
            {
                longest = longest.max(unit.variables[id].ty.size());
            }
        });
        self.b.work += effects / 16;
        if self.placement.is_trial { longest } else { 0 }
    }

    /// Breaks where a condition fails.
    fn test(&mut self, condition: Option<ExprId>) -> Result<()> {
        if let Some(condition) = condition {
            let holds = self.evaluate(condition)?[0];
            let fails = self.b.not(holds);
            self.raise(BROKE, fails);
        }
        Ok(())
    }

    /// One unrolled iteration after its condition. It may leave a guard open.
    fn pass(&mut self, iteration: &Loop) -> Result<()> {
        self.block(iteration.body)?;
        self.raise(CONTINUED, self.slots[BROKE]);
        if (iteration.step.is_some() || iteration.repeat.is_some()) && self.guard() {
            iteration.step.map(|step| self.evaluate(step)).transpose()?;
            self.test(iteration.repeat)?;
        }
        Ok(())
    }

    fn keep(&mut self, iteration: &Loop) -> Result<()> {
        if self.loops == LOOP_NESTING {
            bail!(None, "with calls inlined, loops are nested more than {LOOP_NESTING} deep");
        }
        let (slots, start) = (self.changed_slots(iteration)?, self.checkpoint());
        let (mut carried, mut variables) = (Vec::new(), Vec::new());
        for slot in slots {
            carried.push((slot, self.b.outcome(self.b.type_of(self.slots[slot]))));
            if slot != RETURNED {
                let variable = self.b.variable(self.slots[slot]);
                variables.push((variable, slot));
                self.set(slot, variable);
            }
        }
        self.b.begin_loop();
        self.loops += 1;
        self.kept_iteration(iteration, &carried)?;
        self.loops -= 1;
        self.b.end_loop(variables.into_iter().map(|(variable, slot)| (variable, self.slots[slot])).collect());
        self.undo(start);
        carried.into_iter().for_each(|(slot, outcome)| self.set(slot, outcome));
        self.charge(0)
    }

    /// The slots that outlive the loop, and that it may write.
    fn changed_slots(&mut self, iteration: &Loop) -> Result<BTreeSet<usize>> {
        let (unit, mut variables, mut slots, mut effects) = (self.unit, BTreeSet::new(), BTreeSet::new(), 0);
        unit.visit_effects(&[(self.shader, iteration.effects.clone())], |effect, own| {
            effects += 1;
            match effect {
                Effect::Writes(id) if own || unit.variables[id].global => variables.insert(id),
                Effect::Returns if own => slots.insert(RETURNED),
                _ => false,
            };
        });
        for id in
            unit.ids[self.shader][iteration.locals.clone()].iter().filter(|&&id| !unit.variables[id].global)
        {
            variables.remove(id);
        }
        for id in variables {
            match self.home(id)? {
                Home::Slots { first, owner } if !self.placement.in_memory[owner] => {
                    slots.extend(first..first + unit.variables[id].ty.size())
                }
                _ => {}
            }
        }
        self.charge(effects).map(|()| slots)
    }

    fn kept_iteration(&mut self, iteration: &Loop, carried: &[Carried]) -> Result<()> {
        // A limit on iterations needs a way out before any inner loop.
        if iteration.condition.is_none() || iteration.condition_calls {
            self.leave(carried, Value::FALSE, true);
        }
        self.leave_unless(carried, iteration.condition)?;
        self.kept_body(iteration, carried)?;
        self.leave_if_broken(carried);
        iteration.step.map(|step| self.evaluate(step)).transpose()?;
        self.leave_unless(carried, iteration.repeat)
    }

    fn kept_body(&mut self, iteration: &Loop, carried: &[Carried]) -> Result<()> {
        let _level = self.nesting.enter(None)?;
        let (open, mut exits) = (self.guards.len(), 0);
        for statement in &self.unit.shaders[self.shader].blocks[iteration.body] {
            let (jumped, broke) = (self.slots[JUMPED], self.slots[BROKE]);
            if jumped == broke
                && self.b.as_constant::<bool>(broke).is_none()
                && self.guards.len() == open
                && exits < MAX_EXITS
            {
                exits += carried.len();
                self.leave_if_broken(carried);
            } else if !self.guard() {
                break;
            }
            self.statement(statement)?;
        }
        self.close_guards(open)
    }

    fn leave(&mut self, carried: &[Carried], condition: Value, is: bool) {
        self.b.break_if(condition, is, carried.iter().map(|&(slot, outcome)| (outcome, self.slots[slot])));
    }

    fn leave_unless(&mut self, carried: &[Carried], condition: Option<ExprId>) -> Result<()> {
        if let Some(condition) = condition {
            let holds = self.evaluate(condition)?[0];
            self.leave(carried, holds, false);
        }
        Ok(())
    }

    fn leave_if_broken(&mut self, carried: &[Carried]) {
        if self.slots[BROKE] != Value::FALSE {
            self.leave(carried, self.slots[BROKE], true);
        }
        self.raise(RETURNED, Value::FALSE);
    }
}
