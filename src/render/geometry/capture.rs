//! The geometry stage's results for their own sake: the raster position, selection and feedback.

use ferrogl_image::DEPTH_MAX;
use ferrogl_ir::{Attribute, Varying};
use ferrogl_simd::{FloatMode, Level, dispatch, unrolled};
use glam::{Mat4, Vec4};

use super::assemble::PIECE;
use super::bins::Grid;
use super::builder::Builder;
use super::scene::{Command, Kind, Scene, record};
use super::span::{Span, spans};
use super::steps;
use super::steps::Work;
use crate::pipeline::{Pipeline, Setup, outcode};
use crate::state::{Clipped, Current, Draw, Feedback, Vertex};

/// A raster position this little outside the view volume is taken to be on its edge: rounding must not
/// make a label at the border of an orthographic view vanish.
const EDGE_TOLERANCE: f32 = 8.0 * f32::EPSILON;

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
        let clip = self.vector(pipeline, 0, pipeline.layout.clip_position);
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
        let mut vertex = self.vertex(pipeline, current, 0, 0, false);
        let [near, far] = pipeline.vertex.projection.depth_range;
        vertex.window.z = vertex.window.z.max(near).min(far);
        Ok(vertex)
    }

    pub fn select(&mut self, level: Level, setup: Setup, draw: &Draw) -> Option<[f32; 2]> {
        let _mode = FloatMode::ensure_quiet();
        let (mut nearest, mut farthest) = (f32::INFINITY, f32::NEG_INFINITY);
        self.for_each_primitive(level, setup, draw, |capture, kind, record| {
            for &vertex in &record[..kind.corners()] {
                let depth = capture.scene.position(vertex).z;
                (nearest, farthest) = (
                    if depth < nearest { depth } else { nearest },
                    if depth > farthest { depth } else { farthest },
                );
            }
        });
        (nearest <= farthest).then(|| [nearest, farthest].map(|depth| (depth / DEPTH_MAX).clamp(0.0, 1.0)))
    }

    pub fn feedback(&mut self, level: Level, setup: Setup, draw: &Draw, sink: &mut dyn FnMut(Feedback)) {
        let (_mode, pipeline) = (FloatMode::ensure_quiet(), &**setup.pipeline);
        self.for_each_primitive(level, setup, draw, |capture, kind, record| {
            let corner = |index: usize| {
                let colors =
                    if pipeline.raster.flat_shading { record[3] & record::VERTEX } else { record[index] };
                capture.vertex(
                    pipeline,
                    draw.current,
                    record[index],
                    colors,
                    record[3] & record::BACK_FACING != 0,
                )
            };
            match kind {
                Kind::Triangles => sink(Feedback::Polygon(&[0, 1, 2].map(corner))),
                Kind::Lines => {
                    sink(Feedback::Line { ends: [&corner(0), &corner(1)], resets_stipple: record[2] == 0 })
                }
                _ => sink(Feedback::Point(&corner(0))),
            }
        });
    }

    fn for_each_primitive(
        &mut self,
        level: Level,
        setup: Setup,
        draw: &Draw,
        mut visit: impl FnMut(&Self, Kind, &record::Record),
    ) {
        let mut stipple_counter = 0.0;
        for span in spans(draw, 2 * u64::from(PIECE) / setup.pipeline.vertex.amplification()) {
            self.scene.clear();
            steps::with_scratch(Grid::ONE_TILE, |binner, work| {
                let mut builder =
                    Builder::new(&mut self.scene, (0, setup.pipeline), (0, setup.resources()), binner);
                builder.stipple_counter = stipple_counter;
                dispatch!(level, steps::draw as fn(&Draw, Span, &mut Builder, &mut Work))(
                    draw,
                    span,
                    &mut builder,
                    work,
                );
                stipple_counter = builder.stipple_counter;
                binner.seal(&mut self.scene.bins);
            });
            let mut entries = self.scene.bins.entries.iter().peekable();
            for &Command { end, kind, .. } in &self.scene.commands {
                while let Some(&entry) = entries.next_if(|&&entry| entry < end) {
                    visit(self, kind, &self.scene.primitives[entry as usize]);
                }
            }
        }
    }

    fn vector(&self, pipeline: &Pipeline, vertex: u32, row: usize) -> Vec4 {
        Vec4::from_array(unrolled!(4, |i| f32::from_bits(self.scene.varying(
            0,
            &pipeline.layout,
            vertex,
            row + i
        ))))
    }

    /// `vertex`, with the colours that one side of `colors` has.
    fn vertex(&self, pipeline: &Pipeline, current: &Current, vertex: u32, colors: u32, back: bool) -> Vertex {
        let layout = &pipeline.layout;
        let color =
            |varying| self.vector(pipeline, colors, layout.row(varying) + if back { layout.back } else { 0 });
        let clip = self.vector(pipeline, vertex, layout.clip_position);
        Vertex {
            window: pipeline.vertex.projection.to_window(clip.as_dvec4()).extend(clip.w),
            distance: f32::from_bits(self.scene.varying(0, layout, vertex, layout.row(Varying::FogCoord))),
            color: color(Varying::Color),
            secondary_color: color(Varying::SecondaryColor),
            tex_coords: std::array::from_fn(|unit| match Varying::TexCoord(unit as u8) {
                varying if layout.has(varying) => self.vector(pipeline, vertex, layout.row(varying)),
                _ => current[Attribute::tex_coord(unit).index()].into(),
            }),
        }
    }
}
