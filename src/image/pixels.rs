//! The storage behind every texture level, renderbuffer and window buffer.

use std::ops::Range;

use bytemuck::Pod;
use ferrogl_base::{OutOfMemory, extend_by_pieces, fits_one_image};

use crate::{Format, Size, Workers};

/// The largest side of a viewport, a texture or a target.
pub const MAX_SIZE: u32 = 16384;
/// The samples in a pixel of a multisampled target.
pub const SAMPLES: usize = 4;

const ALIGNMENT: usize = 64;
/// Lets a vector load that starts at the last pixel stay inside the allocation.
const SPARE_BYTES: usize = 64;

/// A vector of zeros. The system supplies large ones lazily, so untouched pages cost nothing.
pub fn zeroed_vec<T: Pod>(length: usize) -> Result<Vec<T>, OutOfMemory> {
    bytemuck::allocation::try_zeroed_vec(length).map_err(|()| OutOfMemory)
}

/// A linear image, bottom row first, aligned to 64 bytes.
///
/// Rows are padded to a multiple of 16 pixels and layers to a multiple of 4 rows, by at least one each.
/// An `Image` says which layers are its own, and which are samples.
pub struct Pixels {
    format: Format,
    width: u32,
    height: u32,
    layers: u32,
    stride: usize,
    layer_stride: usize,
    /// Aligned by `start` rather than by the allocator, which zeroes over-aligned blocks eagerly.
    storage: Vec<u8>,
    start: usize,
    length: usize,
}

impl Pixels {
    /// An image of zeros.
    pub fn new(format: Format, width: u32, height: u32, layers: u32) -> Result<Self, OutOfMemory> {
        Self::in_storage(format, [width, height, layers], zeroed_vec)
    }

    /// Only takes the memory. `zero_reserved` must come before any use.
    pub(crate) fn reserved(
        format: Format,
        width: u32,
        height: u32,
        layers: u32,
    ) -> Result<Self, OutOfMemory> {
        Self::in_storage(format, [width, height, layers], |capacity| {
            let mut storage = Vec::new();
            storage.try_reserve_exact(capacity).map_or(Err(OutOfMemory), |()| Ok(storage))
        })
    }

    #[inline]
    pub(crate) fn is_zeroed(&self) -> bool {
        !self.storage.is_empty()
    }

    pub(crate) fn zero_reserved(&mut self) {
        self.storage.resize(self.length + ALIGNMENT, 0);
    }

    /// In place of `zero_reserved`: `fill` gets the zeroed bytes from each of `starts` to the next, with their number.
    pub(crate) fn fill_reserved(
        &mut self,
        starts: impl Iterator<Item = usize>,
        workers: &dyn Workers,
        fill: impl Fn(usize, &mut [u8]) + Sync,
    ) {
        let ends = starts.skip(1).chain([self.length]).map(|end| self.start + end);
        self.storage.resize(self.start, 0);
        extend_by_pieces(&mut self.storage, ends, |count, job| workers.run(count, job), fill);
    }

    fn in_storage(
        format: Format,
        [width, height, layers]: [u32; 3],
        allocate: fn(usize) -> Result<Vec<u8>, OutOfMemory>,
    ) -> Result<Self, OutOfMemory> {
        let texels = (u64::from(width) * u64::from(height)).saturating_mul(layers.into());
        if !fits_one_image(texels.saturating_mul(format.bytes_per_pixel() as u64)) {
            return Err(OutOfMemory);
        }
        let sizes = || {
            let stride = (width as usize | 15).checked_add(1)?;
            let layer_stride = stride.checked_mul((height as usize | 3).checked_add(1)?)?;
            let bytes = layer_stride.checked_mul(layers as usize)?.checked_mul(format.bytes_per_pixel())?;
            Some((stride, layer_stride, bytes.checked_add(SPARE_BYTES + ALIGNMENT)?))
        };
        let (stride, layer_stride, capacity) = sizes().ok_or(OutOfMemory)?;
        let storage = allocate(capacity)?;
        let start = storage.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        let length = capacity - ALIGNMENT;
        Ok(Self { format, width, height, layers, stride, layer_stride, storage, start, length })
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        let mut copy = Self::new(self.format, self.width, self.height, self.layers)?;
        copy.data_mut::<u8>().copy_from_slice(self.data());
        Ok(copy)
    }

    /// From an image of the same shape, with the padding that `wrap_edges` makes of them.
    pub(crate) fn copy_rows(&mut self, from: &Self, rows: Range<u32>, layers: Range<u32>) {
        let (size, padding) =
            (self.format.bytes_per_pixel(), self.height..self.height + u32::from(rows.contains(&0)));
        for layer in layers.start..layers.end.min(self.layers) {
            for rows in [&rows, &padding] {
                let [start, end] = [rows.start, rows.end].map(|row| {
                    (layer as usize * self.layer_stride + row.min(self.height + 1) as usize * self.stride)
                        * size
                });
                self.data_mut::<u8>()[start..end].copy_from_slice(&from.data()[start..end]);
            }
        }
    }

    /// Copies the first column and row, as far as they lie in `rows` and `layers`, into the padding after the last.
    /// Any pixel, with its neighbours to the right and above in an image that repeats, then makes a square in memory.
    pub fn wrap_edges(&mut self, rows: Range<u32>, layers: Range<u32>) {
        let Self { stride, layer_stride, .. } = *self;
        let (size, width, height) =
            (self.format.bytes_per_pixel(), self.width as usize, self.height as usize);
        let rows = rows.start as usize..(rows.end as usize).min(height);
        for layer in layers.start..layers.end.min(self.layers) {
            let layer = &mut self.data_mut::<u8>()[layer as usize * layer_stride * size..];
            for y in rows.clone() {
                layer[y * stride * size..].copy_within(..size, width * size);
            }
            if rows.contains(&0) {
                layer.copy_within(..(width + 1) * size, height * stride * size);
            }
        }
    }

    #[inline]
    pub fn format(&self) -> Format {
        self.format
    }

    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    #[inline]
    pub fn height(&self) -> u32 {
        self.height
    }

    #[inline]
    pub fn layers(&self) -> u32 {
        self.layers
    }

    /// Whether some pixel's place, in the units that a vector of look-ups counts in, is past 31 bits.
    pub fn is_vast(&self) -> bool {
        let units = if matches!(self.format.size(), Size::B3 | Size::B6 | Size::B12) { 3 } else { 1 };
        units * (self.length / self.format.bytes_per_pixel()) as u64 > i32::MAX as u64
    }

    /// Pixels from one row to the next.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// Pixels from one layer to the next.
    #[inline]
    pub fn layer_stride(&self) -> usize {
        self.layer_stride
    }

    /// The whole image, with its padding and spare bytes.
    #[inline]
    pub fn data<T: Pod>(&self) -> &[T] {
        bytemuck::cast_slice(&self.storage[self.start..][..self.length])
    }

    #[inline]
    pub fn data_mut<T: Pod>(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.storage[self.start..][..self.length])
    }

    /// One row without its padding.
    #[inline]
    pub fn row<T: Pod>(&self, y: u32, layer: u32) -> &[T] {
        bytemuck::cast_slice(&self.storage[self.row_range(y, layer)])
    }

    #[inline]
    pub fn row_mut<T: Pod>(&mut self, y: u32, layer: u32) -> &mut [T] {
        let range = self.row_range(y, layer);
        bytemuck::cast_slice_mut(&mut self.storage[range])
    }

    #[inline]
    fn row_range(&self, y: u32, layer: u32) -> Range<usize> {
        debug_assert!(y < self.height && layer < self.layers);
        let size = self.format.bytes_per_pixel();
        let first = self.start + (layer as usize * self.layer_stride + y as usize * self.stride) * size;
        first..first + self.width as usize * size
    }
}

impl std::fmt::Debug for Pixels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Pixels({:?} {}x{}x{})", self.format, self.width, self.height, self.layers)
    }
}
