//! Makes code of every kind of instruction from a series of choices, and holds the tiers to one another on it.
//! The fuzz target `tiers` includes this file.

use ferrogl_exec::{Binder, Executable, GROUPS, Program, Register, Sample, Sources, Textures, Tier};
use ferrogl_ir::{
    Axis, Builder, Class, Code, Input, Instruction, Op, Output, Parameter, SamplerType, Scalar, Span, Stage,
    Target, Value, Varying, always_validate, prune,
};
use ferrogl_simd::{FloatMode, LANES, Lanes};

const TYPES: [Scalar; 4] = [Scalar::Float, Scalar::Int, Scalar::Uint, Scalar::Bool];
const UNIFORMS: usize = 8;
const ARRAY: u16 = 6;

/// Gives a number below its argument.
pub type Choices<'a> = &'a mut dyn FnMut(usize) -> usize;

pub fn random_word(below: Choices, ty: Scalar) -> u32 {
    const FLOATS: [f32; 17] = [
        0.0,
        0.5,
        1.0,
        1.5,
        2.0,
        2.5,
        1e-40,
        257.0,
        131_072.0,
        256.0,
        67_108_864.0,
        8_388_607.5,
        2_147_483_648.0,
        4_294_967_296.0,
        f32::MAX,
        f32::INFINITY,
        f32::NAN,
    ];
    const INTEGERS: [i32; 12] = [0, 1, -1, 2, 8, -8, 31, 32, 65536, 1 << 30, i32::MIN, i32::MAX];
    let any = (below(1 << 16) << 16 | below(1 << 16)) as u32;
    match (ty, below(3)) {
        (Scalar::Bool, _) => (any & 1).wrapping_neg(),
        (_, 0) => any,
        (Scalar::Float, 1) => FLOATS[below(FLOATS.len())].to_bits() ^ any << 31,
        (Scalar::Float, _) => ((below(4001) as f32 - 2000.0) / 100.0).to_bits(),
        (_, 1) => INTEGERS[below(INTEGERS.len())] as u32,
        _ => (any as i32 >> below(32)) as u32,
    }
}

/// Processors disagree on which NaN they give, and on whether a denormal that is only passed on is flushed.
pub fn canonical(word: u32, ty: Scalar) -> u32 {
    match f32::from_bits(word) {
        float if ty == Scalar::Float && float.is_nan() => f32::NAN.to_bits(),
        _ if ty == Scalar::Float && word << 1 >> 24 == 0 => word & 1 << 31,
        _ => word,
    }
}

struct Generator<'a> {
    below: Choices<'a>,
    b: Builder,
    /// The values that can be read.
    values: Vec<Value>,
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        (self.below)(bound)
    }

    fn any_type(&mut self) -> Scalar {
        TYPES[self.below(6) % 4]
    }

    fn unary(&mut self, op: Op, value: Value) -> Value {
        self.b.apply_exactly(op, [value, Value::ZERO, Value::ZERO])
    }

    /// Mostly a recent one.
    fn pick(&mut self, ty: Scalar) -> Value {
        let fitting: Vec<_> =
            self.values.iter().copied().filter(|&value| self.b.type_of(value) == ty).collect();
        match self.below(8) {
            0 => {
                let word = random_word(self.below, ty);
                self.b.word(ty, word)
            }
            1..4 => fitting[self.below(fitting.len())],
            _ => fitting[fitting.len() - 1 - self.below(fitting.len().min(4))],
        }
    }

    /// As `canonical` does, for an operation that would show the difference.
    fn tidied(&mut self, value: Value) -> Value {
        if self.b.type_of(value) != Scalar::Float {
            return value;
        }
        let (size, least) = (self.unary(Op::Abs, value), self.b.constant(f32::MIN_POSITIVE));
        let is_normal = self.b.apply_exactly(Op::LessEqual, [least, size, Value::ZERO]);
        self.b.apply_exactly(Op::Select, [is_normal, value, Value::ZERO])
    }

    fn index(&mut self) -> Value {
        let (index, mask) = (self.pick(Scalar::Int), self.b.constant(7));
        if self.below(4) == 0 { index } else { self.b.apply(Op::BitAnd, [index, mask, Value::ZERO]) }
    }

    fn operation(&mut self) -> Value {
        let (op, any, integer) =
            (Op::ALL[self.below(Op::ALL.len())], self.any_type(), TYPES[1 + self.below(2)]);
        let mut operands = [Value::ZERO; 3];
        for (operand, class) in operands.iter_mut().zip(op.row().operands) {
            *operand = self.pick(match class {
                Class::Bool => Scalar::Bool,
                Class::Int | Class::Count => Scalar::Int,
                Class::Float => Scalar::Float,
                Class::Uint => Scalar::Uint,
                Class::Integer => integer,
                Class::Any => any,
            });
            if matches!(op, Op::FloatAsUint | Op::Same | Op::Differ | Op::Pow) {
                *operand = self.tidied(*operand);
            }
        }
        self.b.apply_exactly(op, operands)
    }

    fn statement(&mut self, depth: usize) {
        let (float, ty) = (self.pick(Scalar::Float), self.any_type());
        let span = Span { array: 0, first: self.below(2) as u16, last: ARRAY - 1 - self.below(2) as u16 };
        let value = match self.below(48) {
            0..3 if depth > 0 => return self.branch(depth - 1),
            3..6 if depth > 0 => return self.repetition(depth - 1),
            6 | 7 => {
                let index = self.index();
                self.b.load(Scalar::Float, span, index)
            }
            8 | 9 => {
                let index = self.index();
                return self.b.store(span, index, float);
            }
            10 if self.below(4) == 0 => return self.b.clear(span),
            11 if self.below(8) == 0 => {
                let condition = self.pick(Scalar::Bool);
                return self.b.discard_if(condition, true);
            }
            12 | 13 => {
                let (index, mut entries) =
                    (self.index(), [0, 1, 2, 3, 4].map(|n| self.b.constant(1.5 * n as f32)));
                if self.below(2) == 0 {
                    entries[2] = self.b.parameter(Scalar::Float, Parameter::Uniform(0));
                }
                self.b.choose(index, &entries)
            }
            14 if self.below(4) == 0 => {
                let index = self.index();
                self.b.fetch(Scalar::Int, 0, 1, index)
            }
            15 if self.below(2) == 0 => {
                let axis = [Axis::X, Axis::Y][self.below(2)];
                self.b.derivative(axis, float)
            }
            16 if self.below(4) == 0 => self.b.sample(ferrogl_ir::Sample::new(
                SamplerType::float(Target::D2, false),
                Value::INT_ZERO,
                &[float],
            ))[0],
            17..24 if ty != Scalar::Bool => {
                let [a, b] = [(); 2].map(|()| self.pick(ty));
                let product = self.b.mul(a, b);
                self.b.add(product, b)
            }
            _ => self.operation(),
        };
        self.values.push(value);
    }

    fn block(&mut self, depth: usize) {
        (0..self.below(16)).for_each(|_| self.statement(depth));
    }

    fn branch(&mut self, depth: usize) {
        let (mut condition, outside) = (self.pick(Scalar::Bool), self.values.len());
        // The branch would leave a negation out, and then not match its `Select`.
        while let Instruction::Apply(Op::Not, [negated, ..]) = self.b.definition(condition) {
            condition = negated;
        }
        let types = [(); 3].map(|()| self.any_type());
        let [yes, no] = [true, false].map(|is| {
            self.b.begin_if(condition, is);
            self.block(depth);
            let results = types.map(|ty| self.pick(ty));
            self.values.truncate(outside);
            self.b.end_if();
            results
        });
        for (yes, no) in yes.into_iter().zip(no) {
            let joined = self.b.apply_exactly(Op::Select, [condition, yes, no]);
            self.values.push(joined);
        }
    }

    fn repetition(&mut self, depth: usize) {
        let (count, outside) = (self.below(12), self.values.len());
        let types: Vec<_> = (0..count).map(|_| self.any_type()).collect();
        let firsts: Vec<_> = types.iter().map(|&ty| self.pick(ty)).collect();
        let (own, mask, one) = (self.pick(Scalar::Int), self.b.constant(3), self.b.constant(1));
        let iterations =
            if self.below(2) == 0 { mask } else { self.b.apply(Op::BitAnd, [own, mask, Value::ZERO]) };
        let outcomes: Vec<_> = types.iter().take(4).map(|&ty| self.b.outcome(ty)).collect();
        let variables: Vec<_> = firsts.into_iter().map(|first| self.b.variable(first)).collect();
        let counter = self.b.variable(Value::INT_ZERO);
        self.b.begin_loop();
        self.values.extend(variables.iter().chain([&counter]));
        for way_out in 0..1 + self.below(3) {
            let condition =
                if way_out == 0 { self.b.less(counter, iterations) } else { self.pick(Scalar::Bool) };
            let exits: Vec<_> =
                outcomes.iter().zip(&types).map(|(&outcome, &ty)| (outcome, self.pick(ty))).collect();
            let is = way_out > 0 && self.below(2) == 0;
            self.b.break_if(condition, is, exits);
            self.block(depth);
        }
        let mut next: Vec<_> =
            variables.into_iter().zip(types).map(|(variable, ty)| (variable, self.pick(ty))).collect();
        next.push((counter, self.b.add(counter, one)));
        self.b.end_loop(next);
        self.values.truncate(outside);
        self.values.extend(outcomes);
    }
}

fn random_code(below: Choices) -> Code {
    let mut g = Generator { below, b: Builder::new(Stage::Fragment), values: Vec::new() };
    g.b.code.arrays.push(ARRAY.into());
    g.b.clear(Span { array: 0, first: 0, last: ARRAY - 1 });
    for index in 0..UNIFORMS {
        let (ty, input) = (
            TYPES[index % 4],
            g.b.input(Input::Varying(Varying::TexCoord(index as u8 / 4), index as u8 % 4)),
        );
        let word = g.unary(Op::FloatAsUint, input);
        let input = if ty == Scalar::Float { input } else { g.b.convert(word, ty) };
        g.values.extend([g.b.parameter(ty, Parameter::Uniform(index as u32)), input]);
    }
    (0..4).for_each(|_| g.block(3));
    for (index, value) in g.values.clone().into_iter().rev().step_by(2).take(16).enumerate() {
        // Both halves, which floats hold exactly.
        let halves = if g.b.type_of(value) == Scalar::Float {
            [value; 2]
        } else {
            let (word, sixteen) = (g.b.convert(value, Scalar::Uint), g.b.constant(16u32));
            [Op::ShiftLeft, Op::ShiftInZeros].map(|op| {
                let half = g.b.apply(op, [word, sixteen, Value::ZERO]);
                g.unary(Op::UintToFloat, half)
            })
        };
        let outputs = [2 * index, 2 * index + 1].map(|n| Output::FragData(n as u8 / 4, n as u8 % 4));
        g.b.code.outputs.extend(outputs.into_iter().zip(halves));
    }
    prune(&g.b.finish())
}

/// Every texel is twice its first coordinate.
struct Doubling;

impl Textures for Doubling {
    fn sample(&self, sample: &Sample, registers: &mut [Register], _: &[u16]) {
        let texels = registers[usize::from(sample.coords[0])].map(|group| Lanes(group.map(|s| 2.0 * s)));
        sample.result.iter().flatten().for_each(|&result| registers[usize::from(result)] = texels);
    }
}

/// `data` chooses the inputs.
pub fn assert_tiers_agree(below: Choices, data: Choices) {
    always_validate();
    let _mode = FloatMode::enter();
    let code = random_code(below);
    let uniforms: [_; UNIFORMS] = std::array::from_fn(|index| random_word(below, TYPES[index % 4]));
    let sources = Sources { uniforms: &uniforms, buffers: &[[3, 1, 4, 1, 5].into()], ..Sources::default() };
    let bound = Binder::default().bind(&Executable::new(code.clone()).unwrap(), &sources, None);
    let interface = bound.program.interface();
    let mut inputs = vec![[Lanes([0.0; LANES]); GROUPS]; interface.registers];
    for &(input, register) in &interface.inputs {
        let Input::Varying(_, component) = input else { unreachable!("it has no others") };
        for group in &mut inputs[usize::from(register)] {
            // Lanes that agree make whole groups skip branches.
            for lanes in group.chunks_mut([1, 4, LANES][data(3)]) {
                lanes.fill(f32::from_bits(random_word(data, TYPES[usize::from(component)])));
            }
        }
        // Groups that agree share their indices.
        if data(3) == 0 {
            inputs[usize::from(register)] = [inputs[usize::from(register)][0]; GROUPS];
        }
    }
    let covered: Vec<_> = (0..1 + data(GROUPS)).map(|_| [0, !0, !0, data(1 << 16) as u16][data(4)]).collect();
    let mut results = Tier::all().into_iter().map(|tier| {
        // What is read before it is written differs from one tier to the next.
        let mut registers =
            vec![[Lanes([f32::from_bits(random_word(data, Scalar::Uint)); LANES]); GROUPS]; inputs.len()];
        interface
            .inputs
            .iter()
            .for_each(|&(_, input)| registers[usize::from(input)] = inputs[usize::from(input)]);
        let mut live = covered.clone();
        bound.program.run_in(tier, &bound.uniforms.get(), &mut registers, &mut live, (&Doubling, &()));
        let drawn = (0..LANES * live.len()).filter(|pixel| live[pixel / LANES] >> (pixel % LANES) & 1 == 1);
        let words = drawn.flat_map(|pixel| {
            interface.outputs.iter().map(move |&(output, register)| (pixel, output, register))
        });
        let word = |pixel: usize, register: u16| {
            registers[usize::from(register)][pixel / LANES][pixel % LANES].to_bits()
        };
        (
            tier,
            words
                .map(|(pixel, output, register)| {
                    (pixel, output, canonical(word(pixel, register), Scalar::Float))
                })
                .collect::<Vec<_>>(),
        )
    });
    let (_, expected) = results.next().expect("there is an interpreter");
    for (tier, words) in results {
        let difference = words.iter().zip(&expected).find(|(word, expected)| word != expected);
        assert!(words == expected, "{tier:?}: {difference:X?} in {:?}", code.each().collect::<Vec<_>>());
    }
}
