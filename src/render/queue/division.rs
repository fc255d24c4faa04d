//! How a draw is shared among the threads.

use ferrogl_base::pool::thread_count;

use crate::geometry::PIECE;
use crate::pipeline::Pipeline;
use crate::state::{Buffer, Draw};

/// Copying more than this takes the caller longer than waiting for the draw to be processed.
const MOST_COPIED_BYTES: u64 = 192 << 10;
/// A change to a buffer copies it while a queued draw has it.
const MOST_KEPT_BYTES: usize = 32 << 20;
const MOST_QUEUED_SPANS: u64 = 512;
/// Of a span's vertices.
const MOST_SPAN_BYTES: u64 = 1 << 20;
const LONGEST_SPAN: u64 = 2 * PIECE as u64;
const SHORTEST_SPAN: u64 = PIECE as u64 / 4;

pub enum Division {
    /// It joins the open batch.
    Whole,
    /// Spans of so many primitives do, while the program goes on.
    Queued(u64),
    /// Such spans are built before the call returns.
    InPlace(u64),
}

/// What so many primitives take if they share no vertex.
pub fn most_bytes(pipeline: &Pipeline, primitives: u64) -> u64 {
    primitives * pipeline.vertex.amplification() * 12 * (4 + pipeline.layout.rows as u64)
}

impl Division {
    #[inline]
    pub fn of(pipeline: &Pipeline, draw: &Draw, primitives: u64) -> Self {
        let (mut copied, mut kept) = (0, 0);
        for buffer in draw.buffers {
            match buffer {
                Buffer::Borrowed(bytes) => copied += bytes.len() as u64,
                Buffer::Shared(bytes) => kept = bytes.len().max(kept),
            }
        }
        let (amplification, threads) = (pipeline.vertex.amplification(), thread_count() as u64);
        let work = primitives.saturating_mul(amplification);
        if work <= SHORTEST_SPAN && copied <= MOST_COPIED_BYTES {
            return Self::Whole;
        }
        let longest =
            (MOST_SPAN_BYTES * amplification / most_bytes(pipeline, 1)).clamp(SHORTEST_SPAN, LONGEST_SPAN);
        let size = |work: u64| work.clamp(SHORTEST_SPAN, longest).div_ceil(amplification).next_multiple_of(2);
        // Other draws keep the threads busy too, so there need not be a span for each.
        let count = primitives.div_ceil(size((work / threads).max(2 * LONGEST_SPAN / threads)));
        let copied = (copied + size_of_val(draw.runs) as u64).saturating_mul(count);
        match count {
            _ if copied > MOST_COPIED_BYTES => Self::InPlace(size(work / (4 * threads))),
            1 => Self::Whole,
            ..=MOST_QUEUED_SPANS if kept <= MOST_KEPT_BYTES && pipeline.raster.line_stipple.is_none() => {
                Self::Queued(primitives.div_ceil(count).next_multiple_of(2))
            }
            _ => Self::InPlace(size(work / (4 * threads))),
        }
    }
}
