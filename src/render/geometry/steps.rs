//! The steps that a draw takes, a piece at a time.

use ferrogl_simd::{F32, Isa, LANES, Mask, kernel, unrolled};

use super::assemble::{Assembled, Cursor, Span};
use super::scene::Builder;
use super::{clip, cull, polygon};
use crate::arena::Arena;
use crate::math::transform;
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
    tiles: Vec<Arena<u32>>,
    work: Work,
}

/// Lends an empty list for each tile, to be left empty, and the thread's other memory.
pub fn with_scratch<R>([across, up]: [usize; 2], body: impl FnOnce(&mut [Arena<u32>], &mut Work) -> R) -> R {
    with_kept(&SCRATCH, |Scratch { tiles, work }| {
        if tiles.len() < across * up {
            tiles.resize_with(across * up, Arena::default);
        }
        body(&mut tiles[..across * up], work)
    })
}

#[derive(Default)]
pub struct Work {
    vertex: vertex::Scratch,
    assembled: Assembled,
    ids: Arena<u32>,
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
        while let Some((kind, instance)) = cursor.assemble::<S>(draw, pipeline, &mut work.assembled) {
            fetcher.instance = instance;
            let first = builder.next_group();
            let (ids, groups) = work.assembled.choose_vertices::<S>(kind, pipeline, first, &mut work.ids);
            let (positions, varyings) = builder.add_groups(groups);
            let mut piece =
                Piece { pipeline, fetcher: &fetcher, modelview: draw.modelview, ids, positions, varyings };
            let summary = vertex::process::<S>(&mut piece, &mut work.vertex);
            let before = builder.scene.primitives.len();
            if summary.all_outside == 0 {
                builder.traits = summary.traits;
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
        let (positions, varyings) = builder.add_groups(1);
        let ids = Ids::Range { first: 0, last: 0 };
        let mut piece =
            Piece { pipeline, fetcher: &fetcher, modelview: draw.modelview, ids, positions, varyings };
        vertex::process::<S>(&mut piece, &mut work.vertex);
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
    vertex::shared_outcodes(stage.projection.frustum_outcodes(corners)) != 0
}
