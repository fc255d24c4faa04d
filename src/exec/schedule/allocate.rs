//! Makes the steps. A value takes the register freed last, so that the file stays in the first-level cache.

use ferrogl_ir::limits::{LOOP_ITERATIONS, REGISTERS, TOTAL_ITERATIONS};
use ferrogl_ir::series::Series;
use ferrogl_ir::{Instruction, Lod, Op, Result, Span, Test, Value, bail};

use super::lifetimes::{last_uses, successions};
use super::operation::{Computation, Facts, Form, Operation};
use super::summary::summary;
use crate::opening::Opening;
use crate::program;
use crate::routine::{
    Arithmetic, Column, Condition, Exit, Kind, Operand, Region, Routine, Sampled, Spare, Step,
};

/// Past this many operations, a run ends where it can, so that a kernel may end there too.
const LONG_RUN: usize = 64;

struct Allocator<'a> {
    facts: &'a Facts<'a>,
    routine: Routine,
    /// The register or scalar of each value. Numbers wrap past the limit, which `finish` then reports.
    places: Vec<Option<u16>>,
    /// The variable whose place each value takes, if any.
    replaced: Vec<Option<Value>>,
    free_registers: Vec<u16>,
    free_scalars: Vec<u16>,
    /// The values that the current operation is the last to read.
    expiring: &'a [(u32, Value)],
    /// The first register of each array.
    arrays: Vec<u16>,
    /// Whether each table that has been placed is constant, and where it starts.
    tables: Vec<Option<(bool, u32)>>,
    table_entries: Vec<Value>,
    /// The index of the latest `Step::Lookup`.
    looked_up: Option<Value>,
    /// The latest of the code's samples.
    sampled: Option<usize>,
    /// The step that opens each branch or loop around the operation.
    open: Vec<usize>,
    open_loops: usize,
    loops: usize,
}

pub fn allocate(facts: &Facts, operations: &[Operation]) -> Result<Routine> {
    let ends = last_uses(facts.code, operations);
    let (mut allocator, mut ends) = (Allocator::new(facts, successions(facts, operations)), &ends[..]);
    for (value, instruction) in facts.code.each() {
        if let Instruction::Input(input) = instruction {
            let register = allocator.define(value);
            allocator.routine.interface.inputs.push((input, register));
        }
    }
    for (&Operation { value, form }, position) in operations.iter().zip(0..) {
        (allocator.expiring, ends) = ends.split_at(ends.iter().take_while(|end| end.0 == position).count());
        let instruction = facts.code.instructions[value.index()];
        match form {
            _ if allocator.is_in_place(instruction) => {}
            Form::Arithmetic(computation) => allocator.arithmetic(value, instruction, computation),
            _ if facts.diverges(value) => allocator.vector(value, instruction),
            _ => allocator.scalar(value, instruction),
        }
        allocator.release();
    }
    allocator.finish()
}

impl<'a> Allocator<'a> {
    fn new(facts: &'a Facts<'a>, replaced: Vec<Option<Value>>) -> Self {
        let (code, mut memory) = (facts.code, 0);
        let place = |&length: &u32| {
            memory += length as usize;
            (memory - length as usize) as u16
        };
        let arrays = code.arrays.iter().map(place).collect();
        let feeding = || code.each().filter(|(value, _)| facts.feeds_derivative[value.index()]);
        let loads_for_derivative =
            feeding().any(|(_, instruction)| matches!(instruction, Instruction::Load { .. }));
        let routine = Routine {
            stage: code.stage,
            interface: summary(facts),
            steps: Vec::new(),
            arithmetic: Vec::with_capacity(code.instructions.len() / 2),
            exits: Vec::new(),
            columns: Vec::new(),
            samples: Vec::new(),
            openings: Vec::new(),
            constant_tables: Vec::new(),
            uniforms: Vec::new(),
            scalars: 0,
            constants: Vec::new(),
            vectors: memory,
            zeroed: if loads_for_derivative { memory } else { 0 },
            depth: 0,
            takes_derivatives: feeding().next().is_some(),
            counts_iterations: false,
        };
        Self {
            facts,
            routine,
            places: vec![None; code.instructions.len()],
            replaced,
            free_registers: Vec::new(),
            free_scalars: Vec::new(),
            expiring: &[],
            arrays,
            tables: vec![None; code.tables.len()],
            table_entries: Vec::new(),
            looked_up: None,
            sampled: None,
            open: Vec::new(),
            open_loops: 0,
            loops: 0,
        }
    }

    fn fresh_register(&mut self) -> u16 {
        self.free_registers.pop().unwrap_or_else(|| {
            self.routine.vectors += 1;
            (self.routine.vectors - 1) as u16
        })
    }

    fn fresh_scalar(&mut self, uniform: Option<Value>) -> u16 {
        self.routine.uniforms.push(uniform.unwrap_or(Value::ZERO));
        self.routine.constants.push(uniform.and_then(|value| self.facts.code.as_constant(value)));
        (self.routine.uniforms.len() - 1) as u16
    }

    fn release(&mut self) {
        for &(_, value) in std::mem::take(&mut self.expiring) {
            let free =
                if self.facts.diverges(value) { &mut self.free_registers } else { &mut self.free_scalars };
            free.extend(self.places[value.index()].filter(|_| self.replaced[value.index()].is_none()));
        }
    }

    /// Comes after the operands have been read, since it may take the place of one.
    fn define(&mut self, value: Value) -> u16 {
        self.release();
        let place = match self.replaced[value.index()] {
            Some(variable) => self.place(variable),
            None if self.facts.diverges(value) => self.fresh_register(),
            None => self.free_scalars.pop().unwrap_or_else(|| self.fresh_scalar(None)),
        };
        *self.places[value.index()].insert(place)
    }

    /// Only a uniform has none yet.
    fn place(&mut self, value: Value) -> u16 {
        let place = self.places[value.index()].unwrap_or_else(|| self.fresh_scalar(Some(value)));
        *self.places[value.index()].insert(place)
    }

    /// Whether it is a `Next` whose value is already where it belongs.
    fn is_in_place(&self, instruction: Instruction) -> bool {
        matches!(instruction, Instruction::Next { variable, value }
            if self.replaced[value.index()] == Some(variable) && self.places[value.index()].is_some())
    }

    fn operand(&mut self, value: Value) -> Operand {
        let place = self.place(value);
        if self.facts.diverges(value) { Operand::Register(place) } else { Operand::Scalar(place) }
    }

    fn push_arithmetic(&mut self, arithmetic: Arithmetic) {
        let index = self.routine.arithmetic.len() as u32;
        self.routine.arithmetic.push(arithmetic);
        match self.routine.steps.last_mut() {
            Some(Step::Arithmetic(run))
                if run.len() < LONG_RUN || arithmetic.operands[0] == Operand::Accumulator =>
            {
                run.end += 1
            }
            _ => self.routine.steps.push(Step::Arithmetic(index..index + 1)),
        }
    }

    fn arithmetic(&mut self, value: Value, instruction: Instruction, computation: Computation) {
        let mut operands = [Operand::Accumulator; 3];
        for (operand, &given) in
            operands.iter_mut().zip(computation.operands()).skip(computation.is_chained.into())
        {
            *operand = self.operand(given);
        }
        let result = match instruction {
            Instruction::Next { variable, .. } => Some(self.place(variable)),
            _ => computation.is_kept.then(|| self.define(value)),
        };
        match self.routine.arithmetic.last_mut() {
            Some(before)
                if computation.kind == Kind::Copy && computation.is_chained && before.result.is_none() =>
            {
                before.result = result
            }
            _ => self.push_arithmetic(Arithmetic { kind: computation.kind, result, operands }),
        }
    }

    fn scalar(&mut self, value: Value, instruction: Instruction) {
        use Instruction::*;
        let step = match instruction {
            Apply(op, operands) => {
                let operands = operands.map(|operand| self.place(operand));
                Step::ScalarApply { op, operands, result: self.define(value) }
            }
            Variable(from) | Copy(from) => {
                Step::ScalarCopy { value: self.place(from), result: self.define(value) }
            }
            Next { variable, value } => {
                Step::ScalarCopy { value: self.place(value), result: self.place(variable) }
            }
            Lookup { table, index } => {
                let (index, (column, length)) = (self.place(index), self.column(table, value));
                Step::ScalarLookup { index, length, column }
            }
            Fetch { buffer, start, index } => {
                Step::ScalarFetch { buffer, start, index: self.place(index), result: self.define(value) }
            }
            _ => unreachable!("every other instruction diverges"),
        };
        self.routine.steps.push(step);
    }

    fn vector(&mut self, value: Value, instruction: Instruction) {
        use Instruction::*;
        let step = match instruction {
            Apply(op, [a, b, _]) => self.function(value, op, [a, b]),
            Lookup { table, index } => return self.lookup(value, table, index),
            Fetch { buffer, start, index } => return self.fetch(value, buffer, start, index),
            Sample(index) => self.sample(value, index as usize),
            Load { span, offset } => Step::Load {
                words: self.words(span),
                offset: self.operand(offset),
                result: self.define(value),
            },
            Store { span, offset, value } => Step::Store {
                words: self.words(span),
                offset: self.operand(offset),
                value: self.operand(value),
            },
            Clear(span) => Step::Clear(self.words(span)),
            _ => return self.control(value, instruction),
        };
        self.routine.steps.push(step);
    }

    fn function(&mut self, value: Value, op: Op, given: [Value; 2]) -> Step {
        let (operands, result) = (given.map(|operand| self.operand(operand)), self.define(value));
        let series = match op {
            Op::Exp2 => Series::Exp2,
            Op::Log2 => Series::Log2,
            Op::Sin => Series::Sin,
            Op::Cos => Series::Cos,
            Op::Pow => Series::Pow,
            _ => return Step::Function { op, result, operands },
        };
        Step::Series { series, result, operands }
    }

    fn words(&self, span: Span) -> ferrogl_jit::Span {
        let base = self.arrays[usize::from(span.array)];
        ferrogl_jit::Span { first: base.wrapping_add(span.first), last: base.wrapping_add(span.last) }
    }

    /// Defines `value` as an entry of a table, and gives that table's length.
    fn column(&mut self, table: u32, value: Value) -> (Column, u32) {
        let (code, constants) = (self.facts.code, &mut self.routine.constant_tables);
        let entries = &code.tables[table as usize];
        let (is_constant, start) = *self.tables[table as usize].get_or_insert_with(|| {
            let word = |&entry: &Value| code.as_constant(entry);
            if entries.iter().all(|entry| word(entry).is_some()) {
                constants.extend(entries.iter().filter_map(word));
                return (true, (constants.len() - entries.len()) as u32);
            }
            self.table_entries.extend(entries);
            (false, (self.table_entries.len() - entries.len()) as u32)
        });
        (Column { is_constant, start, result: self.define(value) }, entries.len() as u32)
    }

    fn lookup(&mut self, value: Value, table: u32, index: Value) {
        let (operand, (column, entries)) = (self.operand(index), self.column(table, value));
        let (is_same_index, first) =
            (self.looked_up.replace(index) == Some(index), self.routine.columns.len() as u32);
        self.routine.columns.push(column);
        match self.routine.steps.last_mut() {
            Some(Step::Lookup { length, columns, .. }) if is_same_index && *length == entries => {
                columns.end += 1
            }
            _ => self.routine.steps.push(Step::Lookup {
                index: operand,
                length: entries,
                columns: first..first + 1,
            }),
        }
    }

    fn fetch(&mut self, value: Value, buffer: u16, start: u16, index: Value) {
        let (operand, result) = (self.operand(index), self.define(value));
        let (is_same_index, first) =
            (self.looked_up.replace(index) == Some(index), self.routine.columns.len() as u32);
        self.routine.columns.push(Column { is_constant: false, start: start.into(), result });
        match self.routine.steps.last_mut() {
            Some(Step::Fetch { buffer: last, columns, .. }) if is_same_index && *last == buffer => {
                columns.end += 1
            }
            _ => self.routine.steps.push(Step::Fetch { buffer, index: operand, columns: first..first + 1 }),
        }
    }

    fn condition(&mut self, Test { condition, is }: Test) -> Condition {
        Condition { scalar: (!self.facts.diverges(condition)).then(|| self.place(condition)), is }
    }

    fn control(&mut self, value: Value, instruction: Instruction) {
        let region = Region { end: 0, has_helpers: self.facts.feeds_derivative[value.index()] };
        let step = match instruction {
            Instruction::Discard(test) => Step::Discard(self.condition(test)),
            Instruction::If(test) => Step::If(self.condition(test), region),
            Instruction::Loop => {
                (self.loops, self.open_loops) = (self.loops + 1, self.open_loops + 1);
                self.routine.counts_iterations |=
                    self.open_loops > 1 || self.loops > (TOTAL_ITERATIONS / LOOP_ITERATIONS) as usize;
                Step::Loop(region)
            }
            Instruction::Break(test) => {
                let first = self.routine.exits.len() as u32;
                Step::Break(self.condition(test), first..first)
            }
            Instruction::Exit { outcome, value } => {
                let exit = Exit { outcome: self.place(outcome), value: self.operand(value) };
                self.routine.exits.push(exit);
                if let Some(Step::Break(_, exits)) = self.routine.steps.last_mut() {
                    exits.end += 1;
                }
                return;
            }
            _ => return self.end_region(),
        };
        if matches!(step, Step::If(..) | Step::Loop(_)) {
            self.open.push(self.routine.steps.len());
            self.routine.depth = self.routine.depth.max(self.open.len());
        }
        self.routine.steps.push(step);
    }

    fn end_region(&mut self) {
        let (start, steps) = (self.open.pop().expect("branches and loops nest"), &mut self.routine.steps);
        if matches!(steps[start], Step::Loop(_)) {
            self.open_loops -= 1;
            steps.push(Step::Repeat(start as u32 + 1));
        }
        let end = steps.len() as u32;
        if let Step::If(_, region) | Step::Loop(region) = &mut steps[start] {
            region.end = end;
        }
        steps.push(Step::End);
    }

    /// The renderer reads registers only, so a scalar is copied to one, which is added to `copies`.
    fn register(&mut self, value: Value, copies: &mut Vec<(Value, u16)>) -> u16 {
        if self.facts.diverges(value) {
            return self.place(value);
        }
        copies.iter().find(|copy| copy.0 == value).map(|copy| copy.1).unwrap_or_else(|| {
            let (register, operand) = (self.fresh_register(), self.operand(value));
            self.push_arithmetic(Arithmetic {
                kind: Kind::Copy,
                result: Some(register),
                operands: [operand; 3],
            });
            copies.push((value, register));
            register
        })
    }

    fn sample(&mut self, value: Value, index: usize) -> Step {
        let (code, mut copies) = (self.facts.code, Vec::new());
        let sample = code.samples[index];
        let mut register = |value| self.register(value, &mut copies);
        let mut coords = [0; 4];
        for (axis, &value) in sample.coords[..sample.coordinates()].iter().enumerate() {
            coords[axis..].fill(register(value));
        }
        let last_axis = sample.sampler.target.dimensions() - 1;
        let mut vector = |values: [Value; 3]| [0, 1, 2].map(|axis| register(values[last_axis.min(axis)]));
        let lod = match sample.lod {
            Lod::Implicit => program::Lod::Implicit,
            Lod::Bias(bias) => program::Lod::Bias(register(bias)),
            Lod::Explicit(level) => program::Lod::Explicit(register(level)),
            Lod::Gradients(dx, dy) => program::Lod::Gradients { dx: vector(dx), dy: vector(dy) },
        };
        let reference = if sample.reads_reference() { register(sample.reference) } else { coords[0] };
        self.free_registers.extend(copies.iter().map(|copy| copy.1));
        let mut result = [None; 4];
        for texel in value.0 + 1.. {
            let Some(&Instruction::Texel(_, channel)) = code.instructions.get(texel as usize) else { break };
            result[usize::from(channel)] = Some(self.define(Value(texel)));
        }
        let unit = self.place(sample.unit);
        let opening =
            Opening::of(&sample, code.stage, |value| code.uniform[value.index()].then(|| self.place(value)))
                .and_then(|opening| opening.among(&mut self.routine.openings));
        let (access, scalar, offset) = (sample.access, sample.sampler.scalar, sample.offset);
        let before = self.sampled.replace(index).map(|before| code.samples[before]);
        let is_new = before.is_none_or(|before| (before.coords, before.lod) != (sample.coords, sample.lod));
        let series = self.routine.samples.last().map_or(0, |last| last.series + u32::from(is_new));
        let sample = program::Sample {
            unit: 0,
            access,
            scalar,
            coords,
            reference,
            lod,
            offset,
            result,
            repeats: false,
        };
        self.routine.samples.push(Sampled { sample, unit, opening, series });
        Step::Sample(self.routine.samples.len() as u32 - 1)
    }

    fn finish(mut self) -> Result<Routine> {
        let mut copies = Vec::new();
        for &(output, value) in &self.facts.code.outputs {
            let register = self.register(value, &mut copies);
            self.routine.interface.outputs.push((output, register));
        }
        let mut routine = self.routine;
        routine.scalars = routine.uniforms.len();
        if routine.vectors.max(routine.scalars) > REGISTERS {
            bail!(None, "the {} shader needs more than {REGISTERS} scalars at one time", routine.stage);
        }
        routine.uniforms.append(&mut self.table_entries);
        routine.interface.registers =
            routine.vectors + Spare::COUNT + routine.own_registers() + routine.scratch_registers();
        Ok(routine)
    }
}
