//! Set-up: the shapes of triangles, lines, points and rectangles.

use ferrogl_simd::{F32, I32, Isa, Mask, Select, kernel, unrolled};

use super::job::Job;
use super::shapes::Shapes;
use crate::geometry::{Kind, doubled_area, pixel_range, record};
use crate::state::PolygonMode;

/// Returns the primitives that may touch the tile.
#[inline(always)]
pub fn set_up<S: Isa>(job: &Job, entries: I32<S>, shapes: &mut Shapes) -> u16 {
    let records = I32::gather_records(bytemuck::cast_slice(&job.batch.scene.primitives), entries, 4);
    unrolled!(4, |i| records[i].store(&mut shapes.records[i]));
    match job.command.kind {
        Kind::Triangles => triangles::<S>(job, shapes),
        Kind::Lines => lines::<S>(job, shapes),
        _ => rectangles::<S>(job, shapes),
    }
}

fn triangles<S: Isa>(job: &Job, shapes: &mut Shapes) -> u16 {
    kernel!(S, {
        let (pipeline, raster) = (job.pipeline, &*job.pipeline.raster);
        let corners @ [a, b, c] = unrolled!(3, |i| shapes.corner::<S>(job, i));
        let reach = pipeline.polygon_reach();
        let bounds = unrolled!(2, |axis| {
            let (a, b, c) = (a.at[axis], b.at[axis], c.at[axis]);
            pixel_range(a.min(b).min(c) - reach, a.max(b).max(c) + reach)
        });
        let [to_b, to_c] = unrolled!(2, |i| unrolled!(2, |axis| corners[i + 1].at[axis] - a.at[axis]));
        let area = doubled_area(to_b, to_c);
        shapes.set_lengths(bounds);
        let (mut live, bounds) = shapes.set_bounds(job, pipeline.polygon_bounds, bounds);
        let (smooth, clockwise) = (raster.polygon_smooth && !pipeline.multisample, area.lt(0.0));
        let sides = I32::<S>::load(&shapes.records[3]) >> record::SIDES_SHIFT;
        unrolled!(3, |side| {
            let (from, to) = (corners[side].at, corners[(side + 1) % 3].at);
            let normal = [from[1] - to[1], to[0] - from[0]];
            let normal = unrolled!(2, |i| clockwise.select(-normal[i], normal[i]));
            let is_soft = (sides & i32::from(smooth) << side).ne(0);
            live = live & shapes.edges[side].set(job, normal, from, is_soft, bounds);
            if smooth {
                let (unit, offset) =
                    (unit_vector(normal), unrolled!(2, |i| (a.at[i] - from[i]).to_f32() / 256.0));
                let distance = unit[0] * offset[0] + unit[1] * offset[1];
                shapes.distances[side].set(is_soft.select(distance, F32::splat(1e9)), unit);
            }
        });

        let scale = F32::splat(256.0) / area;
        let weights = [[to_c[1], -to_c[0]], [-to_b[1], to_b[0]]];
        let slope = shapes
            .set_gradients(corners, unrolled!(2, |i| unrolled!(2, |axis| weights[i][axis].to_f32() * scale)));
        if raster.polygon_offset.enabled[PolygonMode::Fill as usize] {
            let steepest = slope[0].abs().max(slope[1].abs());
            shapes.z.set(a.z + pipeline.depth_offset(steepest, a.z.max(b.z).max(c.z)), slope);
        }
        shapes.set_corners::<S>(job, [0, 1, 2]);
        (live & area.ne(0.0)).bits()
    })
}

/// A line is the band between two edges, cut off by its bounding box (OpenGL 2.1, section 3.4).
fn lines<S: Isa>(job: &Job, shapes: &mut Shapes) -> u16 {
    kernel!(S, {
        let (pipeline, width) = (job.pipeline, job.pipeline.line_width());
        let [a, b] = unrolled!(2, |i| shapes.corner::<S>(job, i));
        let delta = unrolled!(2, |axis| b.at[axis] - a.at[axis]);
        let x_major = delta[0].abs().ge(delta[1].abs());
        let [from, to, along] = unrolled!(3, |i| major_first(x_major, [a.at, b.at, delta][i]));
        let (forwards, float_delta) = (along[0].gt(0), unrolled!(2, |axis| delta[axis].to_f32()));
        let square = float_delta[0] * float_delta[0] + float_delta[1] * float_delta[1];
        let (counter, zero) = (I32::<S>::load(&shapes.records[2]).as_f32(), F32::splat(0.0));

        let (half_width, reach) = (width * 128.0, pipeline.line_reach());
        let mut bounds =
            unrolled!(2, |i| pixel_range(from[i].min(to[i]) - reach, from[i].max(to[i]) + reach));
        shapes.set_lengths(bounds);
        let mut half_height = I32::splat(half_width as i32);
        if pipeline.exact_lines() {
            let (length, unit) = (square.sqrt(), unit_vector(delta));
            half_height = (length / along[0].abs().to_f32() * half_width).round_to_int();
            shapes.distances[0].set(zero, [-unit[1], unit[0]]);
            shapes.distances[1].set(zero, unit);
            shapes.distances[2].set(length / 256.0, [-unit[0], -unit[1]]);
            shapes.stipple.set(counter, unit);
        } else {
            let [first, after] = unrolled!(2, |i| first_diamond_ahead([from, to][i], forwards, width));
            bounds[0] = [forwards.select(first, after + 1), forwards.select(after - 1, first)];
            let step = forwards.select(F32::splat(1.0), F32::splat(-1.0));
            let from_first = ((from[0] - 128).to_f32() / 256.0 - first.to_f32()) * step;
            shapes.stipple.set(counter + from_first + 0.5, major_first(x_major, [step, zero]));
        }
        let [lows, highs] = unrolled!(2, |i| major_first(x_major, [bounds[0][i], bounds[1][i]]));
        let (mut live, bounds) =
            shapes.set_bounds(job, pipeline.bounds, unrolled!(2, |i| [lows[i], highs[i]]));

        let upwards = [forwards.select(-along[1], along[1]), along[0].abs()];
        let is_soft = Mask::splat(pipeline.raster.line_smooth && !pipeline.multisample);
        unrolled!(2, |side| {
            let (normal, shift) = [(upwards, -half_height), ([-upwards[0], -upwards[1]], half_height)][side];
            let through = major_first(x_major, [from[0], from[1] + shift]);
            live = live & shapes.edges[side].set(job, major_first(x_major, normal), through, is_soft, bounds);
        });
        shapes.edges[2] = bytemuck::Zeroable::zeroed();

        let progress = if width > 1.0 && !pipeline.exact_lines() {
            // Every pixel of a column repeats one fragment.
            major_first(x_major, [F32::splat(256.0) / along[0].to_f32(), zero])
        } else {
            unrolled!(2, |axis| float_delta[axis] * 256.0 / square)
        };
        shapes.set_gradients([a, b, a], [progress, [zero; 2]]);
        shapes.set_corners::<S>(job, [0, 1, 0]);
        (live & along[0].ne(0)).bits()
    })
}

/// Swaps x and y in lanes where y is the major axis; doing it again swaps them back.
#[inline(always)]
fn major_first<S: Isa, V: Select<S>>(x_major: Mask<S>, [x, y]: [V; 2]) -> [V; 2] {
    [x_major.select(x, y), x_major.select(y, x)]
}

/// The first pixel along the major axis whose diamond a line at this point has yet to leave.
#[inline(always)]
fn first_diamond_ahead<S: Isa>([major, minor]: [I32<S>; 2], forwards: Mask<S>, width: f32) -> I32<S> {
    // A wide line is its lowest row of pixels, repeated.
    let minor = minor - (width as i32 - 1) * 128;
    let off_centre = (major & 255) - 128;
    let in_diamond = (off_centre.abs() + ((minor & 255) - 128).abs()).lt(128);
    let has_left = !in_diamond & ((forwards & off_centre.gt(0)) | (!forwards & off_centre.le(0)));
    (major >> 8) + has_left.select(forwards.select(I32::splat(1), I32::splat(-1)), I32::splat(0))
}

/// Points, bitmaps and pixel rectangles.
fn rectangles<S: Isa>(job: &Job, shapes: &mut Shapes) -> u16 {
    kernel!(S, {
        let (pipeline, raster) = (job.pipeline, &*job.pipeline.raster);
        let centre = shapes.corner::<S>(job, 0);
        let [second, third] = unrolled!(2, |i| I32::<S>::load(&shapes.records[i + 1]));
        let bounds = unrolled!(2, |axis| {
            let (size, at) = (second.as_f32(), centre.at[axis]);
            if job.command.kind != Kind::Points {
                let corner = [job.rect.left, job.rect.bottom][axis];
                unrolled!(2, |i| (([second, third][i] >> (16 * axis as u32)) & 0xFFFF) - corner)
            } else if pipeline.multisample || raster.point_smooth || raster.point_sprite.is_some() {
                let is_sharp = raster.point_sprite.is_some() && !pipeline.multisample;
                let half = (size * 128.0).round_to_int() + if is_sharp { 0 } else { 128 };
                pixel_range(at - half, at + half)
            } else {
                let pixels = (size + 0.5).truncate_to_int().max(I32::splat(1));
                let first = (at - (pixels << 7) + 128) >> 8;
                [first, first + pixels - 1]
            }
        });
        let (live, _) = shapes.set_bounds(job, pipeline.bounds, bounds);
        shapes.set_gradients([centre; 3], [[F32::splat(0.0); 2]; 2]);
        shapes.set_corners::<S>(job, [0; 3]);
        live.bits()
    })
}

#[inline(always)]
fn unit_vector<S: Isa>(vector: [I32<S>; 2]) -> [F32<S>; 2] {
    let [x, y] = unrolled!(2, |axis| vector[axis].to_f32());
    let length = (x * x + y * y).sqrt();
    [x / length, y / length]
}
