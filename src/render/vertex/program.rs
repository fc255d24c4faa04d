//! The vertex stage under a program.

use ferrogl_exec::{GROUPS, Program, Register};
use ferrogl_ir::{Attribute, Input, Stage, Varying};
use ferrogl_simd::{F32, Isa, Lanes, kernel, set_bits, unrolled};

use super::fetch::Inputs;
use super::piece::{Piece, Scratch, Traits, store_color, store_floats};
use crate::math::transform;
use crate::pipeline::{ClipSpaces, Clipping, OutputMap, Pipeline, Scalar};
use crate::registers::{prepare_registers, read_output, run_once};

pub fn run<S: Isa>(
    program: &dyn Program,
    outputs: &OutputMap,
    piece: &mut Piece,
    scratch: &mut Scratch,
) -> Traits {
    kernel!(S, {
        let (pipeline, rows, mut projective) = (piece.pipeline, piece.pipeline.layout.rows, 0);
        for first in (0..piece.groups).step_by(GROUPS) {
            for group in 0..run_groups::<S>(program, piece, first, pipeline.layout.needs.edge_flag, scratch) {
                let into =
                    (&mut scratch.clip[first + group], &mut piece.varyings[(first + group) * rows..][..rows]);
                projective |= store_outputs::<S>(pipeline, outputs, &scratch.registers, group, into);
            }
        }
        Traits { projective, one_color: false }
    })
}

/// Fills the piece's rows with some outputs as they are, rather than as the pipeline lays them out.
pub fn carry<S: Isa>(scalars: &[Scalar], piece: &mut Piece, scratch: &mut Scratch) {
    kernel!(S, {
        let Some(program) = piece.pipeline.vertex.state.program.as_deref() else { return };
        for first in (0..piece.groups).step_by(GROUPS) {
            for group in 0..run_groups::<S>(program, piece, first, false, scratch) {
                store_scalars::<S>(
                    scalars,
                    &scratch.registers,
                    group,
                    &mut piece.varyings[(first + group) * scalars.len()..],
                );
            }
        }
    })
}

/// Runs the program on as many groups from `first` as it takes, and returns how many.
fn run_groups<S: Isa>(
    program: &dyn Program,
    piece: &mut Piece,
    first: usize,
    keeps_edge_flags: bool,
    scratch: &mut Scratch,
) -> usize {
    kernel!(S, {
        let registers = prepare_registers(&mut scratch.registers, program.interface());
        let count = GROUPS.min(piece.groups - first);
        load_inputs::<S>(piece, &scratch.inputs, registers, (first, count), keeps_edge_flags);
        run_once::<S>(program, (piece.resources, Stage::Vertex), &mut scratch.lookup, registers, count);
        count
    })
}

#[inline(always)]
pub fn store_scalars<S: Isa>(
    scalars: &[Scalar],
    registers: &[Register],
    group: usize,
    rows: &mut [Lanes<u32>],
) {
    for (scalar, row) in scalars.iter().zip(rows) {
        let value = match scalar.register {
            Some(register) => F32::<S>::load(&registers[usize::from(register)][group]),
            None => F32::splat(scalar.default),
        };
        if scalar.is_clamped { value.clamp(0.0, 1.0) } else { value }.as_i32().store(row);
    }
}

/// Stores a group of the last program's vertices. Returns a bit for each set of texture coordinates that is projective.
#[inline(always)]
pub fn store_outputs<S: Isa>(
    pipeline: &Pipeline,
    outputs: &OutputMap,
    registers: &[Register],
    group: usize,
    (spaces, rows): (&mut ClipSpaces, &mut [Lanes<u32>]),
) -> u8 {
    let (layout, projection, mut projective) = (&pipeline.layout, &pipeline.vertex.projection, 0);
    let clip = read_output::<S>(registers, &outputs.position, group);
    store_floats(&clip, bytemuck::cast_slice_mut(&mut spaces[0]));
    if projection.has_user_planes() && projection.clipping == Clipping::Distances {
        for half in 0..2 {
            let distances =
                read_output::<S>(registers, &outputs.varyings[Varying::ClipDistances(half).slot()], group);
            // A plane weighs all four, so one that is not finite would spoil the others.
            let finite = unrolled!(4, |i| distances[i].clamp(f32::MIN, f32::MAX));
            store_floats(&finite, bytemuck::cast_slice_mut(&mut spaces[1 + usize::from(half)]));
        }
    } else if projection.has_user_planes() {
        let point =
            if projection.clipping == Clipping::Eye { &outputs.clip_vertex } else { &outputs.position };
        store_floats(&read_output::<S>(registers, point, group), bytemuck::cast_slice_mut(&mut spaces[1]));
    }
    for slot in set_bits(layout.slots & 0b11) {
        let row = layout.rows_of(slot).start;
        for (side, output) in [&outputs.varyings[slot], &outputs.back[slot]]
            .into_iter()
            .enumerate()
            .take(1 + usize::from(layout.back != 0))
        {
            store_color(pipeline, read_output::<S>(registers, output, group), rows, row + side * layout.back);
        }
    }
    for slot in set_bits(layout.slots & !0b11) {
        let value = read_output::<S>(registers, &outputs.varyings[slot], group);
        projective |= u64::from(value[3].ne(1.0).any()) << slot;
        store_floats(&value, &mut rows[layout.rows_of(slot)]);
    }
    if layout.needs.point_size {
        rows[layout.point_size] = bytemuck::cast(match outputs.point_size {
            Some(register) => registers[usize::from(register)][group],
            None => Lanes([pipeline.vertex.state.point_size.size; 16]),
        });
    }
    if layout.needs.clip_position {
        store_floats(&clip, &mut rows[layout.clip_position..]);
    }
    (projective >> Varying::TexCoord(0).slot()) as u8
}

#[inline(always)]
fn load_inputs<S: Isa>(
    piece: &mut Piece,
    constants: &Inputs,
    registers: &mut [Register],
    (first, count): (usize, usize),
    keeps_edge_flags: bool,
) {
    let (pipeline, fetcher, ids) = (piece.pipeline, piece.fetcher, piece.ids);
    let (inputs, layout) = (&pipeline.vertex.inputs, &pipeline.layout);
    let edge_flags = keeps_edge_flags.then_some((Attribute::EDGE_FLAG, [None; 4]));
    for (attribute, places) in inputs.attributes.iter().copied().chain(edge_flags) {
        let source = (fetcher.arrays >> attribute.0 & 1 != 0).then(|| fetcher.source(attribute.index()));
        let to_clip = (attribute == Attribute::POSITION && inputs.fixed_position != [None; 4])
            .then(|| pipeline.vertex.state.projection * *piece.modelview);
        for group in (0..GROUPS).take(count) {
            let value = match source {
                Some(source) => fetcher.read::<S>(source, ids, first + group),
                None => constants.get(attribute),
            };
            write_input(value, &places, registers, group);
            if let Some(to_clip) = &to_clip {
                write_input(transform(to_clip, value), &inputs.fixed_position, registers, group);
            }
            if attribute == Attribute::EDGE_FLAG && keeps_edge_flags {
                value[0]
                    .as_i32()
                    .store(&mut piece.varyings[(first + group) * layout.rows + layout.edge_flag]);
            }
        }
    }
    for &(input, register) in &inputs.others {
        for (group, into) in registers[usize::from(register)].iter_mut().enumerate().take(count) {
            let value = match input {
                Input::VertexId => ids.group::<S>(first + group).as_f32(),
                Input::InstanceId => fetcher.instances(ids, first + group).as_f32(),
                Input::Modelview(i) => F32::splat(piece.modelview.as_ref()[usize::from(i)]),
                _ => F32::splat(0.0),
            };
            value.store(into);
        }
    }
}

#[inline(always)]
fn write_input<S: Isa>(
    value: [F32<S>; 4],
    places: &[Option<u16>; 4],
    registers: &mut [Register],
    group: usize,
) {
    unrolled!(4, |i| if let Some(register) = places[i] {
        value[i].store(&mut registers[usize::from(register)][group]);
    });
}
