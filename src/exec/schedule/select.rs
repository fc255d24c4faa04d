//! Decides which branches are worth taking, and fuses operations.

use ferrogl_ir::{Axis, Instruction, Op, Value};

use super::operation::{Computation, Facts, Form, Operation, is_boundary};
use crate::routine::Kind;

/// In additions. Below this, running a branch everywhere is quicker than testing it.
const WORTH_SKIPPING: usize = 8;
/// Deeper branches are taken only for the sake of their effects, since each level takes memory.
const MOST_SKIPPED: usize = 64;

/// The operations in order. Between boundaries the scalar ones stand aside, to leave long runs of arithmetic.
pub fn select(facts: &Facts) -> Vec<Operation> {
    let mut selector = Selector::new(facts);
    let mut operations = Vec::with_capacity(facts.rates.len());
    let mut scalars = Vec::new();
    // Backwards, so that an operation takes in its operands before they are emitted on their own.
    for (value, instruction) in facts.code.each().rev() {
        if selector.is_absent[value.index()] {
            continue;
        }
        let mut push = |form| operations.push(Operation { value, form });
        match instruction {
            _ if is_boundary(instruction) => {
                operations.append(&mut scalars);
                match instruction {
                    Instruction::If(test) | Instruction::Break(test) | Instruction::Discard(test)
                        if facts.diverges(test.condition) =>
                    {
                        let test = Form::Arithmetic(Computation::new(Kind::Test, &[test.condition]));
                        operations.extend([Form::Tested, test].map(|form| Operation { value, form }));
                    }
                    _ => operations.push(Operation { value, form: Form::Plain }),
                }
                if instruction == Instruction::EndLoop {
                    operations.extend(counter_updates(facts, value));
                }
            }
            _ if facts.diverges(value) => {
                push(selector.computation(value, instruction).map_or(Form::Plain, Form::Arithmetic))
            }
            Instruction::Next { .. } => {}
            _ => scalars.push(Operation { value, form: Form::Plain }),
        }
    }
    operations.append(&mut scalars);
    operations.reverse();
    operations
}

/// The scalar `Next`s of the loop that ends at `end`. They must come after all that reads their variables.
fn counter_updates(facts: &Facts, end: Value) -> impl Iterator<Item = Operation> {
    let is_update =
        |value: &Value| matches!(facts.code.instructions[value.index()], Instruction::Next { .. });
    let updates = (0..end.0).rev().map(Value).take_while(is_update);
    updates.filter(|&value| !facts.diverges(value)).map(|value| Operation { value, form: Form::Plain })
}

struct Selector<'a> {
    facts: &'a Facts<'a>,
    /// The instructions that get no operation of their own.
    is_absent: Vec<bool>,
    uses: Vec<u32>,
    /// Instructions with the same number have no boundary between them.
    stretches: Vec<u32>,
}

impl<'a> Selector<'a> {
    fn new(facts: &'a Facts<'a>) -> Self {
        let code = facts.code;
        let is_absent = code.each().map(|(value, instruction)| {
            code.uniform[value.index()]
                || matches!(instruction, Instruction::Input(_) | Instruction::Texel(..))
        });
        let count = code.instructions.len();
        let mut selector =
            Self { facts, is_absent: is_absent.collect(), uses: vec![0; count], stretches: vec![0; count] };
        selector.flatten_cheap_branches();
        let mut stretch = 0;
        for (value, instruction) in code.each().filter(|(value, _)| !selector.is_absent[value.index()]) {
            code.operands(instruction, |operand| selector.uses[operand.index()] += 1);
            stretch += u32::from(is_boundary(instruction));
            selector.stretches[value.index()] = stretch;
        }
        code.outputs.iter().for_each(|output| selector.uses[output.1.index()] += 1);
        selector
    }

    fn flatten_cheap_branches(&mut self) {
        let (mut open, mut cost, mut effects) = (Vec::new(), 0, 0);
        for (value, instruction) in self.facts.code.each() {
            use Instruction::*;
            match instruction {
                If(_) => open.push((value, cost, effects)),
                EndIf => {
                    if let Some((start, cost_before, effects_before)) = open.pop()
                        && effects == effects_before
                        && (cost - cost_before < WORTH_SKIPPING || open.len() >= MOST_SKIPPED)
                    {
                        (self.is_absent[start.index()], self.is_absent[value.index()]) = (true, true);
                    }
                }
                Store { .. } | Clear(_) | Discard(_) | Loop => effects += 1,
                _ if self.is_absent[value.index()] || !self.facts.diverges(value) => {}
                Apply(op, _) => cost += usize::from(op.row().cost),
                Derivative(..) => cost += 1,
                _ => cost += WORTH_SKIPPING,
            }
        }
    }

    fn computation(&mut self, value: Value, instruction: Instruction) -> Option<Computation> {
        use Instruction::*;
        Some(match instruction {
            Apply(op, operands) => match self.fuse(value, op, operands) {
                Some(fused) => fused,
                None => Computation::new(Kind::of(op)?, &operands[..op.arity()]),
            },
            Derivative(Axis::X, operand) => Computation::new(Kind::DerivativeX, &[operand]),
            Derivative(Axis::Y, operand) => Computation::new(Kind::DerivativeY, &[operand]),
            Variable(operand) | Copy(operand) | Next { value: operand, .. } => {
                Computation::new(Kind::Copy, &[operand])
            }
            // Exits keep the other lanes, and a derivative may read those that never enter the loop.
            Outcome => Computation::new(Kind::Copy, &[Value::ZERO]),
            _ => return None,
        })
    }

    fn fuse(&mut self, value: Value, op: Op, [a, b, c]: [Value; 3]) -> Option<Computation> {
        let code = self.facts.code;
        let is_word =
            |operand: Value, word| code.instructions[operand.index()] == Instruction::Constant(word);
        let mut product = |kind, product, other| {
            self.absorb(product, value).map(|[x, y]| Computation::new(kind, &[x, y, other]))
        };
        match op {
            Op::Add => product(Kind::MulAdd, b, a).or_else(|| product(Kind::MulAdd, a, b)),
            Op::Sub => product(Kind::SubMul, b, a).or_else(|| product(Kind::MulSub, a, b)),
            Op::Mul if a == b => Some(Computation::new(Kind::Square, &[a])),
            Op::Min if code.is_number(b) => Some(Computation::new(Kind::AtMost, &[a, b])),
            Op::Max if code.is_number(b) => Some(Computation::new(Kind::AtLeast, &[a, b])),
            Op::Select if is_word(c, 0) => Some(Computation::new(Kind::BitAnd, &[a, b])),
            Op::Select if is_word(b, !0) => Some(Computation::new(Kind::BitOr, &[a, c])),
            _ => None,
        }
    }

    /// The factors of `value`, if it is a product for `user` alone, which then takes it in.
    fn absorb(&mut self, value: Value, user: Value) -> Option<[Value; 2]> {
        let index = value.index();
        let Instruction::Apply(Op::Mul, [a, b, _]) = self.facts.code.instructions[index] else { return None };
        let is_near = self.stretches[index] == self.stretches[user.index()];
        (self.uses[index] == 1 && is_near && self.facts.diverges(value)).then(|| {
            self.is_absent[index] = true;
            [a, b]
        })
    }
}
