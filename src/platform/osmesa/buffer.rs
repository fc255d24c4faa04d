//! The program's buffer, and the conversion of frames into it.

use super::depths::Depths;
use crate::gl::{GL_FLOAT, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_SHORT_5_6_5, GLenum};
use crate::platform::frame::{Frame, Size};
use crate::platform::surface::Output;

use crate::gl::Precision;
use ferrogl_image::{Components, Encoding, Layout, Packed, PixelFormat, Store, ViewMut};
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
    /// Even floats are limited to the range from 0 to 1.
    pub clamps: bool,
}

impl Format {
    /// The program's pixels, and the precision that keeps their bits.
    pub(super) fn pixels(self, kind: GLenum) -> Option<(PixelFormat, Precision)> {
        let (encoding, precision) = match (self, kind) {
            (Self::Rgb565, GL_UNSIGNED_SHORT_5_6_5) => {
                (Encoding::Packed(Packed { widths: [5, 6, 5, 0], reversed: false }), Precision::Byte)
            }
            (Self::Rgb565, _) => return None,
            (_, GL_UNSIGNED_BYTE) => (Encoding::U8, Precision::Byte),
            (Self::Index, _) => return None,
            (_, GL_UNSIGNED_SHORT) => (Encoding::U16, Precision::Short),
            (_, GL_FLOAT) => (Encoding::F32, Precision::Float),
            _ => return None,
        };
        let components = match self {
            Self::Rgba => Components::Rgba,
            Self::Bgra => Components::Bgra,
            Self::Argb => Components::Argb,
            Self::Rgb | Self::Rgb565 => Components::Rgb,
            Self::Bgr => Components::Bgr,
            Self::Index => Components::Red,
        };
        Some((PixelFormat::new(components, encoding), precision))
    }
}

pub struct Writer {
    pub format: Format,
    pub buffer: Arc<Mutex<Buffer>>,
    pub depths: Arc<Mutex<Depths>>,
}

impl Output for Writer {
    fn size(&mut self) -> Option<Size> {
        Some(self.buffer.lock().size)
    }

    fn show_depth(&mut self, depth: &mut Frame) {
        self.depths.lock().refresh(depth);
    }

    fn show(&mut self, frame: &mut Frame) -> Option<Size> {
        let buffer = self.buffer.lock();
        let (Buffer { size: (width, height), row_length, .. }, (format, _)) =
            (*buffer, self.format.pixels(buffer.kind)?);
        let width = if row_length == 0 { width } else { width.min(row_length) };
        let layout = Layout::new(
            format,
            [width, height, 1],
            &Store { row_length, invert: !buffer.y_up, ..Store::TIGHT },
        )?;
        // SAFETY: the promise made to `make_current`.
        let bytes = unsafe { std::slice::from_raw_parts_mut(buffer.address as *mut u8, layout.extent()) };
        frame.convert_to(ViewMut { layout, bytes }, buffer.clamps);
        None
    }
}
