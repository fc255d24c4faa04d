//! The uniform part of a stage, computed on scalars whenever a uniform changes.

use std::ops::Range;

use ferrogl_ir::{Code, Instruction, Op, Parameter, State, Value};
use rustc_hash::FxHashMap;

use crate::program::{Buffer, fetch};

/// What the uniform values of a stage are computed from.
#[derive(Clone, Copy, Default)]
pub struct Sources<'a> {
    /// The program's uniform storage.
    pub uniforms: &'a [u32],
    /// The values of `Executable::states`.
    pub states: &'a [[f32; 4]],
    pub buffers: &'a [Buffer],
}

/// Operands are indices of earlier words.
enum Computation {
    State(u32, u8),
    Apply(Op, [u32; 3]),
    /// With a range of `Hoisted::entries`.
    Lookup(Range<u32>, u32),
    Fetch {
        buffer: u16,
        start: u16,
        index: u32,
    },
}

/// Words that lie evenly apart, as a component of each of an array's elements does.
struct Run {
    first: u32,
    last: u32,
    step: u32,
}

/// Makes words in this order: the constants, the uniforms, and one for each computation.
#[derive(Default)]
pub struct Hoisted {
    constants: Vec<u32>,
    /// The slots that are read, and those between them.
    uniforms: Range<usize>,
    computations: Vec<Computation>,
    entries: Vec<u32>,
    results: Vec<Run>,
}

impl Hoisted {
    /// `states` has the index of each in `Sources::states`.
    pub fn new(code: &Code, results: &[Value], states: &FxHashMap<State, u32>) -> Self {
        let (needed, mut hoisted) = (needed(code, results), Self::default());
        let mut places = vec![0; code.instructions.len()];
        let (mut first, mut end) = (usize::MAX, 0);
        for &(value, instruction) in &needed {
            match instruction {
                Instruction::Constant(word) => {
                    places[value.index()] = hoisted.constants.len() as u32;
                    hoisted.constants.push(word);
                }
                Instruction::Parameter(Parameter::Uniform(slot)) => {
                    (first, end) = (first.min(slot as usize), end.max(slot as usize + 1))
                }
                _ => {}
            }
        }
        hoisted.uniforms = first.min(end)..end;
        let mut tables = vec![None; code.tables.len()];
        for &(value, instruction) in &needed {
            let place = |value: Value| places[value.index()];
            let computation = match instruction {
                Instruction::Parameter(Parameter::Uniform(slot)) => {
                    places[value.index()] = (hoisted.constants.len() + slot as usize - first) as u32;
                    continue;
                }
                Instruction::Parameter(Parameter::State(state, component)) => {
                    Computation::State(states[&state], component)
                }
                Instruction::Apply(op, operands) => Computation::Apply(op, operands.map(place)),
                Instruction::Lookup { table, index } => {
                    let entries = tables[table as usize].get_or_insert_with(|| {
                        let start = hoisted.entries.len() as u32;
                        hoisted.entries.extend(code.tables[table as usize].iter().copied().map(place));
                        start..hoisted.entries.len() as u32
                    });
                    Computation::Lookup(entries.clone(), place(index))
                }
                Instruction::Fetch { buffer, start, index } => {
                    Computation::Fetch { buffer, start, index: place(index) }
                }
                _ => continue,
            };
            places[value.index()] =
                (hoisted.constants.len() + hoisted.uniforms.len() + hoisted.computations.len()) as u32;
            hoisted.computations.push(computation);
        }
        for place in results.iter().map(|value| places[value.index()]) {
            match hoisted.results.last_mut() {
                Some(run) if place > run.last && (run.first == run.last || place - run.last == run.step) => {
                    (run.step, run.last) = (place - run.last, place)
                }
                _ => hoisted.results.push(Run { first: place, last: place, step: 1 }),
            }
        }
        hoisted
    }

    /// `words` is scratch memory, and the thread must be in `FloatMode`.
    pub fn evaluate(&self, sources: &Sources, words: &mut Vec<u32>, results: &mut Vec<u32>) {
        words.clear();
        words.extend_from_slice(&self.constants);
        words.extend_from_slice(&sources.uniforms[self.uniforms.clone()]);
        for computation in &self.computations {
            let word = |index: u32| words[index as usize];
            let result = match *computation {
                Computation::State(state, component) => {
                    sources.states[state as usize][usize::from(component)].to_bits()
                }
                Computation::Apply(op, operands) => op.evaluate(operands.map(word)),
                Computation::Lookup(ref table, index) => {
                    let entry = (word(index) as i32).clamp(0, table.len() as i32 - 1);
                    word(self.entries[table.start as usize + entry as usize])
                }
                Computation::Fetch { buffer, start, index } => {
                    fetch(sources.buffers, buffer, start, word(index))
                }
            };
            words.push(result);
        }
        results.clear();
        for &Run { first, last, step } in &self.results {
            let before_last = &words[first as usize..last as usize];
            match step {
                _ if first == last => {}
                1 => results.extend_from_slice(before_last),
                4 => results.extend(before_last.as_chunks::<4>().0.iter().map(|vector| vector[0])),
                _ => results.extend(before_last.chunks_exact(step as usize).map(|element| element[0])),
            }
            results.push(words[last as usize]);
        }
    }
}

/// The instructions that these uniform values come from, in order.
fn needed(code: &Code, results: &[Value]) -> Vec<(Value, Instruction)> {
    let (mut is_needed, mut is_read) = (vec![false; code.instructions.len()], vec![false; code.tables.len()]);
    results.iter().for_each(|value| is_needed[value.index()] = true);
    let mut needed = Vec::new();
    for (value, instruction) in code.each().rev() {
        if is_needed[value.index()] {
            needed.push((value, instruction));
            code.operands(instruction, |operand| is_needed[operand.index()] = true);
            if let Instruction::Lookup { table, .. } = instruction
                && !std::mem::replace(&mut is_read[table as usize], true)
            {
                code.tables[table as usize].iter().for_each(|entry| is_needed[entry.index()] = true);
            }
        }
    }
    needed.reverse();
    needed
}
