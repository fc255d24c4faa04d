//! The interpreter: branches, loops, lookups and memory, around runs of arithmetic.

use ferrogl_render::{GROUPS, Register, Sample, Textures};
use ferrogl_simd::{F32, I32, Isa, Lanes, kernel, set_bits};

use super::Bound;
use super::arithmetic::compute;
use super::step::{Kind, MAX_DEPTH, Step};
use crate::Stage;
use crate::limits::{LOOP_ITERATIONS, TOTAL_ITERATIONS};

/// A block's lanes with the rest of their 2x2 quads, which derivatives read.
#[inline(always)]
fn whole_quads(lanes: u16) -> u16 {
    let rows = lanes | lanes >> 1;
    ((rows | rows >> 4) & 0x0505) * 0x33
}

/// Arithmetic runs on ranges of groups, and computing a few for nothing is cheaper than starting another.
/// It does no harm: a group that was left out is not read, and one that left a loop has a false mask.
#[inline(always)]
fn bridge_gaps(groups: u16) -> u32 {
    let groups = u32::from(groups);
    let near = groups | groups << 1 | groups << 2;
    near & near >> 1 & near >> 2
}

pub fn run<S: Isa>(bound: &Bound, registers: &mut [Register], live: &mut [u16], textures: &dyn Textures) {
    let executable = &*bound.executable;
    kernel!(S, {
        let (mut needed, mut groups) = ([0; GROUPS], 0u16);
        for (group, (needed, &live)) in needed.iter_mut().zip(&*live).enumerate() {
            *needed = if executable.stage == Stage::Fragment { whole_quads(live) } else { live };
            groups |= u16::from(live != 0) << group;
        }
        if groups == 0 {
            return;
        }
        // For each open branch or loop: the groups outside it, and how often it has repeated.
        let (mut outside, mut repeats, mut total) = ([0; MAX_DEPTH], [0u16; MAX_DEPTH], 0);
        let mut next = 0;
        while let Some(step) = executable.steps.get(next) {
            next += 1;
            let (argument, extra) = (step.argument as usize, step.extra as usize);
            match step.kind {
                Kind::If | Kind::While => {
                    if step.kind == Kind::If {
                        outside[extra] = groups;
                    }
                    for group in set_bits(groups) {
                        let condition =
                            F32::<S>::load(step.operands[0].read(registers, &bound.constants, group));
                        groups ^= u16::from(condition.ne(0.0).bits() & needed[group] == 0) << group;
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
                        let discarded =
                            F32::<S>::load(step.operands[0].read(registers, &bound.constants, group));
                        live[group] &= discarded.eq(0.0).bits();
                    }
                }
                Kind::Lookup => lookup::<S>(step, bound, registers, groups),
                Kind::Load | Kind::Store | Kind::Clear => access_memory::<S>(step, bound, registers, groups),
                _ => {
                    let (first, mut left) = (next - 1, bridge_gaps(groups));
                    while left != 0 {
                        let start = left.trailing_zeros();
                        let end = start + (left >> start).trailing_ones();
                        next = first + compute::<S>(bound, first, registers, start as usize..end as usize);
                        left &= !0 << end;
                    }
                }
            }
        }
    })
}

/// The index of every lane, limited to `0..length`, and the one that they share if they agree.
#[inline(always)]
fn indices<S: Isa>(index: &Lanes<f32>, length: usize) -> (I32<S>, Option<usize>) {
    let indices = F32::<S>::load(index).clamp(0.0, (length - 1) as f32).truncate_to_int();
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
        entries.store(&mut registers[usize::from(step.result)][group]);
    }
}

fn access_memory<S: Isa>(step: &Step, bound: &Bound, registers: &mut [Register], groups: u16) {
    kernel!(S, {
        let memory = step.argument as usize..bound.executable.memory;
        for group in set_bits(groups) {
            if step.kind == Kind::Clear {
                let cleared = &mut registers[memory.start..][..step.extra as usize];
                cleared.iter_mut().for_each(|register| register[group] = Lanes::default());
                continue;
            }
            let operand = |position: usize| step.operands[position].read(registers, &bound.constants, group);
            let (offsets, shared) = indices::<S>(operand(0), memory.len());
            let address = |lane: usize| memory.start + offsets.lanes()[lane] as usize;
            if step.kind == Kind::Load {
                registers[usize::from(step.result)][group] = match shared {
                    Some(_) => registers[address(0)][group],
                    None => Lanes(std::array::from_fn(|lane| registers[address(lane)][group][lane])),
                };
                continue;
            }
            let (mask, value) = (F32::<S>::load(operand(1)).ne(0.0), *operand(2));
            if shared.is_some() {
                let lanes = &mut registers[address(0)][group];
                mask.select(F32::<S>::load(&value), F32::load(lanes)).store(lanes);
            } else {
                set_bits(mask.bits()).for_each(|lane| registers[address(lane)][group][lane] = value[lane]);
            }
        }
    })
}
