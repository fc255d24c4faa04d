//! Transform feedback: primitives' vertices as words for buffers.
//!
//! It is done at once and on all threads, apart from any drawing of the same primitives: most programs that
//! record primitives draw none of them, and the next draw reads the buffer.

use std::sync::Mutex;

use ferrogl_base::or_unwind;
use ferrogl_base::pool::thread_count;
use ferrogl_ir::Carried;
use ferrogl_simd::{FloatMode, I32, Isa, LANES, Lanes, Level, dispatch, for_each_index, kernel, unrolled};

use super::assemble::{Assembled, Cursor, PIECE};
use super::bins::Grid;
use super::expand::CHUNK;
use super::scene::Kind;
use super::span::{Span, primitive_count, spans};
use super::steps::{Work, carry, with_scratch};
use crate::arena::Arena;
use crate::pipeline::{Scalar, Setup};
use crate::state::Draw;
use crate::vertex::{self, Fetcher};

pub const STREAM_BUFFERS: usize = 4;

/// Consecutive primitives.
#[derive(Default)]
pub struct Captured {
    pub primitives: u64,
    words: [Arena<u32>; STREAM_BUFFERS],
}

impl Captured {
    pub fn bytes(&self, buffer: usize) -> &[u8] {
        bytemuck::cast_slice(&self.words[buffer])
    }
}

struct Plan<'a> {
    /// For each buffer, the outputs that it takes of a vertex.
    buffers: &'a [Vec<Carried>],
    /// All of those in a row, for each of the last program's vertices.
    scalars: Vec<Vec<Scalar>>,
}

/// Gives `sink` the primitives in order, until it returns false.
pub fn stream(
    level: Level,
    setup: Setup,
    draw: &Draw,
    buffers: &[Vec<Carried>],
    sink: &mut dyn FnMut(&Captured) -> bool,
) {
    let (_mode, stage) = (FloatMode::ensure_quiet(), &setup.pipeline.vertex);
    let scalars = stage.last_outputs().iter().map(|outputs| {
        buffers
            .iter()
            .flatten()
            .map(|&output| outputs.scalar(output, !stage.state.unclamped_colors))
            .collect()
    });
    let (plan, at_once) = (Plan { buffers, scalars: scalars.collect() }, 8 * thread_count());
    let size = (primitive_count(draw) / at_once as u64).clamp(u64::from(PIECE) / 2, 2 * u64::from(PIECE));
    let run = dispatch!(level, capture as fn(Setup, &Draw, Span, &Plan, &mut Captured, &mut Work));
    let (mut spans, mut parts) =
        (spans(draw, size.div_ceil(stage.amplification())), Vec::<Mutex<Captured>>::new());
    loop {
        let round: Vec<_> = spans.by_ref().take(at_once).collect();
        parts.resize_with(round.len(), Mutex::default);
        for_each_index(round.len(), &|index| {
            let _mode = FloatMode::enter();
            let part = &mut *or_unwind(parts[index].lock());
            with_scratch(Grid::ONE_TILE, |_, work| run(setup, draw, round[index], &plan, part, work));
        });
        if !parts.iter_mut().all(|part| part.get_mut().is_ok_and(|part| sink(part))) || round.len() < at_once
        {
            return;
        }
    }
}

fn capture<S: Isa>(setup: Setup, draw: &Draw, span: Span, plan: &Plan, into: &mut Captured, work: &mut Work) {
    kernel!(S, {
        let (pipeline, resources) = (setup.pipeline, &setup.resources());
        into.primitives = 0;
        into.words.iter_mut().for_each(Arena::clear);
        let mut fetcher = Fetcher::new::<S>(draw, pipeline.attributes, &mut work.vertex.inputs);
        let (mut cursor, Work { vertex: scratch, assembled, expansion, rows, records, .. }) =
            (Cursor::new(span), work);
        while let Some((kind, instance, instances)) = cursor.assemble::<S>(draw, pipeline, assembled) {
            fetcher.instance = instance;
            assembled.choose_vertices::<S>(kind, pipeline, 0, instances);
            let source = (&**pipeline, resources, draw, &fetcher);
            let Some(stage) = pipeline.vertex.geometry.as_deref() else {
                carry::<S>(source, assembled, &plan.scalars[0], rows, scratch);
                write::<S>(plan, rows, (kind, assembled), records, into);
                continue;
            };
            carry::<S>(source, assembled, &stage.carried, &mut expansion.carried, scratch);
            for start in (0..assembled.flags.len()).step_by(CHUNK) {
                expansion.run::<S>((pipeline, stage, resources), (assembled, start), 0, scratch);
                rows.clear();
                for &[group, turn] in expansion.vertices.iter() {
                    let scalars = &plan.scalars[usize::from(turn)];
                    vertex::store_scalars::<S>(
                        scalars,
                        &scratch.registers,
                        group.into(),
                        rows.extend(scalars.len()),
                    );
                }
                write::<S>(plan, rows, (Kind::of(stage.layout.output), &expansion.primitives), records, into);
            }
        }
    })
}

/// Appends primitives whose vertices are in `rows`.
fn write<S: Isa>(
    plan: &Plan,
    rows: &mut Arena<Lanes<u32>>,
    (kind, primitives): (Kind, &Assembled),
    records: &mut Arena<[[u32; 4]; LANES]>,
    into: &mut Captured,
) {
    kernel!(S, {
        let (count, stride, mut first) = (primitives.flags.len(), plan.scalars[0].len(), 0);
        let groups = rows.len().checked_div(stride).unwrap_or(0);
        into.primitives += count as u64;
        // Rows are turned into vertices four at a time, and words are written so; the next vertex covers the excess.
        rows.extend(3);
        for (outputs, words) in
            plan.buffers.iter().zip(&mut into.words).filter(|(outputs, _)| !outputs.is_empty())
        {
            let (size, quads) = (outputs.len(), outputs.len().div_ceil(4));
            records.clear();
            for (index, records) in records.extend(groups * quads).iter_mut().enumerate() {
                let rows = &rows[index / quads * stride + first + index % quads * 4..];
                I32::<S>::store_records(unrolled!(4, |i| I32::load(&rows[i])), records);
            }
            let (length, mut at) = (count * kind.corners() * size, 0);
            let written = words.spare(length + 3);
            for primitive in 0..count {
                for corners in &primitives.corners[..kind.corners()] {
                    let vertex = corners[primitive] as usize;
                    for (quad, records) in records[vertex / LANES * quads..][..quads].iter().enumerate() {
                        written[at + 4 * quad..][..4].copy_from_slice(&records[vertex % LANES]);
                    }
                    at += size;
                }
            }
            words.advance(length);
            first += size;
        }
    })
}
