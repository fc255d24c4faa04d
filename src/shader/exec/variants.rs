//! Versions of a stage without what its uniforms have switched off.
//!
//! Engines put many effects in one shader and choose among them with uniforms. A version that cannot
//! discard also has its depth tested early, and one that reads fewer varyings has fewer interpolated.

use std::sync::{Arc, Mutex};

use super::hoist::Placement;
use super::{Routine, select};
use crate::ir::{Code, Instruction, Op, Value};

/// Past these, the general routine serves.
const MOST_VARIANTS: usize = 16;
const MOST_INSTRUCTIONS: usize = 1 << 14;

pub struct Variants {
    code: Code,
    live: Vec<bool>,
    placement: Placement,
    /// The uniform values that choose between others, sorted. A key has a bit for each that is true.
    conditions: Vec<Value>,
    routines: Mutex<Vec<(u64, Arc<Routine>)>>,
}

impl Variants {
    pub fn new(code: &Code, live: Vec<bool>, placement: Placement) -> Option<Self> {
        let per_lane = (0..live.len()).filter(|&index| live[index] && !code.uniform[index]);
        let mut conditions: Vec<_> = per_lane
            .filter_map(|index| match code.instructions[index] {
                Instruction::Apply(Op::Select, [condition, ..]) | Instruction::If(condition) => {
                    Some(condition)
                }
                _ => None,
            })
            .filter(|condition| code.uniform[condition.index()])
            .collect();
        conditions.sort_unstable();
        conditions.dedup();
        conditions.truncate(u64::BITS as usize);
        let is_worthwhile = !conditions.is_empty() && live.len() <= MOST_INSTRUCTIONS;
        is_worthwhile.then(|| Self {
            code: code.clone(),
            live,
            placement,
            conditions,
            routines: Mutex::default(),
        })
    }

    /// The routine for these hoisted values. It gives the same results as the general one, which can therefore
    /// stand in while another thread has the lock.
    pub fn routine(&self, general: &Routine, values: &[f32]) -> Option<Arc<Routine>> {
        let is_true = |&condition: &Value| values[self.placement.index(condition) as usize] != 0.0;
        let key =
            self.conditions.iter().rev().fold(0, |key, condition| key << 1 | u64::from(is_true(condition)));
        let mut routines = self.routines.try_lock().ok()?;
        if routines.len() < MOST_VARIANTS && routines.iter().all(|known| known.0 != key) {
            let code = self.decide(key);
            let routine = Routine::new(general.stage, &code, &select::needed(&code), &self.placement);
            routines.push((key, Arc::new(routine.ok()?)));
        }
        routines.iter().find(|known| known.0 == key).map(|known| known.1.clone())
    }

    /// The code with the choices made. No value becomes uniform, so all are computed as before, to the bit.
    fn decide(&self, key: u64) -> Code {
        const NOTHING: Instruction = Instruction::Constant(0);
        let mut code = self.code.clone();
        let mut stand_ins: Vec<Value> = (0..self.live.len() as u32).map(Value).collect();
        // The uniform that a value is, or is a copy of.
        let mut uniforms: Vec<_> =
            stand_ins.iter().map(|&value| code.uniform[value.index()].then_some(value)).collect();
        let truth = |uniform: Option<Value>| match self.code.instructions[uniform?.index()] {
            Instruction::Constant(bits) => Some(f32::from_bits(bits) != 0.0),
            _ => self.conditions.binary_search(&uniform?).ok().map(|bit| key >> bit & 1 != 0),
        };
        let mut branches_dropped = Vec::new();
        for index in (0..self.live.len()).filter(|&index| !self.code.uniform[index]) {
            code.replace_operands(index, |operand| stand_ins[operand.index()]);
            code.instructions[index] = match code.instructions[index] {
                Instruction::If(condition) => {
                    let is_dropped = !self.live[index] || truth(uniforms[condition.index()]) == Some(true);
                    branches_dropped.push(is_dropped);
                    if is_dropped { NOTHING } else { continue }
                }
                Instruction::EndIf if branches_dropped.pop() == Some(true) => NOTHING,
                Instruction::Apply(Op::Select, [condition, yes, no]) if self.live[index] => {
                    let Some(holds) = truth(uniforms[condition.index()]).or((yes == no).then_some(true))
                    else {
                        continue;
                    };
                    let chosen = if holds { yes } else { no };
                    uniforms[index] = uniforms[chosen.index()];
                    // A loop's variable may have changed by the time that this value is read.
                    let may_change = matches!(code.instructions[chosen.index()], Instruction::Variable(_));
                    if uniforms[index].is_none() && !may_change {
                        stand_ins[index] = chosen;
                    }
                    Instruction::Variable(uniforms[index].unwrap_or(chosen))
                }
                _ => continue,
            };
        }
        code.outputs.iter_mut().for_each(|output| output.1 = stand_ins[output.1.index()]);
        let discarded = code.discarded.filter(|value| truth(uniforms[value.index()]) != Some(false));
        code.discarded = discarded.map(|value| stand_ins[value.index()]);
        code
    }
}
