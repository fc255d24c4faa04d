//! When each value's register or scalar is free again.

use ferrogl_ir::{Code, Instruction, Value};

use super::operation::{Facts, Operation};

/// The values that are not uniform, each with the position of the last operation that needs it, in that order.
pub fn last_uses(code: &Code, operations: &[Operation]) -> Vec<(u32, Value)> {
    let mut last = vec![None; code.instructions.len()];
    // Each loop around the operation, outermost first: where it starts, and what it reads from outside.
    let mut loops: Vec<(Value, Vec<Value>)> = Vec::new();
    for (operation, position) in operations.iter().zip(0..) {
        operation.reads(code, |operand| match loops.iter_mut().find(|(start, _)| operand < *start) {
            _ if code.uniform[operand.index()] => {}
            Some((_, outside)) => outside.push(operand),
            None => last[operand.index()] = Some(position),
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
    // Machine code that reaches a limit on iterations leaves the interpreter to start again.
    if code.instructions.contains(&Instruction::Loop) {
        let inputs = code.each().filter(|(_, instruction)| matches!(instruction, Instruction::Input(_)));
        inputs.for_each(|(value, _)| last[value.index()] = None);
    }
    let ends =
        last.into_iter().zip((0..).map(Value)).filter_map(|(position, value)| Some((position?, value)));
    let mut ends: Vec<_> = ends.collect();
    ends.sort_unstable();
    ends
}

/// For each value, the variable that it will replace, if nothing reads that once the value has been computed.
/// It can then be computed in the variable's place.
pub fn successions(facts: &Facts, operations: &[Operation]) -> Vec<Option<Value>> {
    let (code, count) = (facts.code, facts.code.instructions.len());
    let mut replaced = vec![None; count];
    if !code.instructions.contains(&Instruction::Loop) {
        return replaced;
    }
    let (mut defined, mut last_read) = (vec![0; count], vec![0; count]);
    for (operation, position) in operations.iter().zip(1u32..) {
        defined[operation.value.index()] = position;
        let instruction = operation.instruction(code);
        if let Instruction::Next { variable, value } = instruction
            && value > variable
            && defined[value.index()] >= last_read[variable.index()].max(1)
            && facts.diverges(value) == facts.diverges(variable)
        {
            replaced[value.index()].get_or_insert(variable);
        }
        operation.reads(code, |operand| last_read[operand.index()] = position);
    }
    replaced
}
