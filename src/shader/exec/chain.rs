//! Orders operations so that each takes the result of the one before, which then needs no register.

use super::select::Operation;
use super::step::Kind;
use crate::ir::{Code, Instruction};

/// How far an operation may be put off. Its operands stay in the cache for that much longer.
const REACH: usize = 32;

pub fn chain(code: &Code, mut operations: Vec<Operation>) -> Vec<Operation> {
    let mut uses = vec![0u32; code.instructions.len()];
    let operands = operations.iter().flat_map(|operation| operation.operands.iter().copied());
    operands.chain(code.results()).for_each(|value| uses[value.index()] += 1);

    let feeders = choose_feeders(code, &operations, &uses);
    let mut is_put_off = vec![false; operations.len()];
    feeders.iter().flatten().for_each(|&feeder| is_put_off[feeder] = true);
    let mut ordered: Vec<Operation> = Vec::with_capacity(operations.len());
    for last in (0..operations.len()).filter(|&position| !is_put_off[position]) {
        let start = ordered.len();
        for position in std::iter::successors(Some(last), |&position| feeders[position]) {
            let operands = std::mem::take(&mut operations[position].operands);
            ordered.push(Operation { operands, ..operations[position] });
        }
        ordered[start..].reverse();
    }

    for position in 1..ordered.len() {
        let [.., before, operation] = &mut ordered[..=position] else { continue };
        let led = leaders(operation).find(|&(_, index)| operation.operands[index] == before.value);
        if let Some((kind, index)) = led.filter(|_| before.kind.is_arithmetic()) {
            operation.operands.swap(0, index);
            (operation.kind, operation.is_chained) = (kind, true);
            before.is_kept = uses[before.value.index()] > 1;
        }
    }
    ordered
}

/// The operands that can come first, each with the kind that the operation then has.
fn leaders(operation: &Operation) -> impl Iterator<Item = (Kind, usize)> {
    (0..operation.operands.len()).filter_map(|index| Some((operation.kind.led_by(index)?, index)))
}

/// For each operation, the position of one that only it needs, and that can wait until just before it.
fn choose_feeders(code: &Code, operations: &[Operation], uses: &[u32]) -> Vec<Option<usize>> {
    let mut deadlines = deadlines(code, operations);
    let mut producers = vec![None; code.instructions.len()];
    let mut feeders = Vec::with_capacity(operations.len());
    for (position, operation) in operations.iter().enumerate() {
        let candidates =
            leaders(operation).filter_map(|(_, index)| producers[operation.operands[index].index()]);
        let feeder: Option<usize> = candidates.filter(|&feeder: &usize| deadlines[feeder] >= position).max();
        if let Some(feeder) = feeder {
            deadlines[position] = deadlines[position].min(deadlines[feeder]);
        }
        if operation.kind.is_arithmetic() && uses[operation.value.index()] == 1 {
            producers[operation.value.index()] = Some(position);
        }
        feeders.push(feeder);
    }
    feeders
}

/// For each operation, the position that it must come before: that of a branch or loop, of an assignment to
/// one of its operands, or of a look-up, which needs the cache for itself.
fn deadlines(code: &Code, operations: &[Operation]) -> Vec<usize> {
    let (mut barrier, mut assignments) = (usize::MAX, vec![usize::MAX; code.instructions.len()]);
    let mut deadlines = vec![0; operations.len()];
    for (position, operation) in operations.iter().enumerate().rev() {
        let changes = operation.operands.iter().map(|operand| assignments[operand.index()]);
        deadlines[position] = changes.fold(barrier.min(position + REACH), usize::min);
        if let Instruction::Assign { variable, .. } = code.instructions[operation.value.index()] {
            assignments[variable.index()] = position;
        } else if operation.kind.is_control() || operation.kind == Kind::Sample {
            barrier = position;
        }
    }
    deadlines
}
