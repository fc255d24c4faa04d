//! Removes what no result needs.

use super::needs::feeding_results;
use crate::code::{Code, Instruction};
use crate::validate::checked;
use crate::value::Value;

/// Also drops the tables, samples and arrays that are no longer used.
pub fn prune(code: &Code) -> Code {
    let mut needed = feeding_results(code);
    needed[..Value::FIXED.len()].fill(true);
    let mut pruned = Code::empty(code.stage);
    pruned.reserve(needed.iter().filter(|&&is_needed| is_needed).count());
    let mut renamed = vec![Value::ZERO; needed.len()];
    let (mut tables, mut arrays) = (vec![None; code.tables.len()], vec![None; code.arrays.len()]);
    for (value, mut instruction) in code.each().filter(|(value, _)| needed[value.index()]) {
        let rename = |operand: &mut Value| *operand = renamed[operand.index()];
        instruction.operands(rename);
        match &mut instruction {
            Instruction::Sample(index) => {
                let mut sample = code.samples[*index as usize];
                sample.operands(rename);
                *index = append(&mut pruned.samples, sample) as u32;
            }
            Instruction::Lookup { table, .. } => {
                let entries = code.tables[*table as usize].iter().map(|entry| renamed[entry.index()]);
                *table = *tables[*table as usize]
                    .get_or_insert_with(|| append(&mut pruned.tables, entries.collect()) as u32);
            }
            Instruction::Load { span, .. } | Instruction::Store { span, .. } | Instruction::Clear(span) => {
                let old = usize::from(span.array);
                span.array =
                    *arrays[old].get_or_insert_with(|| append(&mut pruned.arrays, code.arrays[old]) as u16);
            }
            _ => {}
        }
        renamed[value.index()] =
            pruned.push(instruction, code.types[value.index()], code.uniform[value.index()]);
    }
    pruned.outputs = code.outputs.iter().map(|&(output, value)| (output, renamed[value.index()])).collect();
    checked(pruned)
}

fn append<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}
