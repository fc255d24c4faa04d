//! Takes the steps of a routine.

use ferrogl_ir::Stage;
use ferrogl_ir::limits::{LOOP_ITERATIONS, TOTAL_ITERATIONS};
use ferrogl_jit::{Arguments, Kernels, Source};
use ferrogl_simd::{I32, Isa, Lanes, Mask, kernel, set_bits};

use super::arithmetic::compute;
use super::budget::Budget;
use super::file::File;
use super::flow::{Flow, groups_of, whole_quads};
use super::functions::{function, series};
use super::memory::{self, Tables};
use crate::program::{GROUPS, Register, Sample, Textures, Uniforms, fetch, unit};
use crate::routine::{Condition, Exit, Frame, Region, Routine, Sampled, Spare, Step, part};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Whole,
    /// A limit ended a loop of a live lane.
    Cut,
    /// A routine with kernels came near a limit, where they cannot count each lane's iterations. The inputs are intact.
    GivenUp,
}

pub fn run<S: Isa>(
    routine: &Routine,
    kernels: Option<(&Kernels, &[Source])>,
    uniforms: &Uniforms,
    registers: &mut [Register],
    live: &mut [u16],
    textures: &dyn Textures,
) -> Ending {
    kernel!(S, {
        let Memory { mut file, frames, counts, scratch } = prepare(routine, uniforms, registers);
        let (mut budget, mut fuel) =
            (counts.filter(|_| kernels.is_none()).map(Budget::new), TOTAL_ITERATIONS);
        let tables =
            Tables { constant: &routine.constant_tables, uniform: &uniforms.words[routine.scalars..] };
        let whole = Region { end: routine.steps.len() as u32, has_helpers: routine.takes_derivatives };
        let mut flow = Flow::<S>::new(widen(live), whole, frames);
        let (mut groups, mut tested) = (groups_of(flow.wanted), Lanes::default());
        // The lanes that must take the next `Break`.
        let (mut cut, mut was_cut) = (None, false);
        // Of the last look-up, unless the lanes or the variables may have changed since.
        let mut last_series = None;
        let mut next = if groups == 0 { whole.end } else { 0 };
        while let Some(step) = routine.steps.get(next as usize) {
            next += 1;
            match *step {
                Step::Arithmetic(ref run) => {
                    compute::<S>(part(&routine.arithmetic, run), &mut file, groups, &mut tested)
                }
                Step::Series { series: which, result, operands } => {
                    series::<S>(&mut file, which, result, operands, &needed(routine, &flow).lanes())
                }
                Step::Function { op, result, operands } => {
                    function::<S>(&mut file, op, result, operands, groups)
                }
                Step::Lookup { index, length, ref columns } => memory::lookup::<S>(
                    &mut file,
                    tables,
                    index,
                    length,
                    part(&routine.columns, columns),
                    groups,
                ),
                Step::Fetch { buffer, index, ref columns } => memory::fetch::<S>(
                    &mut file,
                    uniforms.buffer(buffer),
                    index,
                    part(&routine.columns, columns),
                    groups,
                ),
                Step::Sample(index) => {
                    let Sampled { sample, unit: scalar, series, .. } = routine.samples[index as usize];
                    let (unit, repeats) =
                        (unit(file.scalar(scalar)), last_series.replace(series) == Some(series));
                    let lanes = narrow(needed(routine, &flow));
                    textures.sample(
                        &Sample { unit, repeats, ..sample },
                        file.registers,
                        &lanes[..live.len()],
                    );
                }
                Step::Load { words, offset, result } => {
                    memory::load::<S>(&mut file, words, offset, result, groups)
                }
                Step::Store { words, offset, value } => {
                    memory::store::<S>(&mut file, words, offset, value, &flow.active.lanes())
                }
                Step::Clear(words) => memory::clear::<S>(&mut file, words, &flow.active.lanes()),
                Step::Kernel { index, masks } => {
                    if masks != 0 {
                        write_masks(routine, &flow, masks, &mut file);
                    }
                    let (registers, scalars, tables) =
                        (&mut *file.registers, &*file.scalars, [tables.uniform, tables.constant]);
                    let Some((kernels, sources)) = kernels else { return Ending::GivenUp };
                    let arguments = Arguments { registers, scalars, tables, sources, scratch, groups, fuel };
                    fuel = kernels.run(index as usize, arguments);
                    if fuel == 0 {
                        return Ending::GivenUp;
                    }
                }
                Step::ScalarApply { op, result, operands: [a, b, c] } => {
                    file.set_scalar(result, op.evaluate([file.scalar(a), file.scalar(b), file.scalar(c)]))
                }
                Step::ScalarCopy { result, value } => file.set_scalar(result, file.scalar(value)),
                Step::ScalarLookup { index, length, column } => {
                    let index = (file.scalar(index) as i32).clamp(0, length as i32 - 1);
                    file.set_scalar(column.result, tables.get(column, length)[index as usize])
                }
                Step::ScalarFetch { buffer, start, index, result } => {
                    file.set_scalar(result, fetch(uniforms.buffers, buffer, start, file.scalar(index)))
                }
                Step::Repeat(start) => {
                    (next, flow.iterations, last_series) = (start, flow.iterations + 1, None);
                    if let Some(budget) = &mut budget {
                        cut = budget.spend(flow.active);
                    } else if routine.counts_iterations {
                        fuel -= 1;
                        if fuel == 0 {
                            return Ending::GivenUp;
                        }
                    }
                    if flow.iterations == LOOP_ITERATIONS {
                        cut = Some(flow.active);
                    }
                }
                // A counter that has not run out: nothing changes.
                Step::Break(Condition { scalar: Some(scalar), is }, _)
                    if (file.scalar(scalar) != 0) != is && cut.is_none() && !routine.interface.discards => {}
                Step::Discard(_) | Step::If(..) | Step::Loop(_) | Step::Break(..) | Step::End => {
                    match *step {
                        Step::Discard(condition) => flow.discard(holds(condition, &file, &tested)),
                        Step::If(condition, region)
                            if !flow.enter_branch(region, holds(condition, &file, &tested)) =>
                        {
                            next = region.end + 1
                        }
                        Step::Loop(region) if !flow.enter_loop(region) => next = region.end + 1,
                        Step::Break(condition, ref exits) => {
                            let (holds, cut) =
                                (holds(condition, &file, &tested), cut.take().unwrap_or(I32::splat(0)));
                            let leaving = flow.leaving(holds | cut);
                            if groups_of(leaving) != 0 {
                                was_cut |= groups_of(cut & leaving & flow.live & !holds) != 0;
                                exit(&mut file, part(&routine.exits, exits), leaving);
                                flow.remove(leaving);
                            }
                        }
                        Step::End => flow.leave(),
                        _ => {}
                    }
                    (groups, last_series) = (groups_of(flow.wanted), None);
                    if groups == 0 {
                        (next, cut) = (flow.region.end, None);
                    }
                }
            }
        }
        if routine.interface.discards {
            live.copy_from_slice(&narrow(flow.live)[..live.len()]);
        }
        if was_cut { Ending::Cut } else { Ending::Whole }
    })
}

struct Memory<'a> {
    file: File<'a>,
    frames: &'a mut [Frame],
    counts: Option<&'a mut Register>,
    scratch: &'a mut [Register],
}

/// Shares out the registers.
#[inline(always)]
fn prepare<'a>(routine: &Routine, uniforms: &Uniforms, registers: &'a mut [Register]) -> Memory<'a> {
    let (registers, rest) = registers.split_at_mut(routine.vectors + Spare::COUNT);
    let (own, scratch) = rest.split_at_mut(routine.own_registers());
    let (counts, own) = own.split_at_mut(routine.counts_iterations.into());
    let (frames, rest) = bytemuck::cast_slice_mut::<_, Frame>(own).split_at_mut(routine.depth);
    let scalars = &mut bytemuck::cast_slice_mut(rest)[..routine.scalars];
    scalars.copy_from_slice(&uniforms.words[..routine.scalars]);
    registers[..routine.zeroed].as_flattened_mut().fill(Lanes::default());
    Memory { file: File { registers, scalars }, frames, counts: counts.first_mut(), scratch }
}

#[inline(always)]
fn write_masks<S: Isa>(routine: &Routine, flow: &Flow<S>, masks: u8, file: &mut File) {
    let all = [
        (Spare::Active, flow.active),
        (Spare::Drawn, flow.active & flow.live),
        (Spare::Needed, needed(routine, flow)),
    ];
    for (spare, lanes) in all {
        if masks >> spare as u8 & 1 != 0 {
            for (group, lanes) in lanes.lanes().0.into_iter().enumerate() {
                file.write(routine.spare(spare), group, Mask::<S>::from_bits(lanes as u16).to_i32());
            }
        }
    }
}

#[inline(always)]
fn widen<S: Isa>(groups: &[u16]) -> I32<S> {
    let mut lanes = [0; GROUPS];
    match <&[u16; GROUPS]>::try_from(groups) {
        Ok(all) => (0..GROUPS).for_each(|group| lanes[group] = all[group].into()),
        Err(_) => lanes.iter_mut().zip(groups).for_each(|(lane, &bits)| *lane = i32::from(bits)),
    }
    I32::load(&lanes)
}

#[inline(always)]
fn narrow<S: Isa>(lanes: I32<S>) -> [u16; GROUPS] {
    let mut groups = [0; GROUPS];
    for (bits, lane) in groups.iter_mut().zip(lanes.lanes().0) {
        *bits = lane as u16;
    }
    groups
}

/// The lanes whose values may be read.
#[inline(always)]
fn needed<S: Isa>(routine: &Routine, flow: &Flow<S>) -> I32<S> {
    if routine.stage == Stage::Fragment { whole_quads(flow.wanted) } else { flow.wanted }
}

#[inline(always)]
fn holds<S: Isa>(condition: Condition, file: &File, tested: &Lanes<i32>) -> I32<S> {
    let lanes = match condition.scalar {
        Some(scalar) => I32::splat(file.scalar(scalar) as i32),
        None => I32::load(tested),
    };
    if condition.is { lanes } else { !lanes }
}

#[inline(always)]
fn exit<S: Isa>(file: &mut File, exits: &[Exit], leaving: I32<S>) {
    let lanes = leaving.lanes();
    for group in set_bits(groups_of(leaving)) {
        for exit in exits {
            file.write_lanes(exit.outcome, group, lanes[group] as u16, file.read::<S>(exit.value, group));
        }
    }
}
