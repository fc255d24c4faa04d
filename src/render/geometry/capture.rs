//! The geometry stage's results for their own sake: the raster position, selection and feedback.

use ferrogl_base::pool::thread_count;
use ferrogl_image::DEPTH_MAX;
use ferrogl_ir::{Attribute, Varying};
use ferrogl_simd::{FloatMode, LANES, Lanes, Level, dispatch, for_each_item, unrolled};
use glam::{Mat4, Vec4};

use super::assemble::PIECE;
use super::bins::{Binner, Grid};
use super::builder::Builder;
use super::scene::record::{self, Record};
use super::scene::{Command, Kind, Scene, first_row};
use super::span::{Span, primitive_count, spans};
use super::steps;
use super::steps::Work;
use crate::pipeline::{Pipeline, Setup, outcode};
use crate::state::{Clipped, Current, Draw, FedVertex, Feedback, Mode, Vertex};

/// A raster position this little outside the view volume is taken to be on its edge: rounding must not
/// make a label at the border of an orthographic view vanish.
const EDGE_TOLERANCE: f32 = 8.0 * f32::EPSILON;

const NO_DEPTHS: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

#[derive(Default)]
pub struct Capture {
    scene: Scene,
}

impl Capture {
    pub fn raster_position(
        &mut self,
        level: Level,
        setup: Setup,
        modelview: &Mat4,
        current: &Current,
        clip_sides: bool,
    ) -> Result<Vertex, Clipped> {
        let (_mode, pipeline) = (FloatMode::ensure_quiet(), &**setup.pipeline);
        let draw = Draw {
            modelview,
            current,
            buffers: &[],
            arrays: &[],
            indices: None,
            runs: &[],
            instances: 1,
            bounds: None,
        };
        self.scene.clear();
        steps::with_scratch(Grid::ONE_TILE, |binner, work| {
            let mut builder =
                Builder::new(&mut self.scene, (0, setup.pipeline), (0, setup.resources()), binner);
            dispatch!(level, steps::single_vertex as fn(&Draw, &mut Builder, &mut Work))(
                &draw,
                &mut builder,
                work,
            );
        });
        let clip = vector(&self.scene, pipeline, 0, pipeline.layout.clip_position);
        if !(clip.w > 0.0 && clip.is_finite()) {
            return Err(Clipped::Near);
        }
        let planes =
            [[Clipped::Left, Clipped::Right], [Clipped::Bottom, Clipped::Top], [Clipped::Near, Clipped::Far]];
        for (axis, planes) in planes.into_iter().enumerate() {
            let clips = if axis < 2 { clip_sides } else { !pipeline.vertex.state.depth_clamp };
            let least = if axis < 2 { -1.0 } else { pipeline.vertex.projection.near };
            if clips
                && !(clip.w * (least - EDGE_TOLERANCE)..=clip.w * (1.0 + EDGE_TOLERANCE))
                    .contains(&clip[axis])
            {
                return Err(planes[usize::from(clip[axis] > 0.0)]);
            }
        }
        let user_planes = self.scene.position(0).outcode() >> outcode::FIRST_USER_PLANE;
        if user_planes != 0 {
            return Err(Clipped::User(user_planes.trailing_zeros() as u8));
        }
        let mut vertex = first_vertex(&self.scene, pipeline, current);
        let [near, far] = pipeline.vertex.projection.depth_range;
        vertex.window.z = vertex.window.z.max(near).min(far);
        Ok(vertex)
    }
}

/// The least and greatest window depth of what survives clipping and culling.
pub fn select(level: Level, setup: Setup, draw: &Draw) -> Option<[f32; 2]> {
    let widen = |[near, far]: [f32; 2], [low, high]: [f32; 2]| {
        [if low < near { low } else { near }, if high > far { high } else { far }]
    };
    let mut all = NO_DEPTHS;
    let depths = |binner: &Binner, _: &Scene| binner.depth_range();
    for_each_span(level, setup, draw, depths, |depths| all = widen(all, depths));
    let _mode = FloatMode::ensure_quiet();
    (all[0] <= all[1]).then(|| all.map(|depth| (depth / DEPTH_MAX).clamp(0.0, 1.0)))
}

/// Any thread may `encode` a primitive. `sink` gets the results in order.
pub fn feed_back(
    level: Level,
    setup: Setup,
    draw: &Draw,
    encode: impl Fn(Feedback, &mut Vec<f32>) + Sync,
    mut sink: impl FnMut(&[f32]),
) {
    let pipeline = &**setup.pipeline;
    let visit = |values: &mut Vec<f32>, scene: &Scene, kind: Kind, record: &Record| {
        let primitive = match kind {
            Kind::Triangles => Feedback::Triangle(unrolled!(3, |i| fed_vertex(scene, pipeline, record, i))),
            Kind::Lines => Feedback::Line {
                ends: unrolled!(2, |i| fed_vertex(scene, pipeline, record, i)),
                resets_stipple: record[2] == 0,
            },
            _ => Feedback::Point([fed_vertex(scene, pipeline, record, 0)]),
        };
        encode(primitive, values);
    };
    let values = |binner: &Binner, scene: &Scene| {
        let (mut values, mut entries) =
            (Vec::with_capacity(32 * binner.lists[0].len() + 64), &binner.lists[0][..]);
        for &Command { end, kind, .. } in &scene.commands {
            let own = entries.split_off(..entries.partition_point(|&entry| entry < end)).unwrap_or_default();
            own.iter().for_each(|&entry| visit(&mut values, scene, kind, &scene.primitives[entry as usize]));
        }
        values
    };
    for_each_span(level, setup, draw, values, |values| sink(&values));
}

/// `read` makes a result of each span's primitives, and `take` gets those in order.
fn for_each_span<T: Send>(
    level: Level,
    setup: Setup,
    draw: &Draw,
    read: impl Fn(&Binner, &Scene) -> T + Sync,
    mut take: impl FnMut(T),
) {
    let (_mode, pipeline) = (FloatMode::ensure_quiet(), &**setup.pipeline);
    let run = |span: Span, stipple_counter: f32| {
        steps::with_scratch(Grid::ONE_TILE, |binner, work| {
            let mut scene = work.spare.take().unwrap_or_default();
            binner.depths = NO_DEPTHS.map(|depth| Lanes([depth; LANES]));
            scene.clear();
            let mut builder = Builder::new(&mut scene, (0, setup.pipeline), (0, setup.resources()), binner);
            builder.stipple_counter = stipple_counter;
            dispatch!(level, steps::draw as fn(&Draw, Span, &mut Builder, &mut Work))(
                draw,
                span,
                &mut builder,
                work,
            );
            let (stipple_counter, result) = (builder.stipple_counter, read(binner, &scene));
            binner.seal(&mut scene.bins);
            work.spare = Some(scene);
            (result, stipple_counter)
        })
    };
    let size = u64::from(PIECE / 2).div_ceil(pipeline.vertex.amplification()).next_multiple_of(2);
    let joins_lines = || {
        pipeline.layout.needs.edge_flag
            || draw
                .runs
                .iter()
                .any(|run| matches!(run.mode, Mode::LineStrip | Mode::LineLoop | Mode::LineStripAdjacency))
    };
    let (mut spans, mut counter) = (spans(draw, size), 0.0);
    if primitive_count(draw) <= size || pipeline.counts_stipple() && joins_lines() {
        return spans.for_each(|span| {
            let result;
            (result, counter) = run(span, counter);
            take(result);
        });
    }
    loop {
        let mut round: Vec<_> = spans.by_ref().take(8 * thread_count()).map(|span| (span, None)).collect();
        if round.is_empty() {
            return;
        }
        for_each_item(&mut round, None, |(span, result)| *result = Some(run(*span, 0.0).0));
        round.into_iter().filter_map(|(_, result)| result).for_each(&mut take);
    }
}

#[inline(always)]
fn vector(scene: &Scene, pipeline: &Pipeline, vertex: u32, row: usize) -> Vec4 {
    let rows = &scene.varyings[first_row(0, &pipeline.layout, vertex) + row..][..4];
    Vec4::from_array(unrolled!(4, |i| f32::from_bits(rows[i][vertex as usize % LANES])))
}

#[inline(always)]
fn window(scene: &Scene, pipeline: &Pipeline, vertex: u32) -> Vec4 {
    let clip = vector(scene, pipeline, vertex, pipeline.layout.clip_position);
    pipeline.vertex.projection.to_window(clip.as_dvec4()).extend(clip.w)
}

#[inline(always)]
fn fed_vertex(scene: &Scene, pipeline: &Pipeline, record: &Record, corner: usize) -> FedVertex {
    let (layout, vertex) = (&pipeline.layout, record[corner]);
    let side = if record[3] & record::BACK_FACING != 0 { layout.back } else { 0 };
    let colors = if pipeline.raster.flat_shading { record[3] & record::VERTEX } else { vertex };
    FedVertex {
        window: window(scene, pipeline, vertex),
        color: vector(scene, pipeline, colors, layout.row(Varying::Color) + side),
        tex_coord: vector(scene, pipeline, vertex, layout.row(Varying::TexCoord(0))),
    }
}

fn first_vertex(scene: &Scene, pipeline: &Pipeline, current: &Current) -> Vertex {
    let layout = &pipeline.layout;
    let vector = |varying| vector(scene, pipeline, 0, layout.row(varying));
    Vertex {
        window: window(scene, pipeline, 0),
        distance: f32::from_bits(scene.varying(0, layout, 0, layout.row(Varying::FogCoord))),
        color: vector(Varying::Color),
        secondary_color: vector(Varying::SecondaryColor),
        tex_coords: std::array::from_fn(|unit| match Varying::TexCoord(unit as u8) {
            varying if layout.has(varying) => vector(varying),
            _ => current[Attribute::tex_coord(unit).index()].into(),
        }),
    }
}
