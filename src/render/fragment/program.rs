//! Shading with a program: its inputs in, its outputs out.

use ferrogl_exec::{Interface, Program, Register};
use ferrogl_image::DEPTH_MAX;
use ferrogl_ir::{Input, Varying};
use ferrogl_sampler::{Color, ProgramTextures, Wide};
use ferrogl_simd::{F32, Isa, Level, kernel};

use super::fragments::{Fragments, Values};
use super::{interpolate, outputs};
use crate::pipeline::is_plain;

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
        let registers = prepare_registers(registers, interface);
        load_inputs::<S>(interface, fragments, values, registers);
        program.run(
            &fragments.job.batch.uniforms[fragments.job.command.uniforms as usize][1],
            registers,
            live,
            &ProgramTextures::new(Level::of::<S>(), &pipeline.samplers, &mut values.lookup, true),
        );
        outputs::store::<S, C>(interface, registers, live.len(), values);
    })
}

fn load_inputs<S: Isa>(
    interface: &Interface,
    fragments: &Fragments,
    values: &mut Values,
    registers: &mut [Register],
) {
    kernel!(S, {
        let (pipeline, groups, weights) = (fragments.job.pipeline, fragments.groups(), &values.weights);
        let has_own_colors = fragments.job.color_rectangle().is_some();
        if has_own_colors {
            interpolate::primary_color::<S, Wide<S>>(fragments, weights, &mut values.color);
        }
        let mut centroid_weights = weights;
        if pipeline.multisample && interface.inputs.iter().any(|input| matches!(input.0, Input::Centroid(..)))
        {
            interpolate::centroid_weights::<S>(fragments, &mut values.centroid_weights);
            centroid_weights = &values.centroid_weights;
        }
        let (plain, colors) = (&pipeline.plain_inputs, &pipeline.color_inputs);
        if !plain.is_empty() {
            interpolate::rows::<S, false>(fragments, plain, weights, registers);
        }
        if !colors.is_empty() {
            interpolate::rows::<S, true>(fragments, colors, weights, registers);
        }
        if plain.len() + colors.len() == interface.inputs.len() && !has_own_colors {
            return;
        }
        for &(input, register) in &interface.inputs {
            let into = &mut registers[usize::from(register)];
            match input {
                Input::Varying(Varying::Color, index) if has_own_colors => {
                    into[groups.clone()].copy_from_slice(&values.color[usize::from(index)][groups.clone()]);
                }
                Input::Varying(Varying::Color | Varying::SecondaryColor, _) => {}
                Input::Varying(varying, _) if is_plain(varying, &pipeline.raster) => {}
                Input::Varying(varying, index) => {
                    interpolate::component::<S>(fragments, varying, index.into(), weights, into)
                }
                Input::Centroid(varying, index) => {
                    interpolate::component::<S>(fragments, varying, index.into(), centroid_weights, into)
                }
                Input::Flat(varying, index) => interpolate::flat::<S>(fragments, varying, index.into(), into),
                Input::PointCoord(index) => interpolate::point_coord::<S>(fragments, index.into(), into),
                _ => window_input::<S>(fragments, input, into),
            }
        }
    })
}

#[inline(always)]
fn window_input<S: Isa>(fragments: &Fragments, input: Input, into: &mut Register) {
    let (job, shapes) = (fragments.job, fragments.shapes);
    let rectangle = job.depth_rectangle().filter(|_| input == Input::FragCoord(2));
    if let Some(rectangle) = rectangle {
        interpolate::rectangle_depths::<S>(fragments, rectangle, into);
    }
    for (group, block) in fragments.each() {
        let (shape, offset) = (block.shape(), fragments.offset::<S>(group, block));
        let value = match input {
            Input::FragCoord(0) => fragments.pixels(group, block)[0] + (job.rect.left as f32 + 0.5),
            Input::FragCoord(1) => fragments.pixels(group, block)[1] + (job.rect.bottom as f32 + 0.5),
            Input::FragCoord(2) if rectangle.is_some() => F32::load(&into[group]) / DEPTH_MAX,
            Input::FragCoord(2) => shapes.z.at(shape, offset) / DEPTH_MAX,
            Input::FragCoord(_) => shapes.q.at(shape, offset),
            Input::FrontFacing => F32::splat(f32::from(!shapes.back_facing >> shape & 1)),
            _ => F32::splat(0.0),
        };
        value.store(&mut into[group]);
    }
}
