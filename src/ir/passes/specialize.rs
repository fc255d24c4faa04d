//! Makes the choices that some uniform conditions decide.

use super::prune::prune;
use crate::build::Builder;
use crate::code::{Code, Instruction};
use crate::op::Op;
use crate::value::Value;

/// `truth` gives the value of a uniform condition, if it is known. No algebra is applied, so the results are
/// those of `code` to the bit. Must run in `FloatMode`.
pub fn specialize(code: &Code, truth: impl Fn(Value) -> Option<bool>) -> Code {
    let mut b = Builder::new(code.stage);
    b.reserve(code.instructions.len());
    b.code.arrays.clone_from(&code.arrays);
    let mut renamed = vec![Value::ZERO; code.instructions.len()];
    // Whether each open branch is kept as one; how many are open within one that is never taken.
    let (mut kept, mut skipped, mut next) = (Vec::new(), 0, Vec::new());
    for (value, mut instruction) in code.each() {
        use Instruction::*;
        let (ty, is_uniform) = (code.types[value.index()], code.uniform[value.index()]);
        if skipped > 0 && !is_uniform && !matches!(instruction, Input(_)) {
            skipped += i32::from(matches!(instruction, If(_))) - i32::from(instruction == EndIf);
            continue;
        }
        if let Some(holds) = is_uniform.then(|| truth(value)).flatten() {
            renamed[value.index()] = b.constant(holds);
            continue;
        }
        let rename = |operand: &mut Value| *operand = renamed[operand.index()];
        instruction.operands(rename);
        renamed[value.index()] = match (instruction, ty) {
            (Constant(_) | Parameter(_) | Input(_), _) => b.share(instruction, ty, is_uniform),
            (Apply(Op::Select, [condition, yes, no]), _) => match b.as_constant(condition) {
                // The other one may have gone with its branch.
                Some(holds) => {
                    if holds {
                        yes
                    } else {
                        no
                    }
                }
                None => b.select(condition, yes, no),
            },
            (Apply(Op::Not, [condition, ..]), _) => b.not(condition),
            (Apply(op, operands), _) => b.apply_exactly(op, operands),
            (Lookup { table, index }, _) => {
                let entries: Vec<_> =
                    code.tables[table as usize].iter().map(|entry| renamed[entry.index()]).collect();
                b.choose(index, &entries)
            }
            (Fetch { buffer, start, index }, Some(ty)) => b.fetch(ty, buffer, start, index),
            (Copy(variable), _) => variable,
            (Sample(index), _) => {
                let mut sample = code.samples[index as usize];
                sample.operands(rename);
                b.code.samples.push(sample);
                b.emit(Sample(b.code.samples.len() as u32 - 1), None)
            }
            (Discard(_) | If(_) | EndIf | Loop | Break(_) | Next { .. } | EndLoop, _) => {
                skipped = i32::from(!control(&mut b, instruction, &mut kept, &mut next));
                continue;
            }
            _ => b.emit(instruction, ty),
        };
    }
    b.code.outputs = code.outputs.iter().map(|&(output, value)| (output, renamed[value.index()])).collect();
    prune(&b.finish())
}

/// False for a branch that is never taken.
fn control(
    b: &mut Builder,
    instruction: Instruction,
    kept: &mut Vec<bool>,
    next: &mut Vec<(Value, Value)>,
) -> bool {
    match instruction {
        Instruction::Discard(test) => b.discard_if(test.condition, test.is),
        Instruction::If(test) => match b.as_constant::<bool>(test.condition) {
            Some(holds) if holds != test.is => return false,
            Some(_) => kept.push(false),
            None => {
                kept.push(true);
                b.begin_if(test.condition, test.is);
            }
        },
        Instruction::EndIf if kept.pop() == Some(true) => b.end_if(),
        Instruction::Loop => b.begin_loop(),
        Instruction::Break(test) => b.break_if(test.condition, test.is, []),
        Instruction::Next { variable, value } => next.push((variable, value)),
        Instruction::EndLoop => b.end_loop(std::mem::take(next)),
        _ => {}
    }
    true
}
