//! Counting a draw's primitives, and cutting them into spans.

use crate::state::{Draw, Mode, Run};

/// Consecutive primitives of a draw, running on through later runs and instances.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub(super) instance: u32,
    pub(super) run: usize,
    pub(super) skip: u32,
    /// The primitives in the instance's earlier runs.
    pub(super) before: u32,
    pub count: u64,
}

impl Span {
    pub fn first(count: u64) -> Self {
        Self { count, ..Self::default() }
    }

    /// Takes up to `most` primitives of the present run, and returns the range of them.
    #[inline(always)]
    pub(super) fn take(&mut self, runs: &[Run], most: u64) -> std::ops::Range<u32> {
        let (start, all) = (self.skip, runs[self.run].primitives());
        let count = u64::from(all - start).min(most).min(self.count) as u32;
        self.count -= u64::from(count);
        self.skip += count;
        if self.skip == all {
            (self.skip, self.run, self.before) = (0, self.run + 1, self.before.wrapping_add(all));
            if self.run == runs.len() {
                (self.run, self.before, self.instance) = (0, 0, self.instance + 1);
            }
        }
        start..start + count
    }
}

impl Run {
    #[inline(always)]
    pub(super) fn primitives(self) -> u32 {
        match self.mode {
            Mode::Points => self.count,
            Mode::Lines => self.count / 2,
            Mode::LineLoop if self.count > 1 => self.count,
            Mode::LineLoop | Mode::LineStrip => self.count.saturating_sub(1),
            Mode::Triangles => self.count / 3,
            Mode::TriangleStrip | Mode::TriangleFan | Mode::Polygon => self.count.saturating_sub(2),
            Mode::Quads => self.count / 4 * 2,
            Mode::QuadStrip => self.count.saturating_sub(2) & !1,
            Mode::LinesAdjacency => self.count / 4,
            Mode::LineStripAdjacency => self.count.saturating_sub(3),
            Mode::TrianglesAdjacency => self.count / 6,
            Mode::TriangleStripAdjacency => self.count.saturating_sub(4) / 2,
        }
    }
}

#[inline]
pub fn primitive_count(draw: &Draw) -> u64 {
    draw.runs.iter().map(|run| u64::from(run.primitives())).sum::<u64>().saturating_mul(draw.instances.into())
}

/// Cuts a draw into spans of `size` primitives.
pub fn spans<'a>(draw: &'a Draw, size: u64) -> impl Iterator<Item = Span> + 'a {
    let mut rest = Span::first(primitive_count(draw));
    std::iter::from_fn(move || {
        let span = Span { count: rest.count.min(size), ..rest };
        let after = rest.count - span.count;
        while rest.count > after {
            rest.take(draw.runs, rest.count - after);
        }
        (span.count > 0).then_some(span)
    })
}
