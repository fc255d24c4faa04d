//! OSMesa: drawing with no window system, into the program's own memory.
//!
//! We draw into buffers of our own, and convert what was drawn when the context is flushed or left. Giving the
//! context another buffer, or destroying it, writes nothing, because programs free the old buffer first.

mod buffer;
mod depths;

pub use buffer::Format;

use super::config::{Config, MAX_SIZE};
use super::context::{self, Api, Context, Names};
use super::current;
use super::frame::Size;
use super::handles::{Handle, Handles};
use super::surface::Surface;
use super::version::Granted;
use crate::gl::{GL_UNSIGNED_BYTE, GLenum};
use buffer::{Buffer, Writer};
use depths::Depths;
use parking_lot::Mutex;
use std::sync::Arc;

pub struct OsMesaContext {
    pub format: Format,
    /// The program's own name for `format`.
    pub format_name: GLenum,
    context: Arc<Context>,
    buffer: Arc<Mutex<Buffer>>,
    surface: Mutex<Option<Arc<Surface>>>,
    depths: Arc<Mutex<Depths>>,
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
    let buffer =
        Buffer { address: 0, kind: GL_UNSIGNED_BYTE, size: (0, 0), row_length: 0, y_up: true, clamps: false };
    Some(CONTEXTS.add(OsMesaContext {
        format,
        format_name,
        context: Context::new(config, share.as_ref().map(|share| &*share.context), granted),
        buffer: Arc::new(Mutex::new(buffer)),
        surface: Mutex::default(),
        depths: Arc::new(Depths::new(depth).into()),
    }))
}

pub fn destroy(handle: Handle) {
    if context::current_names(Api::OsMesa).context == handle {
        context::abandon();
    }
    CONTEXTS.remove(handle);
}

/// # Safety
/// Whenever the context is flushed or left after drawing, `address` must hold an image of this size and type, with the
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
            let output = Writer {
                format: osmesa.format,
                buffer: osmesa.buffer.clone(),
                depths: osmesa.depths.clone(),
            };
            Surface::new(config, size, Some(Box::new(output)))?
        }
    };
    let names = Names { context: handle, ..Names::default() };
    osmesa.context.make_current(Api::OsMesa, names, Some([surface.clone(), surface.clone()])).ok()?;
    // What was drawn at another size is lost, and must not count as drawn here.
    if !kept.replace(surface.clone()).is_some_and(|old| Arc::ptr_eq(&old, &surface)) {
        current::with_gl(|gl| gl.take_front_drawn());
    }
    osmesa.change_buffer(|buffer| (buffer.address, buffer.kind, buffer.size) = (address, kind, size));
    Some(())
}

impl OsMesaContext {
    pub fn buffer(&self) -> Buffer {
        *self.buffer.lock()
    }

    pub fn change_buffer(&self, change: impl FnOnce(&mut Buffer)) {
        change(&mut self.buffer.lock());
    }

    /// A copy of the depth buffer, and the bytes in each value.
    pub fn depth_buffer(&self) -> Option<(*mut u32, usize)> {
        let (surface, mut lent) = (self.surface.lock().clone()?, None);
        surface.with_depth(|depth| {
            let mut depths = self.depths.lock();
            lent = depths.lend(depth).map(|address| (address, depths.bytes));
        });
        lent
    }
}
