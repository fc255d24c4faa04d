//! Orders operations so that each takes the result of the one before, which then needs no register.

use ferrogl_ir::{Code, Instruction};

use super::operation::{Form, Operation, is_boundary};

/// How far an operation may be put off. Its operands stay in the cache for that much longer.
const REACH: usize = 32;

pub fn chain(code: &Code, operations: &[Operation]) -> Vec<Operation> {
    let mut uses = vec![0u32; code.instructions.len()];
    operations.iter().for_each(|operation| operation.reads(code, |value| uses[value.index()] += 1));
    code.outputs.iter().for_each(|output| uses[output.1.index()] += 1);

    let feeders = choose_feeders(code, operations, &uses);
    let mut is_put_off = vec![false; operations.len()];
    feeders.iter().flatten().for_each(|&feeder| is_put_off[feeder] = true);
    let mut ordered = Vec::with_capacity(operations.len());
    for last in (0..operations.len()).filter(|&position| !is_put_off[position]) {
        let start = ordered.len();
        let links = std::iter::successors(Some(last), |&position| feeders[position]);
        ordered.extend(links.map(|position| operations[position]));
        ordered[start..].reverse();
    }

    for position in 1..ordered.len() {
        let [.., before, operation] = &mut ordered[..=position] else { continue };
        let (Form::Arithmetic(first), Form::Arithmetic(second)) = (&mut before.form, &mut operation.form)
        else {
            continue;
        };
        let leader = second.leaders().find(|leader| leader.0 == before.value);
        if let Some((_, index, kind)) = leader {
            second.chain(index, kind);
            first.is_kept = uses[before.value.index()] > 1;
        }
    }
    ordered
}

/// For each operation, the position of one that only it needs, and that can wait until just before it.
fn choose_feeders(code: &Code, operations: &[Operation], uses: &[u32]) -> Vec<Option<usize>> {
    let mut deadlines = deadlines(code, operations);
    let mut producers = vec![None; code.instructions.len()];
    let mut feeders = vec![None; operations.len()];
    for (position, operation) in operations.iter().enumerate() {
        let Form::Arithmetic(computation) = &operation.form else { continue };
        let candidates = computation.leaders().filter_map(|leader| producers[leader.0.index()]);
        feeders[position] = candidates.filter(|&feeder: &usize| deadlines[feeder] >= position).max();
        if let Some(feeder) = feeders[position] {
            deadlines[position] = deadlines[position].min(deadlines[feeder]);
        }
        if uses[operation.value.index()] == 1 {
            producers[operation.value.index()] = Some(position);
        }
    }
    feeders
}

/// For each operation, the position that it must come before: that of a boundary, of a change to one of its
/// operands, or of a look-up, which needs the cache for itself.
fn deadlines(code: &Code, operations: &[Operation]) -> Vec<usize> {
    let (mut barrier, mut changes) = (usize::MAX, vec![usize::MAX; code.instructions.len()]);
    let mut deadlines = vec![0; operations.len()];
    for (position, operation) in operations.iter().enumerate().rev() {
        let mut deadline = barrier.min(position + REACH);
        operation.reads(code, |operand| deadline = deadline.min(changes[operand.index()]));
        deadlines[position] = deadline;
        match operation.instruction(code) {
            Instruction::Next { variable, .. } => changes[variable.index()] = position,
            Instruction::Sample(_) => barrier = position,
            instruction if is_boundary(instruction) => barrier = position,
            _ => {}
        }
    }
    deadlines
}
