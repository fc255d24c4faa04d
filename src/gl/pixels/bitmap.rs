//! Bitmaps (OpenGL 2.1, section 3.7), and the polygon stipple, which is unpacked as one.

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, out_of_memory};
use crate::gl::transfer::{ClientImage, Destination, image_size};
use crate::gl::types::*;
use ferrogl_image::{Conversion, Layout, PixelFormat, Store, View, convert};
use ferrogl_render::{Bitmap, Threads};

/// Half a step of the sub-pixel grid: a position meant to be whole must not fall to the pixel below.
const ROUNDING: f32 = 1.0 / 512.0;
const STIPPLE_SIZE: [u32; 3] = [32, 32, 1];

impl Context {
    #[inline]
    pub fn bitmap(
        &mut self,
        size: [GLsizei; 2],
        origin: [f32; 2],
        advance: [f32; 2],
        bits: &ClientImage,
    ) -> GlResult {
        let size = image_size([size[0], size[1], 1])?;
        let bits = self.unpack(bits, PixelFormat::BITMAP, size, &self.unpack_modes(2))?;
        if let (true, Some(bits)) = (self.begin_pixels(GL_BITMAP_TOKEN)?, bits) {
            bits.with_view(|view| self.draw_bitmap(view, origin))?;
        }
        self.move_raster(advance[0], advance[1]);
        Ok(())
    }

    #[inline(always)]
    fn draw_bitmap(&mut self, view: View, origin: [f32; 2]) -> GlResult {
        if view.layout.is_empty() {
            return Ok(());
        }
        let [width, height, _] = view.size();
        let tight;
        let (bits, stride) = match view.plain_bits() {
            Some(plain) => plain,
            None => {
                tight = view.to_tight()?;
                (&tight[..], width.div_ceil(8) as usize)
            }
        };
        self.with_raster_vertex(|renderer, raster| {
            let floor =
                |corner: f32| (corner as i32).saturating_sub(i32::from(corner as i32 as f32 > corner));
            let (x, y) = (
                floor(raster.window.x - origin[0] + ROUNDING),
                floor(raster.window.y - origin[1] + ROUNDING),
            );
            renderer.draw_bitmap(&Bitmap { x, y, width, height, bits, stride }, raster);
        });
        Ok(())
    }

    pub fn polygon_stipple(&mut self, mask: &ClientImage) -> GlResult {
        if let Some(mask) = self.unpack(mask, PixelFormat::BITMAP, STIPPLE_SIZE, &self.unpack_modes(2))? {
            let bytes = mask.view().to_tight()?;
            let rows = bytes.as_chunks().0;
            self.state.polygon_stipple = std::array::from_fn(|y| u32::from_be_bytes(rows[y]).reverse_bits());
            self.dirty |= Dirty::RASTER;
        }
        Ok(())
    }

    pub fn get_polygon_stipple(&mut self, mask: Destination) -> GlResult {
        let rows = self.state.polygon_stipple.map(|row| row.reverse_bits().to_be_bytes());
        let layout =
            Layout::new(PixelFormat::BITMAP, STIPPLE_SIZE, &Store::TIGHT).ok_or_else(out_of_memory)?;
        self.pack(mask, PixelFormat::BITMAP, STIPPLE_SIZE, &self.pack_modes(2), |_, target| {
            convert(View { layout, bytes: rows.as_flattened() }, target, &Conversion::COPY, &Threads);
            Ok(())
        })
    }
}
