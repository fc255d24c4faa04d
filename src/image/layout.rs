//! Where the pixels of an image lie in memory, be it a caller's or our own.

use std::ops::Range;

use crate::{Encoding, PixelFormat, Pixels};

/// The pixel storage modes (OpenGL 2.1, section 3.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Store {
    pub swap_bytes: bool,
    pub lsb_first: bool,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
    /// A power of two.
    pub alignment: u32,
    /// The top row comes first.
    pub invert: bool,
    /// The width, height, depth and bytes of a compressed block. Compressed images obey the other modes only along
    /// the axes that these are given for.
    pub block: [u32; 4],
}

impl Store {
    /// Nothing skipped, swapped or padded.
    pub const TIGHT: Self = Self {
        swap_bytes: false,
        lsb_first: false,
        row_length: 0,
        image_height: 0,
        skip_pixels: 0,
        skip_rows: 0,
        skip_images: 0,
        alignment: 1,
        invert: false,
        block: [0; 4],
    };

    /// These modes without the two that only three-dimensional images obey.
    #[inline]
    pub fn flat(self) -> Self {
        Self { image_height: 0, skip_images: 0, ..self }
    }
}

impl Default for Store {
    fn default() -> Self {
        Self { alignment: 4, ..Self::TIGHT }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub format: PixelFormat,
    pub(crate) swap_bytes: bool,
    pub(crate) lsb_first: bool,
    /// Of the first byte of each row of a bitmap.
    pub(crate) first_bit: usize,
    pub(crate) inverted: bool,
    size: [u32; 3],
    pub(crate) start: usize,
    pub(crate) row_stride: usize,
    pub(crate) image_stride: usize,
}

impl Layout {
    /// `None` if the image would not fit in the address space.
    #[inline(always)]
    pub fn new(format: PixelFormat, size: [u32; 3], store: &Store) -> Option<Self> {
        let or = |mode: u32, default: u32| u64::from(if mode == 0 { default } else { mode });
        let bits = format.bits_per_pixel() as u64;
        let padding = u64::from(store.alignment) - 1;
        let row_stride = ((or(store.row_length, size[0]) * bits).div_ceil(8) + padding) & !padding;
        let image_stride = row_stride.checked_mul(or(store.image_height, size[1]))?;
        let skipped_bits = u64::from(store.skip_pixels) * bits;
        let offset = |rows: u32, images: u32| {
            row_stride.checked_mul(rows.into())?.checked_add(image_stride.checked_mul(images.into())?)
        };
        let start = offset(store.skip_rows, store.skip_images)?.checked_add(skipped_bits / 8)?;
        let last_row = offset(size[1].saturating_sub(1), size[2].saturating_sub(1))?.checked_add(start)?;
        isize::try_from(last_row.checked_add(u64::from(size[0]) * bits / 8 + 2)?).ok()?;
        // An empty image has no memory, so nothing in it may lie past the start.
        let [start, row_stride, image_stride, skipped_bits] =
            if size.contains(&0) { [0; 4] } else { [start, row_stride, image_stride, skipped_bits] };
        Some(Self {
            format,
            swap_bytes: store.swap_bytes && format.encoding.bytes() > 1,
            lsb_first: store.lsb_first && format.encoding == Encoding::Bitmap,
            first_bit: (skipped_bits % 8) as usize,
            inverted: store.invert,
            size,
            start: start as usize,
            row_stride: row_stride.try_into().ok()?,
            image_stride: image_stride.try_into().ok()?,
        })
    }

    /// For another number of the same pixels, with nothing between them.
    pub fn resized(&self, size: [u32; 3]) -> Option<Self> {
        Self::new(self.format, size, &Store { swap_bytes: self.swap_bytes, ..Store::TIGHT })
    }

    pub(crate) fn of(pixels: &Pixels) -> Self {
        let bytes = pixels.format().bytes_per_pixel();
        Self {
            format: pixels.format().into(),
            swap_bytes: false,
            lsb_first: false,
            first_bit: 0,
            inverted: false,
            size: [pixels.width(), pixels.height(), pixels.layers()],
            start: 0,
            row_stride: pixels.stride() * bytes,
            image_stride: pixels.layer_stride() * bytes,
        }
    }

    #[inline]
    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    /// The bytes from the start of the memory to the end of the last pixel.
    #[inline]
    pub fn extent(&self) -> usize {
        if self.is_empty() {
            return 0;
        }
        let [_, rows, images] = self.size.map(|side| side as usize - 1);
        self.start + images * self.image_stride + rows * self.row_stride + self.row_bytes()
    }

    /// Whether its rows follow each other in order, with nothing between them.
    pub(crate) fn is_contiguous(&self) -> bool {
        let [_, height, depth] = self.size;
        !self.is_empty()
            && !self.inverted
            && self.row_stride == self.row_bytes()
            && (depth == 1 || self.image_stride == self.row_stride * height as usize)
    }

    pub(crate) fn layer(&self, z: u32) -> Self {
        self.crop([0, 0, z], [self.size[0], self.size[1], 1])
    }

    /// From the first pixel's bytes to the last one's.
    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.extent()
    }

    /// For memory that begins at the first pixel.
    pub(crate) fn at_start(self) -> Self {
        Self { start: 0, ..self }
    }

    /// The box of `size` at `origin`, which must lie inside this one.
    pub fn crop(&self, origin: [u32; 3], size: [u32; 3]) -> Self {
        let [x, y, z] = origin;
        let first_row = if self.inverted { self.size[1] - y - size[1] } else { y };
        let bits = self.first_bit as u64 + u64::from(x) * self.format.bits_per_pixel() as u64;
        let rows = z as usize * self.image_stride + first_row as usize * self.row_stride;
        Self { start: self.start + rows + (bits / 8) as usize, first_bit: (bits % 8) as usize, size, ..*self }
    }

    #[inline]
    pub(crate) fn row_bytes(&self) -> usize {
        (self.first_bit as u64 + u64::from(self.size[0]) * self.format.bits_per_pixel() as u64).div_ceil(8)
            as usize
    }

    #[inline]
    pub(crate) fn row_range(&self, y: u32, z: u32) -> Range<usize> {
        let row = if self.inverted { self.size[1] - 1 - y } else { y };
        let first = self.start + z as usize * self.image_stride + row as usize * self.row_stride;
        first..first + self.row_bytes()
    }
}
