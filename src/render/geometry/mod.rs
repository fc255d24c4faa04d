//! From a draw's vertices to primitives in tiles: assembly, clipping, culling and binning.

mod assemble;
mod bin;
mod clip;
mod cull;
mod pixels;
mod polygon;
mod scene;

use assemble::{Assembled, Cursor};
pub use assemble::{Span, primitive_count, spans};
use ferrogl_simd::{F32, I32, Isa, LANES, Mask, kernel, unrolled};
pub use pixels::bitmap_stride;
pub use scene::{Builder, Command, Kind, Scene, record};

use crate::arena::Arena;
use crate::vertex::{self, Fetcher, Ids, Piece};
use crate::{Draw, Mode};

/// Primitives taken through the stages together; their vertices stay in the second-level cache.
pub const PIECE: u32 = 2048;

#[derive(Default)]
pub struct Scratch {
    tiles: Vec<Arena<u32>>,
    work: Work,
}

/// Lends an empty list for each tile, to be left empty, and the thread's other memory.
pub fn with_scratch<R>([across, up]: [usize; 2], body: impl FnOnce(&mut [Arena<u32>], &mut Work) -> R) -> R {
    crate::scratch::with(|scratch| {
        let Scratch { tiles, work } = &mut **scratch.geometry.get_or_insert_default();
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

impl Mode {
    fn kind(self) -> Kind {
        match self {
            Self::Points => Kind::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Kind::Lines,
            _ => Kind::Triangles,
        }
    }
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
    let corners = vertex::transform(&(stage.state.projection * *draw.modelview), [x, y, z, F32::splat(1.0)]);
    vertex::shared_outcodes(stage.projection.frustum_outcodes(corners)) != 0
}

/// Twice the signed area of triangles with these sides, in square subpixels. The sign is exact.
#[inline(always)]
pub fn doubled_area<S: Isa>([ax, ay]: [I32<S>; 2], [bx, by]: [I32<S>; 2]) -> F32<S> {
    let estimate = ax.to_f32() * by.to_f32() - bx.to_f32() * ay.to_f32();
    // Where the estimate is small, the wrapping products' difference is the whole answer.
    estimate.abs().lt((1 << 30) as f32).select((ax * by - bx * ay).to_f32(), estimate)
}

/// The first pixel whose centre is at or after `low`, and the last whose centre is before `high`.
#[inline(always)]
pub fn pixel_range<S: Isa>(low: I32<S>, high: I32<S>) -> [I32<S>; 2] {
    [(low + 127) >> 8, (high - 129) >> 8]
}
