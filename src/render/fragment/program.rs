//! Shading with a program: its inputs in, its outputs out.

use ferrogl_exec::{Given, Interface, Program, Register};
use ferrogl_image::DEPTH_MAX;
use ferrogl_ir::{Input, Varying};
use ferrogl_sampler::{Color, ProgramTextures, Wide};
use ferrogl_simd::{F32, Isa, Level, kernel};

use super::dense::Dense;
use super::fragments::{Fragments, Values};
use super::{interpolate, outputs, spans};
use crate::pipeline::{Weighting, varying_of};
use crate::registers::prepare_registers;

pub fn run<S: Isa, C: Color<S>>(
    program: &dyn Program,
    fragments: &Fragments,
    live: &mut [u16],
    values: &mut Values,
    registers: &mut Vec<Register>,
) {
    kernel!(S, {
        let (interface, pipeline) = (program.interface(), fragments.job.pipeline);
        let (samplers, registers) = (fragments.job.samplers(), prepare_registers(registers, interface));
        load_inputs::<S>(interface, fragments, values, registers);
        let textures = ProgramTextures::new(Level::of::<S>(), samplers, &mut values.lookup, true);
        let given =
            Given { uniforms: &fragments.job.uniforms(), opened: fragments.opened, textures: &textures };
        let mut run = |registers: &mut _, live: &mut _| program.run(given, registers, live);
        match Dense::of(live, interface, samplers) {
            Some(dense) => dense.run::<S>(interface, registers, live, &mut run),
            None => run(registers, live),
        }
        if fragments.copies_color {
            outputs::store::<S, C>(&pipeline.outputs, registers, live.len(), values);
        }
    })
}

fn load_inputs<S: Isa>(
    interface: &Interface,
    fragments: &Fragments,
    values: &mut Values,
    registers: &mut [Register],
) {
    kernel!(S, {
        let (inputs, mut collected) = (&fragments.job.pipeline.inputs, fragments.spans);
        for blended in &inputs.blended {
            let mut weights = &values.weights;
            if blended.weighting != Weighting::default() {
                interpolate::other_weights::<S>(fragments, blended.weighting, &mut values.other_weights);
                weights = &values.other_weights;
            }
            match collected.split_off(..blended.plain.len()) {
                _ if blended.plain.is_empty() => {}
                _ if fragments.job.command.kind.corners() == 1 => {
                    interpolate::copy_rows::<S>(fragments, &blended.plain, registers)
                }
                Some(own) => spans::interpolate::<S>(fragments, (own, &blended.plain), weights, registers),
                None => interpolate::rows::<S, false>(fragments, &blended.plain, weights, registers),
            }
            if !blended.colors.is_empty() {
                interpolate::rows::<S, true>(fragments, &blended.colors, weights, registers);
            }
            for &(varying, index, register) in &blended.special {
                interpolate::component::<S>(
                    fragments,
                    varying,
                    index.into(),
                    weights,
                    &mut registers[usize::from(register)],
                );
            }
        }
        for &(input, register) in &inputs.others {
            let into = &mut registers[usize::from(register)];
            match input {
                Input::Flat(varying, index) => interpolate::flat::<S>(fragments, varying, index.into(), into),
                Input::PointCoord(index) => interpolate::point_coord::<S>(fragments, index.into(), into),
                _ => window_input::<S>(fragments, input, into),
            }
        }
        if fragments.job.color_rectangle().is_some() {
            interpolate::primary_color::<S, Wide<S>>(fragments, &values.weights, &mut values.color);
            for &(input, register) in &interface.inputs {
                if let Some((Varying::Color, index, _)) = varying_of(input) {
                    registers[usize::from(register)] = values.color[usize::from(index)];
                }
            }
        }
    })
}

#[inline(always)]
fn window_input<S: Isa>(fragments: &Fragments, input: Input, into: &mut Register) {
    // Copies, which the compiler knows that the stores leave alone.
    let fragments = &{ *fragments };
    let (job, shapes, back_facing) = (fragments.job, fragments.shapes, fragments.shapes.back_facing);
    let [left, bottom] = [job.rect.left as f32 + 0.5, job.rect.bottom as f32 + 0.5];
    macro_rules! each {
        (|$group:ident, $block:pat_param| $value:expr) => {
            for ($group, $block) in fragments.each() {
                F32::<S>::store($value, &mut into[$group]);
            }
        };
    }
    match (input, job.depth_rectangle()) {
        (Input::FragCoord(0), _) => {
            each!(|group, block| fragments.pixels(group, block)[0] + left)
        }
        (Input::FragCoord(1), _) => {
            each!(|group, block| fragments.pixels(group, block)[1] + bottom)
        }
        (Input::FragCoord(2), Some(rectangle)) => {
            interpolate::rectangle_depths::<S>(fragments, rectangle, into);
            each!(|group, _| F32::load(&into[group]) / DEPTH_MAX)
        }
        (Input::FragCoord(2), None) => {
            each!(|group, block| shapes.z.at(block.shape(), fragments.offset(group, block)) / DEPTH_MAX)
        }
        (Input::FragCoord(_), _) => {
            each!(|group, block| shapes.q.at(block.shape(), fragments.offset(group, block)))
        }
        (Input::FrontFacing, _) => {
            each!(|group, block| F32::splat([1.0, 0.0][usize::from(back_facing >> block.shape() & 1)]))
        }
        _ => each!(|group, _| F32::splat(0.0)),
    }
}
