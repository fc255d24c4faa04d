//! Each tier gives what each row says, whatever its operands are and whenever they become known.

use std::sync::Arc;

use ferrogl_ir::{
    Builder, Input, Op, Output, Parameter, Scalar, Stage, Value, Varying, always_validate, prune,
};
use ferrogl_simd::FloatMode;

use super::harness::{PIXELS, Ramp, Random, run_at};
use super::random_code::canonical;
use crate::bind::Binder;
use crate::executable::Executable;
use crate::hoist::Sources;
use crate::program::{Buffer, GROUPS};
use crate::tier::Tier;

const TYPES: [Scalar; 4] = [Scalar::Float, Scalar::Int, Scalar::Uint, Scalar::Bool];

fn random_word(random: &mut Random, ty: Scalar) -> u32 {
    super::random_code::random_word(&mut |bound| random.below(bound), ty)
}

fn cast(b: &mut Builder, value: Value, op: Op) -> Value {
    b.apply_exactly(op, [value, Value::ZERO, Value::ZERO])
}

fn input(b: &mut Builder, component: usize, ty: Scalar) -> Value {
    let float = b.input(Input::Varying(Varying::TexCoord(0), component as u8));
    let word = cast(b, float, Op::FloatAsUint);
    if ty == Scalar::Float { float } else { b.convert(word, ty) }
}

/// Makes the bits of `result` the colour, and gives them for each pixel.
fn words(mut b: Builder, result: Value, sources: &Sources, inputs: &[[u32; 3]], tier: Tier) -> Vec<u32> {
    let [ones, zeros] = [!0u32, 0].map(|word| b.constant(word));
    let word = match b.type_of(result) {
        Scalar::Float => cast(&mut b, result, Op::FloatAsUint),
        Scalar::Bool => b.select(result, ones, zeros),
        _ => b.convert(result, Scalar::Uint),
    };
    let float = cast(&mut b, word, Op::UintAsFloat);
    b.code.outputs = (0..4).map(|component| (Output::FragColor(component), float)).collect();
    let bound = Binder::default().bind(&Executable::new(prune(&b.finish())).unwrap(), sources, None);
    let input = |pixel: usize| [0, 1, 2, 2].map(|position| f32::from_bits(inputs[pixel][position]));
    let colors = run_at(tier, &bound, [!0; GROUPS], &Ramp::default(), &input);
    colors.into_iter().flatten().map(|color| color[0].to_bits()).collect()
}

/// Every way of giving the operation's operands types.
fn signatures(op: Op) -> Vec<[Scalar; 3]> {
    let all =
        (0..TYPES.len().pow(op.arity() as u32)).map(|n| [n % 4, n / 4 % 4, n / 16].map(|digit| TYPES[digit]));
    let row = op.row();
    all.filter(|&types| {
        row.operands.iter().zip(types).all(|(class, ty)| class.admits(ty, row.shared_type(types)))
    })
    .collect()
}

#[test]
fn every_row_agrees_with_every_tier() {
    always_validate();
    let (_mode, mut random) = (FloatMode::enter(), Random(1));
    for (op, types) in Op::ALL.iter().flat_map(|&op| signatures(op).into_iter().map(move |types| (op, types)))
    {
        // A bit for each operand that is the same in all lanes, then whether it is a constant.
        for (shared, tier) in
            (0..16).flat_map(|shared| Tier::all().into_iter().map(move |tier| (shared, tier)))
        {
            let uniforms = types.map(|ty| random_word(&mut random, ty));
            let mut operand = |n: usize| {
                if shared >> n & 1 == 1 { uniforms[n] } else { random_word(&mut random, types[n]) }
            };
            let inputs: Vec<_> = (0..PIXELS).map(|_| [0, 1, 2].map(&mut operand)).collect();
            let mut b = Builder::new(Stage::Fragment);
            let operands = [0, 1, 2].map(|n| match shared >> n & 1 {
                _ if n >= op.arity() => Value::ZERO,
                0 => input(&mut b, n, types[n]),
                _ if shared & 8 == 0 => b.parameter(types[n], Parameter::Uniform(n as u32)),
                _ => b.word(types[n], uniforms[n]),
            });
            // The algebra of floats is not exact, but that of the others must be.
            let result = if types[..op.arity()].contains(&Scalar::Float) {
                b.apply_exactly(op, operands)
            } else {
                b.apply(op, operands)
            };
            let (ty, sources) = (b.type_of(result), Sources { uniforms: &uniforms, ..Sources::default() });
            for (word, &operands) in words(b, result, &sources, &inputs, tier).into_iter().zip(&inputs) {
                let expected = canonical(op.evaluate(operands), ty);
                assert_eq!(
                    canonical(word, ty),
                    expected,
                    "{op:?} of {operands:08X?} as {types:?}, {tier:?}, {shared}"
                );
            }
        }
    }
}

#[test]
fn division_by_each_power_of_two_is_that_of_c() {
    let (_mode, mut random) = (FloatMode::enter(), Random(2));
    for (power, op) in
        (0..31).flat_map(|bits| [Op::IDiv, Op::IRem, Op::UDiv, Op::URem].map(|op| (1 << bits, op)))
    {
        let (mut b, ty) = (Builder::new(Stage::Fragment), signatures(op)[0][0]);
        let operands = [input(&mut b, 0, ty), b.word(ty, power), Value::ZERO];
        let (result, inputs) =
            (b.apply(op, operands), [(); PIXELS].map(|()| [random_word(&mut random, ty); 3]));
        let expected = inputs.map(|[a, ..]| match op {
            Op::IDiv => (a as i32 / power as i32) as u32,
            Op::IRem => (a as i32 % power as i32) as u32,
            Op::UDiv => a / power,
            _ => a % power,
        });
        assert_eq!(
            words(b, result, &Sources::default(), &inputs, Tier::fastest()),
            expected,
            "{op:?} by {power}"
        );
    }
}

#[test]
fn buffers_read_as_zero_outside() {
    always_validate();
    let buffers: [Buffer; 1] = [Arc::new([5, 60, 700])];
    let inputs: Vec<_> =
        (0..PIXELS).map(|pixel| [[0, 1, 2, 3, -1, i32::MIN, i32::MAX][pixel % 7] as u32; 3]).collect();
    for tier in Tier::all() {
        // At an index of each invocation's own, at a uniform one, at a loop's counter, and of a missing buffer.
        let mut b = Builder::new(Stage::Fragment);
        let [own, one, five] = [input(&mut b, 0, Scalar::Int), b.constant(1), b.constant(5)];
        let first = [(0, own), (0, one), (0, five), (1, own)].into_iter().fold(
            Value::INT_ZERO,
            |sum, (buffer, index)| {
                let word = b.fetch(Scalar::Int, buffer, 0, index);
                b.add(sum, word)
            },
        );
        let (outcome, counter, sum) =
            (b.outcome(Scalar::Int), b.variable(Value::INT_ZERO), b.variable(first));
        b.begin_loop();
        let (goes_on, word) = (b.less(counter, five), b.fetch(Scalar::Int, 0, 0, counter));
        b.break_if(goes_on, false, [(outcome, sum)]);
        let next = vec![(counter, b.add(counter, one)), (sum, b.add(sum, word))];
        b.end_loop(next);
        let sums = words(b, outcome, &Sources { buffers: &buffers, ..Sources::default() }, &inputs, tier);
        assert_eq!(sums[..7], [5, 60, 700, 0, 0, 0, 0].map(|word| word + 60 + 765));
    }
}
