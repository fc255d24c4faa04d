//! Builds fragment shaders and runs them on one full batch.

use std::cell::Cell;

use std::sync::Arc;

use ferrogl_glsl::{Linked, Requests, Support, compile, link};
use ferrogl_ir::{Code, Input, Output, Stage, Varying, always_validate};
use ferrogl_simd::{FloatMode, LANES, Lanes};

use crate::bind::{Binder, Bound};
use crate::executable::Executable;
use crate::hoist::Sources;
use crate::program::{GROUPS, Program, Register, Sample, Textures};
use crate::tier::Tier;

pub const PIXELS: usize = GROUPS * LANES;

/// `None` for a pixel that is not drawn.
pub type Colors = Vec<Option<[f32; 4]>>;

/// Every texel is its own first coordinate.
#[derive(Default)]
pub struct Ramp {
    /// The lanes of all look-ups so far.
    pub lanes: Cell<u32>,
}

impl Textures for Ramp {
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]) {
        self.lanes.set(self.lanes.get() + live.iter().map(|lanes| lanes.count_ones()).sum::<u32>());
        let mut texels = registers[usize::from(sample.coords[0])];
        for pixel in (0..PIXELS).filter(|pixel| live[pixel / LANES] >> (pixel % LANES) & 1 == 0) {
            texels[pixel / LANES][pixel % LANES] = f32::NAN;
        }
        sample.result.iter().flatten().for_each(|&result| registers[usize::from(result)] = texels);
    }
}

pub struct Random(pub u64);

impl Random {
    pub fn word(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 32) as u32
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() >> 1) as usize % bound
    }
}

pub struct Built {
    pub code: Code,
    pub executable: Arc<Executable>,
    pub uniforms: Vec<u32>,
}

impl Built {
    pub fn bind(&self, uniforms: &[u32]) -> Bound {
        bind(&self.executable, uniforms)
    }
}

pub fn bind(executable: &Arc<Executable>, uniforms: &[u32]) -> Bound {
    Binder::default().bind(executable, &Sources { uniforms, ..Sources::default() }, None)
}

/// The linked fragment shader, or the log.
pub fn build(source: impl AsRef<[u8]>) -> Result<Built, String> {
    always_validate();
    let shader =
        compile(Stage::Fragment, source.as_ref(), Support::ALL).map_err(|error| error.to_string())?;
    let Linked { stages: [_, fragment, _], uniforms, .. } =
        link(&[&shader], &Requests::default()).map_err(|error| error.to_string())?;
    let code = fragment.expect("a fragment stage");
    let executable = Executable::new(code.clone()).map_err(|error| error.to_string())?;
    Ok(Built { code, executable, uniforms: uniforms.initial_values })
}

pub fn run_at(
    tier: Tier,
    bound: &Bound,
    mut live: [u16; GROUPS],
    textures: &Ramp,
    input: &impl Fn(usize) -> [f32; 4],
) -> Colors {
    let _mode = FloatMode::enter();
    let interface = bound.program.interface();
    // Whatever reads a register before writing it will show.
    let mut registers = vec![[Lanes([f32::NAN; LANES]); GROUPS]; interface.registers];
    for &(wanted, register) in &interface.inputs {
        let Input::Varying(Varying::TexCoord(0), component) = wanted else { panic!("no {wanted:?}") };
        for pixel in 0..PIXELS {
            registers[usize::from(register)][pixel / LANES][pixel % LANES] =
                input(pixel)[usize::from(component)];
        }
    }
    bound.program.run_in(tier, &bound.uniforms.get(), &mut registers, &mut live, (textures, &()));
    let color = |pixel: usize| {
        [0, 1, 2, 3].map(|component| {
            let output = interface.outputs.iter().find(|output| output.0 == Output::FragColor(component));
            registers[usize::from(output.expect("a colour").1)][pixel / LANES][pixel % LANES]
        })
    };
    (0..PIXELS).map(|pixel| (live[pixel / LANES] >> (pixel % LANES) & 1 == 1).then(|| color(pixel))).collect()
}

pub fn bits(colors: &[Option<[f32; 4]>]) -> Vec<Option<[u32; 4]>> {
    colors.iter().map(|color| color.map(|color| color.map(f32::to_bits))).collect()
}

/// The colour of each pixel, given its `gl_TexCoord[0]`. All tiers and instruction sets must agree.
pub fn run(bound: &Bound, input: impl Fn(usize) -> [f32; 4]) -> Colors {
    let run = |tier| run_at(tier, bound, [!0; GROUPS], &Ramp::default(), &input);
    let mut others: Vec<_> = Tier::all().into_iter().map(run).collect();
    let first = others.remove(0);
    others.iter().for_each(|other| assert_eq!(bits(&first), bits(other)));
    first
}

/// The version for the uniforms' initial values and the general one must agree too.
pub fn shade(source: impl AsRef<[u8]>, input: impl Fn(usize) -> [f32; 4]) -> Colors {
    let built @ Built { executable, uniforms, .. } = &build(source).unwrap();
    let colors = run(&built.bind(uniforms), &input);
    let sources = Sources { uniforms, ..Sources::default() };
    let general = Binder::default().bind_version(executable, &sources, None, |_| executable.general.clone());
    assert_eq!(bits(&colors), bits(&run(&general, &input)));
    colors
}
