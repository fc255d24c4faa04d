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
}

/// The per-lane operations in order, and which values are needed at all.
pub fn select(code: &Code) -> (Vec<Operation>, Vec<bool>) {
    let mut needed = Needed::new(code);
    for index in worthwhile_branches(code, &needed.live) {
        needed.add(Value(index as u32));
    }
    let live = needed.live;
    let mut fuser = Fuser::new(code, &live);
    // Backwards, so that an operation takes in its operands before they are emitted on their own.
    let values = (0..live.len()).rev().filter(|&index| live[index] && !code.uniform[index]);
    let mut operations: Vec<_> = values.filter_map(|index| fuser.operation(Value(index as u32))).collect();
    operations.reverse();
    (operations, live)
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
        let outputs = code.outputs.iter().map(|output| output.1).chain(code.discarded);
        outputs.chain(roots).for_each(|root| needed.add(root));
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
        code.outputs
            .iter()
            .map(|output| output.1)
            .chain(code.discarded)
            .for_each(|value| uses[value.index()] += 1);
        Self { code, uses, stretches, fused: vec![false; live.len()], stretch: 0 }
    }

    fn is_uniform(&self, value: Value) -> bool {
        self.code.uniform[value.index()]
    }

    /// The operands of `value`, if `op` computes it for the operation being built alone.
    fn private(&self, op: Op, value: Value) -> Option<[Value; 3]> {
        let index = value.index();
        let alone = self.uses[index] == 1 && self.stretches[index] == self.stretch && !self.is_uniform(value);
        match self.code.instructions[index] {
            Instruction::Apply(found, operands) if found == op && alone => Some(operands),
            _ => None,
        }
    }

    fn absorb(&mut self, op: Op, value: Value) -> Option<[Value; 3]> {
        self.private(op, value).inspect(|_| self.fused[value.index()] = true)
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
                let (kind, operands) = self.fuse(op, given).unwrap_or((Kind::Apply(op), operands));
                return Some(Operation { kind, value, operands });
            }
            Instruction::Lookup { .. } => Kind::Lookup,
            Instruction::Derivative(Axis::X, _) => Kind::DerivativeX,
            Instruction::Derivative(Axis::Y, _) => Kind::DerivativeY,
            Instruction::Sample(_) => Kind::Sample,
            Instruction::Variable(_) => Kind::Copy,
            Instruction::Assign { .. } => Kind::Assign,
            Instruction::Load { .. } => Kind::Load,
            Instruction::Store { .. } => Kind::Store,
            Instruction::Clear { .. } => Kind::Clear,
            Instruction::If(_) => Kind::If,
            Instruction::EndIf => Kind::EndIf,
            Instruction::Loop => Kind::Loop,
            Instruction::While(_) => Kind::While,
            Instruction::EndLoop => Kind::EndLoop,
        };
        Some(Operation { kind, value, operands })
    }

    fn fuse(&mut self, op: Op, [a, b, c]: [Value; 3]) -> Option<(Kind, Vec<Value>)> {
        match op {
            Op::Add => self.sum_of_products(a, b).or_else(|| {
                let ([x, y, _], addend) =
                    self.absorb(Op::Mul, b).zip(Some(a)).or_else(|| self.absorb(Op::Mul, a).zip(Some(b)))?;
                Some((Kind::MulAdd, vec![x, y, addend]))
            }),
            Op::Sub => match self.absorb(Op::Mul, b) {
                Some([x, y, _]) => Some((Kind::SubMul, vec![x, y, a])),
                None => self.absorb(Op::Mul, a).map(|[x, y, _]| (Kind::MulSub, vec![x, y, b])),
            },
            Op::Min if self.is_uniform(b) && self.is_uniform(self.private(Op::Max, a)?[1]) => {
                self.absorb(Op::Max, a).map(|[x, low, _]| (Kind::Clamp, vec![x, low, b]))
            }
            Op::Select => [
                (Op::Less, Kind::SelectLess),
                (Op::LessEqual, Kind::SelectLessEqual),
                (Op::Equal, Kind::SelectEqual),
            ]
            .into_iter()
            .find_map(|(op, kind)| self.absorb(op, a).map(|[x, y, _]| (kind, vec![x, y, b, c]))),
            Op::InverseSqrt => {
                let [left, right, _] = self.private(Op::Add, a)?;
                let (factors, parts) = self.products(left, right, 3, false)?;
                let vector = squared_vector(&factors)?;
                parts.iter().chain([&a]).for_each(|part| self.fused[part.index()] = true);
                Some((Kind::InverseLength, vector))
            }
            _ => None,
        }
    }

    /// Reads `a + b` as `((p0 + p1) + p2) + p3`, where the second factors are all uniform or none is.
    /// Gives the factors, and the values that fusing them replaces.
    fn products(
        &self,
        mut a: Value,
        mut b: Value,
        most: usize,
        uniform: bool,
    ) -> Option<(Vec<Value>, Vec<Value>)> {
        let product =
            |value| self.private(Op::Mul, value).filter(|factors| self.is_uniform(factors[1]) == uniform);
        let (mut factors, mut parts) = (Vec::new(), Vec::new());
        for _ in 1..most {
            if product(b).is_none() {
                (a, b) = (b, a);
            }
            factors.splice(0..0, product(b)?[..2].iter().copied());
            parts.extend([a, b]);
            if let Some(first) = product(a) {
                factors.splice(0..0, first[..2].iter().copied());
                return Some((factors, parts));
            }
            [a, b, _] = self.private(Op::Add, a)?;
        }
        None
    }

    fn sum_of_products(&mut self, a: Value, b: Value) -> Option<(Kind, Vec<Value>)> {
        let with_addend = |sum: Value, addend: Value| {
            let [left, right, _] = self.private(Op::Add, sum)?;
            let (factors, parts) = self.products(left, right, 4, true)?;
            Some(([factors, vec![addend]].concat(), [parts, vec![sum]].concat()))
        };
        let linear = (self.products(a, b, 4, true))
            .map(|(factors, parts)| ([factors, vec![Value::ZERO]].concat(), parts))
            .or_else(|| with_addend(a, b))
            .or_else(|| with_addend(b, a));
        let (operands, parts) = linear.or_else(|| self.products(a, b, 4, false))?;
        parts.iter().for_each(|part| self.fused[part.index()] = true);
        let size = operands.len() / 2 - 2;
        Some(match squared_vector(&operands) {
            Some(vector) => (Kind::SquaredLength, vector),
            None if operands.len() % 2 == 1 => {
                ([Kind::Linear2, Kind::Linear3, Kind::Linear4][size], operands)
            }
            None => ([Kind::Dot2, Kind::Dot3, Kind::Dot4][size], operands),
        })
    }
}

fn squared_vector(factors: &[Value]) -> Option<Vec<Value>> {
    match *factors {
        [x, x2, y, y2, z, z2] if [x, y, z] == [x2, y2, z2] => Some(vec![x, y, z]),
        _ => None,
    }
}
