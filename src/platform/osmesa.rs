//! OSMesa: drawing with no window system, into the program's own memory.
//!
//! We draw into buffers of our own and convert on `glFlush` and `glFinish`. The program's buffer is
//! touched at no other time, because programs free it before they make its successor current.

use super::config::{Config, MAX_SIZE};
use super::context::{self, Api, Context, Names};
use super::frame::{Frame, Size};
use super::handles::{Handle, Handles};
use super::surface::{Output, Surface};
use crate::gl::{GL_FLOAT, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_SHORT_5_6_5, GLenum};
use ferrogl_render::Renderer;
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
    is_stale: bool,
}

pub struct OsMesaContext {
    pub format: Format,
    /// The program's own name for `format`.
    pub format_name: GLenum,
    depth_bytes: usize,
    context: Arc<Context>,
    buffer: Arc<Mutex<Buffer>>,
    surface: Mutex<Option<Arc<Surface>>>,
    /// What `OSMesaGetDepthBuffer` last returned.
    depth_copy: Mutex<Vec<u32>>,
}

static CONTEXTS: Handles<OsMesaContext> = Handles::new();

pub fn find(handle: Handle) -> Option<Arc<OsMesaContext>> {
    CONTEXTS.get(handle)
}

pub fn current() -> Option<Arc<OsMesaContext>> {
    find(context::current_names(Api::OsMesa).context)
}

pub fn create(
    format: Format,
    format_name: GLenum,
    [depth, stencil, accum]: [i32; 3],
    share: Handle,
) -> Option<Handle> {
    let share = if share == 0 { None } else { Some(find(share)?) };
    let index_mode = format == Format::Index;
    let config = Config {
        index_mode,
        alpha: matches!(format, Format::Rgba | Format::Bgra | Format::Argb),
        double_buffered: false,
        depth: depth > 0,
        stencil: stencil > 0,
        accum: accum > 0 && !index_mode,
        multisampled: false,
    };
    let buffer = Buffer {
        address: 0,
        kind: GL_UNSIGNED_BYTE,
        size: (0, 0),
        row_length: 0,
        y_up: true,
        is_stale: false,
    };
    Some(CONTEXTS.add(OsMesaContext {
        format,
        format_name,
        depth_bytes: if depth > 16 { 4 } else { 2 },
        context: Context::new(config, share.as_ref().map(|share| &*share.context), false),
        buffer: Arc::new(Mutex::new(buffer)),
        surface: Mutex::default(),
        depth_copy: Mutex::default(),
    }))
}

pub fn destroy(handle: Handle) {
    if context::current_names(Api::OsMesa).context == handle {
        context::release(Api::OsMesa);
    }
    CONTEXTS.remove(handle);
}

/// # Safety
/// Whenever the context is flushed, `address` must hold an image of this size and type, with the
/// context's format and row length.
pub unsafe fn make_current(handle: Handle, address: usize, kind: GLenum, size: Size) -> Option<()> {
    let osmesa = find(handle)?;
    let fits = |side| (1..=MAX_SIZE).contains(&side);
    if address == 0 || !fits(size.0) || !fits(size.1) || osmesa.format.converter(kind).is_none() {
        return None;
    }
    let mut kept = osmesa.surface.lock();
    let surface = match kept.clone().filter(|surface| surface.size() == size) {
        Some(surface) => surface,
        None => {
            let output = Writer { format: osmesa.format, buffer: osmesa.buffer.clone() };
            Surface::new(osmesa.context.config, size, Some(Box::new(output)))?
        }
    };
    let names = Names { context: handle, ..Names::default() };
    osmesa.context.make_current(Api::OsMesa, names, Some([surface.clone(), surface.clone()])).ok()?;
    *kept = Some(surface);
    osmesa.change_buffer(|buffer| (buffer.address, buffer.kind, buffer.size) = (address, kind, size));
    Some(())
}

impl OsMesaContext {
    pub fn buffer(&self) -> Buffer {
        *self.buffer.lock()
    }

    pub fn change_buffer(&self, change: impl FnOnce(&mut Buffer)) {
        let mut buffer = self.buffer.lock();
        change(&mut buffer);
        buffer.is_stale = true;
    }

    /// A copy of the depth buffer, bottom row first, and the bytes in each value. It lasts until the next call.
    pub fn depth_buffer(&self) -> Option<(*mut u32, usize)> {
        let surface = self.surface.lock().clone().filter(|surface| surface.config.depth)?;
        let (width, height) = (surface.size().0 as usize, surface.size().1 as usize);
        let mut copy = self.depth_copy.lock();
        if copy.len() != width * height {
            *copy = ferrogl_image::zeroed_vec(width * height).ok()?;
        }
        surface.with_depth(|frame| {
            frame.read(|rows| {
                let depths = rows.iter().rev().flat_map(|row| row.iter());
                if self.depth_bytes == 4 {
                    copy.iter_mut().zip(depths).for_each(|(out, depth)| *out = *depth);
                } else {
                    let shorts: &mut [u16] = bytemuck::cast_slice_mut(&mut copy);
                    shorts.iter_mut().zip(depths).for_each(|(out, depth)| *out = (depth >> 8) as u16);
                }
            });
        });
        Some((copy.as_mut_ptr(), self.depth_bytes))
    }
}

/// The bytes of a pixel, and the function that converts a row.
type Converter = (usize, fn(&[u32], &mut [u8]));

fn convert<T: bytemuck::Pod>(row: &[u32], out: &mut [u8], pack: impl Fn(u32) -> T) {
    for (out, &pixel) in out.chunks_exact_mut(size_of::<T>()).zip(row) {
        out.copy_from_slice(bytemuck::bytes_of(&pack(pixel)));
    }
}

impl Format {
    fn converter(self, kind: GLenum) -> Option<Converter> {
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

struct Writer {
    format: Format,
    buffer: Arc<Mutex<Buffer>>,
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
            Renderer::parallel(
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
