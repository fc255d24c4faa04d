//! The uniform part of a stage, computed on scalars whenever a uniform changes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::State;
use crate::ir::{Code, Instruction, Op, Parameter, Value};

/// Operands are indices of earlier values.
enum Computation {
    Constant(f32),
    State(u32, u8),
    Apply(Op, [u32; 3]),
    Lookup(Range<u32>, u32),
}

#[derive(Default)]
pub struct Hoisted {
    /// The slots that are read, and those between them. They are the first values, copied in one piece.
    uniforms: Range<usize>,
    computations: Vec<Computation>,
    pub states: Vec<State>,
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
        let slot = |instruction| match instruction {
            Instruction::Parameter(Parameter::Uniform(slot)) => Some(slot as usize),
            _ => None,
        };
        let slots = || live_instructions(true).filter_map(|(_, instruction)| slot(instruction));
        hoisted.uniforms = slots().min().unwrap_or(0)..slots().max().map_or(0, |last| last + 1);
        let mut computed = hoisted.uniforms.len()..;
        for (index, instruction) in live_instructions(true) {
            let copied = slot(instruction).map(|slot| slot - hoisted.uniforms.start);
            placement.indices[index] = copied.or_else(|| computed.next()).unwrap_or_default() as u32;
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
                Instruction::Parameter(Parameter::Uniform(_)) => continue,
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
        let mut values = Vec::<f32>::with_capacity(self.uniforms.len() + self.computations.len());
        values.extend_from_slice(&uniforms[self.uniforms.clone()]);
        for computation in &self.computations {
            values.push(match *computation {
                Computation::Constant(value) => value,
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
