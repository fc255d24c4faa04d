//! The validator accepts what the builder and the passes make, and refuses each kind of damage.

use crate::build::Builder;
use crate::code::{Axis, Code, Instruction, Parameter, Span, Test};
use crate::interface::{Input, Output, Stage};
use crate::op::Op;
use crate::passes::{prune, specialize};
use crate::sampling::{Sample, SamplerType, Target};
use crate::validate::validate;
use crate::value::{Scalar, Value};

/// Code with a little of everything, and the values that tests damage.
struct Example {
    code: Code,
    x: Value,
    switch: Value,
    in_branch: Value,
    joined: Value,
    outcome: Value,
    counter: Value,
    sum: Value,
    in_loop: Value,
}

fn example() -> Example {
    let mut b = Builder::new(Stage::Fragment);
    let (x, switch) = (b.input(Input::FragCoord(0)), b.parameter(Scalar::Bool, Parameter::Uniform(0)));
    b.begin_if(switch, true);
    let in_branch = b.derivative(Axis::X, x);
    b.discard_if(Value::TRUE, true);
    b.end_if();
    let joined = b.select(switch, in_branch, x);
    let (one, span) = (b.constant(1), Span { array: 0, first: 0, last: 7 });
    b.code.arrays.push(8);
    b.clear(span);
    let (outcome, counter, sum) = (b.outcome(Scalar::Float), b.variable(Value::INT_ZERO), b.variable(joined));
    b.begin_loop();
    let is_done = b.less(x, sum);
    b.break_if(is_done, true, [(outcome, sum)]);
    let entry = b.choose(counter, &[Value::ONE, Value::ZERO]);
    let in_loop = b.add(sum, entry);
    b.store(span, counter, in_loop);
    let next = vec![(counter, b.add(counter, one)), (sum, in_loop)];
    b.end_loop(next);
    let (loaded, sampler) = (b.load(Scalar::Float, span, one), SamplerType::float(Target::D2, false));
    let coords = [outcome, loaded, Value::ZERO];
    let texel = b.sample(Sample::new(sampler, one, &coords));
    b.code.outputs.push((Output::FragDepth, texel[2]));
    b.exp2(x);
    Example { code: b.finish(), x, switch, in_branch, joined, outcome, counter, sum, in_loop }
}

impl Example {
    fn set(&mut self, value: Value, instruction: Instruction) {
        self.code.instructions[value.index()] = instruction;
    }

    fn first(&mut self, wanted: fn(&Instruction) -> bool) -> &mut Instruction {
        self.code.instructions.iter_mut().find(|instruction| wanted(instruction)).unwrap()
    }
}

macro_rules! first {
    ($example:expr, $pattern:pat) => {
        *$example.first(|instruction| matches!(instruction, $pattern))
    };
}

#[test]
fn passes_keep_code_valid_and_drop_what_is_not_needed() {
    let Example { code, switch, .. } = example();
    let has = |code: &Code, wanted: fn(&Instruction) -> bool| code.instructions.iter().any(wanted);
    let [on, off] = [true, false].map(|is_on| specialize(&code, |value| (value == switch).then_some(is_on)));
    for code in [&prune(&code), &on, &off] {
        assert_eq!(validate(code), Ok(()));
        assert!(!has(code, |instruction| matches!(instruction, Instruction::Apply(Op::Exp2, _))));
    }
    for (code, is_on) in [(&on, true), (&off, false)] {
        assert!(!has(code, |instruction| matches!(
            instruction,
            Instruction::If(_) | Instruction::Apply(Op::Select, _)
        )));
        assert_eq!(has(code, |instruction| matches!(instruction, Instruction::Discard(_))), is_on);
    }
}

#[test]
fn damaged_code_is_refused() {
    use Instruction::*;
    const NEVER: Test = Test { condition: Value::FALSE, is: true };
    const WHOLE: Span = Span { array: 0, first: 0, last: 7 };
    type Damage = (&'static str, fn(&mut Example));
    let cases: [Damage; 27] = [
        ("fixed constants", |e| e.set(Value::ONE, Constant(2))),
        ("a type and a uniform flag", |e| e.code.types.truncate(7)),
        ("all ones or all zeros", |e| e.set(e.switch, Constant(1))),
        ("type that its instruction takes", |e| {
            e.set(e.in_loop, Apply(Op::Add, [e.sum, e.counter, Value::ZERO]))
        }),
        ("type that its instruction takes", |e| {
            e.set(e.joined, Apply(Op::Select, [e.switch, e.x, Value::TRUE]))
        }),
        ("type that its instruction takes", |e| {
            first!(e, Break(_)) = Break(Test { condition: e.sum, is: true })
        }),
        ("type that its instruction takes", |e| e.code.outputs[0].1 = Value::INT_ZERO),
        ("type that it gives", |e| e.code.types[e.joined.index()] = Some(Scalar::Int)),
        ("unused operands", |e| e.set(e.joined, Apply(Op::Neg, [e.x; 3]))),
        ("defined before", |e| e.set(e.joined, Apply(Op::Add, [e.x, e.in_loop, Value::ZERO]))),
        ("within its branch", |e| e.set(e.joined, Apply(Op::Add, [e.x, e.in_branch, Value::ZERO]))),
        ("within its branch", |e| e.set(e.joined, Apply(Op::Select, [e.switch, e.x, e.in_branch]))),
        ("within its branch or loop", |e| e.code.outputs[0].1 = e.sum),
        ("after its loop", |e| e.set(e.in_loop, Apply(Op::Neg, [e.outcome, Value::ZERO, Value::ZERO]))),
        ("uniform flag follows", |e| e.code.uniform[e.joined.index()] = true),
        ("entries are uniform", |e| e.code.tables[0][1] = e.x),
        ("a table exists", |e| e.code.tables.clear()),
        ("within its array", |e| e.code.arrays[0] = 7),
        ("only fragments", |e| e.code.stage = Stage::Vertex),
        ("texels follow", |e| first!(e, Texel(..)) = Texel(e.x, 0)),
        ("each branch and loop ends", |e| first!(e, EndIf) = Clear(WHOLE)),
        ("branches and loops nest", |e| first!(e, Discard(_)) = EndIf),
        ("directly inside", |e| first!(e, Discard(_)) = Break(NEVER)),
        ("gives each outcome", |e| first!(e, Exit { .. }) = Clear(WHOLE)),
        ("straight before their loop", |e| first!(e, Loop) = If(NEVER)),
        ("its own variables", |e| first!(e, Next { .. }) = Next { variable: e.x, value: e.in_loop }),
        ("has a break", |e| {
            first!(e, Break(_)) = Clear(WHOLE);
            first!(e, Exit { .. }) = Clear(WHOLE);
        }),
    ];
    assert_eq!(validate(&example().code), Ok(()));
    for (rule, damage) in cases {
        let mut example = example();
        damage(&mut example);
        let result = validate(&example.code);
        assert!(result.is_err_and(|fault| fault.rule.contains(rule)), "{result:?} should mention {rule}");
    }
}
