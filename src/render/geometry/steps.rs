//! The steps that a draw takes, a piece at a time: assemble, shade, project, then clip, cull and bin.

use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Mask, kernel, unrolled};

use super::assemble::{Assembled, Cursor, Span};
use super::bins::{Binner, Grid};
use super::builder::Builder;
use super::{clip, cull, polygon};
use crate::math::transform;
use crate::pipeline::{Position, Projection, shared_outcodes};
use crate::scratch::{Kept, adopt_kept, with_kept};
use crate::state::Draw;
use crate::vertex;
use crate::vertex::{Fetcher, Ids, Piece};

thread_local!(static SCRATCH: Kept<Scratch> = const { Kept::new(None) });

pub fn adopt_thread() {
    adopt_kept(&SCRATCH);
}

#[derive(Default)]
struct Scratch {
    binner: Binner,
    work: Work,
}

/// Lends the thread's memory.
pub fn with_scratch<R>(grid: Grid, body: impl FnOnce(&mut Binner, &mut Work) -> R) -> R {
    with_kept(&SCRATCH, |Scratch { binner, work }| {
        binner.begin(grid);
        body(binner, work)
    })
}

#[derive(Default)]
pub struct Work {
    vertex: vertex::Scratch,
    assembled: Assembled,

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
            let first = builder.next_group();
            work.assembled.choose_vertices::<S>(kind, pipeline, first, instances);
            let before = builder.scene.primitives.len();
            if shade_and_project::<S>(draw, &fetcher, work.assembled.ids(), builder, &mut work.vertex) {
                let clipper = clip::Clipper { pipeline, clip: &work.vertex.clip, first };
                cull::run::<S>(kind, &work.assembled, &clipper, builder, &mut work.staged);
            }
            if builder.scene.primitives.len() == before {
                builder.drop_vertices_from(first);
            }
        }
    })
}

/// Takes the draw's current values through the vertex stage, as vertex 0 of an empty scene.
pub fn single_vertex<S: Isa>(draw: &Draw, builder: &mut Builder, work: &mut Work) {
    kernel!(S, {
        let pipeline = builder.pipeline;
        let fetcher = Fetcher::new::<S>(draw, pipeline.attributes, &mut work.vertex.inputs);
        shade_and_project::<S>(
            draw,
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
    draw: &Draw,
    fetcher: &Fetcher,
    (ids, groups): (Ids, usize),
    builder: &mut Builder,
    scratch: &mut vertex::Scratch,
) -> bool {
    let (pipeline, uniforms) = (builder.pipeline, builder.uniforms);
    let (positions, varyings) = builder.add_groups(groups);
    let mut piece = Piece { pipeline, fetcher, modelview: draw.modelview, ids, uniforms, groups, varyings };
    let traits = vertex::shade::<S>(&mut piece, scratch);
    let is_in_sight = project::<S>(&pipeline.vertex.projection, &scratch.clip, positions) == 0;
    if is_in_sight || pipeline.layout.needs.clip_position {
        builder.traits = match traits {
            Some(traits) => traits,
            None => vertex::finish_shading::<S>(&mut piece, scratch),
        };
    }
    is_in_sight
}

/// Returns the outcodes that all the vertices share.
fn project<S: Isa>(
    projection: &Projection,
    clip: &[[[Lanes<f32>; 4]; 2]],
    positions: &mut [[Position; LANES]],
) -> i32 {
    kernel!(S, {
        let mut shared = I32::<S>::splat(!0);
        for (spaces, positions) in clip.iter().zip(positions) {
            let [clip, clip_vertex] = unrolled!(2, |space| unrolled!(4, |i| F32::load(&spaces[space][i])));
            shared = shared & projection.project(clip, clip_vertex, positions);
        }
        shared_outcodes(shared)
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
