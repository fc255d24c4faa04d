//! Drops what no output needs, decides which branches are worth skipping, and fuses operations.

use super::step::{Kind, MAX_DEPTH};
use crate::ir::{Axis, Code, Instruction, Op, Value};
use crate::limits::LOOP_NESTING;

/// Testing a branch costs about as much as three additions.
const WORTH_SKIPPING: usize = 8;

/// A step whose operands are still values.
pub struct Operation {
    pub kind: Kind,
    /// The instruction that it stands for.
    pub value: Value,
    pub operands: Vec<Value>,
    /// The first operand is the result of the operation before.
    pub is_chained: bool,
    /// The result needs a register.
    pub is_kept: bool,
}

/// Which values are needed at all.
pub fn needed(code: &Code) -> Vec<bool> {
    let mut needed = Needed::new(code);
    for index in worthwhile_branches(code, &needed.live) {
        needed.add(Value(index as u32));
    }
    needed.live
}

/// The per-lane operations in order.
pub fn select(code: &Code, live: &[bool]) -> Vec<Operation> {
    let mut fuser = Fuser::new(code, live);
    // Backwards, so that an operation takes in its operands before they are emitted on their own.
    let values = (0..live.len()).rev().filter(|&index| live[index] && !code.uniform[index]);
    let mut operations: Vec<_> = values.filter_map(|index| fuser.operation(Value(index as u32))).collect();
    operations.reverse();
    operations
}

struct Needed<'a> {
    code: &'a Code,
    live: Vec<bool>,
    tables: Vec<bool>,
    /// Each variable with the instructions that assign it, sorted.
    assignments: Vec<(Value, Value)>,
}

impl<'a> Needed<'a> {
    fn new(code: &'a Code) -> Self {
        let (mut roots, mut assignments) = (Vec::new(), Vec::new());
        for (&instruction, value) in code.instructions.iter().zip((0..).map(Value)) {
            use Instruction::*;
            match instruction {
                Assign { variable, .. } => assignments.push((variable, value)),
                Store { .. } | Clear { .. } | Loop | While(_) | EndLoop => roots.push(value),
                _ => {}
            }
        }
        assignments.sort_unstable();
        let (live, tables) = (vec![false; code.instructions.len()], vec![false; code.tables.len()]);
        let mut needed = Self { code, live, tables, assignments };
        code.results().chain(roots).for_each(|root| needed.add(root));
        needed
    }

    fn add(&mut self, root: Value) {
        let mut pending = vec![root];
        while let Some(value) = pending.pop() {
            if std::mem::replace(&mut self.live[value.index()], true) {
                continue;
            }
            let instruction = self.code.instructions[value.index()];
            self.code.operands(instruction, |operand| pending.push(operand));
            match instruction {
                Instruction::Lookup { table, .. }
                    if !std::mem::replace(&mut self.tables[table as usize], true) =>
                {
                    pending.extend(&self.code.tables[table as usize]);
                }
                Instruction::Variable(_) => {
                    let from = &self.assignments[self.assignments.partition_point(|entry| entry.0 < value)..];
                    pending.extend(from.iter().take_while(|entry| entry.0 == value).map(|entry| entry.1));
                }
                _ => {}
            }
        }
    }
}

/// The `If` and `EndIf` of each branch that holds enough work.
fn worthwhile_branches(code: &Code, live: &[bool]) -> Vec<usize> {
    let (mut open, mut kept, mut cost) = (Vec::new(), Vec::new(), 0);
    for (index, instruction) in code.instructions.iter().enumerate() {
        match instruction {
            Instruction::If(_) => open.push((index, cost)),
            Instruction::EndIf => {
                if let Some((start, cost_before)) = open.pop()
                    && cost - cost_before >= WORTH_SKIPPING
                    && open.len() < MAX_DEPTH - LOOP_NESTING
                {
                    kept.extend([start, index]);
                }
            }
            _ if !live[index] || code.uniform[index] => {}
            Instruction::Input(_) => {}
            Instruction::Apply(Op::Div | Op::Sqrt | Op::InverseSqrt, _) => cost += 4,
            Instruction::Apply(Op::Exp2 | Op::Log2 | Op::Pow | Op::Sin | Op::Cos, _) => {
                cost += WORTH_SKIPPING
            }
            Instruction::Apply(..) | Instruction::Derivative(..) => cost += 1,
            _ => cost += WORTH_SKIPPING,
        }
    }
    kept
}

struct Fuser<'a> {
    code: &'a Code,
    uses: Vec<u32>,
    /// Instructions with the same number have no branch or assignment between them.
    stretches: Vec<u32>,
    fused: Vec<bool>,
    /// The stretch of the operation being built.
    stretch: u32,
}

impl<'a> Fuser<'a> {
    fn new(code: &'a Code, live: &[bool]) -> Self {
        let (mut uses, mut stretches, mut stretch) = (vec![0; live.len()], Vec::with_capacity(live.len()), 0);
        for (&instruction, &live) in code.instructions.iter().zip(live) {
            use Instruction::*;
            if live {
                code.operands(instruction, |operand| uses[operand.index()] += 1);
                stretch += u32::from(matches!(
                    instruction,
                    If(_) | EndIf | Loop | While(_) | EndLoop | Assign { .. }
                ));
            }
            stretches.push(stretch);
        }
        code.results().for_each(|value| uses[value.index()] += 1);
        Self { code, uses, stretches, fused: vec![false; live.len()], stretch: 0 }
    }

    /// The factors of `value`, if it is a product for the operation being built alone, which then takes it in.
    fn absorb(&mut self, value: Value) -> Option<[Value; 2]> {
        let index = value.index();
        let Instruction::Apply(Op::Mul, [a, b, _]) = self.code.instructions[index] else { return None };
        self.fused[index] =
            self.uses[index] == 1 && self.stretches[index] == self.stretch && !self.code.uniform[index];
        self.fused[index].then_some([a, b])
    }

    fn operation(&mut self, value: Value) -> Option<Operation> {
        if self.fused[value.index()] {
            return None;
        }
        self.stretch = self.stretches[value.index()];
        let instruction = self.code.instructions[value.index()];
        let mut operands = Vec::new();
        self.code.operands(instruction, |operand| operands.push(operand));
        let kind = match instruction {
            Instruction::Constant(_)
            | Instruction::Parameter(_)
            | Instruction::Input(_)
            | Instruction::Texel(..) => return None,
            Instruction::Apply(op, given) => {
                operands.truncate(op.arity());
                let kind;
                (kind, operands) = self.fuse(op, given).unwrap_or((op.into(), operands));
                kind
            }
            Instruction::Lookup { .. } => Kind::Lookup,
            Instruction::Derivative(Axis::X, _) => Kind::DerivativeX,
            Instruction::Derivative(Axis::Y, _) => Kind::DerivativeY,
            Instruction::Sample(_) => Kind::Sample,
            Instruction::Variable(_) => Kind::Copy,
            Instruction::Assign { variable, mask, value } => {
                operands = vec![value, mask, variable];
                Kind::KeepIf
            }
            Instruction::Load { .. } => Kind::Load,
            Instruction::Store { .. } => Kind::Store,
            Instruction::Clear { .. } => Kind::Clear,
            Instruction::If(_) => Kind::If,
            Instruction::EndIf => Kind::EndIf,
            Instruction::Loop => Kind::Loop,
            Instruction::While(_) => Kind::While,
            Instruction::EndLoop => Kind::EndLoop,
        };
        Some(Operation { kind, value, operands, is_chained: false, is_kept: true })
    }

    fn fuse(&mut self, op: Op, [a, b, _]: [Value; 3]) -> Option<(Kind, Vec<Value>)> {
        let mut product = |kind, value, other| self.absorb(value).map(|[x, y]| (kind, vec![x, y, other]));
        match op {
            Op::Add => product(Kind::MulAdd, b, a).or_else(|| product(Kind::MulAdd, a, b)),
            Op::Sub => product(Kind::SubMul, b, a).or_else(|| product(Kind::MulSub, a, b)),
            Op::Mul if a == b => Some((Kind::Square, vec![a])),
            _ => None,
        }
    }
}
