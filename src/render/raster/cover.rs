//! Which of a block's pixels a shape covers.

use ferrogl_image::SAMPLES;
use ferrogl_simd::{F32, I32, Isa, Mask, kernel, set_bits, unrolled};

use super::blocks::Block;
use super::job::Job;
use super::lanes::{SAMPLE_OFFSETS, pixel_pairs, pixel_x, pixel_y};
use super::shapes::Shapes;
use crate::geometry::{Kind, bitmap_stride};
use crate::state::LineStipple;

/// Sets the blocks' masks for one sample, or for pixel centres if multisampling is off.
#[inline(always)]
pub fn cover<S: Isa>(job: &Job, shapes: &Shapes, sample: usize, blocks: &mut [Block]) {
    let (pipeline, kind) = (job.pipeline, job.command.kind);
    match kind {
        Kind::Triangles | Kind::Lines => {
            outline::<S, true>(shapes, if pipeline.multisample { sample } else { 0 }, blocks)
        }
        Kind::Bitmaps => return bitmap::<S>(job, shapes, blocks),
        _ => outline::<S, false>(shapes, 0, blocks),
    }
    match (kind, &pipeline.raster.polygon_stipple, pipeline.raster.line_stipple) {
        (Kind::Triangles, Some(pattern), _) => polygon_stipple(pattern, blocks),
        (Kind::Lines, _, Some(stipple)) => line_stipple::<S>(shapes, stipple, blocks),
        _ => {}
    }
    if pipeline.multisample && matches!(kind, Kind::Lines | Kind::Points) {
        trim::<S>(job, shapes, sample, blocks);
    }
}

fn outline<S: Isa, const EDGES: bool>(shapes: &Shapes, sample: usize, blocks: &mut [Block]) {
    kernel!(S, {
        let are_short = shapes.are_short;
        // Whole blocks and cut ones alternate too freely for a branch on each.
        for blocks in blocks.chunks_mut(64) {
            let cut = (0..)
                .zip(&*blocks)
                .fold(0u64, |cut, (index, block)| cut | u64::from(block.mask == 0) << index);
            for index in set_bits(cut) {
                let (block, inside) = (blocks[index], inside_bounds::<S>(shapes, blocks[index]));
                blocks[index].mask =
                    if EDGES { inside & inside_edges(shapes, are_short, sample, block) } else { inside }
                        .bits();
            }
        }
    })
}

#[inline(always)]
pub fn inside_bounds<S: Isa>(shapes: &Shapes, block: Block) -> Mask<S> {
    let [low, high] = unrolled!(2, |i| I32::<S>::splat(shapes.bounds[i][block.shape()]).as_i16());
    let place = pixel_pairs::<S>(block.at);
    place.max(low).min(high).as_i32().eq(place.as_i32())
}

/// `are_short` may be set if the shapes are.
#[inline(always)]
pub fn inside_edges<S: Isa>(shapes: &Shapes, are_short: bool, sample: usize, block: Block) -> Mask<S> {
    let shape = block.shape();
    let changes = match are_short {
        true => unrolled!(3, |side| pixel_pairs::<S>(block.at)
            .dot_pairs(I32::splat(shapes.edges[side].steps[shape]).as_i16())),
        false => unrolled!(3, |side| pixel_x::<S>(block.at) * shapes.edges[side].dx[shape]
            + pixel_y::<S>(block.at) * shapes.edges[side].dy[shape]),
    };
    let [a, b, c] =
        unrolled!(3, |side| changes[side] + shapes.edges[side].at_origin[sample % SAMPLES][shape]);
    (a | b | c).ge(0)
}

/// Tiles start at multiples of the pattern's size.
fn polygon_stipple(pattern: &[u32; 32], blocks: &mut [Block]) {
    for block in blocks {
        let (x, y) = (4 * (block.at & 7), usize::from(4 * (block.at >> 4 & 7)));
        block.mask &= (0..4).fold(0, |mask, row| mask | (pattern[y + row] >> x & 15) << (4 * row)) as u16;
    }
}

fn line_stipple<S: Isa>(shapes: &Shapes, stipple: LineStipple, blocks: &mut [Block]) {
    kernel!(S, {
        for block in blocks {
            let counter = shapes.stipple.at(block.shape(), shapes.offset::<S>(block.shape(), block.at));
            let index = (counter / f32::from(stipple.factor)).truncate_to_int() & 15;
            let bit = ((index + 127) << 23).as_f32().truncate_to_int();
            block.mask &= (bit & i32::from(stipple.pattern)).ne(0).bits();
        }
    })
}

fn bitmap<S: Isa>(job: &Job, shapes: &Shapes, blocks: &mut [Block]) {
    kernel!(S, {
        let [first, last, start] = unrolled!(3, |i| I32::<S>::load(&shapes.records[i + 1]));
        let [left, right] = unrolled!(2, |i| ([first, last][i] & 0xFFFF) >> 2);
        let strides = bitmap_stride(left, right);
        // Where the tile's first block would be.
        let origins =
            start + (I32::splat(job.rect.bottom / 4) - first.shr_unsigned(18)) * strides + job.rect.left / 4
                - left;
        let (masks, strides, origins) = (&*job.batch.scene.masks, strides.lanes(), origins.lanes());
        for block in blocks {
            let within = i32::from(block.at >> 4) * strides[block.shape()] + i32::from(block.at & 15);
            block.mask = masks[(origins[block.shape()] + within) as usize];
        }
    })
}

/// Cuts a multisampled line to its rectangle, and a point to its circle or square.
fn trim<S: Isa>(job: &Job, shapes: &Shapes, sample: usize, blocks: &mut [Block]) {
    kernel!(S, {
        for block in blocks {
            let (shape, centre) = (block.shape(), shapes.offset::<S>(block.shape(), block.at));
            let offset @ [x, y] =
                unrolled!(2, |axis| centre[axis] + SAMPLE_OFFSETS[sample][axis] as f32 / 256.0);
            let radius = f32::from_bits(shapes.records[1][shape]) / 2.0;
            let inside = match (job.command.kind, job.pipeline.raster.point_sprite) {
                (Kind::Lines, _) => {
                    shapes.distances[1].at(shape, offset).ge(0.0)
                        & shapes.distances[2].at(shape, offset).gt(0.0)
                }
                (_, Some(_)) => x.ge(-radius) & x.lt(radius) & y.ge(-radius) & y.lt(radius),
                (_, None) => (x * x + y * y).le(F32::splat(radius * radius)),
            };
            block.mask &= inside.bits();
        }
    })
}
