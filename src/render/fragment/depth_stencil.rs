//! The depth test (OpenGL 2.1, section 4.1.6), and its place after the stencil test.

use ferrogl_simd::{F32, I32, Isa, Mask, kernel, unrolled};

use super::stencil;
use crate::comparison::Comparison;
use crate::pipeline::Pipeline;
use crate::tile::{Block, Buffers, Job, Plane, SAMPLE_OFFSETS, Shapes};
use crate::vertex::DEPTH_MAX;
use crate::{Compare, DepthTest, GROUPS, Register};

#[derive(Clone, Copy)]
pub enum Depths<'a> {
    OfShapes,
    /// For each block of the list, in steps of the depth buffer.
    Given(&'a Register),
}

#[derive(Clone, Copy)]
pub enum Pass<'a> {
    /// Only drops fragments that are sure to fail, before shading decides which are left.
    Preview,
    Final(Depths<'a>),
}

#[derive(Clone, Copy)]
pub struct DepthStage<'a> {
    shapes: &'a Shapes,
    depths: Depths<'a>,
    comparison: Comparison,
    write: bool,
    range: [f32; 2],
    /// From the pixel's centre.
    sample: Option<[f32; 2]>,
}

impl<'a> DepthStage<'a> {
    #[inline(always)]
    pub fn new(pipeline: &Pipeline, shapes: &'a Shapes, test: DepthTest, sample: Option<usize>) -> Self {
        let range = if pipeline.vertex.state.depth_clamp {
            pipeline.vertex.projection.depth_range
        } else {
            [0.0, 1.0]
        };
        Self {
            shapes,
            depths: Depths::OfShapes,
            comparison: Comparison::new(test.func),
            write: test.write,
            range: unrolled!(2, |i| range[i] * DEPTH_MAX),
            sample: sample.map(|sample| SAMPLE_OFFSETS[sample].map(|offset| offset as f32 / 256.0)),
        }
    }

    /// Returns the fragments of `live` that pass.
    #[inline(always)]
    pub fn test<S: Isa>(&self, index: usize, block: Block, live: Mask<S>, plane: &mut Plane) -> Mask<S> {
        let depth = match self.depths {
            Depths::OfShapes => {
                let centre = self.shapes.offset::<S>(block.shape(), block.at);
                let offset = match self.sample {
                    Some(sample) => unrolled!(2, |axis| centre[axis] + sample[axis]),
                    None => centre,
                };
                self.shapes.z.at(block.shape(), offset)
            }
            Depths::Given(depths) => F32::load(&depths[index % GROUPS]),
        };
        let depth = depth.clamp(self.range[0], self.range[1]).round_to_int();
        let stored = &mut plane[usize::from(block.at)];
        let old = I32::load(stored);
        let passed = live & self.comparison.passes(depth, old);
        if self.write {
            passed.select(depth, old).store(stored);
        }
        passed
    }
}

#[inline(always)]
pub fn run<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    pass: Pass,
    buffers: &mut Buffers,
    sample: usize,
    blocks: &mut [Block],
) {
    let (pipeline, [depth_plane, stencil_plane]) = (job.pipeline, buffers.depth_and_stencil(sample));
    let stencil = pipeline.fragment.stencil.as_ref().zip(stencil_plane);
    let depth = pipeline.fragment.depth.zip(depth_plane);
    let (depths, is_final) = match pass {
        Pass::Final(depths) => (depths, true),
        // Here a fragment that fails now could pass once an earlier one in the list has been written.
        _ if stencil.is_some() || matches!(depth, Some((test, _)) if test.func == Compare::NotEqual) => {
            return;
        }
        Pass::Preview => (Depths::OfShapes, false),
    };
    let depth = depth.map(|(test, plane)| {
        let test = DepthTest { write: test.write && is_final, ..test };
        (
            DepthStage {
                depths,
                ..DepthStage::new(pipeline, shapes, test, pipeline.multisample.then_some(sample))
            },
            plane,
        )
    });
    match (stencil, depth) {
        (None, None) => {}
        (None, Some((stage, plane))) => depth_alone::<S>(stage, plane, blocks),
        (Some((faces, plane)), depth) => stencil::run::<S>(faces, shapes.back_facing, plane, depth, blocks),
    }
}

fn depth_alone<S: Isa>(stage: DepthStage, plane: &mut Plane, blocks: &mut [Block]) {
    kernel!(S, {
        for (index, block) in blocks.iter_mut().enumerate() {
            block.mask = stage.test::<S>(index, *block, Mask::from_bits(block.mask), plane).bits();
        }
    })
}
