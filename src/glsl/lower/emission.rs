//! `EmitVertex` and `EndPrimitive`, as stores into a hidden array.
//!
//! A record holds a vertex's outputs and then whether it starts a strip. Where the count is known, as it mostly is,
//! a store only names values. One record past the maximum takes the vertices that are ignored.

use ferrogl_ir::{Instruction, Op, Output, Result, Scalar, Value};
use rustc_hash::FxHashSet;

use super::lowering::Lowering;
use crate::unit::Emission;

impl<'a> Lowering<'a> {
    fn emission(&self) -> &'a Emission {
        self.unit.emission.as_ref().expect("the linker describes what a geometry shader emits")
    }

    /// The least and the most that a count of vertices can be.
    fn count_bounds(&mut self, count: Value) -> (usize, usize) {
        let (mut pending, mut seen, mut bounds) = (vec![count], FxHashSet::default(), (usize::MAX, 0));
        while let Some(value) = pending.pop() {
            self.b.work += 1;
            let (least, most) = match (self.counts.get(&value), self.b.definition(value)) {
                (_, Instruction::Constant(count)) => (count as usize, count as usize),
                (Some(&known), _) => known,
                (_, Instruction::Apply(Op::Select, [_, yes, no])) => {
                    pending.extend([yes, no].into_iter().filter(|&choice| seen.insert(choice)));
                    continue;
                }
                _ => (0, self.emission().max_vertices),
            };
            bounds = (bounds.0.min(least), bounds.1.max(most));
        }
        self.counts.insert(count, bounds);
        bounds
    }

    // Inlined, it would enlarge every frame of the recursion.
    #[inline(never)]
    pub(super) fn emit_vertex(&mut self) -> Result<()> {
        let Emission { state, records, ref outputs, max_vertices } = *self.emission();
        let state = self.whole(state)?;
        let [count, starts_strip] = self.read(&state)[..] else { unreachable!("the state is an ivec2") };
        let (least, most) = self.count_bounds(count);
        let mut record = Vec::new();
        for (id, scalars) in outputs {
            let values = self.read_variable(*id)?;
            record.extend(scalars.iter().map(|&(index, _)| self.b.reinterpret(values[index], Scalar::Float)));
        }
        record.push(self.b.convert(starts_strip, Scalar::Float));

        let mut place = self.whole(records)?;
        place.narrow(
            (least..=most).map(|vertex| vertex * record.len()),
            self.unit.variables[records].ty.element(),
        );
        let [first, one, limit] = [least, 1, max_vertices].map(|number| self.b.constant(number as i32));
        place.selector = self.b.sub(count, first);
        self.write(&place, &record);

        let next = self.b.add(count, one);
        let next = if most < max_vertices { next } else { self.b.min(next, limit) };
        self.counts.insert(next, ((least + 1).min(max_vertices), (most + 1).min(max_vertices)));
        self.write(&state, &[next, Value::INT_ZERO]);
        self.charge(record.len())
    }

    pub(super) fn end_primitive(&mut self) -> Result<()> {
        let state = self.whole(self.emission().state)?;
        let ended = [self.read(&state)[0], self.b.constant(1)];
        self.write(&state, &ended);
        Ok(())
    }

    pub(super) fn give_vertices(&mut self, emission: &Emission) -> Result<()> {
        let count = self.read_variable(emission.state)?[0];
        let (most, bits) = (self.count_bounds(count).1, self.b.reinterpret(count, Scalar::Float));
        let records = self.read_variable(emission.records)?;
        let carried: Vec<_> =
            emission.outputs.iter().flat_map(|(_, scalars)| scalars).map(|scalar| scalar.1).collect();
        let outputs = &mut self.b.code.outputs;
        outputs.push((Output::EmittedCount, bits));
        for (record, vertex) in records.chunks(carried.len() + 1).take(most).zip(0..) {
            outputs.extend(
                carried
                    .iter()
                    .zip(record)
                    .map(|(&carried, &value)| (Output::Emitted(vertex, carried), value)),
            );
            let starts_strip = record[carried.len()];
            if vertex > 0 && starts_strip != Value::ZERO {
                outputs.push((Output::EndsStrip(vertex - 1), starts_strip));
            }
        }
        Ok(())
    }
}
