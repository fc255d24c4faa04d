//! Appends instructions, computing each distinct one only once.

use ferrogl_ir::Input;
use rustc_hash::FxHashMap;

use super::{Axis, Code, Instruction, Op, Parameter, Sample, Value};
use crate::State;
use crate::error::Result;
use crate::headroom::Headroom;

pub struct Builder {
    pub code: Code,
    known: FxHashMap<Instruction, Value>,
    /// The per-lane entries of `known` in order, so that the end of a scope can forget its own.
    scoped: Vec<Instruction>,
    tables: FxHashMap<Vec<Value>, u32>,
    samples: FxHashMap<Sample, u32>,
    /// Operations asked for, those that needed no instruction included.
    pub work: usize,
    headroom: Headroom,
}

/// The start of instructions that may not run.
#[derive(Clone, Copy)]
pub struct Scope(usize);

impl Builder {
    pub fn new() -> Self {
        let mut builder = Self {
            code: Code::default(),
            known: FxHashMap::default(),
            scoped: Vec::new(),
            tables: FxHashMap::default(),
            samples: FxHashMap::default(),
            work: 0,
            headroom: Headroom::new(),
        };
        builder.constant(0.0);
        builder.constant(1.0);
        builder
    }

    /// Work that needs no instruction may still keep a value for each operation.
    pub fn check_memory(&mut self) -> Result<()> {
        self.headroom.cover(self.code.instructions.len() + self.work / 16)
    }

    pub fn definition(&self, value: Value) -> Instruction {
        self.code.instructions[value.index()]
    }

    pub fn is_uniform(&self, value: Value) -> bool {
        self.code.uniform[value.index()]
    }

    pub fn as_constant(&self, value: Value) -> Option<f32> {
        match self.definition(value) {
            Instruction::Constant(bits) => Some(f32::from_bits(bits)),
            _ => None,
        }
    }

    /// Appends an instruction that has an effect or reads something that changes.
    pub fn emit(&mut self, instruction: Instruction) -> Value {
        self.work += 1;
        self.code.instructions.push(instruction);
        self.code.uniform.push(false);
        Value(self.code.instructions.len() as u32 - 1)
    }

    fn number(&mut self, instruction: Instruction, uniform: bool) -> Value {
        if let Some(&value) = self.known.get(&instruction) {
            return value;
        }
        let value = self.emit(instruction);
        self.code.uniform[value.index()] = uniform;
        self.known.insert(instruction, value);
        if !uniform && !matches!(instruction, Instruction::Input(_)) {
            self.scoped.push(instruction);
        }
        value
    }

    pub fn open_scope(&self) -> Scope {
        Scope(self.scoped.len())
    }

    pub fn close_scope(&mut self, scope: Scope) {
        for instruction in self.scoped.drain(scope.0..) {
            self.known.remove(&instruction);
        }
    }

    pub fn constant(&mut self, number: f32) -> Value {
        // Processors disagree on the sign of the NaN that they produce.
        let number = if number.is_nan() { f32::NAN } else { number };
        self.number(Instruction::Constant(number.to_bits()), true)
    }

    pub fn parameter(&mut self, parameter: Parameter) -> Value {
        self.number(Instruction::Parameter(parameter), true)
    }

    pub fn state(&mut self, state: State) -> [Value; 4] {
        [0, 1, 2, 3].map(|component| self.parameter(Parameter::State(state, component)))
    }

    pub fn input(&mut self, input: Input) -> Value {
        self.number(Instruction::Input(input), false)
    }

    pub fn apply(&mut self, op: Op, mut operands: [Value; 3]) -> Value {
        self.work += 1;
        if let [Some(a), Some(b), Some(c)] = operands.map(|operand| self.as_constant(operand)) {
            return self.constant(op.evaluate([a, b, c]));
        }
        if matches!(op, Op::Add | Op::Mul | Op::Equal | Op::NotEqual | Op::Min | Op::Max) {
            // Uniform operands go last, where simplifying and fusing look for them.
            let rank = |value| (self.as_constant(value).is_some(), self.is_uniform(value), value);
            if rank(operands[0]) > rank(operands[1]) {
                operands.swap(0, 1);
            }
        }
        self.simplify(op, operands).unwrap_or_else(|| {
            let uniform = operands.iter().all(|&operand| self.is_uniform(operand));
            self.number(Instruction::Apply(op, operands), uniform)
        })
    }

    pub fn derivative(&mut self, axis: Axis, value: Value) -> Value {
        if self.is_uniform(value) {
            Value::ZERO
        } else {
            self.number(Instruction::Derivative(axis, value), false)
        }
    }

    /// The choice that `index` names. An index out of range names the nearest.
    pub fn choose(&mut self, index: Value, choices: &[Value]) -> Value {
        self.work += choices.len();
        if let Some(index) = self.as_constant(index) {
            return choices[(index as usize).min(choices.len() - 1)];
        }
        if choices.iter().all(|&choice| choice == choices[0]) {
            return choices[0];
        }
        if choices.iter().all(|&choice| self.is_uniform(choice)) {
            let table = self.tables.get(choices).copied().unwrap_or_else(|| {
                let table = self.code.tables.len() as u32;
                self.code.tables.push(choices.to_vec());
                self.tables.insert(choices.to_vec(), table);
                table
            });
            return self.number(Instruction::Lookup { table, index }, self.is_uniform(index));
        }
        (1..choices.len()).fold(choices[0], |earlier, position| {
            let number = self.constant(position as f32);
            let before = self.less(index, number);
            self.select(before, earlier, choices[position])
        })
    }

    /// Lanes may name different units, as when an array of samplers is indexed.
    pub fn sample(&mut self, sample: Sample) -> [Value; 4] {
        if self.is_uniform(sample.unit) {
            return self.sample_one_unit(sample);
        }
        self.possible_units(sample.unit).into_iter().fold([Value::ZERO; 4], |others, unit| {
            let texel = self.sample_one_unit(Sample { unit, ..sample });
            let named = self.equal(sample.unit, unit);
            std::array::from_fn(|component| self.select(named, texel[component], others[component]))
        })
    }

    fn possible_units(&mut self, unit: Value) -> Vec<Value> {
        let (mut pending, mut units) = (vec![unit], Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(value) = pending.pop() {
            self.work += 1;
            match self.definition(value) {
                _ if !seen.insert(value) => {}
                _ if self.is_uniform(value) => units.push(value),
                Instruction::Apply(Op::Select, [_, yes, no]) => pending.extend([yes, no]),
                Instruction::Lookup { table, .. } => pending.extend(&self.code.tables[table as usize]),
                _ => {}
            }
        }
        units
    }

    fn sample_one_unit(&mut self, sample: Sample) -> [Value; 4] {
        let index = *self.samples.entry(sample).or_insert_with(|| {
            self.code.samples.push(sample);
            self.code.samples.len() as u32 - 1
        });
        let sample = self.number(Instruction::Sample(index), false);
        [0, 1, 2, 3].map(|component| self.number(Instruction::Texel(sample, component), false))
    }
}
