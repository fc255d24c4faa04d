//! When each value's register or scalar is free again.

use ferrogl_ir::{Code, Instruction, Value};

use super::operation::Operation;

/// The values that are not uniform, each with the position of the last operation that needs it, in that order.
pub fn last_uses(code: &Code, operations: &[Operation]) -> Vec<(u32, Value)> {
    let mut last = vec![None; code.instructions.len()];
    // Each loop around the operation, outermost first: where it starts, and what it reads from outside.
    let mut loops: Vec<(Value, Vec<Value>)> = Vec::new();
    for (operation, position) in operations.iter().zip(0..) {
        operation.reads(code, |operand| {
            let is_input = matches!(code.instructions[operand.index()], Instruction::Input(_));
            match loops.iter_mut().find(|(start, _)| is_input || operand < *start) {
                _ if code.uniform[operand.index()] => {}
                Some((_, outside)) => outside.push(operand),
                None => last[operand.index()] = Some(position),
            }
        });
        match operation.instruction(code) {
            Instruction::Loop => loops.push((operation.value, Vec::new())),
            Instruction::EndLoop => {
                for value in loops.pop().into_iter().flat_map(|(_, outside)| outside) {
                    last[value.index()] = Some(position);
                }
            }
            _ => {}
        }
    }
    code.outputs.iter().for_each(|output| last[output.1.index()] = None);
    let ends =
        last.into_iter().zip((0..).map(Value)).filter_map(|(position, value)| Some((position?, value)));
    let mut ends: Vec<_> = ends.collect();
    ends.sort_unstable();
    ends
}
