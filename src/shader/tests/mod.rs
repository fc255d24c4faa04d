//! Runs shaders without a renderer.

mod control_flow;
mod limits;
mod math;
mod text;
mod variants;

use std::collections::HashMap;

use ferrogl_exec::{GROUPS, Program, Register, Sample, Textures};
use ferrogl_ir::{Input, Output, Varying};
use ferrogl_simd::{FloatMode, LANES, Lanes, Level};

use crate::glsl::{Linked, compile, link};
use crate::{Bound, Stage};

const PIXELS: usize = GROUPS * LANES;

struct NoTextures;

impl Textures for NoTextures {
    fn sample(&self, _: &Sample, _: &mut [Register], _: &[u16]) {
        panic!("these shaders do not sample");
    }
}

/// The linked fragment shader, or the log.
fn build(source: impl AsRef<[u8]>) -> Result<Linked, String> {
    let shader = compile(Stage::Fragment, source.as_ref()).map_err(|error| error.to_string())?;
    link(&[&shader], &HashMap::new()).map_err(|error| error.to_string())
}

fn run_at(level: Level, bound: &Bound, input: &impl Fn(usize) -> [f32; 4]) -> Vec<Option<[f32; 4]>> {
    let _mode = FloatMode::enter();
    let interface = bound.interface();
    // Whatever reads a register before writing it will show.
    let mut registers = vec![[Lanes([f32::NAN; LANES]); GROUPS]; interface.registers];
    for &(wanted, register) in &interface.inputs {
        let Input::Varying(Varying::TexCoord(0), component) = wanted else { panic!("no {wanted:?}") };
        for pixel in 0..PIXELS {
            registers[usize::from(register)][pixel / LANES][pixel % LANES] =
                input(pixel)[usize::from(component)];
        }
    }
    let mut live = [u16::MAX; GROUPS];
    bound.run_at(level, &mut registers, &mut live, &NoTextures);
    let color = |pixel: usize| {
        [0, 1, 2, 3].map(|component| {
            let output = interface.outputs.iter().find(|output| output.0 == Output::FragColor(component));
            registers[usize::from(output.expect("a colour").1)][pixel / LANES][pixel % LANES]
        })
    };
    (0..PIXELS).map(|pixel| (live[pixel / LANES] >> (pixel % LANES) & 1 == 1).then(|| color(pixel))).collect()
}

fn bits(colors: &[Option<[f32; 4]>]) -> Vec<Option<[u32; 4]>> {
    colors.iter().map(|color| color.map(|color| color.map(f32::to_bits))).collect()
}

/// The colour of each pixel that is not discarded, given its `gl_TexCoord[0]`. All instruction sets must agree.
fn run(bound: &Bound, input: impl Fn(usize) -> [f32; 4]) -> Vec<Option<[f32; 4]>> {
    let mut others: Vec<_> =
        Level::all_testable().into_iter().map(|level| run_at(level, bound, &input)).collect();
    let first = others.remove(0);
    others.iter().for_each(|other| assert_eq!(bits(&first), bits(other)));
    first
}

fn shade(source: impl AsRef<[u8]>, input: impl Fn(usize) -> [f32; 4]) -> Vec<Option<[f32; 4]>> {
    let linked = build(source).unwrap();
    let (executable, uniforms) = (linked.fragment.unwrap(), &linked.initial_values);
    let colors = run(&executable.bind(uniforms, &[]), &input);
    assert_eq!(bits(&colors), bits(&run(&executable.bind_general(uniforms), &input)));
    colors
}
