//! What a fragment program gives: colours and a depth.

use ferrogl_exec::{GROUPS, Interface, Program, Register};
use ferrogl_image::DEPTH_MAX;
use ferrogl_ir::Output;
use ferrogl_sampler::{Color, Colors};
use ferrogl_simd::{F32, Isa, kernel};

use super::fragments::Values;
use crate::raster::Job;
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
        for group in 0..groups.min(GROUPS) {
            (F32::<S>::load(&registers[usize::from(register)][group]) * DEPTH_MAX)
                .store(&mut values.depth[group]);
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

/// Replaces the colours if a program gives this draw buffer its own. Returns whether it gets any.
pub fn load_buffer_color<S: Isa, C: Color<S>>(
    job: &Job,
    buffer: usize,
    registers: &[Register],
    groups: usize,
    into: &mut Colors,
) -> bool {
    let Some(interface) = job.pipeline.fragment.program.as_deref().map(Program::interface) else {
        return true;
    };
    if !interface.outputs.iter().any(|output| matches!(output.0, Output::FragData(..))) {
        return true;
    }
    let output = color_output(interface, buffer);
    store_color::<S, C>(&output, registers, groups, into);
    output != [None; 4]
}
