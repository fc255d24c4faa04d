//! The commonest stages joined into single loops, which decode a block once and keep its values in registers.

use ferrogl_image::Depth;
use ferrogl_ir::Varying;
use ferrogl_simd::{Isa, Mask, kernel, unrolled};

use super::depth::DepthStage;
use super::interpolate::Row;
use super::merge::Merging;
use super::{effects, interpolate, merge};
use crate::geometry::Kind;
use crate::pipeline::Pipeline;
use crate::raster::{
    Block, BlockList, Buffers, Job, Plane, Shapes, inside_bounds, inside_edges, pixel_centres,
};
use crate::state::DepthTest;

/// Finds coverage and tests depth, if that is all that comes before shading and most
/// blocks are cut. Returns whether it did.
#[inline(always)]
pub fn cover_and_test<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    buffers: &mut Buffers,
    list: &mut BlockList,
) -> bool {
    let (pipeline, raster) = (job.pipeline, &*job.pipeline.raster);
    let (Some(test), [Some(plane), stencil]) = (pipeline.fragment.depth, buffers.depth_and_stencil(0)) else {
        return false;
    };
    let is_plain = !job.target.multisampled
        && pipeline.depth_bits == Depth::Bits24
        && !job.tests_late()
        && (stencil.is_none() || pipeline.fragment.stencil.is_none())
        && !effects::has_partial_coverage(job);
    let whole_blocks = || list.0.iter().filter(|&&block| block >> 16 != 0).count();
    if !is_plain || 2 * whole_blocks() > list.0.len() {
        return false;
    }
    match job.command.kind {
        Kind::Triangles if raster.polygon_stipple.is_none() => {
            match pipeline.polygon_bounds.contains(job.rect) {
                true => cover_and_test_with::<S, true, false>(pipeline, shapes, test, plane, list),
                false => cover_and_test_with::<S, true, true>(pipeline, shapes, test, plane, list),
            }
        }
        Kind::Lines if raster.line_stipple.is_none() => {
            cover_and_test_with::<S, true, true>(pipeline, shapes, test, plane, list)
        }
        Kind::Points => cover_and_test_with::<S, false, true>(pipeline, shapes, test, plane, list),
        _ => return false,
    }
    true
}

fn cover_and_test_with<S: Isa, const EDGES: bool, const BOUNDS: bool>(
    pipeline: &Pipeline,
    shapes: &Shapes,
    test: DepthTest,
    plane: &mut Plane,
    list: &mut BlockList,
) {
    kernel!(S, {
        let mut stage = DepthStage::new(pipeline, shapes, test, None);
        // It is so already, but as a constant it leaves the loop nothing to decide.
        stage.bits = Depth::Bits24;
        for block in list.blocks() {
            let inside = if EDGES { inside_edges::<S>(shapes, 0, *block) } else { Mask::splat(true) };
            let inside = if BOUNDS { inside & inside_bounds(shapes, *block) } else { inside };
            block.mask = stage.test(0, *block, inside, plane).bits();
        }
    })
}

/// Interpolates the primary colour and merges it, if that is all that is left. Returns whether it did.
#[inline(always)]
pub fn color_and_merge<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, blocks: &[Block]) -> bool {
    let pipeline = job.pipeline;
    let ([Some(attachment)], Some([plane])) = (&job.target.color[..], buffers.planes(0, 0)) else {
        return false;
    };
    let is_plain = pipeline.layout.slots == 1 << Varying::Color.slot()
        && pipeline.fragment.program.is_none()
        && pipeline.environments == 0
        && !job.target.multisampled
        && !job.tests_late()
        && job.pixel_rectangle().is_none()
        && !effects::has_partial_coverage(job);
    if !is_plain {
        return false;
    }
    let Merging { opaque, common, .. } = Merging::new(pipeline, attachment, 0);
    match common {
        Some(0) => color_and_merge_with::<S, 0>(job, shapes, opaque, blocks, plane),
        Some(1) => color_and_merge_with::<S, 1>(job, shapes, opaque, blocks, plane),
        _ => return false,
    }
    true
}

fn color_and_merge_with<S: Isa, const WHICH: usize>(
    job: &Job,
    shapes: &Shapes,
    opaque: i32,
    blocks: &[Block],
    plane: &mut Plane,
) {
    kernel!(S, {
        let rows = unrolled!(2, |i| Row::new(job, &shapes.color_corners, i));
        if interpolate::has_flat_colors(job, shapes, blocks) {
            for &block in blocks {
                merge::common_block::<S, WHICH>(
                    opaque,
                    interpolate::flat_color(rows, block.shape()),
                    block,
                    plane,
                );
            }
            return;
        }
        for &block in blocks {
            let weights = shapes.weigher(block.shape()).at::<S>(pixel_centres(block.at));
            let color = interpolate::smooth_color(rows, block.shape(), weights);
            merge::common_block::<S, WHICH>(opaque, color, block, plane);
        }
    })
}
