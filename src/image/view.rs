//! Pixels in memory, with the layout that says where each lies.

use crate::workers::{Rows, Workers};
use crate::{Format, Layout, OutOfMemory, PixelFormat, Pixels};

/// `bytes` holds at least the layout's extent.
#[derive(Clone, Copy)]
pub struct ViewOf<B> {
    pub layout: Layout,
    pub bytes: B,
}

/// Pixels to read.
pub type View<'a> = ViewOf<&'a [u8]>;
/// Pixels to write.
pub type ViewMut<'a> = ViewOf<&'a mut [u8]>;

impl<B> ViewOf<B> {
    #[inline]
    pub fn size(&self) -> [u32; 3] {
        self.layout.size()
    }

    pub fn crop(self, origin: [u32; 3], size: [u32; 3]) -> Self {
        Self { layout: self.layout.crop(origin, size), ..self }
    }

    pub fn layer(self, z: u32) -> Self {
        Self { layout: self.layout.layer(z), ..self }
    }

    /// The same pixels upside down.
    pub fn flipped(mut self) -> Self {
        self.layout.inverted ^= true;
        self
    }

    /// The same bytes as pixels of another format of the same size.
    pub fn cast(mut self, format: PixelFormat) -> Self {
        self.layout.format = format;
        self
    }
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn row(&self, y: u32, z: u32) -> &'a [u8] {
        &self.bytes[self.layout.row_range(y, z)]
    }

    /// `row`, with what it works out done once.
    #[inline(always)]
    pub(crate) fn rows(self) -> impl Fn(u32, u32) -> &'a [u8] + Copy {
        let (Layout { row_stride, image_stride, inverted, .. }, first) =
            (self.layout, self.layout.row_range(0, 0));
        let (step, start, length) =
            (if inverted { row_stride.wrapping_neg() } else { row_stride }, first.start, first.len());
        let bytes = self.bytes;
        #[inline(always)]
        move |y, z| {
            let start = (start + z as usize * image_stride).wrapping_add(step.wrapping_mul(y as usize));
            &bytes[start..start + length]
        }
    }

    /// A bitmap's bytes and row stride, if each row starts at the top bit of a byte.
    #[inline]
    pub fn plain_bits(&self) -> Option<(&'a [u8], usize)> {
        let layout = &self.layout;
        (!layout.lsb_first && layout.first_bit == 0).then(|| (&self.bytes[layout.start..], layout.row_stride))
    }
}

impl ViewMut<'_> {
    pub fn reborrow(&mut self) -> ViewMut<'_> {
        ViewMut { layout: self.layout, bytes: self.bytes }
    }

    pub(crate) fn rows(&self) -> Rows {
        let (layout, [_, height, depth]) = (self.layout, self.size());
        Rows {
            length: layout.row_bytes(),
            counts: [height, depth],
            strides: [layout.row_stride, layout.image_stride],
        }
    }

    /// Calls `write(y, z, row)` for every row, on all threads if the image is large.
    pub fn for_each_row(self, workers: &dyn Workers, write: &(dyn Fn(u32, u32, &mut [u8]) + Sync)) {
        self.for_each_costly_row(workers, 4, write);
    }

    /// The same, where a byte takes `cost` times as long as copying it.
    #[inline(always)]
    pub(crate) fn for_each_costly_row(
        self,
        workers: &dyn Workers,
        cost: usize,
        write: impl Fn(u32, u32, &mut [u8]) + Sync,
    ) {
        let (layout, [_, height, _]) = (self.layout, self.size());
        if !layout.is_empty() {
            self.rows().for_each(workers, &mut self.bytes[layout.span()], cost, |row, z, bytes| {
                write(if layout.inverted { height - 1 - row } else { row }, z, bytes);
            });
        }
    }
}

impl Pixels {
    /// Has `write` fill boxes, each with its origin, that together make an image that is not empty. Unlike zeroing it
    /// first, that passes over the memory once.
    pub fn written(
        format: Format,
        [width, height, layers]: [u32; 3],
        workers: &dyn Workers,
        write: &(dyn Fn([u32; 3], ViewMut) + Sync),
    ) -> Result<Self, OutOfMemory> {
        const BOX_BYTES: usize = 64 << 10;
        let mut pixels = Self::reserved(format, width, height, layers)?;
        let whole = Layout::of(&pixels);
        let [rows, depth] = [whole.row_stride, whole.image_stride].map(|bytes| (BOX_BYTES / bytes).max(1));
        let origins: Vec<_> = (0..layers)
            .step_by(depth)
            .flat_map(|z| (0..height).step_by(rows).map(move |y| [0, y, z]))
            .collect();
        let starts = origins.iter().map(|&origin| whole.crop(origin, [0; 3]).start);
        pixels.fill_reserved(starts, workers, |index, bytes| {
            let origin @ [_, y, z] = origins[index];
            let size = [width, (height - y).min(rows as u32), (layers - z).min(depth as u32)];
            write(origin, ViewMut { layout: whole.crop([0; 3], size), bytes });
        });
        Ok(pixels)
    }

    pub fn view(&self) -> View<'_> {
        View { layout: Layout::of(self), bytes: self.data() }
    }

    pub fn view_mut(&mut self) -> ViewMut<'_> {
        ViewMut { layout: Layout::of(self), bytes: self.data_mut() }
    }
}
