//! Reading a draw's indices ahead of the renderer.

use crate::gl::error::GlResult;
use crate::gl::types::*;
use ferrogl_render::{Component, Mode, Run};
use ferrogl_simd::{set_bits, vectorized};
use std::ops::Range;

pub(super) struct Indices<'a> {
    pub bytes: &'a [u8],
    pub component: Component,
    pub base_vertex: GLint,
    pub restart: Option<u32>,
}

/// Calls a function that is generic over the size and type of an index, compiled for vectors.
macro_rules! for_type {
    ($indices:expr, $function:ident($($argument:expr),*)) => {
        vectorized(
            #[inline(always)]
            || match $indices.component {
                Component::U8 => $function($indices.bytes, u8::from_ne_bytes, $($argument),*),
                Component::U16 => $function($indices.bytes, u16::from_ne_bytes, $($argument),*),
                _ => $function($indices.bytes, u32::from_ne_bytes, $($argument),*),
            },
        )
    };
}

trait Index: Ord + Copy + Default + Into<u32> + TryFrom<u32> + std::ops::Not<Output = Self> {}
impl Index for u8 {}
impl Index for u16 {}
impl Index for u32 {}

#[inline(always)]
fn extremes<const N: usize, T: Index>(
    bytes: &[u8],
    read: impl Fn([u8; N]) -> T,
    restart: Option<u32>,
) -> (u32, u32) {
    let (mut low, mut high) = (!T::default(), T::default());
    let indices = bytes.as_chunks().0.iter().map(|&index| read(index));
    match restart.and_then(|restart| T::try_from(restart).ok()) {
        None => indices.for_each(|index| (low, high) = (low.min(index), high.max(index))),
        Some(restart) => indices.for_each(|index| {
            low = low.min(if index == restart { !T::default() } else { index });
            high = high.max(if index == restart { T::default() } else { index });
        }),
    }
    (low.into(), high.into())
}

#[inline(always)]
fn split<const N: usize, T: Index>(
    bytes: &[u8],
    read: impl Fn([u8; N]) -> T,
    restart: u32,
    mode: Mode,
) -> GlResult<Vec<Run>> {
    const CHUNK: usize = 32;
    let (indices, mut runs, mut first) = (bytes.as_chunks().0, Vec::new(), 0);
    for (chunk, indices) in indices.chunks(CHUNK).enumerate() {
        let restarts = (0..)
            .zip(indices)
            .fold(0u32, |mask, (bit, &index)| mask | u32::from(read(index).into() == restart) << bit);
        runs.try_reserve(CHUNK + 1)?;
        for end in set_bits(restarts).map(|bit| (chunk * CHUNK + bit) as u32) {
            runs.extend((end > first).then_some(Run { mode, first, count: end - first }));
            first = end + 1;
        }
    }
    runs.push(Run { mode, first, count: indices.len() as u32 - first });
    Ok(runs)
}

impl Indices<'_> {
    /// The elements, with `None` for a restart.
    pub fn iter(&self) -> impl Iterator<Item = Option<i64>> {
        self.bytes.chunks_exact(self.component.bytes()).map(|bytes| {
            let index = match *bytes {
                [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
                [a, b] => u16::from_ne_bytes([a, b]).into(),
                _ => bytes[0].into(),
            };
            (Some(index) != self.restart).then(|| i64::from(index) + i64::from(self.base_vertex))
        })
    }

    pub fn range(&self) -> Range<i64> {
        let ((low, high), base) = (for_type!(self, extremes(self.restart)), i64::from(self.base_vertex));
        // Restarts alone name no element.
        if low > high { 0..0 } else { (i64::from(low) + base).max(0)..i64::from(high) + base + 1 }
    }

    /// The runs between restarts, if primitives restart.
    pub fn runs(&self, mode: Mode) -> GlResult<Option<Vec<Run>>> {
        self.restart.map(|restart| for_type!(self, split(restart, mode))).transpose()
    }
}
