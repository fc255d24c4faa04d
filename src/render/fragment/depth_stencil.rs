//! The stencil and depth tests together.

use ferrogl_image::Depth;
use ferrogl_sampler::Compare;
use ferrogl_simd::{Isa, Mask, kernel};

use super::depth::{DepthStage, Depths};
use super::stencil;
use crate::raster::{Block, Buffers, Job, Plane, Shapes};
use crate::state::DepthTest;

#[derive(Clone, Copy)]
pub enum Pass<'a> {
    /// Only drops fragments that are sure to fail, before shading decides which are left.
    Preview,
    Final(Depths<'a>),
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
        let mut stage = DepthStage::new(pipeline, shapes, test, pipeline.multisample.then_some(sample));
        stage.depths = depths;
        (stage, plane)
    });
    match (stencil, depth) {
        (None, None) => {}
        (None, Some((stage, plane))) => depth_alone::<S>(stage, plane, blocks),
        (Some((faces, plane)), depth) => {
            stencil::run::<S>((faces, pipeline.greatest_stencil), shapes.back_facing, plane, depth, blocks)
        }
    }
}

fn depth_alone<S: Isa>(stage: DepthStage, plane: &mut Plane, blocks: &mut [Block]) {
    kernel!(S, {
        macro_rules! each {
            ($bits:expr, $depths:expr) => {{
                let mut stage = stage;
                (stage.bits, stage.depths) = ($bits, $depths);
                for (index, block) in blocks.iter_mut().enumerate() {
                    block.mask = stage.test::<S>(index, *block, Mask::from_bits(block.mask), plane).bits();
                }
            }};
        }
        // As constants, these leave the loop nothing to decide.
        match (stage.bits, stage.depths) {
            (Depth::Bits24, Depths::OfShapes) => each!(Depth::Bits24, Depths::OfShapes),
            (Depth::Float, Depths::OfShapes) => each!(Depth::Float, Depths::OfShapes),
            (bits, depths) => each!(bits, depths),
        }
    })
}
