//! The uniform part of a stage, computed on scalars whenever a uniform changes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::State;
use crate::ir::{Code, Instruction, Op, Parameter, Value};

/// Operands are indices of earlier values.
enum Computation {
    Constant(f32),
    Uniform(u32),
    State(u32, u8),
    Apply(Op, [u32; 3]),
    Lookup(Range<u32>, u32),
}

#[derive(Default)]
pub struct Hoisted {
    computations: Vec<Computation>,
    pub states: Vec<State>,
    /// The values that steps take as operands.
    pub operands: Vec<u32>,
    /// The values in tables. Steps read the first `lane_entries` of them.
    pub entries: Vec<u32>,
    pub lane_entries: usize,
}

/// Where the code's values and tables went.
pub struct Placement {
    indices: Vec<u32>,
    pub tables: Vec<Range<u32>>,
}

impl Placement {
    pub fn index(&self, value: Value) -> u32 {
        self.indices[value.index()]
    }
}

impl Hoisted {
    pub fn new(code: &Code, live: &[bool]) -> (Self, Placement) {
        let mut hoisted = Self::default();
        let live_instructions = |uniform| {
            let chosen = (0..live.len()).filter(move |&index| live[index] && code.uniform[index] == uniform);
            chosen.map(|index| (index, code.instructions[index]))
        };
        let mut placement = Placement { indices: vec![0; live.len()], tables: vec![0..0; code.tables.len()] };
        for (position, (index, _)) in live_instructions(true).enumerate() {
            placement.indices[index] = position as u32;
        }
        for uniform in [false, true] {
            hoisted.lane_entries = hoisted.entries.len();
            for (_, instruction) in live_instructions(uniform) {
                if let Instruction::Lookup { table, .. } = instruction
                    && placement.tables[table as usize].is_empty()
                {
                    let start = hoisted.entries.len() as u32;
                    hoisted
                        .entries
                        .extend(code.tables[table as usize].iter().map(|&value| placement.index(value)));
                    placement.tables[table as usize] = start..hoisted.entries.len() as u32;
                }
            }
        }
        let mut states = FxHashMap::default();
        for (_, instruction) in live_instructions(true) {
            hoisted.computations.push(match instruction {
                Instruction::Constant(bits) => Computation::Constant(f32::from_bits(bits)),
                Instruction::Parameter(Parameter::Uniform(slot)) => Computation::Uniform(slot),
                Instruction::Parameter(Parameter::State(state, component)) => {
                    let index = *states.entry(state).or_insert_with(|| {
                        hoisted.states.push(state);
                        hoisted.states.len() as u32 - 1
                    });
                    Computation::State(index, component)
                }
                Instruction::Apply(op, operands) => {
                    Computation::Apply(op, operands.map(|value| placement.index(value)))
                }
                Instruction::Lookup { table, index } => {
                    Computation::Lookup(placement.tables[table as usize].clone(), placement.index(index))
                }
                _ => unreachable!("no other instruction is uniform"),
            });
        }
        (hoisted, placement)
    }

    pub fn evaluate(&self, uniforms: &[f32], states: &[[f32; 4]]) -> Vec<f32> {
        let mut values = Vec::<f32>::with_capacity(self.computations.len());
        for computation in &self.computations {
            values.push(match *computation {
                Computation::Constant(value) => value,
                Computation::Uniform(slot) => uniforms[slot as usize],
                Computation::State(state, component) => states[state as usize][usize::from(component)],
                Computation::Apply(op, operands) => {
                    op.evaluate(operands.map(|operand| values[operand as usize]))
                }
                Computation::Lookup(ref table, index) => {
                    let entry = table.start.saturating_add(values[index as usize] as u32).min(table.end - 1);
                    values[self.entries[entry as usize] as usize]
                }
            });
        }
        values
    }
}
