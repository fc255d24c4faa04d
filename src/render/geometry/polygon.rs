//! Primitives that are made one at a time: clipped ones, stippled lines, and polygons drawn as lines or points.

use ferrogl_simd::{F32, Isa, kernel};

use super::builder::Builder;
use super::clip::{Clipper, Corner, MAX_CORNERS};
use super::scene::record;
use super::survivors::Survivors;
use super::topology::flag;
use crate::arena::Arena;
use crate::pipeline::Position;
use crate::scratch::Zeroed;
use crate::state::PolygonMode;

/// Primitives waiting to be binned sixteen at a time.
#[derive(Default)]
pub struct Staged {
    pub records: Arena<record::Record>,
    pub modes: Vec<PolygonMode>,
    pub survivors: Zeroed<Survivors>,
}

impl Staged {
    #[inline(always)]
    fn push(&mut self, mode: PolygonMode, record: record::Record) {
        self.records.push(record);
        self.modes.push(mode);
    }

    #[inline(always)]
    pub fn line(&mut self, builder: &mut Builder, [from, to]: [u32; 2], provoking: u32) {
        self.push(PolygonMode::Line, [from, to, builder.stipple_counter.to_bits(), provoking]);
        if builder.pipeline.captures {
            builder.stipple_counter = 1.0;
        } else if let Some(stipple) = builder.pipeline.raster.line_stipple {
            let ends = [from, to].map(|end| builder.scene.position(end).subpixels());
            let length = match builder.pipeline.exact_lines() {
                true => {
                    libm::hypotf((ends[1][0] - ends[0][0]) as f32, (ends[1][1] - ends[0][1]) as f32) / 256.0
                }
                false => {
                    let pixels =
                        |axis: usize| ((ends[1][axis] + 127) >> 8).abs_diff((ends[0][axis] + 127) >> 8);
                    pixels(0).max(pixels(1)) as f32
                }
            };
            builder.stipple_counter =
                libm::fmodf(builder.stipple_counter + length, 16.0 * f32::from(stipple.factor));
        }
    }

    #[inline(always)]
    pub fn whole_triangle<S: Isa>(
        &mut self,
        builder: &mut Builder,
        vertices: [u32; 4],
        flags: i32,
        back: bool,
    ) {
        let polygon = [0, 1, 2].map(|side| (vertices[usize::from(side)], Some(side)));
        self.polygon::<S>(builder, &polygon, vertices, flags, back);
    }

    pub fn clipped_triangle<S: Isa>(
        &mut self,
        builder: &mut Builder,
        clipper: &Clipper,
        vertices: [u32; 4],
        flags: i32,
        planes: i32,
    ) {
        let (mut corners, [a, b, c, _]) = ([(0, None); MAX_CORNERS], vertices);
        if let Some(polygon) = clipper.triangle(builder, [a, b, c], planes, &mut corners) {
            let area = slopes(builder, polygon)[2];
            let back = if builder.pipeline.raster.front_is_clockwise { area > 0.0 } else { area < 0.0 };
            self.polygon::<S>(builder, polygon, vertices, flags, back);
        }
    }

    /// `polygon` is what is left of the triangle with the corners and provoking vertex in `vertices`.
    #[inline(always)]
    fn polygon<S: Isa>(
        &mut self,
        builder: &mut Builder,
        polygon: &[Corner],
        vertices: [u32; 4],
        flags: i32,
        back: bool,
    ) {
        let (raster, layout) = (&builder.pipeline.raster, &builder.pipeline.layout);
        let Some(mode) = raster.polygon_mode[usize::from(back)] else { return };
        let provoking = vertices[3] | if back { record::BACK_FACING } else { 0 };
        let mut sides = flags & flag::SIDES;
        if mode != PolygonMode::Fill && flags & flag::OBEYS_EDGE_FLAGS != 0 {
            for (side, &vertex) in vertices[..3].iter().enumerate() {
                sides &= !(i32::from(builder.varying(vertex, layout.edge_flag) << 1 == 0) << side);
            }
        }
        let is_boundary = |corner: Corner| corner.1.is_none_or(|side| sides >> side & 1 != 0);
        if mode == PolygonMode::Fill {
            let last = polygon.len() - 1;
            for index in 1..last {
                let [a, b, c] = [polygon[0], polygon[index], polygon[index + 1]];
                let sides =
                    [index == 1 && is_boundary(a), is_boundary(b), index + 1 == last && is_boundary(c)];
                let sides = sides.iter().rev().fold(0, |bits, &side| bits << 1 | u32::from(side));
                self.push(mode, [a.0, b.0, c.0, provoking | sides << record::SIDES_SHIFT]);
            }
            return;
        }

        let mut moved;
        let mut placed = polygon;
        if raster.polygon_offset.enabled[mode as usize] {
            moved = [(0, None); MAX_CORNERS];
            placed = offset_copy::<S>(builder, polygon, &mut moved);
        }
        for (index, &corner) in placed.iter().enumerate().filter(|&(_, &corner)| is_boundary(corner)) {
            if mode == PolygonMode::Line {
                let next = placed.get(index + 1).unwrap_or(&placed[0]);
                self.line(builder, [corner.0, next.0], provoking);
            } else if vertices[..3].contains(&polygon[index].0) {
                self.push(mode, [corner.0, 0, 0, provoking]);
            }
        }
    }
}

/// The polygon's normal in window coordinates: its z is twice the signed area.
fn slopes(builder: &Builder, polygon: &[Corner]) -> [f64; 3] {
    let point = |corner: &Corner| {
        let position = builder.scene.position(corner.0);
        let [x, y] = position.subpixels().map(|value| f64::from(value) / 256.0);
        glam::DVec3::new(x, y, position.z.into())
    };
    let first = point(&polygon[0]);
    let fan = polygon[1..].windows(2).map(|pair| (point(&pair[0]) - first).cross(point(&pair[1]) - first));
    fan.sum::<glam::DVec3>().to_array()
}

/// Copies the corners with the polygon offset added: other polygons may share them.
fn offset_copy<'c, S: Isa>(
    builder: &mut Builder,
    polygon: &[Corner],
    copy: &'c mut [Corner; MAX_CORNERS],
) -> &'c [Corner] {
    let [x, y, area] = slopes(builder, polygon);
    let slope = if area == 0.0 { 0.0 } else { (x.abs().max(y.abs()) / area.abs()) as f32 };
    let depth = polygon.iter().fold(0.0, |depth, corner| builder.scene.position(corner.0).z.max(depth));
    let pipeline = builder.pipeline;
    let offset = kernel!(S, { pipeline.depth_offset::<S>(F32::splat(slope), F32::splat(depth)).lanes()[0] });
    for (copy, &(vertex, side)) in copy.iter_mut().zip(polygon) {
        let mut position: Position = builder.scene.position(vertex);
        position.z += offset;
        *copy = (builder.add_between(position, [vertex; 3], [[0.0; 2]; 2]), side);
    }
    &copy[..polygon.len()]
}
