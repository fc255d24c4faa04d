//! The interpreter: branches, loops, lookups and memory, around runs of arithmetic.

use ferrogl_exec::{GROUPS, Register, Sample, Textures};
use ferrogl_simd::{F32, I32, Isa, Lanes, kernel, set_bits, unrolled};

use super::Bound;
use super::arithmetic::compute;
use super::math::sine;
use super::step::{Kind, MAX_DEPTH, Operand, Step};
use crate::Stage;
use crate::limits::{LOOP_ITERATIONS, TOTAL_ITERATIONS};

/// A block's lanes with the rest of their 2x2 quads, which derivatives read.
#[inline(always)]
fn whole_quads(lanes: u16) -> u16 {
    let rows = lanes | lanes >> 1;
    ((rows | rows >> 4) & 0x0505) * 0x33
}

pub fn run<S: Isa>(bound: &Bound, registers: &mut [Register], live: &mut [u16], textures: &dyn Textures) {
    let routine = &*bound.routine;
    kernel!(S, {
        let (mut needed, mut groups) = ([0; GROUPS], 0u16);
        for (group, (needed, &live)) in needed.iter_mut().zip(&*live).enumerate() {
            *needed = if routine.stage == Stage::Fragment { whole_quads(live) } else { live };
            groups |= u16::from(live != 0) << group;
        }
        if groups == 0 {
            return;
        }
        // For each open branch or loop: the groups outside it, and how often it has repeated.
        let (mut outside, mut repeats, mut total) = ([0; MAX_DEPTH], [0u16; MAX_DEPTH], 0);
        let mut next = 0;
        while let Some(step) = routine.steps.get(next) {
            next += 1;
            let (argument, extra) = (step.argument as usize, step.extra as usize);
            match step.kind {
                Kind::If | Kind::While => {
                    if step.kind == Kind::If {
                        outside[extra] = groups;
                    }
                    groups &= groups_where_true::<S>(step, bound, registers, &needed);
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
                    let sample = Sample { unit: bound.units[argument], ..routine.samples[argument].0 };
                    textures.sample(&sample, registers, &lanes[..live.len()]);
                }
                Kind::Discard => {
                    for (group, live) in (0..GROUPS).zip(&mut *live) {
                        *live &=
                            step.operands[0].read::<S>(registers, &bound.constants, group).eq(0.0).bits();
                    }
                }
                Kind::Exp2 | Kind::Log2 | Kind::Sin | Kind::Cos | Kind::Pow => {
                    series::<S>(step, bound, registers, groups)
                }
                Kind::Lookup => lookup::<S>(step, bound, registers, groups),
                Kind::Load | Kind::Store | Kind::Clear => access_memory::<S>(step, bound, registers, groups),
                _ => {
                    next += compute::<S>(&routine.steps[next - 1..], &bound.constants, registers, groups) - 1
                }
            }
        }
    })
}

/// Tests all groups, which is quicker than choosing among them.
#[inline(always)]
fn groups_where_true<S: Isa>(
    step: &Step,
    bound: &Bound,
    registers: &[Register],
    needed: &[u16; GROUPS],
) -> u16 {
    let holds = match step.operands[0] {
        Operand::Register(index) => {
            let register = &registers[usize::from(index)];
            unrolled!(16, |group| F32::<S>::load(&register[group]).ne(0.0).bits())
        }
        other => [other.read::<S>(&[], &bound.constants, 0).ne(0.0).bits(); GROUPS],
    };
    let mut groups = 0;
    unrolled!(16, |group| groups |= u16::from(holds[group] & needed[group] != 0) << group);
    groups
}

fn series<S: Isa>(step: &Step, bound: &Bound, registers: &mut [Register], groups: u16) {
    kernel!(S, {
        for group in set_bits(groups) {
            let x = step.operands[0].read::<S>(registers, &bound.constants, group);
            let value = match step.kind {
                Kind::Exp2 => x.exp2(),
                Kind::Log2 => x.log2(),
                Kind::Sin => sine(x, 0.0),
                Kind::Cos => sine(x, 0.5),
                _ => x.pow(step.operands[1].read(registers, &bound.constants, group)),
            };
            step.write(value, registers, group);
        }
    })
}

/// The index of every lane, limited to `0..length`, and the one that they share if they agree.
#[inline(always)]
fn indices<S: Isa>(index: F32<S>, length: usize) -> (I32<S>, Option<usize>) {
    let indices = index.clamp(0.0, (length - 1) as f32).truncate_to_int();
    let first = indices.lanes()[0];
    (indices, indices.eq(first).all().then_some(first as usize))
}

#[inline(always)]
fn lookup<S: Isa>(step: &Step, bound: &Bound, registers: &mut [Register], groups: u16) {
    let table = &bound.tables[step.argument as usize..][..step.extra as usize];
    for group in set_bits(groups) {
        let entries =
            match indices::<S>(step.operands[0].read(registers, &bound.constants, group), table.len()) {
                (_, Some(shared)) => F32::splat(table[shared]),
                (indices, None) => I32::gather(table, indices).as_f32(),
            };
        step.write(entries, registers, group);
    }
}

fn access_memory<S: Isa>(step: &Step, bound: &Bound, registers: &mut [Register], groups: u16) {
    kernel!(S, {
        let memory = step.argument as usize..bound.routine.memory;
        for group in set_bits(groups) {
            if step.kind == Kind::Clear {
                let cleared = &mut registers[memory.start..][..step.extra as usize];
                cleared.iter_mut().for_each(|register| register[group] = Lanes::default());
                continue;
            }
            let offset = step.operands[0].read::<S>(registers, &bound.constants, group);
            let (offsets, shared) = indices(offset, memory.len());
            let address = |lane: usize| memory.start + offsets.lanes()[lane] as usize;
            if step.kind == Kind::Load {
                let loaded = match shared {
                    Some(_) => registers[address(0)][group],
                    None => Lanes(std::array::from_fn(|lane| registers[address(lane)][group][lane])),
                };
                step.write(F32::<S>::load(&loaded), registers, group);
                continue;
            }
            let [mask, value] =
                unrolled!(2, |i| step.operands[1 + i].read::<S>(registers, &bound.constants, group));
            let (mask, value) = (mask.ne(0.0), value.lanes());
            if shared.is_some() {
                let lanes = &mut registers[address(0)][group];
                mask.select(F32::<S>::load(&value), F32::load(lanes)).store(lanes);
            } else {
                set_bits(mask.bits()).for_each(|lane| registers[address(lane)][group][lane] = value[lane]);
            }
        }
    })
}
