//! The steps that a draw takes, a piece at a time: assemble, shade, expand, project, then clip, cull and bin.

use ferrogl_ir::Varying;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Mask, kernel, unrolled};

use super::assemble::{Assembled, Cursor};
use super::bins::{Binner, Grid};
use super::builder::Builder;
use super::expand::{CHUNK, Expansion};
use super::scene::{Kind, Scene};
use super::span::Span;
use super::{clip, cull, polygon};
use crate::arena::Arena;
use crate::math::transform;
use crate::pipeline::{
    ClipSpaces, GeometryStage, Pipeline, Position, Projection, Resources, Scalar, shared_outcodes,
};
use crate::scratch::kept;
use crate::state::Draw;
use crate::vertex;
use crate::vertex::{Fetcher, Ids, Piece, Traits};

kept!(SCRATCH: Scratch);

pub fn adopt_thread() {
    SCRATCH.adopt();
}

#[derive(Default)]
struct Scratch {
    binner: Binner,
    work: Work,
}

/// Lends the thread's memory.
pub fn with_scratch<R>(grid: Grid, body: impl FnOnce(&mut Binner, &mut Work) -> R) -> R {
    SCRATCH.with(|Scratch { binner, work }| {
        binner.begin(grid);
        body(binner, work)
    })
}

#[derive(Default)]
pub struct Work {
    pub(super) vertex: vertex::Scratch,
    pub(super) assembled: Assembled,
    pub(super) expansion: Expansion,
    /// For transform feedback: vertices in groups, and the same one after another.
    pub(super) rows: Arena<Lanes<u32>>,
    pub(super) records: Arena<[[u32; 4]; LANES]>,
    /// For selection and feedback, and for regrouping.
    pub(super) spare: Option<Box<Scene>>,
    staged: polygon::Staged,
}

/// Adds a span of the draw's primitives to the scene.
pub fn draw<S: Isa>(draw: &Draw, span: Span, builder: &mut Builder, work: &mut Work) {
    kernel!(S, {
        let pipeline = builder.pipeline;
        if span.count >= 4 * LANES as u64 && lies_outside::<S>(draw, builder) {
            return;
        }
        let mut fetcher = Fetcher::new::<S>(draw, pipeline.attributes, &mut work.vertex.inputs);
        let mut cursor = Cursor::new(span);
        while let Some((kind, instance, instances)) =
            cursor.assemble::<S>(draw, pipeline, &mut work.assembled)
        {
            fetcher.instance = instance;
            if let Some(stage) = pipeline.vertex.geometry.as_deref() {
                work.assembled.choose_vertices::<S>(kind, pipeline, 0, instances);
                let source = (pipeline, &builder.resources, draw, &fetcher);
                carry::<S>(
                    source,
                    &work.assembled,
                    &stage.carried,
                    &mut work.expansion.carried,
                    &mut work.vertex,
                );
                expand::<S>(stage, builder, work);
                continue;
            }
            let first = builder.next_group();
            work.assembled.choose_vertices::<S>(kind, pipeline, first, instances);
            let before = builder.scene.primitives.len();
            if shade_and_project::<S>((draw, kind), &fetcher, work.assembled.ids(), builder, &mut work.vertex)
            {
                if pipeline.assembly.is_numbered {
                    number::<S>(&mut work.assembled, builder);
                }
                let clipper = clip::Clipper { pipeline, clip: &work.vertex.clip, first };
                cull::run::<S>(kind, &work.assembled, &clipper, builder, &mut work.staged);
            } else if pipeline.counts_stipple() {
                builder
                    .start_primitive(work.assembled.flags.iter().fold(0, |all, &flags| all | flags as i32));
            }
            if builder.scene.primitives.len() == before {
                builder.drop_vertices_from(first);
            }
        }
    })
}

/// Runs the vertex program on the chosen vertices, and keeps some of its outputs as they are.
pub fn carry<S: Isa>(
    (pipeline, resources, draw, fetcher): (&Pipeline, &Resources, &Draw, &Fetcher),
    assembled: &Assembled,
    scalars: &[Scalar],
    rows: &mut Arena<Lanes<u32>>,
    scratch: &mut vertex::Scratch,
) {
    let (ids, groups) = assembled.ids();
    rows.clear();
    let varyings = rows.extend(groups * scalars.len());
    vertex::carry::<S>(
        scalars,
        &mut Piece { pipeline, fetcher, modelview: draw.modelview, ids, resources, groups, varyings },
        scratch,
    );
}

/// Adds what a geometry shader makes of the assembled primitives.
fn expand<S: Isa>(stage: &GeometryStage, builder: &mut Builder, work: &mut Work) {
    kernel!(S, {
        let (pipeline, Work { vertex: scratch, assembled, expansion, staged, .. }) = (builder.pipeline, work);
        for start in (0..assembled.flags.len()).step_by(CHUNK) {
            let (first, before, mut traits) =
                (builder.next_group(), builder.scene.primitives.len(), Traits::default());
            expansion.run::<S>((pipeline, stage, &builder.resources), (assembled, start), first, scratch);
            let ((positions, varyings), rows) =
                (builder.add_groups(expansion.vertices.len()), pipeline.layout.rows);
            scratch.clip.clear();
            for (index, &[group, turn]) in expansion.vertices.iter().enumerate() {
                let into = (&mut scratch.clip.extend(1)[0], &mut varyings[index * rows..][..rows]);
                traits.projective |= vertex::store_outputs::<S>(
                    pipeline,
                    &stage.emitted[usize::from(turn)],
                    &scratch.registers,
                    group.into(),
                    into,
                );
            }
            let kind = Kind::of(stage.layout.output);
            if project::<S>(kind, &pipeline.vertex.projection, &scratch.clip, positions) == 0 {
                builder.traits = traits;
                let clipper = clip::Clipper { pipeline, clip: &scratch.clip, first };
                cull::run::<S>(kind, &expansion.primitives, &clipper, builder, staged);
            }
            if builder.scene.primitives.len() == before {
                builder.drop_vertices_from(first);
            }
        }
    })
}

/// Gives each primitive a provoking vertex of its own, which holds its number.
fn number<S: Isa>(assembled: &mut Assembled, builder: &mut Builder) {
    kernel!(S, {
        let (layout, provokes) = (&builder.pipeline.layout, builder.pipeline.assembly.provokes);
        let numbers = assembled.numbers.padded_groups();
        for (provoking, numbers) in assembled.corners[3].padded_groups_mut().iter_mut().zip(numbers) {
            let (own, start) = (builder.next_group(), builder.scene.varyings.len());
            builder.add_groups(1);
            for row in (0..layout.rows).filter(|_| provokes) {
                builder
                    .gather::<S>(I32::load(provoking), row)
                    .store(&mut builder.scene.varyings[start + row]);
            }
            builder.scene.varyings[start + layout.row(Varying::PrimitiveId)] = Lanes(*numbers);
            (I32::<S>::iota() + own as i32).store(provoking);
        }
    })
}

/// Takes the draw's current values through the vertex stage, as vertex 0 of an empty scene.
pub fn single_vertex<S: Isa>(draw: &Draw, builder: &mut Builder, work: &mut Work) {
    kernel!(S, {
        let pipeline = builder.pipeline;
        let fetcher = Fetcher::new::<S>(draw, pipeline.attributes, &mut work.vertex.inputs);
        shade_and_project::<S>(
            (draw, Kind::Points),
            &fetcher,
            (Ids::Range { first: 0, last: 0 }, 1),
            builder,
            &mut work.vertex,
        );
    })
}

/// Adds vertices to the scene. Returns false if they all lie beyond one plane.
#[inline(always)]
fn shade_and_project<S: Isa>(
    (draw, kind): (&Draw, Kind),
    fetcher: &Fetcher,
    (ids, groups): (Ids, usize),
    builder: &mut Builder,
    scratch: &mut vertex::Scratch,
) -> bool {
    let (pipeline, resources) = (builder.pipeline, &{ builder.resources });
    let (positions, varyings) = builder.add_groups(groups);
    let mut piece = Piece { pipeline, fetcher, modelview: draw.modelview, ids, resources, groups, varyings };
    let traits = vertex::shade::<S>(&mut piece, scratch);
    let is_in_sight = project::<S>(kind, &pipeline.vertex.projection, &scratch.clip, positions) == 0;
    if is_in_sight || pipeline.layout.needs.clip_position {
        builder.traits = match traits {
            Some(traits) => traits,
            None => vertex::finish_shading::<S>(&mut piece, scratch),
        };
    }
    is_in_sight
}

/// Returns the outcodes that all the vertices share, of those that put such primitives out of sight.
fn project<S: Isa>(
    kind: Kind,
    projection: &Projection,
    clip: &[ClipSpaces],
    positions: &mut [[Position; LANES]],
) -> i32 {
    kernel!(S, {
        let mut shared = I32::<S>::splat(!0);
        for (spaces, positions) in clip.iter().zip(positions) {
            shared = shared & projection.project(spaces, positions);
        }
        shared_outcodes(shared) & if kind == Kind::Triangles { !0 } else { projection.thin_outcodes }
    })
}

/// Whether the draw's bounding box is wholly beyond one plane of the view volume.
#[inline(always)]
fn lies_outside<S: Isa>(draw: &Draw, builder: &Builder) -> bool {
    let stage = &builder.pipeline.vertex;
    let Some([low, high]) = draw.bounds.filter(|_| stage.state.program.is_none()) else { return false };
    let [x, y, z] = unrolled!(3, |i| {
        Mask::<S>::from_bits([0xAAAA, 0xCCCC, 0xF0F0][i]).select(F32::splat(high[i]), F32::splat(low[i]))
    });
    let corners = transform(&(stage.state.projection * *draw.modelview), [x, y, z, F32::splat(1.0)]);
    shared_outcodes(stage.projection.frustum_outcodes(corners)) != 0
}
