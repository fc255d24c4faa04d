//! A colour buffer on its way to or from a window system.

use ferrogl_image::{Conversion, Format, Pixels, Threads, ViewMut, convert, zeroed_vec};
use ferrogl_render::{Image, Rect, Renderer, Shown};

/// Width and height.
pub type Size = (u32, u32);

/// Rows of pixels are `0xAARRGGBB`, with a colour index in red. Rows count from the top.
pub struct Frame<'a> {
    pub renderer: &'a mut Renderer,
    pub image: Image,
}

impl Frame<'_> {
    pub fn size(&self) -> Size {
        (self.image.width(), self.image.height())
    }

    fn whole(&self) -> Rect {
        Rect::new(0, 0, self.image.width(), self.image.height())
    }

    /// The fast way, on all threads. `to` has no padding between rows.
    pub fn copy_to(&mut self, to: &mut [u32], shown: &mut Shown) {
        self.renderer.present(&self.image).copy_to(to, self.image.width() as usize, shown);
    }

    /// Fills `target` from the lower left of an image that is not multisampled.
    pub fn convert_to(&mut self, target: ViewMut, clamp: bool) {
        let pixels = self.renderer.read(&self.image, self.whole());
        convert(
            pixels.view().crop([0; 3], target.size()),
            target,
            &Conversion { clamp, ..Conversion::COPY },
            &Threads,
        );
    }

    /// Lends the rows, with their samples averaged.
    pub fn read(&mut self, use_rows: impl FnOnce(&[&[u32]])) {
        let ((width, height), format) = (self.size(), self.image.format());
        if self.image.samples() > 1 {
            let Ok(mut resolved) = zeroed_vec(width as usize * height as usize) else { return };
            self.copy_to(&mut resolved, &mut Shown::default());
            return use_rows(&resolved.chunks(width as usize).collect::<Vec<_>>());
        }
        let mut pixels = self.renderer.read(&self.image, self.whole());
        if format != Format::Bgra8 && format.depth().is_none() {
            let Ok(mut bytes) = Pixels::new(Format::Bgra8, width, height, 1) else { return };
            self.convert_to(bytes.view_mut(), true);
            pixels = bytes.into();
        }
        use_rows(&(0..height).rev().map(|y| pixels.row(y, 0)).collect::<Vec<_>>());
    }

    /// Lends each row with its number, once for each sample.
    pub fn write(&mut self, mut change_row: impl FnMut(usize, &mut [u32])) {
        let Ok(mut pixels) = self.renderer.write(&self.image, self.whole()) else { return };
        for layer in 0..self.image.samples() {
            for (number, y) in (0..self.image.height()).rev().enumerate() {
                change_row(number, pixels.row_mut(y, layer));
            }
        }
    }
}
