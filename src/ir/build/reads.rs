//! Values from outside the invocation: parameters, inputs, tables, buffers, neighbours and textures.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use crate::code::{Axis, Instruction, Parameter};
use crate::interface::Input;
use crate::op::Op;
use crate::sampling::Sample;
use crate::state::State;
use crate::value::{Scalar, Value};

impl Builder {
    pub fn parameter(&mut self, ty: Scalar, parameter: Parameter) -> Value {
        self.share(Instruction::Parameter(parameter), Some(ty), true)
    }

    pub fn state(&mut self, state: State) -> [Value; 4] {
        [0, 1, 2, 3].map(|component| self.parameter(Scalar::Float, Parameter::State(state, component)))
    }

    pub fn input(&mut self, input: Input) -> Value {
        self.share(Instruction::Input(input), Some(Scalar::Float), false)
    }

    /// A component of the window position, under the conventions of ARB_fragment_coord_conventions.
    pub fn frag_coord(
        &mut self,
        component: u8,
        origin_upper_left: bool,
        pixel_center_integer: bool,
    ) -> Value {
        let mut value = self.input(Input::FragCoord(component));
        if component == 1 && origin_upper_left {
            let height = self.parameter(Scalar::Float, Parameter::State(State::TargetHeight, 0));
            value = self.sub(height, value);
        }
        if component < 2 && pixel_center_integer { self.offset(value, -0.5) } else { value }
    }

    pub fn fetch(&mut self, ty: Scalar, buffer: u16, start: u16, index: Value) -> Value {
        self.share(Instruction::Fetch { buffer, start, index }, Some(ty), self.is_uniform(index))
    }

    pub fn derivative(&mut self, axis: Axis, value: Value) -> Value {
        if self.is_uniform(value) {
            return Value::ZERO;
        }
        self.share(Instruction::Derivative(axis, value), Some(Scalar::Float), false)
    }

    /// The choice that `index` names. An index out of range names the nearest.
    pub fn choose(&mut self, index: Value, choices: &[Value]) -> Value {
        self.work += choices.len();
        if let Some(index) = self.as_constant::<i32>(index) {
            return choices[(index.max(0) as usize).min(choices.len() - 1)];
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
            let ty = self.type_of(choices[0]);
            return self.share(Instruction::Lookup { table, index }, Some(ty), self.is_uniform(index));
        }
        (1..choices.len()).fold(choices[0], |earlier, position| {
            let number = self.constant(position as i32);
            let before = self.less(index, number);
            self.select(before, earlier, choices[position])
        })
    }

    /// Invocations may name different units, as when an array of samplers is indexed.
    pub fn sample(&mut self, sample: Sample) -> [Value; 4] {
        if self.is_uniform(sample.unit) {
            return self.sample_one_unit(sample);
        }
        if let Instruction::Lookup { table, index } = self.definition(sample.unit) {
            return self.sample_among(sample, &self.code.tables[table as usize].clone(), index, 0);
        }
        let units = self.possible_units(sample.unit);
        let index = (0..).zip(&units).fold(Value::INT_ZERO, |earlier, (position, &unit)| {
            let (named, position) = (self.equal(sample.unit, unit), self.constant::<i32>(position));
            self.select(named, position, earlier)
        });
        self.sample_among(sample, &units, index, 0)
    }

    /// Branches by halves, so that only the units that some invocation names are sampled. They count from `first`.
    fn sample_among(&mut self, sample: Sample, units: &[Value], index: Value, first: usize) -> [Value; 4] {
        let (low, high) = match *units {
            [] => return [self.zero(sample.result_type()); 4],
            [unit] => return self.sample_one_unit(Sample { unit, ..sample }),
            _ => units.split_at(units.len() / 2),
        };
        let middle = self.constant((first + low.len()) as i32);
        let is_low = self.less(index, middle);
        let [yes, no] = [(true, low, first), (false, high, first + low.len())].map(|(is, units, first)| {
            self.begin_if(is_low, is);
            let texel = self.sample_among(sample, units, index, first);
            self.end_if();
            texel
        });
        std::array::from_fn(|component| self.select(is_low, yes[component], no[component]))
    }

    fn possible_units(&mut self, unit: Value) -> Vec<Value> {
        let (mut pending, mut units, mut seen) = (vec![unit], Vec::new(), FxHashSet::default());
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
        let (ty, sample) = (sample.result_type(), self.share(Instruction::Sample(index), None, false));
        [0, 1, 2, 3].map(|channel| self.share(Instruction::Texel(sample, channel), Some(ty), false))
    }
}
