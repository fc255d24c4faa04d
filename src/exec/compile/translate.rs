//! Records a stretch of steps as a kernel. Registers and scalars become values, and only what is needed afterwards
//! is stored.

use std::ops::Range;

use ferrogl_ir::Op;
use ferrogl_jit::{Builder, Label, Span, Variable, Vector};
use ferrogl_simd::Level;
use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::arithmetic::compute;
use super::functions::Functions;
use super::liveness::{Access, accesses, slot};
use crate::program::Form;
use crate::routine::Operand::{self, Register, Scalar};
use crate::routine::{Arithmetic, Column, Condition, Exit, Kind, Region, Routine, Spare, Step, part};

/// What the interpreter must do around the kernel.
pub struct Translation {
    /// A bit for each `Spare` mask that it reads.
    pub masks: u8,
    pub leaves_condition: bool,
}

/// A look-up that the kernel does by itself.
#[derive(Clone, Copy)]
pub struct Inlined<'a> {
    pub form: &'a dyn Form,
    pub source: u8,
}

/// The lanes in a branch or loop of the kernel.
#[derive(Clone, Copy)]
struct Inside<'a> {
    active: Vector<'a>,
    has_helpers: bool,
}

struct Translator<'a> {
    routine: &'a Routine,
    alive: &'a [FixedBitSet],
    alive_after: &'a FixedBitSet,
    inlined: &'a [Option<Inlined<'a>>],
    level: Level,
    builder: &'a Builder,
    /// These three are for each slot.
    values: Vec<Option<Vector<'a>>>,
    /// Of the loops around the current step.
    variables: Vec<Option<Variable<'a>>>,
    writes_left: Vec<u32>,
    accumulator: Vector<'a>,
    /// What the next branch or break goes by.
    tested: Option<Vector<'a>>,
    inside: Option<Inside<'a>>,
    masks: u8,
}

/// `alive` is for each step of the routine, and `inlined` for each of its look-ups.
pub fn translate(
    routine: &Routine,
    steps: Range<usize>,
    alive: &[FixedBitSet],
    inlined: &[Option<Inlined>],
    level: Level,
    builder: &Builder,
) -> Translation {
    let slots = routine.vectors + routine.scalars;
    let mut translator = Translator {
        routine,
        alive,
        alive_after: &alive[steps.end],
        inlined,
        level,
        builder,
        values: vec![None; slots],
        variables: vec![None; slots],
        writes_left: vec![0; slots],
        accumulator: builder.constant(0),
        tested: None,
        inside: None,
        masks: 0,
    };
    written(routine, steps.clone()).for_each(|slot| translator.writes_left[slot] += 1);
    translator.steps(steps, None);
    let condition =
        translator.tested.map(|condition| builder.store(routine.spare(Spare::Condition), condition));
    Translation { masks: translator.masks, leaves_condition: condition.is_some() }
}

fn written(routine: &Routine, steps: Range<usize>) -> impl Iterator<Item = usize> {
    let accesses = routine.steps[steps].iter().flat_map(|step| accesses(routine, step));
    accesses.filter_map(|(access, slot)| (access == Access::Write).then_some(slot))
}

/// What the breaks of a loop need.
#[derive(Clone, Copy)]
struct Exits<'a> {
    end: Label,
    active: Variable<'a>,
    /// All lanes leave at once, and nothing reads the others.
    are_unmasked: bool,
}

impl<'a> Translator<'a> {
    fn steps(&mut self, Range { mut start, end }: Range<usize>, exits: Option<Exits<'a>>) {
        let routine = self.routine;
        while start < end {
            let step = &routine.steps[start];
            match *step {
                Step::If(condition, region) => self.branch(condition, start + 1, region),
                Step::Loop(region) => self.repeat(start + 1, region),
                Step::Break(condition, ref range) => {
                    self.leave(condition, part(&routine.exits, range), exits.expect("a break is in a loop"))
                }
                _ => self.step(step),
            }
            start =
                if let Step::If(_, region) | Step::Loop(region) = step { region.end as usize } else { start }
                    + 1;
        }
    }

    fn step(&mut self, step: &Step) {
        let (routine, builder) = (self.routine, self.builder);
        match *step {
            Step::Arithmetic(ref run) => {
                part(&routine.arithmetic, run).iter().for_each(|each| self.arithmetic(each))
            }
            Step::Series { series, result, operands: [a, b] } => {
                self.apply(series.into(), Register(result), [a, b, b])
            }
            Step::Function { op, result, operands: [a, b] } => self.apply(op, Register(result), [a, b, b]),
            Step::ScalarApply { op, result, operands } => {
                self.apply(op, Scalar(result), operands.map(Scalar))
            }
            Step::ScalarCopy { result, value } => {
                _ = self.write(Scalar(result), self.read(Scalar(value)).kept())
            }
            Step::Lookup { index, length, ref columns } => {
                let columns = part(&routine.columns, columns);
                let entries = |index| columns.iter().map(|&column| entry(column, length, index)).collect();
                let entries = builder.indexing(self.read(index), || self.needed(), entries);
                for (column, entry) in columns.iter().zip(entries) {
                    self.write(Register(column.result), entry);
                }
            }
            Step::ScalarLookup { index, length, column } => {
                self.write(Scalar(column.result), entry(column, length, self.read(Scalar(index))));
            }
            Step::Sample(index) => {
                let sample = &routine.samples[index as usize].sample;
                let Inlined { form, source } = self.inlined[index as usize].expect("it has machine code");
                let values =
                    form.record(sample, builder.source(source), &|operand| self.read(Register(operand)));
                for (result, value) in sample.result.into_iter().zip(values) {
                    result.map(|result| self.write(Register(result), value));
                }
            }
            Step::Load { words, offset, result } => {
                let load = |offset| smallvec![builder.load_indexed(words, offset)];
                let loaded = builder.indexing(self.read(offset), || self.needed(), load);
                self.write(Register(result), loaded[0]);
            }
            Step::Store { words, offset, value } => self.store(words, self.read(offset), self.read(value)),
            Step::Clear(words) => {
                let (left, end) =
                    (builder.variable(u32::from(words.last - words.first), true), builder.label());
                builder.repeat_until(end, || {
                    self.store(words, left.get(), builder.constant(0));
                    builder.jump_if_none(left.get().igt(0), end);
                    left.set(left.get().isub(1));
                });
            }
            _ => unreachable!("{step:?} is left to the interpreter"),
        }
    }

    fn arithmetic(&mut self, &Arithmetic { kind, result, operands }: &Arithmetic) {
        let value = compute(kind, operands.map(|operand| self.read(operand)));
        self.tested = (kind == Kind::Test).then_some(value);
        self.accumulator = match result {
            Some(result) => {
                self.write(Register(result), if kind == Kind::Copy { value.kept() } else { value })
            }
            None => value,
        };
    }

    fn apply(&mut self, op: Op, result: Operand, operands: [Operand; 3]) {
        let operands @ [a, b, _] = operands.map(|operand| self.read(operand));
        let value = match Kind::of(op) {
            Some(kind) => compute(kind, operands).kept(),
            None => Functions { level: self.level, needed: &mut || self.needed() }.apply(op, [a, b]),
        };
        self.write(result, value);
    }

    fn store(&mut self, words: Span, offset: Vector<'a>, value: Vector<'a>) {
        let (builder, active, sink) = (self.builder, self.entering(true), self.routine.spare(Spare::Sink));
        let store = |offset| {
            builder.store_indexed(words, offset, value, active, sink);
            smallvec![]
        };
        builder.indexing(offset, || active, store);
    }

    fn read(&self, operand: Operand) -> Vector<'a> {
        let known = slot(self.routine, operand).and_then(|slot| self.values[slot]);
        known.unwrap_or_else(|| match operand {
            Operand::Accumulator => self.accumulator,
            Register(register) => self.builder.register(register),
            Scalar(scalar) => match self.routine.constants[usize::from(scalar)] {
                Some(word) => self.builder.constant(word),
                None => self.builder.scalar(scalar),
            },
        })
    }

    /// Returns the value as later steps should read it.
    fn write(&mut self, place: Operand, value: Vector<'a>) -> Vector<'a> {
        let slot = slot(self.routine, place).expect("a result has a place");
        self.writes_left[slot] -= 1;
        match self.variables[slot] {
            Some(variable) => variable.set(value),
            None => self.settle(slot, value),
        }
        self.read(place)
    }

    fn settle(&mut self, slot: usize, value: Vector<'a>) {
        let is_final = slot < self.routine.vectors && self.writes_left[slot] == 0 && self.alive_after[slot];
        self.values[slot] = Some(if is_final { self.builder.store(slot as u16, value) } else { value });
    }

    fn mask(&mut self, spare: Spare) -> Vector<'a> {
        self.masks |= 1 << spare as u8;
        self.builder.register(self.routine.spare(spare))
    }

    /// The lanes that have come this far, with or without the helpers.
    fn entering(&mut self, with_helpers: bool) -> Vector<'a> {
        match self.inside {
            None => self.mask(if with_helpers { Spare::Active } else { Spare::Drawn }),
            Some(Inside { active, has_helpers: true }) if !with_helpers => active & self.mask(Spare::Drawn),
            Some(Inside { active, .. }) => active,
        }
    }

    /// At least the lanes whose values may be read.
    fn needed(&mut self) -> Vector<'a> {
        match self.inside {
            Some(Inside { active, has_helpers: false }) => active,
            _ => self.mask(Spare::Needed),
        }
    }

    fn condition(&mut self, Condition { scalar, .. }: Condition) -> Vector<'a> {
        scalar.map(|scalar| self.read(Scalar(scalar))).or(self.tested.take()).expect("it has been tested")
    }

    fn branch(&mut self, condition: Condition, start: usize, Region { end, has_helpers }: Region) {
        let (value, entering) = (self.condition(condition), self.entering(has_helpers));
        let within = |lanes: Vector<'a>| if condition.is { lanes & value } else { lanes.without(value) };
        let (active, wanted) = match (value.is_shared(), has_helpers) {
            (true, _) => (entering, if condition.is { value } else { !value }),
            (false, true) => (within(entering), within(self.needed())),
            (false, false) => (within(entering), within(entering)),
        };
        let outside = self.inside.replace(Inside { active, has_helpers });
        self.builder.if_any(wanted, || self.steps(start..end as usize, None));
        self.inside = outside;
    }

    fn repeat(&mut self, start: usize, Region { end, has_helpers }: Region) {
        let (routine, builder, body) = (self.routine, self.builder, start..end as usize - 1);
        let mut carried = Vec::new();
        for slot in written(routine, body.clone()).filter(|&slot| self.alive[start][slot]) {
            if self.variables[slot].is_none() {
                let place = slot
                    .checked_sub(routine.vectors)
                    .map_or(Register(slot as u16), |scalar| Scalar(scalar as u16));
                let variable = builder.variable(self.read(place), matches!(place, Scalar(_)));
                (self.variables[slot], self.values[slot]) = (Some(variable), Some(variable.get()));
                carried.push(slot);
            }
        }
        let entering = self.entering(has_helpers);
        let are_unmasked =
            !has_helpers && matches!(breaks(routine, body.clone())[..], [Condition { scalar: Some(_), .. }]);
        let exits = Exits { end: builder.label(), active: builder.variable(entering, false), are_unmasked };
        let outside = self.inside.replace(Inside { active: exits.active.get(), has_helpers });
        builder.repeat_until(exits.end, || self.steps(body, Some(exits)));
        self.inside = outside;
        for slot in carried {
            let variable = self.variables[slot].take().expect("it was made above");
            self.settle(slot, variable.get());
        }
    }

    /// Outcomes are set for all lanes in the loop, since those that stay will set them again.
    fn leave(
        &mut self,
        condition: Condition,
        outcomes: &[Exit],
        Exits { end, active, are_unmasked }: Exits<'a>,
    ) {
        let (builder, value) = (self.builder, self.condition(condition));
        let mut set_outcomes = || {
            for exit in outcomes {
                let (outcome, value) = (Register(exit.outcome), self.read(exit.value));
                self.write(
                    outcome,
                    if are_unmasked { value } else { active.get().select(value, self.read(outcome)) },
                );
            }
        };
        if value.is_shared() {
            builder.if_any(if condition.is { value } else { !value }, || {
                set_outcomes();
                builder.jump(end);
            });
        } else {
            set_outcomes();
            active.set(if condition.is { active.get().without(value) } else { active.get() & value });
            builder.jump_if_none(active.get(), end);
        }
    }
}

/// Those of a loop itself, given its body.
fn breaks(routine: &Routine, body: Range<usize>) -> Vec<Condition> {
    let mut inner_end = 0;
    let own = |position: usize| match routine.steps[position] {
        Step::Break(condition, _) if position >= inner_end => Some(condition),
        Step::Loop(region) => {
            inner_end = inner_end.max(region.end as usize);
            None
        }
        _ => None,
    };
    body.filter_map(own).collect()
}

/// The tables are numbered as the interpreter passes them.
fn entry(column: Column, length: u32, index: Vector) -> Vector {
    index.builder().entry(column.is_constant.into(), column.start, length, index)
}
