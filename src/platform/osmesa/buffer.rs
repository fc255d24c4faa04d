//! The program's buffer, and the conversion of frames into it.

use crate::gl::{GL_FLOAT, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_SHORT_5_6_5, GLenum};
use crate::platform::frame::{Frame, Size};
use crate::platform::surface::Output;

use parking_lot::Mutex;
use std::sync::Arc;

/// The order of components in the program's buffer.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Rgba,
    Bgra,
    Argb,
    Rgb,
    Bgr,
    Rgb565,
    Index,
}

/// The program's buffer.
#[derive(Clone, Copy)]
pub struct Buffer {
    pub address: usize,
    pub kind: GLenum,
    pub size: Size,
    /// In pixels; zero stands for the width.
    pub row_length: u32,
    pub y_up: bool,
    pub(super) is_stale: bool,
}

/// The bytes of a pixel, and the function that converts a row.
type Converter = (usize, fn(&[u32], &mut [u8]));

fn convert<T: bytemuck::Pod>(row: &[u32], out: &mut [u8], pack: impl Fn(u32) -> T) {
    for (out, &pixel) in out.chunks_exact_mut(size_of::<T>()).zip(row) {
        out.copy_from_slice(bytemuck::bytes_of(&pack(pixel)));
    }
}

impl Format {
    pub(super) fn converter(self, kind: GLenum) -> Option<Converter> {
        macro_rules! components {
            ($($shift:literal),*) => {{
                let count = [$($shift),*].len();
                match kind {
                    GL_UNSIGNED_BYTE => (count, |row, out| convert(row, out, |p| [$((p >> $shift) as u8),*])),
                    GL_UNSIGNED_SHORT => (2 * count, |row, out| convert(row, out, |p| [$((p >> $shift & 255) as u16 * 257),*])),
                    GL_FLOAT => (4 * count, |row, out| convert(row, out, |p| [$((p >> $shift & 255) as f32 / 255.0),*])),
                    _ => return None,
                }
            }};
        }
        fn to_565(pixel: u32) -> u16 {
            let scaled = |shift: u32, most: u32| ((pixel >> shift & 255) * most + 127) / 255;
            (scaled(16, 31) << 11 | scaled(8, 63) << 5 | scaled(0, 31)) as u16
        }
        Some(match (self, kind) {
            // Whole words keep the commonest conversion vectorised.
            (Self::Rgba, GL_UNSIGNED_BYTE) => (4, |row, out| {
                convert(row, out, |p| (p & 0xFF00_FF00 | (p & 0x00FF_00FF).rotate_left(16)).to_le())
            }),
            (Self::Rgba, _) => components!(16, 8, 0, 24),
            (Self::Bgra, _) => components!(0, 8, 16, 24),
            (Self::Argb, _) => components!(24, 16, 8, 0),
            (Self::Rgb, _) => components!(16, 8, 0),
            (Self::Bgr, _) => components!(0, 8, 16),
            (Self::Rgb565, GL_UNSIGNED_SHORT_5_6_5) => (2, |row, out| convert(row, out, to_565)),
            (Self::Index, GL_UNSIGNED_BYTE) => components!(16),
            _ => return None,
        })
    }
}

pub struct Writer {
    pub format: Format,
    pub buffer: Arc<Mutex<Buffer>>,
}

impl Output for Writer {
    fn size(&mut self) -> Option<Size> {
        Some(self.buffer.lock().size)
    }

    fn is_stale(&self) -> bool {
        self.buffer.lock().is_stale
    }

    fn show(&mut self, frame: &mut Frame) -> Option<Size> {
        /// Enough work to be worth another thread.
        const PIXELS_IN_BAND: usize = 1 << 16;
        let mut buffer = self.buffer.lock();
        buffer.is_stale = false;
        let (pixel_bytes, convert) = self.format.converter(buffer.kind)?;
        let (width, height) = (buffer.size.0 as usize, buffer.size.1 as usize);
        let stride = if buffer.row_length == 0 { width } else { buffer.row_length as usize };
        let length =
            stride.checked_mul(height - 1)?.checked_add(width.min(stride))?.checked_mul(pixel_bytes)?;
        // SAFETY: the promise made to `make_current`.
        let memory = unsafe { std::slice::from_raw_parts_mut(buffer.address as *mut u8, length) };
        let (y_up, band_rows) = (buffer.y_up, PIXELS_IN_BAND.div_ceil(stride));
        frame.read(|rows| {
            ferrogl_simd::for_each_item(
                memory.chunks_mut(band_rows * stride * pixel_bytes).enumerate(),
                |(band, memory)| {
                    for (y, out) in (band * band_rows..).zip(memory.chunks_mut(stride * pixel_bytes)) {
                        convert(rows[if y_up { height - 1 - y } else { y }], out);
                    }
                },
            );
        });
        None
    }
}
