//! The vertex stage under a program.

use ferrogl_exec::{GROUPS, Interface, Program, Register};
use ferrogl_ir::{Attribute, Input, Varying};
use ferrogl_sampler::ProgramTextures;
use ferrogl_simd::{F32, Isa, Lanes, Level, kernel, set_bits, unrolled};

use super::fetch::Inputs;
use super::piece::{Piece, Scratch, Traits, store_color, store_floats};
use crate::math::transform;
use crate::pipeline::OutputMap;
use crate::registers::{prepare_registers, read_output};

pub fn run<S: Isa>(
    program: &dyn Program,
    outputs: &OutputMap,
    piece: &mut Piece,
    scratch: &mut Scratch,
) -> Traits {
    kernel!(S, {
        let (pipeline, layout) = (piece.pipeline, &piece.pipeline.layout);
        let registers = prepare_registers(&mut scratch.registers, program.interface());
        let textures = ProgramTextures::new(Level::of::<S>(), &pipeline.samplers, &mut scratch.lookup, false);
        let mut projective = 0;
        for first in (0..piece.groups).step_by(GROUPS) {
            let count = GROUPS.min(piece.groups - first);
            for group in 0..count {
                piece.fetcher.fetch::<S>(!0, piece.ids, first + group, &mut scratch.inputs);
                load_inputs::<S>(program.interface(), piece, &scratch.inputs, registers, first, group);
                if layout.needs.edge_flag {
                    piece.varyings[(first + group) * layout.rows + layout.edge_flag] =
                        bytemuck::cast(*scratch.inputs.component(Attribute::EDGE_FLAG, 0));
                }
            }
            program.run(piece.uniforms, registers, &mut [!0; GROUPS][..count], &textures);
            for group in 0..count {
                let clip = read_output::<S>(registers, &outputs.position, group);
                let clip_vertex = if outputs.has_clip_vertex() {
                    read_output(registers, &outputs.clip_vertex, group)
                } else {
                    clip
                };
                let kept = &mut scratch.clip[first + group];
                unrolled!(2, |i| store_floats(
                    &[clip, clip_vertex][i],
                    bytemuck::cast_slice_mut(&mut kept[i])
                ));

                let rows = &mut piece.varyings[(first + group) * layout.rows..][..layout.rows];
                for color in
                    [Varying::Color, Varying::SecondaryColor].into_iter().filter(|&color| layout.has(color))
                {
                    let sides = [&outputs.varyings[color.slot()], &outputs.back[color.slot()]];
                    for (side, output) in
                        sides.into_iter().enumerate().take(1 + usize::from(layout.back != 0))
                    {
                        let value = read_output::<S>(registers, output, group);
                        store_color(pipeline, value, rows, layout.row(color) + side * layout.back);
                    }
                }
                for slot in set_bits(layout.slots & !0b11) {
                    let value = read_output::<S>(registers, &outputs.varyings[slot], group);
                    projective |= u64::from(value[3].ne(1.0).any()) << slot;
                    store_floats(&value, &mut rows[layout.rows_of(slot)]);
                }
                if layout.needs.point_size {
                    let size = match outputs.point_size {
                        Some(register) => registers[usize::from(register)][group],
                        None => Lanes([pipeline.vertex.state.point_size.size; 16]),
                    };
                    rows[layout.point_size] = bytemuck::cast(size);
                }
                if layout.needs.clip_position {
                    store_floats(&clip, &mut rows[layout.clip_position..]);
                }
            }
        }
        let projective = (projective >> Varying::TexCoord(0).slot()) as u8;
        Traits { projective, one_color: false }
    })
}

#[inline(always)]
fn load_inputs<S: Isa>(
    interface: &Interface,
    piece: &Piece,
    inputs: &Inputs,
    registers: &mut [Register],
    first: usize,
    group: usize,
) {
    let mut fixed_position = None;
    for &(input, register) in &interface.inputs {
        let value = match input {
            Input::Attribute(attribute, i) => F32::<S>::load(inputs.component(attribute, i.into())),
            Input::InstanceId => piece.fetcher.instances(piece.ids, first + group).as_f32(),
            Input::Modelview(i) => F32::splat(piece.modelview.as_ref()[usize::from(i)]),
            Input::FixedPosition(i) => {
                let position = match fixed_position {
                    Some(position) => position,
                    None => {
                        let to_clip = piece.pipeline.vertex.state.projection * *piece.modelview;
                        *fixed_position.insert(transform(&to_clip, inputs.get(Attribute::POSITION)))
                    }
                };
                position[usize::from(i)]
            }
            _ => F32::splat(0.0),
        };
        value.store(&mut registers[usize::from(register)][group]);
    }
}
