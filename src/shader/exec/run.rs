//! The interpreter.

use ferrogl_render::{GROUPS, Register, Sample, Textures};
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, kernel, set_bits};

use super::Bound;
use super::math::{sine, trunc};
use super::step::{Kind, MAX_DEPTH, Operand, Step};
use crate::Stage;
use crate::ir::{Axis, Op};
use crate::limits::{LOOP_ITERATIONS, TOTAL_ITERATIONS};

/// A register or a constant. One form for both spares each step a version for every mix of the two.
#[derive(Clone, Copy)]
struct Source {
    first: *const Lanes<f32>,
    /// Zero for a constant, whose one vector serves all groups.
    offset_mask: usize,
}

impl Source {
    #[inline(always)]
    fn load<S: Isa>(self, group: usize) -> F32<S> {
        // SAFETY: `first` is a constant, with no offset, or a register, and groups are the bits of a `u16`.
        F32::load(unsafe { &*self.first.byte_add((group * size_of::<Lanes<f32>>()) & self.offset_mask) })
    }
}

/// The registers and constants that a bound program's steps name; `run` checks that there are enough.
#[derive(Clone, Copy)]
struct File {
    registers: *mut Register,
    constants: *const Lanes<f32>,
}

const _: () = assert!(GROUPS == u16::BITS as usize);

impl File {
    #[inline(always)]
    fn source(self, operand: Operand) -> Source {
        if operand.constant { self.constant(operand) } else { self.register(operand) }
    }

    #[inline(always)]
    fn register(self, operand: Operand) -> Source {
        debug_assert!(!operand.constant);
        Source { first: self.registers.wrapping_add(operand.index.into()).cast(), offset_mask: !0 }
    }

    #[inline(always)]
    fn constant(self, operand: Operand) -> Source {
        debug_assert!(operand.constant);
        Source { first: self.constants.wrapping_add(operand.index.into()), offset_mask: 0 }
    }

    #[inline(always)]
    fn store<S: Isa>(self, register: u16, group: usize, value: F32<S>) {
        // SAFETY: steps name registers of the file only, and groups are the bits of a `u16`.
        value.store(unsafe { &mut *self.registers.add(register.into()).cast::<Lanes<f32>>().add(group) });
    }
}

/// A block's lanes with the rest of their 2x2 quads, which derivatives read.
#[inline(always)]
fn whole_quads(lanes: u16) -> u16 {
    let rows = lanes | lanes >> 1;
    ((rows | rows >> 4) & 0x0505) * 0x33
}

pub fn run<S: Isa>(bound: &Bound, registers: &mut [Register], live: &mut [u16], textures: &dyn Textures) {
    let executable = &*bound.executable;
    assert!(registers.len() >= executable.interface.registers);
    kernel!(S, {
        let (mut needed, mut groups) = ([0; GROUPS], 0u16);
        for (group, (needed, &live)) in needed.iter_mut().zip(&*live).enumerate() {
            *needed = if executable.stage == Stage::Fragment { whole_quads(live) } else { live };
            groups |= u16::from(live != 0) << group;
        }
        // For each open branch or loop: the groups outside it, and how often it has repeated.
        let (mut outside, mut repeats, mut total) = ([0; MAX_DEPTH], [0u16; MAX_DEPTH], 0);
        let mut next = 0;
        while let Some(step) = executable.steps.get(next) {
            next += 1;
            let file = File { registers: registers.as_mut_ptr(), constants: bound.constants.as_ptr() };
            let (argument, extra) = (step.argument as usize, step.extra as usize);
            match step.kind {
                Kind::If | Kind::While => {
                    if step.kind == Kind::If {
                        outside[extra] = groups;
                    }
                    let condition = file.source(step.operands[0]);
                    for group in set_bits(groups) {
                        groups ^= u16::from(condition.load::<S>(group).ne(0.0).bits() & needed[group] == 0)
                            << group;
                    }
                    if groups == 0 {
                        next = argument;
                    }
                }
                Kind::Loop => (outside[extra], repeats[extra]) = (groups, 0),
                Kind::EndLoop
                    if groups != 0
                        && u32::from(repeats[extra]) < LOOP_ITERATIONS - 1
                        && total < TOTAL_ITERATIONS =>
                {
                    repeats[extra] += 1;
                    total += 1;
                    next = argument;
                }
                Kind::EndIf | Kind::EndLoop => groups = outside[extra],
                Kind::Sample => {
                    let mut lanes = [0; GROUPS];
                    set_bits(groups).for_each(|group| lanes[group] = needed[group]);
                    let sample = Sample { unit: bound.units[argument], ..executable.samples[argument].0 };
                    textures.sample(&sample, registers, &lanes[..live.len()]);
                }
                Kind::Discard => {
                    for group in set_bits(groups) {
                        live[group] &= file.source(step.operands[0]).load::<S>(group).eq(0.0).bits();
                    }
                }
                Kind::Lookup => lookup::<S>(step, file, groups, &bound.tables[argument..][..extra]),
                Kind::Load | Kind::Store | Kind::Clear => access_memory::<S>(step, bound, registers, groups),
                _ => compute::<S>(step, file, groups),
            }
        }
    })
}

#[inline(always)]
fn compute<S: Isa>(step: &Step, file: File, groups: u16) {
    let result = step.result;
    /// Each operand is a name, how to find it, and its position.
    macro_rules! each {
        ($($name:ident $find:ident $position:literal),+ => $value:expr) => {{
            $(let $name = file.$find(step.operands[$position]);)+
            for group in set_bits(groups) {
                $(let $name = $name.load::<S>(group);)+
                file.store(result, group, $value);
            }
        }};
        (|$a:ident| $value:expr) => { each!($a register 0 => $value) };
        (|$a:ident, $b:ident| $value:expr) => { each!($a source 0, $b source 1 => $value) };
        (|$a:ident, $b:ident, $c:ident| $value:expr) => { each!($a source 0, $b source 1, $c source 2 => $value) };
        (|$a:ident, $b:ident, $c:ident, $d:ident| $value:expr) => {
            each!($a source 0, $b source 1, $c source 2, $d source 3 => $value)
        };
    }
    let (zero, one) = (F32::<S>::splat(0.0), F32::<S>::splat(1.0));
    match step.kind {
        Kind::Apply(Op::Neg) => each!(|a| -a),
        Kind::Apply(Op::Not) => each!(|a| a.eq(zero).select(one, zero)),
        Kind::Apply(Op::Abs) => each!(|a| a.abs()),
        Kind::Apply(Op::Floor) => each!(|a| a.floor()),
        Kind::Apply(Op::Trunc) => each!(|a| trunc(a)),
        Kind::Apply(Op::Fract) => each!(|a| a - a.floor()),
        Kind::Apply(Op::Sqrt) => each!(|a| a.sqrt()),
        Kind::Apply(Op::InverseSqrt) => each!(|a| a.sqrt().recip()),
        Kind::Apply(Op::Exp2) => each!(|a| a.exp2()),
        Kind::Apply(Op::Log2) => each!(|a| a.log2()),
        Kind::Apply(Op::Sin) => each!(|a| sine(a, 0.0)),
        Kind::Apply(Op::Cos) => each!(|a| sine(a, 0.5)),
        Kind::Apply(Op::Add) => each!(|a, b| a + b),
        Kind::Apply(Op::Sub) => each!(|a, b| a - b),
        Kind::Apply(Op::Mul) => each!(|a, b| a * b),
        Kind::Apply(Op::Div) => each!(|a, b| a / b),
        Kind::Apply(Op::Min) => each!(|a, b| a.min(b)),
        Kind::Apply(Op::Max) => each!(|a, b| a.max(b)),
        Kind::Apply(Op::Pow) => each!(|a, b| a.pow(b)),
        Kind::Apply(Op::Less) => each!(|a, b| a.lt(b).select(one, zero)),
        Kind::Apply(Op::LessEqual) => each!(|a, b| a.le(b).select(one, zero)),
        Kind::Apply(Op::Equal) => each!(|a, b| a.eq(b).select(one, zero)),
        Kind::Apply(Op::NotEqual) => each!(|a, b| a.eq(b).select(zero, one)),
        Kind::Apply(Op::Select) => each!(|a, b, c| a.eq(zero).select(c, b)),
        Kind::Apply(Op::Mix) => each!(|a, b, c| a * (one - c) + b * c),
        Kind::Copy => each!(a source 0 => a),
        Kind::MulAdd => each!(|a, b, c| a * b + c),
        Kind::MulSub => each!(|a, b, c| a * b - c),
        Kind::SubMul => each!(|a, b, c| c - a * b),
        Kind::Clamp => each!(|a, b, c| a.max(b).min(c)),
        Kind::SelectIf(Op::Less) => each!(|a, b, c, d| a.lt(b).select(c, d)),
        Kind::SelectIf(Op::LessEqual) => each!(|a, b, c, d| a.le(b).select(c, d)),
        Kind::SelectIf(_) => each!(|a, b, c, d| a.eq(b).select(c, d)),
        Kind::SquaredLength => each!(x register 0, y register 1, z register 2 => x * x + y * y + z * z),
        Kind::InverseLength => {
            each!(x register 0, y register 1, z register 2 => (x * x + y * y + z * z).sqrt().recip())
        }
        Kind::Dot(2) => dot::<S, 2>(step, file, groups),
        Kind::Dot(3) => dot::<S, 3>(step, file, groups),
        Kind::Dot(_) => dot::<S, 4>(step, file, groups),
        Kind::Linear(2) => linear::<S, 2>(step, file, groups),
        Kind::Linear(3) => linear::<S, 3>(step, file, groups),
        Kind::Linear(_) => linear::<S, 4>(step, file, groups),
        Kind::Derivative(Axis::X) => each!(|a| a.ddx()),
        Kind::Derivative(Axis::Y) => each!(|a| a.ddy()),
        Kind::Assign => {
            let (mask, new) = (file.register(step.operands[0]), file.source(step.operands[1]));
            let old = file.register(Operand { index: result, constant: false });
            for group in set_bits(groups) {
                let kept = mask.load::<S>(group).eq(zero);
                file.store(result, group, kept.select(old.load::<S>(group), new.load(group)));
            }
        }
        _ => unreachable!("`run` takes the other steps"),
    }
}

#[inline(always)]
fn dot<S: Isa, const N: usize>(step: &Step, file: File, groups: u16) {
    let Step { result, operands, .. } = *step;
    for group in set_bits(groups) {
        let mut sum = file.register(operands[0]).load::<S>(group) * file.register(operands[1]).load(group);
        for term in 1..N {
            let (a, b) = (file.register(operands[2 * term]), file.register(operands[2 * term + 1]));
            sum = sum + a.load::<S>(group) * b.load(group);
        }
        file.store(result, group, sum);
    }
}

#[inline(always)]
fn linear<S: Isa, const N: usize>(step: &Step, file: File, groups: u16) {
    let Step { result, operands, .. } = *step;
    let (mut factors, addend) = ([F32::<S>::splat(0.0); N], file.source(operands[2 * N]));
    for term in 0..N {
        factors[term] = file.constant(operands[2 * term + 1]).load(0);
    }
    for group in set_bits(groups) {
        let mut sum = file.register(operands[0]).load::<S>(group) * factors[0];
        for term in 1..N {
            sum = sum + file.register(operands[2 * term]).load::<S>(group) * factors[term];
        }
        file.store(result, group, sum + addend.load(group));
    }
}

/// The index of every lane, limited to `0..length`, and the one that they share if they agree.
#[inline(always)]
fn indices<S: Isa>(index: F32<S>, length: usize) -> (I32<S>, Option<usize>) {
    let indices = index.clamp(0.0, (length - 1) as f32).truncate_to_int();
    let first = indices.lanes()[0];
    (indices, indices.eq(first).all().then_some(first as usize))
}

#[inline(always)]
fn lookup<S: Isa>(step: &Step, file: File, groups: u16, table: &[f32]) {
    for group in set_bits(groups) {
        let entries = match indices(file.register(step.operands[0]).load::<S>(group), table.len()) {
            (_, Some(shared)) => F32::splat(table[shared]),
            (indices, None) => I32::gather(table, indices).as_f32(),
        };
        file.store(step.result, group, entries);
    }
}

fn access_memory<S: Isa>(step: &Step, bound: &Bound, registers: &mut [Register], groups: u16) {
    kernel!(S, {
        let (base, end) = (step.argument as usize, bound.executable.memory);
        for group in set_bits(groups) {
            if step.kind == Kind::Clear {
                registers[base..][..step.extra as usize]
                    .iter_mut()
                    .for_each(|register| register[group] = Lanes::default());
                continue;
            }
            let [offset, mask, value] = [0, 1, 2].map(|position| match step.operands[position] {
                Operand { index, constant: true } => bound.constants[usize::from(index)],
                Operand { index, constant: false } => registers[usize::from(index)][group],
            });
            let (offsets, shared) = indices(F32::<S>::load(&offset), end - base);
            let (offsets, mask, memory) =
                (offsets.lanes(), F32::<S>::load(&mask).ne(0.0), &mut registers[base..end]);
            match (step.kind, shared) {
                (Kind::Load, _) => {
                    let each = || {
                        Lanes(std::array::from_fn::<_, LANES, _>(|lane| {
                            memory[offsets[lane] as usize][group][lane]
                        }))
                    };
                    registers[usize::from(step.result)][group] =
                        shared.map_or_else(each, |shared| memory[shared][group]);
                }
                (_, Some(shared)) => {
                    let lanes = &mut memory[shared][group];
                    mask.select(F32::<S>::load(&value), F32::load(lanes)).store(lanes);
                }
                _ => set_bits(mask.bits())
                    .for_each(|lane| memory[offsets[lane] as usize][group][lane] = value[lane]),
            }
        }
    })
}
