//! The commonest stages joined into single loops, which decode a block once and keep its values in registers.

use ferrogl_exec::GROUPS;
use ferrogl_image::{Depth, SAMPLES};
use ferrogl_ir::Varying;
use ferrogl_sampler::{Color, Narrow};
use ferrogl_simd::{I16, I32, Isa, LANES, Mask, kernel, unrolled};

use super::depth::DepthStage;
use super::interpolate::{Row, WHOLE_WEIGHT, Weights};
use super::merge::Merging;
use super::scratch::Scratch;
use super::{interpolate, merge, smooth};
use crate::geometry::Kind;
use crate::pipeline::Pipeline;
use crate::raster::{
    Block, BlockList, Buffers, Job, Plane, Shapes, inside_bounds, inside_edges, pixel_centres,
};
use crate::state::{DEPTH, DepthTest};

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
        && !job.tests_late()
        && (stencil.is_none() || pipeline.fragment.stencil.is_none())
        && !smooth::has_partial_coverage(job);
    if !is_plain || 2 * list.count_with_masks::<S>() > list.0.len() {
        return false;
    }
    match job.command.kind {
        Kind::Triangles if pipeline.depth_bits != Depth::Bits24 && raster.polygon_stipple.is_none() => {
            cover_and_test_with::<S, true, true, false>(pipeline, shapes, test, plane, list)
        }
        _ if pipeline.depth_bits != Depth::Bits24 => return false,
        Kind::Triangles if raster.polygon_stipple.is_none() => {
            match pipeline.polygon_bounds.contains(job.rect) {
                true => cover_and_test_with::<S, true, false, true>(pipeline, shapes, test, plane, list),
                false => cover_and_test_with::<S, true, true, true>(pipeline, shapes, test, plane, list),
            }
        }
        Kind::Lines if raster.line_stipple.is_none() => {
            cover_and_test_with::<S, true, true, true>(pipeline, shapes, test, plane, list)
        }
        Kind::Points => cover_and_test_with::<S, false, true, true>(pipeline, shapes, test, plane, list),
        _ => return false,
    }
    true
}

fn cover_and_test_with<S: Isa, const EDGES: bool, const BOUNDS: bool, const BITS_24: bool>(
    pipeline: &Pipeline,
    shapes: &Shapes,
    test: DepthTest,
    plane: &mut Plane,
    list: &mut BlockList,
) {
    kernel!(S, {
        let mut stage = DepthStage::new(pipeline, shapes, test, None);
        // It is so already, but as a constant it leaves the loop nothing to decide.
        stage.bits = if BITS_24 { Depth::Bits24 } else { stage.bits };
        macro_rules! each {
            ($stage:expr, $are_short:expr) => {
                for block in list.blocks() {
                    let inside = if EDGES {
                        inside_edges::<S>(shapes, $are_short, 0, *block)
                    } else {
                        Mask::splat(true)
                    };
                    let inside = if BOUNDS { inside & inside_bounds(shapes, *block) } else { inside };
                    block.mask = $stage.test(0, *block, inside, plane).bits();
                }
            };
        }
        match (stage.keeping_least(test), !EDGES || shapes.are_short) {
            (Some(stage), true) => each!(stage, true),
            (None, true) => each!(stage, true),
            (_, false) => each!(stage, false),
        }
    })
}

/// The same for all samples of triangles, which share most of the arithmetic.
#[inline(always)]
pub fn cover_and_test_samples<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    buffers: &mut Buffers,
    scratch: &mut Scratch,
) -> bool {
    let (pipeline, state) = (job.pipeline, &*job.pipeline.fragment);
    let is_plain = pipeline.multisample
        && job.command.kind == Kind::Triangles
        && pipeline.raster.polygon_stipple.is_none()
        && !job.tests_late()
        && (state.stencil.is_none() || job.target.stencil.is_none())
        && !(0..SAMPLES).any(|sample| state.coverage.masks_out(sample));
    let (Some(test), Some(planes)) = (state.depth.filter(|_| is_plain), buffers.of_samples(DEPTH)) else {
        return false;
    };
    match pipeline.depth_bits {
        Depth::Bits24 => cover_and_test_samples_with::<S, true>(pipeline, shapes, test, planes, scratch),
        _ => cover_and_test_samples_with::<S, false>(pipeline, shapes, test, planes, scratch),
    }
    true
}

fn cover_and_test_samples_with<S: Isa, const BITS_24: bool>(
    pipeline: &Pipeline,
    shapes: &Shapes,
    test: DepthTest,
    planes: &mut [Plane; SAMPLES],
    scratch: &mut Scratch,
) {
    kernel!(S, {
        let (mut stage, blocks) = (DepthStage::new(pipeline, shapes, test, None), scratch.pixels.blocks());
        stage.bits = if BITS_24 { Depth::Bits24 } else { stage.bits };
        let lists = scratch.samples.each_mut().map(|list| list.renew(blocks.len()));
        macro_rules! each {
            ($stage:expr, $are_short:expr) => {
                for (index, listed) in blocks.iter_mut().enumerate() {
                    let (block, within) = (*listed, inside_bounds::<S>(shapes, *listed));
                    // All reading of the shapes comes first, since the compiler takes any store to change them.
                    let inside = unrolled!(4, |sample| within & inside_edges(shapes, $are_short, sample, block));
                    let depths = unrolled!(4, |sample| $stage.for_sample(sample).depth::<S>(0, block));
                    let passed = unrolled!(4, |i| $stage.compare(depths[i], block, inside[i], &mut planes[i]));
                    unrolled!(4, |sample| lists[sample][index] = block.with_mask(passed[sample].bits()));
                    *listed = block.with_mask(0);
                }
            };
        }
        match stage.keeping_least(test) {
            Some(stage) if BITS_24 && shapes.are_short => each!(stage, true),
            _ => each!(stage, false),
        }
    })
}

/// Interpolates the primary colour and merges it, if that is all that is left. Returns whether it did.
#[inline(always)]
pub fn color_and_merge<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    buffers: &mut Buffers,
    scratch: &mut Scratch,
) -> bool {
    let (pipeline, blocks, weights) = (job.pipeline, &*scratch.pixels.blocks(), &mut scratch.values.weights);
    let ([Some(attachment)], Some([plane])) = (&job.target.color[..], buffers.planes(0, 0)) else {
        return false;
    };
    let is_plain = pipeline.layout.slots == 1 << Varying::Color.slot()
        && pipeline.fragment.program.is_none()
        && pipeline.environments == 0
        && !job.target.multisampled
        && !job.tests_late()
        && job.pixel_rectangle().is_none()
        && !smooth::has_partial_coverage(job);
    if !is_plain {
        return false;
    }
    let Merging { opaque, common, .. } = Merging::new(pipeline, attachment, 0);
    match common {
        Some(0) => color_and_merge_with::<S, 0>(job, shapes, opaque, (blocks, weights), plane),
        Some(1) => color_and_merge_with::<S, 1>(job, shapes, opaque, (blocks, weights), plane),
        _ => return false,
    }
    true
}

fn color_and_merge_with<S: Isa, const WHICH: usize>(
    job: &Job,
    shapes: &Shapes,
    opaque: i32,
    (blocks, weights): (&[Block], &mut Weights),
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
        let least = I16::splat(if job.command.kind == Kind::Lines { 0 } else { i16::MIN });
        // Two short loops overlap their turns better than a long one.
        macro_rules! each {
            (|$shape:ident| $spans:expr) => {
                for blocks in blocks.chunks(GROUPS) {
                    find_narrow_weights::<S>(shapes, blocks, least, weights);
                    for (group, &block) in (0..GROUPS).zip(blocks) {
                        let (weights, $shape) =
                            (unrolled!(2, |i| I32::<S>::load(&weights[i][group]).as_i16()), block.shape());
                        let color = Narrow(unrolled!(2, |i| interpolate::along($spans[i], weights)));
                        let color = if WHICH == 0 { color } else { color.clamp() };
                        merge::common_block::<S, WHICH>(opaque, color, block, plane);
                    }
                }
            };
        }
        if blocks.len() < 3 * LANES {
            return each!(|shape| unrolled!(2, |i| rows[i].spans::<S>(shape)));
        }
        let spans = unrolled!(2, |i| rows[i].all_spans::<S>());
        each!(|shape| unrolled!(2, |i| unrolled!(3, |corner| I32::<S>::splat(spans[i][corner][shape])
            .as_i16())));
    })
}

#[inline(always)]
fn find_narrow_weights<S: Isa>(shapes: &Shapes, blocks: &[Block], least: I16<S>, weights: &mut Weights) {
    for (group, block) in (0..GROUPS).zip(blocks) {
        let scaled =
            shapes.dividing_weigher(block.shape()).scaled_at::<S>(pixel_centres(block.at), WHOLE_WEIGHT);
        let narrow = interpolate::narrow_weights(scaled);
        unrolled!(2, |i| narrow[i].max(least).as_i32().store(&mut weights[i][group]));
    }
}
