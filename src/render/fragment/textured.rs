//! One texture that multiplies or replaces the primary colour, with nothing else to do before merging. What the
//! general stages decide for every sixteen blocks is decided once, and fewer values pass through memory.

use ferrogl_exec::GROUPS;
use ferrogl_ir::Varying;
use ferrogl_sampler::{Color, Colors, Filtered, Narrow, Sampler};
use ferrogl_simd::{Isa, align_frame, kernel, unrolled};

use super::fragments::Values;
use super::interpolate::{self, Row, between};
use super::merge::{self, Merging, with_common};
use super::scratch::Scratch;
use super::{shading, smooth};
use crate::raster::{Block, Buffers, Job, Plane, Shapes, pixel_centres};
use crate::state::Texturing;

/// Returns whether it could.
#[inline(always)]
pub fn shade_and_merge<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    buffers: &mut Buffers,
    scratch: &mut Scratch,
) -> bool {
    let pipeline = job.pipeline;
    let Some((unit, texturing)) = pipeline.lone_texturing else { return false };
    let (Some(sampler), [Some(attachment)], Some([plane])) =
        (job.samplers().get(unit), &job.target.color[..], buffers.planes(0, 0))
    else {
        return false;
    };
    let merging = Merging::new(pipeline, attachment, 0);
    let is_plain = merging.common.is_some()
        && !job.target.multisampled
        && !job.tests_late()
        && job.pixel_rectangle().is_none()
        && job.command.traits.projective >> unit & 1 == 0
        && !interpolate::is_sprite_coordinate(job, unit)
        && !sampler.uses_r()
        && !smooth::has_partial_coverage(job)
        && !shading::is_worth_packing::<S>(job, &scratch.pixels);
    if is_plain {
        run::<S>(
            job,
            shapes,
            (unit, sampler, texturing),
            (&merging, plane),
            scratch.pixels.blocks(),
            &mut scratch.values,
        );
    }
    is_plain
}

fn run<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    (unit, sampler, texturing): (usize, &Sampler, Texturing),
    (merging, plane): (&Merging, &mut Plane),
    blocks: &[Block],
    values: &mut Values,
) {
    kernel!(S, {
        let first = job.pipeline.layout.row(Varying::TexCoord(unit as u8));
        let coords = unrolled!(2, |i| Row::new(job, &shapes.corners, first + i));
        let first = job.pipeline.layout.row(Varying::Color);
        let colors = unrolled!(2, |i| Row::new(job, &shapes.color_corners, first + i));
        let is_smooth = texturing != Texturing::Replace && !interpolate::has_flat_colors(job, shapes, blocks);
        for blocks in blocks.chunks(GROUPS) {
            look_up::<S>(shapes, sampler, coords, blocks, is_smooth, values);
            let Values { weights, color: texels, interpolated, .. } = values;
            if is_smooth {
                interpolate::smooth_colors::<S>(job, colors, blocks, weights, interpolated);
            }
            let primary = if is_smooth { Primary::Smooth(interpolated) } else { Primary::Flat(colors) };
            match texturing {
                Texturing::Replace => {
                    merge::run::<S, Narrow<S>>(job.pipeline, merging, texels, blocks, plane)
                }
                _ => {
                    with_common!(merging.common, WHICH => combine_and_merge::<S, WHICH>(texturing, primary, texels, merging.opaque, blocks, plane), _ => {})
                }
            }
        }
    })
}

/// Leaves the texels in `values.color`.
fn look_up<S: Isa>(
    shapes: &Shapes,
    sampler: &Sampler,
    rows: [Row; 2],
    blocks: &[Block],
    keeps_weights: bool,
    values: &mut Values,
) {
    kernel!(S, {
        align_frame();
        let Values { weights: kept, color, coords, lookup, .. } = values;
        let mut places = [blocks[0]; GROUPS];
        match blocks.try_into() {
            Ok(all) => places = all,
            Err(_) => places[..blocks.len()].copy_from_slice(blocks),
        }
        let live = places.map(|block| block.mask);
        macro_rules! sample {
            (|$shape:pat_param| $weigher:expr, $corners:expr) => {
                sampler.sample_at::<S>(
                    &live[..blocks.len()],
                    #[inline(always)]
                    |group| {
                        let $shape = places[group].shape();
                        let (weights, corners) =
                            ($weigher.at::<S>(pixel_centres(places[group].at)), $corners);
                        if keeps_weights {
                            unrolled!(2, |i| weights[i].store(&mut kept[i][group]));
                        }
                        unrolled!(2, |i| between(corners[i], weights))
                    },
                    (coords, &mut lookup.scratch),
                    color,
                )
            };
        }
        let shape = blocks[0].shape();
        if shape == blocks[blocks.len() - 1].shape() {
            let (weigher, corners) = (shapes.weigher(shape), unrolled!(2, |i| rows[i].corners::<S>(shape)));
            sample!(|_| weigher, corners);
        } else {
            sample!(|shape| shapes.dividing_weigher(shape), unrolled!(2, |i| rows[i].corners::<S>(shape)));
        }
    })
}

#[derive(Clone, Copy)]
enum Primary<'a> {
    Flat([Row<'a>; 2]),
    Smooth(&'a Colors),
}

fn combine_and_merge<S: Isa, const WHICH: usize>(
    texturing: Texturing,
    primary: Primary,
    texels: &Colors,
    opaque: i32,
    blocks: &[Block],
    plane: &mut Plane,
) {
    kernel!(S, {
        for (group, &block) in (0..GROUPS).zip(blocks) {
            let primary = match primary {
                Primary::Flat(rows) => interpolate::flat_color::<S>(rows, block.shape()),
                Primary::Smooth(colors) => Narrow::load(colors, group),
            };
            let texel = Narrow::load(texels, group);
            let color = if texturing == Texturing::Modulate {
                primary.mul(texel)
            } else {
                texel.with_alpha_of(primary)
            };
            merge::common_block::<S, WHICH>(opaque, color, block, plane);
        }
    })
}
