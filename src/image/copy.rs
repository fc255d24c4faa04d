//! Copies that change no pixel's format.

use std::ops::Range;

use ferrogl_simd::vectorized;

use crate::color::swap_bytes;
use crate::workers::{PARALLEL_BYTES, Rows};
use crate::{Conversion, Encoding, Layout, OutOfMemory, Pixels, Serial, Store, View, ViewMut, Workers};
use crate::{convert, zeroed_vec};

/// `copy_from_slice`, on all threads if there is much.
#[inline]
pub fn copy_bytes(from: &[u8], to: &mut [u8], workers: &dyn Workers) {
    const PIECE: usize = 32 << 10;
    if to.len() < PARALLEL_BYTES {
        return to.copy_from_slice(from);
    }
    let count = to.len() / PIECE;
    let (pieces, rest) = to.split_at_mut(count * PIECE);
    Rows::flat(PIECE, count as u32, PIECE).for_each(workers, pieces, 1, |index, _, piece| {
        piece.copy_from_slice(&from[index as usize * PIECE..][..PIECE]);
    });
    rest.copy_from_slice(&from[count * PIECE..]);
}

/// Some rows of a target, with their source.
pub(crate) struct Band<'a> {
    source: View<'a>,
    rows: Rows,
    range: Range<usize>,
    bytes: &'a mut [u8],
}

impl Band<'_> {
    #[inline(always)]
    pub fn for_each_pair(self, write: impl Fn(&[u8], &mut [u8])) {
        let source = self.source.rows();
        self.rows.visit(
            self.range,
            self.bytes,
            #[inline(always)]
            move |y, z, row| write(source(y, z), row),
        )
    }
}

impl View<'_> {
    /// Copies the bytes to rows that are as long, whatever they mean there.
    pub fn copy_to(self, target: ViewMut, workers: &dyn Workers) {
        match (self.layout.is_contiguous(), target.layout.is_contiguous()) {
            (true, true) => {
                copy_bytes(&self.bytes[self.layout.span()], &mut target.bytes[target.layout.span()], workers)
            }
            _ if (64..=1024).contains(&self.layout.row_bytes()) => self.copy_short_rows(target, workers),
            _ => target.for_each_costly_row(workers, 1, |y, z, row| row.copy_from_slice(self.row(y, z))),
        }
    }

    /// Calling the C library for each would take longer than the copying.
    fn copy_short_rows(self, target: ViewMut, workers: &dyn Workers) {
        self.for_each_band(target, workers, 2, |band| {
            vectorized(
                #[inline(always)]
                move || {
                    band.for_each_pair(
                        #[inline(always)]
                        |from, to| {
                            let (last, mut start) = (to.len() - 64, 0);
                            while start < last {
                                to[start..start + 64].copy_from_slice(&from[start..start + 64]);
                                start += 64;
                            }
                            to[last..].copy_from_slice(&from[last..last + 64]);
                        },
                    )
                },
            )
        });
    }

    /// Shares out the rows of two images of one size, for work that is too short to be chosen for each row.
    pub(crate) fn for_each_band(
        self,
        target: ViewMut,
        workers: &dyn Workers,
        cost: usize,
        write: impl Fn(Band) + Sync,
    ) {
        if !target.layout.is_empty() {
            let (rows, source) = (target.rows(), if target.layout.inverted { self.flipped() } else { self });
            rows.for_each_band(workers, &mut target.bytes[target.layout.span()], cost, &|range, bytes| {
                write(Band { source, rows, range, bytes })
            });
        }
    }

    /// The pixels as `Store::TIGHT` lays them out.
    pub fn to_tight(self) -> Result<Vec<u8>, OutOfMemory> {
        let encoding = self.layout.format.encoding;
        if self.layout.is_contiguous() && !self.layout.swap_bytes && encoding != Encoding::Bitmap {
            let (mut copy, bytes) = (Vec::new(), &self.bytes[self.layout.span()]);
            copy.try_reserve_exact(bytes.len()).map_err(|_| OutOfMemory)?;
            copy.extend_from_slice(bytes);
            return Ok(copy);
        }
        let layout = Layout::new(self.layout.format, self.size(), &Store::TIGHT).ok_or(OutOfMemory)?;
        let mut bytes = zeroed_vec(layout.extent())?;
        let target = ViewMut { layout, bytes: &mut bytes };
        if encoding == Encoding::Bitmap && self.plain_bits().is_none() {
            convert(self, target, &Conversion::COPY, &Serial);
        } else {
            self.copy_to(target, &Serial);
            swap_bytes(&mut bytes, if self.layout.swap_bytes { encoding.bytes() } else { 1 });
        }
        Ok(bytes)
    }
}

impl Pixels {
    /// Copies a box of `size` from one place in this image to another, which may overlap it.
    pub fn copy_within(&mut self, from: [u32; 3], to: [u32; 3], size: [u32; 3], workers: &dyn Workers) {
        let whole = self.view().layout;
        let bytes = self.data_mut();
        for layer in 0..size[2] {
            let [source, target] =
                [from, to].map(|[x, y, z]| whole.crop([x, y, z + layer], [size[0], size[1], 1]));
            let (reads, writes) = (source.span(), target.span());
            if reads.end <= writes.start {
                let (low, high) = bytes.split_at_mut(writes.start);
                let target = ViewMut { layout: target.at_start(), bytes: high };
                convert(View { layout: source, bytes: low }, target, &Conversion::COPY, workers);
            } else if writes.end <= reads.start {
                let (low, high) = bytes.split_at_mut(reads.start);
                let source = View { layout: source.at_start(), bytes: high };
                convert(source, ViewMut { layout: target, bytes: low }, &Conversion::COPY, workers);
            } else {
                for step in 0..size[1] {
                    let y = if writes.start > reads.start { size[1] - 1 - step } else { step };
                    bytes.copy_within(source.row_range(y, 0), target.row_range(y, 0).start);
                }
            }
        }
    }
}

/// Copies the bits of `mask` in each pixel, which has at most four bytes, of one layer to every layer of `target`.
pub fn copy_masked(source: View, target: ViewMut, mask: u32, workers: &dyn Workers) {
    let size = source.layout.format.size().bytes();
    let mask: [u8; 4] = std::array::from_fn(|byte| mask.to_le_bytes()[byte % size]);
    target.for_each_row(workers, &|y, _, row| {
        if mask == [!0; 4] {
            return row.copy_from_slice(source.row(y, 0));
        }
        for (index, (old, new)) in row.iter_mut().zip(source.row(y, 0)).enumerate() {
            *old = *old & !mask[index % 4] | new & mask[index % 4];
        }
    });
}
