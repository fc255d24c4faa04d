//! The values that fragments start with. Varyings are read from the vertices themselves and blended
//! by weights, so set-up costs the same however many there are.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::Format;
use ferrogl_ir::Varying;
use ferrogl_sampler::{Color, Colors, Filtered, Narrow};
use ferrogl_simd::{F32, I16, I32, Isa, LANES, Lanes, Mask, kernel, unrolled};

use super::fragments::Fragments;
use crate::geometry::Kind;
use crate::pipeline::Weighting;
use crate::raster::{Block, Job, SAMPLE_OFFSETS, Shapes, Weigher, pixel_x, pixel_y};
use crate::state::PixelRect;

pub type Weights = [Register; 2];

/// One row of the varyings of the shapes' corners.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    words: &'a [u32],
    corners: &'a [Lanes<u32>; 3],
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn new(job: &Job<'a>, corners: &'a [Lanes<u32>; 3], row: usize) -> Self {
        Self { words: &bytemuck::cast_slice(&job.batch.scene.varyings)[row * LANES..], corners }
    }

    #[inline(always)]
    fn word(self, corner: usize, shape: usize) -> u32 {
        self.words[self.corners[corner][shape] as usize]
    }

    #[inline(always)]
    fn is_flat(self, shape: usize) -> bool {
        self.word(0, shape) == self.word(1, shape) && self.word(0, shape) == self.word(2, shape)
    }

    #[inline(always)]
    fn corner<S: Isa>(self, corner: usize, shape: usize) -> I32<S> {
        I32::splat(self.word(corner, shape) as i32)
    }

    /// With a lane for each shape.
    #[inline(always)]
    pub fn all_corners<S: Isa>(self) -> [I32<S>; 3] {
        unrolled!(3, |i| I32::gather(self.words, I32::load(&self.corners[i])))
    }

    /// For a row of `Narrow` colours: the first corner's, and the way from it to the others'.
    #[inline(always)]
    pub fn spans<S: Isa>(self, shape: usize) -> [I16<S>; 3] {
        let [a, b, c] = unrolled!(3, |i| self.corner::<S>(i, shape).as_i16());
        [a, b - a, c - a]
    }

    /// The same, with a lane for each shape.
    #[inline(always)]
    pub fn all_spans<S: Isa>(self) -> [Lanes<i32>; 3] {
        let corners = self.all_corners::<S>();
        let [a, b, c] = unrolled!(3, |i| corners[i].as_i16());
        unrolled!(3, |i| [a, b - a, c - a][i].as_i32().lanes())
    }

    #[inline(always)]
    pub fn corners<S: Isa>(self, shape: usize) -> [F32<S>; 3] {
        unrolled!(3, |i| self.corner(i, shape).as_f32())
    }

    #[inline(always)]
    pub fn at<S: Isa>(self, shape: usize, weights: [F32<S>; 2]) -> F32<S> {
        between(self.corners(shape), weights)
    }
}

#[inline(always)]
pub fn between<S: Isa>([a, b, c]: [F32<S>; 3], [second, third]: [F32<S>; 2]) -> F32<S> {
    a + ((b - a) * second + (c - a) * third)
}

#[inline(always)]
pub fn load_weights<S: Isa>(weights: &Weights, group: usize) -> [F32<S>; 2] {
    unrolled!(2, |i| F32::load(&weights[i][group]))
}

pub fn weights<S: Isa>(fragments: &Fragments, weights: &mut Weights) {
    kernel!(S, {
        // A copy, which the compiler knows that the stores leave alone.
        let fragments = *fragments;
        if let Some(weigher) = fragments.only_shape().map(|shape| fragments.shapes.weigher(shape)) {
            for (group, block) in fragments.each() {
                store_weights(weigher, fragments.pixels::<S>(group, block), weights, group);
            }
            return;
        }
        for (group, block) in fragments.each() {
            let weigher = fragments.shapes.dividing_weigher(block.shape());
            store_weights(weigher, fragments.pixels::<S>(group, block), weights, group);
        }
    })
}

pub fn other_weights<S: Isa>(fragments: &Fragments, weighting: Weighting, weights: &mut Weights) {
    kernel!(S, {
        let (job, shapes) = (fragments.job, fragments.shapes);
        for (group, block) in fragments.each() {
            let (shape, centre) = (block.shape(), fragments.pixels::<S>(group, block));
            let pixels = if weighting.centroid { centroid(fragments, group, centre) } else { centre };
            if !weighting.linear {
                store_weights(shapes.weigher(shape), pixels, weights, group);
                continue;
            }
            let offset = shapes.offset_of(shape, pixels);
            unrolled!(2, |i| {
                let corner = if i + 1 < job.command.kind.corners() { i + 1 } else { 0 };
                let w = job.batch.scene.position(shapes.records[corner][shape]).q.recip();
                (shapes.weights[i].change(shape, offset) * w).store(&mut weights[i][group]);
            });
        }
    })
}

/// Moves each multisampled pixel that is not wholly covered to a live sample.
#[inline(always)]
fn centroid<S: Isa>(fragments: &Fragments, group: usize, centre: [F32<S>; 2]) -> [F32<S>; 2] {
    let (lists, start) = fragments.samples;
    let masks = unrolled!(4, |sample| (lists[sample].0[start + group] >> 16) as u16);
    let (whole, mut offset) = (masks[0] & masks[1] & masks[2] & masks[3], centre);
    for (mask, sample) in masks.into_iter().zip(SAMPLE_OFFSETS) {
        let moved = Mask::from_bits(mask & !whole);
        offset = unrolled!(2, |i| moved.select(centre[i] + sample[i] as f32 / 256.0, offset[i]));
    }
    offset
}

#[inline(always)]
fn store_weights<S: Isa>(weigher: Weigher, pixels: [F32<S>; 2], weights: &mut Weights, group: usize) {
    let values = weigher.at(pixels);
    unrolled!(2, |i| values[i].store(&mut weights[i][group]));
}

/// Fills a register from each row. A shape's corners are looked up once for all rows or all groups.
/// `COLORS` come from the side that faces the viewer, and are clamped.
pub fn rows<S: Isa, const COLORS: bool>(
    fragments: &Fragments,
    rows: &[(u8, u16)],
    weights: &Weights,
    registers: &mut [Register],
) {
    kernel!(S, {
        let (job, shapes, layout) = (fragments.job, fragments.shapes, &fragments.job.pipeline.layout);
        let (corners, count) = if COLORS {
            (&shapes.color_corners, layout.rows - layout.back)
        } else {
            (&shapes.corners, layout.rows)
        };
        let state = &job.pipeline.vertex.state;
        let least = if state.unclamped_colors { f32::MIN } else { 0.0 };
        let most = if state.index_mode || state.unclamped_colors { f32::MAX } else { 1.0 };
        let words: &[f32] = bytemuck::cast_slice(&job.batch.scene.varyings);
        let length = (count * LANES).saturating_sub(LANES - 1);
        if let Some(shape) = fragments.only_shape() {
            let vertices = unrolled!(3, |i| &words[corners[i][shape] as usize..][..length]);
            for &(row, register) in rows {
                let values = unrolled!(3, |i| F32::<S>::splat(vertices[i][usize::from(row) * LANES]));
                for (group, into) in fragments.groups().zip(&mut registers[usize::from(register)]) {
                    let value = between(values, load_weights(weights, group));
                    if COLORS { value.clamp(least, most) } else { value }.store(into);
                }
            }
            return;
        }
        for (group, block) in fragments.each() {
            let vertices = unrolled!(3, |i| &words[corners[i][block.shape()] as usize..][..length]);
            let weights = load_weights::<S>(weights, group);
            for &(row, register) in rows {
                let [a, b, c] = unrolled!(3, |i| F32::splat(vertices[i][usize::from(row) * LANES]));
                // Subtracting the scalars would take two more broadcasts.
                let value = between([a.opaque(), b, c], weights);
                if COLORS { value.clamp(least, most) } else { value }
                    .store(&mut registers[usize::from(register)][group]);
            }
        }
    })
}

/// The same for shapes with one corner.
pub fn copy_rows<S: Isa>(fragments: &Fragments, rows: &[(u8, u16)], registers: &mut [Register]) {
    kernel!(S, {
        let fragments = *fragments;
        for &(row, register) in rows {
            let row = Row::new(fragments.job, &fragments.shapes.corners, row.into());
            for ((_, block), into) in fragments.each().zip(&mut registers[usize::from(register)]) {
                row.corner::<S>(0, block.shape()).store(into);
            }
        }
    })
}

/// One component of a varying, whatever the shade model.
pub fn component<S: Isa>(
    fragments: &Fragments,
    varying: Varying,
    index: usize,
    weights: &Weights,
    into: &mut Register,
) {
    kernel!(S, {
        if let Varying::TexCoord(unit) = varying
            && is_sprite_coordinate(fragments.job, unit.into())
        {
            return point_coord::<S>(fragments, index, into);
        }
        let pipeline = fragments.job.pipeline;
        let (first, back) = (pipeline.layout.row(varying) + index, back_rows(fragments.job, varying));
        let sides =
            unrolled!(2, |side| Row::new(fragments.job, &fragments.shapes.corners, first + side * back));
        let keep =
            if varying == Varying::FogCoord && pipeline.vertex.fog_is_absolute() { i32::MAX } else { !0 };
        for (group, block) in fragments.each() {
            let row = sides[usize::from(fragments.shapes.back_facing >> block.shape() & 1)];
            (row.at::<S>(block.shape(), load_weights(weights, group)).as_i32() & keep)
                .store(&mut into[group]);
        }
    })
}

/// Copies a component from the provoking vertices, which clipping never touches.
pub fn flat<S: Isa>(fragments: &Fragments, varying: Varying, index: usize, into: &mut Register) {
    kernel!(S, {
        let (job, provoking) = (fragments.job, &fragments.shapes.provoking);
        let words: &[u32] =
            bytemuck::cast_slice(&job.batch.scene.varyings[job.pipeline.layout.row(varying) + index..]);
        for (group, block) in fragments.each() {
            let side = usize::from(fragments.shapes.back_facing >> block.shape() & 1)
                * back_rows(job, varying)
                * LANES;
            I32::<S>::splat(words[provoking[block.shape()] as usize + side] as i32).store(&mut into[group]);
        }
    })
}

/// From a varying's rows to those that back faces take.
#[inline(always)]
fn back_rows(job: &Job, varying: Varying) -> usize {
    if matches!(varying, Varying::Color | Varying::SecondaryColor) { job.pipeline.layout.back } else { 0 }
}

#[inline(always)]
pub fn is_sprite_coordinate(job: &Job, unit: usize) -> bool {
    job.command.kind == Kind::Points
        && job.pipeline.raster.point_sprite.is_some_and(|sprite| sprite.replace >> unit & 1 != 0)
}

/// A component of the position within a point sprite.
pub fn point_coord<S: Isa>(fragments: &Fragments, index: usize, into: &mut Register) {
    kernel!(S, {
        let fragments @ Fragments { job, shapes, .. } = *fragments;
        if index > 1 || job.command.kind != Kind::Points {
            return fragments.groups().for_each(|group| into[group] = Lanes([(index / 3) as f32; LANES]));
        }
        let upwards = job.pipeline.raster.point_sprite.is_some_and(|sprite| sprite.origin_is_lower_left);
        let sizes = F32::<S>::load(bytemuck::cast_ref(&shapes.records[1].0));
        let sizes = if index == 0 || upwards { sizes } else { -sizes }.lanes();
        for (group, block) in fragments.each() {
            let [x, y] = fragments.offset::<S>(group, block);
            (if index == 0 { x } else { y } / sizes[block.shape()] + 0.5).store(&mut into[group]);
        }
    })
}

#[inline(always)]
pub fn primary_color<S: Isa, C: Color<S>>(fragments: &Fragments, weights: &Weights, into: &mut Colors) {
    match fragments.job.color_rectangle() {
        Some(rectangle) => rectangle_colors::<S, C>(fragments, rectangle, into),
        None => color::<S, C>(fragments, Varying::Color, weights, into),
    }
}

/// Whether the blocks' shapes each have one `Narrow` colour of each kind, at all of their corners.
#[inline(always)]
pub fn has_flat_colors(job: &Job, shapes: &Shapes, blocks: &[Block]) -> bool {
    let (layout, Some((first, last))) = (&job.pipeline.layout, blocks.first().zip(blocks.last())) else {
        return false;
    };
    let rows = 0..if layout.back == 0 { layout.narrow_rows } else { layout.back };
    let is_flat = |row| {
        let row = Row::new(job, &shapes.color_corners, row);
        (first.shape()..last.shape() + 1).all(|shape| row.is_flat(shape))
    };
    // Looking at each shape costs as much as interpolating a block.
    let is_worth_looking = blocks.len() >= 4 * (last.shape() + 1 - first.shape());
    layout.needs.narrow_colors
        && (job.command.kind.corners() == 1
            || job.command.traits.one_color
            || job.pipeline.raster.flat_shading
            || (is_worth_looking && rows.into_iter().all(is_flat)))
}

/// The layout's colours must have the precision of `C`.
pub fn color<S: Isa, C: Color<S>>(
    fragments: &Fragments,
    varying: Varying,
    weights: &Weights,
    into: &mut Colors,
) {
    let first = fragments.job.pipeline.layout.row(varying);
    if !C::NARROW {
        return rows::<S, true>(fragments, &unrolled!(4, |i| ((first + i) as u8, i as u16)), weights, into);
    }
    kernel!(S, {
        let rows = unrolled!(2, |i| Row::new(fragments.job, &fragments.shapes.color_corners, first + i));
        if fragments.flat_colors {
            for (group, block) in fragments.each() {
                flat_color::<S>(rows, block.shape()).store(into, group);
            }
            return;
        }
        smooth_colors::<S>(fragments.job, rows, fragments.blocks, weights, into);
    })
}

pub fn smooth_colors<S: Isa>(
    job: &Job,
    rows: [Row; 2],
    blocks: &[Block],
    weights: &Weights,
    into: &mut Colors,
) {
    kernel!(S, {
        // A line reaches past its ends, and its colour stays that of the end.
        let least = F32::splat(if job.command.kind == Kind::Lines { 0.0 } else { -1.0 });
        macro_rules! each {
            (|$block:pat_param| $spans:expr) => {
                for (group, $block) in (0..GROUPS).zip(blocks) {
                    let weights = load_weights::<S>(weights, group);
                    let (weights, spans) =
                        (narrow_weights(unrolled!(2, |i| weights[i].max(least) * WHOLE_WEIGHT)), $spans);
                    Narrow(unrolled!(2, |i| along(spans[i], weights))).clamp().store(into, group);
                }
            };
        }
        match blocks {
            [first, .., last] if first.shape() == last.shape() => {
                let spans = unrolled!(2, |i| rows[i].spans::<S>(first.shape()));
                each!(|_| spans)
            }
            _ => each!(|block| unrolled!(2, |i| rows[i].spans::<S>(block.shape()))),
        }
    })
}

#[inline(always)]
pub fn flat_color<S: Isa>(rows: [Row; 2], shape: usize) -> Narrow<S> {
    Narrow(unrolled!(2, |i| rows[i].corner::<S>(0, shape).as_i16()))
}

/// What the weights of `along` count in.
pub const WHOLE_WEIGHT: f32 = 32768.0;

#[inline(always)]
pub fn narrow_weights<S: Isa>(scaled: [F32<S>; 2]) -> [I16<S>; 2] {
    unrolled!(2, |i| I16::spread_saturated(scaled[i].round_to_int()))
}

/// A word of a colour, from `Row::spans`. It is yet to be clamped.
#[inline(always)]
pub fn along<S: Isa>([first, to_second, to_third]: [I16<S>; 3], weights: [I16<S>; 2]) -> I16<S> {
    first.saturating_add(to_second.mul_fraction(weights[0])).saturating_add(to_third.mul_fraction(weights[1]))
}

/// Which of a zoomed rectangle's pixels covers each fragment.
#[inline(always)]
fn source_pixels<S: Isa>(job: &Job, rectangle: &PixelRect, block: Block) -> I32<S> {
    let window = [pixel_x::<S>(block.at) + job.rect.left, pixel_y::<S>(block.at) + job.rect.bottom];
    let [x, y] = unrolled!(2, |axis| {
        let steps = (window[axis].to_f32() + 0.5 - rectangle.origin[axis]) / rectangle.zoom[axis];
        // A pixel's left and bottom sides are inside, whichever way the rectangle runs.
        let index = if rectangle.zoom[axis] < 0.0 { -(-steps).floor() - 1.0 } else { steps };
        index
            .clamp(0.0, [rectangle.pixels.width(), rectangle.pixels.height()][axis] as f32 - 1.0)
            .truncate_to_int()
    });
    y * rectangle.pixels.stride() as i32 + x
}

fn rectangle_colors<S: Isa, C: Color<S>>(fragments: &Fragments, rectangle: &PixelRect, into: &mut Colors) {
    kernel!(S, {
        let pixels = &*rectangle.pixels;
        for (group, block) in fragments.each() {
            let index = source_pixels::<S>(fragments.job, rectangle, block);
            let color = if pixels.format() == Format::RgbaF32 {
                let channels = I32::gather_records(pixels.data(), index, 4);
                C::from_floats(unrolled!(4, |i| channels[i].as_f32()))
            } else {
                C::unpack(I32::gather::<u32>(pixels.data(), index))
            };
            color.store(into, group);
        }
    })
}

pub fn rectangle_depths<S: Isa>(fragments: &Fragments, rectangle: &PixelRect, into: &mut Register) {
    kernel!(S, {
        for (group, block) in fragments.each() {
            let index = source_pixels::<S>(fragments.job, rectangle, block);
            let stored = I32::gather::<u32>(rectangle.pixels.data(), index);
            let is_float = rectangle.pixels.format() == Format::DepthF32;
            if is_float { stored.as_f32() * ferrogl_image::DEPTH_MAX } else { stored.to_f32() }
                .store(&mut into[group]);
        }
    })
}
