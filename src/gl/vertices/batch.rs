//! Immediate-mode vertices on their way to the renderer.
//!
//! A vertex holds only the attributes that have changed during the batch; the rest come from the
//! current values when it is drawn. Many Begin/End pairs share a batch until some state changes.

use crate::gl::attributes::{ATTRIBUTES, Current, bit, bits};
use ferrogl_render::{Array, Attribute, Component, Conversion, Mode, Run};
use std::collections::TryReserveError;

/// About 3000 small vertices: workers can start on a piece while the program supplies the next.
const PIECE_WORDS: usize = 12 * 1024;
const MAX_STRIDE: usize = 4 * ATTRIBUTES;

/// The vertices that one primitive takes, for the modes whose primitives share none.
pub fn independent_size(mode: Mode) -> Option<u32> {
    match mode {
        Mode::Points => Some(1),
        Mode::Lines => Some(2),
        Mode::Triangles => Some(3),
        Mode::Quads | Mode::LinesAdjacency => Some(4),
        Mode::TrianglesAdjacency => Some(6),
        _ => None,
    }
}

/// Appends a run, as part of the last one if nothing could tell them apart.
pub fn push_run(runs: &mut Vec<Run>, run: Run) {
    let continues = |last: &Run| {
        let is_whole = independent_size(run.mode).is_some_and(|size| last.count.is_multiple_of(size));
        last.mode == run.mode && last.first + last.count == run.first && is_whole
    };
    match runs.last_mut() {
        _ if run.count == 0 => {}
        Some(last) if continues(last) => last.count += run.count,
        _ => runs.push(run),
    }
}

/// The components of a value up to the last that differs from (0, 0, 0, 1).
pub fn significant_size(value: [f32; 4]) -> u8 {
    let differs = |index: &usize| value[*index].to_bits() != [0.0f32, 0.0, 0.0, 1.0][*index].to_bits();
    (1..4).rfind(differs).map_or(1, |last| last as u8 + 1)
}

/// Arrays for interleaved floats that hold these attributes, with these sizes, in this order.
pub fn interleaved_arrays(
    layout: impl Iterator<Item = (Attribute, u8)>,
    stride: usize,
) -> impl Iterator<Item = Array> {
    layout.scan(0, move |offset, (attribute, size)| {
        let start = std::mem::replace(offset, *offset + 4 * i64::from(size));
        Some(Array {
            attribute,
            buffer: 0,
            offset: start,
            stride: 4 * stride as u32,
            size,
            component: Component::F32,
            conversion: Conversion::Float,
            bgra: false,
            divisor: 0,
        })
    })
}

pub struct Batch {
    /// The mode, between `glBegin` and `glEnd`.
    pub mode: Option<Mode>,
    /// Whether it is between `glBegin` and `glEnd` or holds vertices.
    pub is_open: bool,
    /// A vertex was lost for lack of memory. The rest of the primitive asks for no more.
    pub overflowed: bool,
    /// How many components of each attribute a vertex holds.
    pub sizes: [u8; ATTRIBUTES],
    /// A bit for each attribute but the position that has a size.
    varying: u64,
    stride: usize,
    words: Vec<f32>,
    used: usize,
    /// A vertex fits while `used` is below this. It is zero outside `glBegin` and `glEnd`.
    limit: usize,
    /// The word where the open primitive starts.
    start: usize,
    pub runs: Vec<Run>,
    pub arrays: Vec<Array>,
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            mode: None,
            is_open: false,
            overflowed: false,
            sizes: [0; ATTRIBUTES],
            varying: 0,
            stride: 0,
            words: Vec::new(),
            used: 0,
            limit: 0,
            start: 0,
            runs: Vec::new(),
            arrays: Vec::new(),
        }
    }
}

impl Batch {
    /// Appends a vertex if there is room and the layout suits it.
    #[inline(always)]
    pub fn try_push(&mut self, size: u8, position: [f32; 4], current: &Current) -> bool {
        if self.used >= self.limit || size > self.sizes[0] {
            return false;
        }
        let Some(vertex) =
            self.words.get_mut(self.used..).and_then(|rest| rest.first_chunk_mut::<{ 256 + 4 }>())
        else {
            return false;
        };
        // Each store is four words wide; the next one overwrites what is too much.
        vertex[..4].copy_from_slice(&position);
        let (mut offset, mut rest) = (self.sizes[0], self.varying);
        while let Some(value) = current.get(rest.trailing_zeros() as usize) {
            vertex[usize::from(offset)..][..4].copy_from_slice(value);
            offset = offset.wrapping_add(self.sizes[rest.trailing_zeros() as usize]);
            rest &= rest - 1;
        }
        self.used += usize::from(offset);
        true
    }

    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    pub fn holds_a_piece(&self) -> bool {
        self.used >= PIECE_WORDS - MAX_STRIDE
    }

    /// Makes room for a vertex after `used` words.
    pub fn reserve(&mut self, used: usize) -> Result<(), TryReserveError> {
        const SLACK: usize = 256 + 4;
        let limit = (used / PIECE_WORDS + 1) * PIECE_WORDS;
        if self.words.len() < limit + SLACK {
            self.words.try_reserve(limit + SLACK - self.words.len())?;
            self.words.resize(limit + SLACK, 0.0);
        }
        self.limit = if self.mode.is_some() { limit } else { 0 };
        Ok(())
    }

    pub fn make_room(&mut self) {
        self.overflowed |= self.reserve(self.used).is_err();
    }

    /// Lets vertices hold `size` components of an attribute. Those already here get what they had.
    pub fn widen(&mut self, attribute: Attribute, size: u8, current: &Current) {
        let (index, old_size) = (attribute.index(), usize::from(self.sizes[attribute.index()]));
        let old_value = if old_size == 0 { current[index] } else { [0.0, 0.0, 0.0, 1.0] };
        let size = usize::from(if self.is_empty() { size } else { size.max(significant_size(old_value)) });
        let (old_stride, stride) = (self.stride, self.stride + size - old_size);
        if !self.is_empty() {
            let count = self.used / old_stride;
            if self.overflowed || self.reserve(count * stride).is_err() {
                self.overflowed = true;
                return;
            }
            let split: usize = self.sizes[..=index].iter().map(|&size| usize::from(size)).sum();
            for vertex in (0..count).rev() {
                let (from, to) = (vertex * old_stride, vertex * stride);
                self.words.copy_within(from + split..from + old_stride, to + split + size - old_size);
                self.words.copy_within(from..from + split, to);
                self.words[to + split..][..size - old_size].copy_from_slice(&old_value[old_size..size]);
            }
            (self.used, self.start) = (count * stride, self.start / old_stride * stride);
        }
        (self.sizes[index], self.stride) = (size as u8, stride);
        self.varying |= bit(attribute) & !1;
    }

    pub fn begin(&mut self, mode: Mode) {
        (self.mode, self.is_open, self.start) = (Some(mode), true, self.used);
        self.make_room();
    }

    /// Makes a run of the open primitive's vertices. Those of an incomplete one stay open.
    pub fn close_run(&mut self, is_last: bool) {
        let Some(mode) = self.mode.filter(|_| self.used > self.start) else { return };
        let (first, count) =
            (self.start as u32 / self.stride as u32, (self.used - self.start) as u32 / self.stride as u32);
        let count = match independent_size(mode) {
            Some(size) => count - count % size,
            None if is_last => count,
            None => 0,
        };
        push_run(&mut self.runs, Run { mode, first, count });
        self.start += count as usize * self.stride;
    }

    /// A primitive that has lost vertices is not drawn.
    pub fn end(&mut self) {
        if !self.overflowed {
            self.close_run(true);
        }
        (self.mode, self.limit, self.used) = (None, 0, self.start);
    }

    /// Describes the layout in `arrays`, and gives the bytes of the closed runs.
    pub fn describe(&mut self) -> (&[u8], &[Array], &[Run]) {
        let layout = bits(self.varying | 1).map(|index| (Attribute(index as u8), self.sizes[index]));
        self.arrays.clear();
        self.arrays.extend(interleaved_arrays(layout, self.stride));
        (bytemuck::cast_slice(&self.words[..self.start]), &self.arrays, &self.runs)
    }

    /// Forgets the closed runs.
    pub fn drain(&mut self) {
        self.runs.clear();
        if self.mode.is_some() {
            self.words.copy_within(self.start..self.used, 0);
            (self.used, self.start) = (self.used - self.start, 0);
            return;
        }
        (self.used, self.start, self.is_open) = (0, 0, false);
        (self.sizes, self.varying, self.stride) = ([0; ATTRIBUTES], 0, 0);
        if self.words.len() > 64 * PIECE_WORDS {
            self.words = Vec::new();
        }
    }
}
