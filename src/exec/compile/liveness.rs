//! Which registers and scalars each step reads and writes, and which of them later steps need.

use fixedbitset::FixedBitSet;

use crate::program::Lod;
use crate::routine::{Condition, Operand, Routine, Sampled, Step, part};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// Numbers the registers, then the scalars.
pub fn slot(routine: &Routine, operand: Operand) -> Option<usize> {
    match operand {
        Operand::Accumulator => None,
        Operand::Register(register) => Some(register.into()),
        Operand::Scalar(scalar) => Some(routine.vectors + usize::from(scalar)),
    }
}

/// In order, and without the words of arrays.
pub fn accesses(routine: &Routine, step: &Step) -> Vec<(Access, usize)> {
    use Operand::{Register, Scalar};
    let mut all = Vec::new();
    let mut note = |reads: &[Operand], write: Option<Operand>| {
        let accesses =
            reads.iter().map(|&read| (Access::Read, read)).chain(write.map(|write| (Access::Write, write)));
        all.extend(accesses.filter_map(|(access, operand)| Some((access, slot(routine, operand)?))));
    };
    match *step {
        Step::Arithmetic(ref run) => part(&routine.arithmetic, run)
            .iter()
            .for_each(|each| note(&each.operands, each.result.map(Register))),
        Step::Series { result, operands, .. } | Step::Function { result, operands, .. } => {
            note(&operands, Some(Register(result)))
        }
        Step::Lookup { index, ref columns, .. } | Step::Fetch { index, ref columns, .. } => {
            note(&[index], None);
            part(&routine.columns, columns)
                .iter()
                .for_each(|column| note(&[], Some(Register(column.result))));
        }
        Step::Sample(index) => {
            let Sampled { sample, unit, .. } = routine.samples[index as usize];
            note(&sample.coords.map(Register), None);
            note(&[Register(sample.reference), Scalar(unit)], None);
            match sample.lod {
                Lod::Implicit => {}
                Lod::Bias(lod) | Lod::Explicit(lod) => note(&[Register(lod)], None),
                Lod::Gradients { dx, dy } => note([dx.map(Register), dy.map(Register)].as_flattened(), None),
            }
            sample.result.iter().for_each(|result| note(&[], result.map(Register)));
        }
        Step::Load { offset, result, .. } => note(&[offset], Some(Register(result))),
        Step::Store { offset, value, .. } => note(&[offset, value], None),
        Step::ScalarApply { result, operands, .. } => note(&operands.map(Scalar), Some(Scalar(result))),
        Step::ScalarCopy { result, value: read } | Step::ScalarFetch { result, index: read, .. } => {
            note(&[Scalar(read)], Some(Scalar(result)))
        }
        Step::ScalarLookup { index, column, .. } => note(&[Scalar(index)], Some(Scalar(column.result))),
        Step::Discard(Condition { scalar, .. }) | Step::If(Condition { scalar, .. }, _) => {
            note(scalar.map(Scalar).as_slice(), None)
        }
        Step::Break(Condition { scalar, .. }, ref exits) => {
            note(scalar.map(Scalar).as_slice(), None);
            for exit in part(&routine.exits, exits) {
                note(&[exit.value, Register(exit.outcome)], Some(Register(exit.outcome)));
            }
        }
        Step::Clear(_) | Step::Kernel { .. } | Step::Loop(_) | Step::Repeat(_) | Step::End => {}
    }
    all
}

/// For each step and for the end, the slots that may be read from there on. What a branch defines counts as
/// defined after it, since it is read only where the branch was taken.
pub fn alive(routine: &Routine) -> Vec<FixedBitSet> {
    let mut alive =
        vec![FixedBitSet::with_capacity(routine.vectors + routine.scalars); routine.steps.len() + 1];
    alive[routine.steps.len()].extend(routine.interface.outputs.iter().map(|output| usize::from(output.1)));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        let mut loop_ends = Vec::new();
        for (position, step) in routine.steps.iter().enumerate().rev() {
            let mut now = alive[position + 1].clone();
            match *step {
                Step::Repeat(start) => {
                    loop_ends.push(position + 1);
                    now = alive[start as usize].clone();
                }
                Step::Break(..) => now.union_with(&alive[*loop_ends.last().expect("a break is in a loop")]),
                Step::Loop(_) => {
                    loop_ends.pop();
                    has_changed |= now != alive[position];
                }
                _ => {}
            }
            accesses(routine, step)
                .into_iter()
                .rev()
                .for_each(|(access, slot)| now.set(slot, access == Access::Read));
            alive[position] = now;
        }
    }
    alive
}
