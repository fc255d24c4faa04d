//! OSMesa: drawing with no window system, into the program's own memory.
//!
//! We draw into buffers of our own and convert on `glFlush` and `glFinish`. The program's buffer is
//! touched at no other time, because programs free it before they make its successor current.

mod buffer;

pub use buffer::Format;

use super::config::{Config, MAX_SIZE};
use super::context::{self, Api, Context, Names};
use super::frame::Size;
use super::handles::{Handle, Handles};
use super::surface::Surface;
use super::version::Granted;
use crate::gl::{GL_UNSIGNED_BYTE, GLenum};
use buffer::{Buffer, Writer};
use parking_lot::Mutex;
use std::sync::Arc;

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
    granted: Granted,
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
        srgb: !index_mode,
        ..Config::default()
    };
    let buffer = Buffer {
        address: 0,
        kind: GL_UNSIGNED_BYTE,
        size: (0, 0),
        row_length: 0,
        y_up: true,
        clamps: false,
        is_stale: false,
    };
    Some(CONTEXTS.add(OsMesaContext {
        format,
        format_name,
        depth_bytes: if depth > 16 { 4 } else { 2 },
        context: Context::new(config, share.as_ref().map(|share| &*share.context), granted),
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
    if address == 0 || !fits(size.0) || !fits(size.1) {
        return None;
    }
    let config = Config { precision: osmesa.format.pixels(kind)?.1, ..osmesa.context.config };
    let mut kept = osmesa.surface.lock();
    let surface = match kept.clone().filter(|surface| surface.size() == size && surface.config == config) {
        Some(surface) => surface,
        None => {
            let output = Writer { format: osmesa.format, buffer: osmesa.buffer.clone() };
            Surface::new(config, size, Some(Box::new(output)))?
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
