//! Which instructions some others depend on, through values, memory or control.

use crate::code::{Code, Instruction};
use crate::value::Value;

const NONE: u32 = u32::MAX;

/// Numbers the instructions, then the arrays, then the tables.
struct Needs<'a> {
    code: &'a Code,
    /// The `If` or `Loop` that each instruction is in.
    parents: Vec<u32>,
    /// Lists of the later instructions that belong to something: the stores to an array, the ways out of a loop.
    first_member: Vec<u32>,
    next_member: Vec<u32>,
}

impl<'a> Needs<'a> {
    fn new(code: &'a Code) -> Self {
        let count = code.instructions.len();
        let (mut parents, mut next_member) = (vec![NONE; count], vec![NONE; count]);
        let (mut first_member, mut parent) = (vec![NONE; count + code.arrays.len()], NONE);
        for (value, instruction) in code.each() {
            use Instruction::*;
            if !code.uniform[value.index()] && !matches!(instruction, Input(_)) {
                parents[value.index()] = parent;
            }
            let owner = match instruction {
                If(_) | Loop => {
                    parent = value.0;
                    continue;
                }
                EndIf | EndLoop => {
                    let ended = parent as usize;
                    parent = parents[ended];
                    ended
                }
                Break(_) => parent as usize,
                Exit { outcome: owner, .. } | Next { variable: owner, .. } => owner.index(),
                Store { span, .. } | Clear(span) => count + usize::from(span.array),
                _ => continue,
            };
            next_member[value.index()] = std::mem::replace(&mut first_member[owner], value.0);
        }
        Self { code, parents, first_member, next_member }
    }

    fn of(&self, roots: impl Iterator<Item = Value>) -> Vec<bool> {
        let (code, count, tables) = (self.code, self.parents.len(), self.first_member.len());
        let mut needed = vec![false; tables + code.tables.len()];
        let mut pending: Vec<_> = roots.map(Value::index).collect();
        while let Some(item) = pending.pop() {
            if std::mem::replace(&mut needed[item], true) {
                continue;
            }
            if item >= tables {
                pending.extend(code.tables[item - tables].iter().map(|entry| entry.index()));
                continue;
            }
            let mut member = self.first_member[item];
            while member != NONE {
                pending.push(member as usize);
                member = self.next_member[member as usize];
            }
            let Some(&instruction) = code.instructions.get(item) else { continue };
            code.operands(instruction, |operand| {
                if !needed[operand.index()] {
                    pending.push(operand.index());
                }
            });
            pending.extend((self.parents[item] != NONE).then_some(self.parents[item] as usize));
            match instruction {
                Instruction::Load { span, .. } => pending.push(count + usize::from(span.array)),
                Instruction::Lookup { table, .. } => pending.push(tables + table as usize),
                _ => {}
            }
        }
        needed.truncate(count);
        needed
    }
}

/// For each instruction, whether an output or a discard depends on it.
pub(super) fn feeding_results(code: &Code) -> Vec<bool> {
    let discards = code.each().filter(|(_, instruction)| matches!(instruction, Instruction::Discard(_)));
    Needs::new(code).of(code.outputs.iter().map(|output| output.1).chain(discards.map(|(value, _)| value)))
}

/// For each instruction, whether it takes a derivative or one depends on it. Only these must also run for the
/// pixels that are not drawn.
pub fn feeding_derivatives(code: &Code) -> Vec<bool> {
    let mut roots = code.each().filter(|&(_, instruction)| code.takes_derivatives(instruction)).peekable();
    match roots.peek() {
        Some(_) => Needs::new(code).of(roots.map(|(value, _)| value)),
        None => vec![false; code.instructions.len()],
    }
}
