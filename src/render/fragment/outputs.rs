//! What a fragment program gives: colours and a depth.

use ferrogl_exec::{GROUPS, Interface, Register};
use ferrogl_image::DEPTH_MAX;
use ferrogl_ir::Output;
use ferrogl_sampler::{Color, Colors};
use ferrogl_simd::{F32, Isa, LANES, Lanes, kernel, unrolled};

use super::fragments::Values;
use super::merge::Merging;
use crate::pipeline::Pipeline;
use crate::registers::{OutputRegisters, read_output};

/// The first buffer's colour, and the depth.
#[inline(always)]
pub fn store<S: Isa, C: Color<S>>(
    interface: &Interface,
    registers: &[Register],
    groups: usize,
    values: &mut Values,
) {
    store_color::<S, C>(&color_output(interface, 0), registers, groups, &mut values.color);
    for &(_, register) in interface.outputs.iter().filter(|output| output.0 == Output::FragDepth) {
        for (depth, into) in registers[usize::from(register)].iter().zip(&mut values.depth).take(groups) {
            (F32::<S>::load(depth) * DEPTH_MAX).store(into);
        }
    }
}

#[inline(always)]
fn color_output(interface: &Interface, buffer: usize) -> OutputRegisters {
    let mut registers = [None; 4];
    for &(output, register) in &interface.outputs {
        match output {
            Output::FragColor(index) => registers[usize::from(index)] = Some(register),
            Output::FragData(data, index) if usize::from(data) == buffer => {
                registers[usize::from(index)] = Some(register)
            }
            _ => {}
        }
    }
    registers
}

/// Those that hold a buffer's colour, or what stands for the components that the program leaves out.
#[inline(always)]
pub fn color_registers<'a>(
    interface: &Interface,
    buffer: usize,
    registers: &'a [Register],
) -> [&'a Register; 4] {
    static ABSENT: [Register; 2] = [[Lanes([0.0; LANES]); GROUPS], [Lanes([1.0; LANES]); GROUPS]];
    let output = color_output(interface, buffer);
    unrolled!(4, |i| output[i].map_or(&ABSENT[i / 3], |register| &registers[usize::from(register)]))
}

fn store_color<S: Isa, C: Color<S>>(
    output: &OutputRegisters,
    registers: &[Register],
    groups: usize,
    into: &mut Colors,
) {
    kernel!(S, {
        for group in 0..groups.min(GROUPS) {
            C::from_floats(read_output(registers, output, group)).store(into, group);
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
    let Some(program) = &pipeline.fragment.program else { return };
    if program.interface().outputs.iter().any(|output| matches!(output.0, Output::FragData(..))) {
        let mut output = color_output(program.interface(), merging.place);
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
    let mut output = [None; 4];
    for &(given, register) in
        pipeline.fragment.program.iter().flat_map(|program| &program.interface().outputs)
    {
        if let Output::SecondSource(index) = given {
            output[usize::from(index)] = Some(register);
        }
    }
    output[3].take_if(|_| has_alpha_of_one(pipeline));
    store_color::<S, C>(&output, registers, groups, into);
}

#[inline(always)]
fn has_alpha_of_one(pipeline: &Pipeline) -> bool {
    pipeline.multisample && pipeline.fragment.coverage.alpha_to_one
}
