//! What a fragment program gives: colours and a depth.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::DEPTH_MAX;
use ferrogl_sampler::{Color, Colors};
use ferrogl_simd::{F32, Isa, LANES, Lanes, kernel, unrolled};

use super::fragments::Values;
use super::merge::Merging;
use crate::pipeline::{FragmentOutputs, OutputRegisters, Pipeline};

/// The first buffer's colour, and the depth.
#[inline(always)]
pub fn store<S: Isa, C: Color<S>>(
    outputs: &FragmentOutputs,
    registers: &[Register],
    groups: usize,
    values: &mut Values,
) {
    store_color::<S, C>(&outputs.colors[0], registers, groups, &mut values.color);
    if let Some(register) = outputs.depth {
        for (depth, into) in registers[usize::from(register)].iter().zip(&mut values.depth).take(groups) {
            (F32::<S>::load(depth) * DEPTH_MAX).store(into);
        }
    }
}

/// Those that hold a colour, or what stands for the components that the program leaves out.
#[inline(always)]
pub fn color_registers<'a>(output: &OutputRegisters, registers: &'a [Register]) -> [&'a Register; 4] {
    static ABSENT: [Register; 2] = [[Lanes([0.0; LANES]); GROUPS], [Lanes([1.0; LANES]); GROUPS]];
    unrolled!(4, |i| output[i].map_or(&ABSENT[i / 3], |register| &registers[usize::from(register)]))
}

fn store_color<S: Isa, C: Color<S>>(
    output: &OutputRegisters,
    registers: &[Register],
    groups: usize,
    into: &mut Colors,
) {
    kernel!(S, {
        let channels = color_registers(output, registers);
        for group in (0..GROUPS).take(groups) {
            C::from_floats(unrolled!(4, |i| F32::load(&channels[i][group]))).store(into, group);
        }
    })
}

/// Replaces the first buffer's colours if a program gives this one its own.
#[inline(always)]
pub fn load_buffer_color<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    merging: &Merging,
    registers: &[Register],
    groups: usize,
    into: &mut Colors,
) {
    if pipeline.outputs.are_separate {
        let mut output = pipeline.outputs.colors[merging.attachment.draw_buffer(merging.place)];
        output[3].take_if(|_| has_alpha_of_one(pipeline) && !merging.attachment.format.is_integer());
        store_color::<S, C>(&output, registers, groups, into);
    }
}

#[inline(always)]
pub fn load_second_source<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    registers: &[Register],
    groups: usize,
    into: &mut Colors,
) {
    let mut output = pipeline.outputs.second_source;
    output[3].take_if(|_| has_alpha_of_one(pipeline));
    store_color::<S, C>(&output, registers, groups, into);
}

#[inline(always)]
fn has_alpha_of_one(pipeline: &Pipeline) -> bool {
    pipeline.multisample && pipeline.fragment.coverage.alpha_to_one
}
