//! The program's `wl_egl_window`, which libwayland-egl lets one surface watch through two callbacks.

use super::probe::is_surface_of;
use crate::platform::frame::Size;
use crate::platform::peek::peek;
use crate::platform::surface::Surface;
use parking_lot::Mutex;
use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock, Weak};

/// The layout of `wayland-egl-backend.h`. Later versions may only add to its end.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::AnyBitPattern)]
struct Layout {
    version: isize,
    size: [c_int; 2],
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    watcher: usize,
    on_resize: usize,
    on_destroy: usize,
    surface: usize,
}

impl Layout {
    fn size(&self) -> Size {
        self.size.map(|side| side.max(1) as u32).into()
    }
}

pub enum Refusal {
    NoWindow,
    /// It has a surface already.
    Taken,
}

/// A copy of what the window says, since the program may change it on any thread.
pub struct Native {
    /// `None` once the window is destroyed or let go.
    state: Mutex<Option<State>>,
    pub wl_surface: usize,
    pub surface: OnceLock<Weak<Surface>>,
}

struct State {
    window: usize,
    size: Size,
    /// Since the last frame.
    offset: [i32; 2],
}

impl Native {
    /// Takes any address. The window then keeps the result alive, until `let_go` or its own end.
    pub fn watch(window: usize, display: usize) -> Result<Arc<Self>, Refusal> {
        let is_window =
            |layout: &Layout| (3..100).contains(&layout.version) && is_surface_of(layout.surface, display);
        let layout = peek(window).filter(is_window).ok_or(Refusal::NoWindow)?;
        if layout.watcher != 0 {
            return Err(Refusal::Taken);
        }
        let state = Mutex::new(Some(State { window, size: layout.size(), offset: [0, 0] }));
        let native = Arc::new(Self { state, wl_surface: layout.surface, surface: OnceLock::new() });
        // SAFETY: it is a window, and these fields are the driver's.
        let layout = unsafe { &mut *(window as *mut Layout) };
        layout.watcher = Arc::into_raw(native.clone()) as usize;
        (layout.on_resize, layout.on_destroy) =
            (resized as *const () as usize, destroyed as *const () as usize);
        Ok(native)
    }

    pub fn let_go(&self) {
        if let Some(State { window, .. }) = self.state.lock().take() {
            // SAFETY: the window exists, since it has not called `destroyed`, and holds a count of ours.
            unsafe {
                let layout = &mut *(window as *mut Layout);
                (layout.on_resize, layout.on_destroy) = (0, 0);
                Arc::decrement_strong_count(std::mem::take(&mut layout.watcher) as *const Self);
            }
        }
    }

    pub fn size(&self) -> Option<Size> {
        self.state.lock().as_ref().map(|state| state.size)
    }

    /// Has `attach` show a frame of this size at the window's offset, unless the window is gone. It cannot go
    /// meanwhile, and programs destroy the `wl_surface` only after it.
    pub fn attach(&self, (width, height): Size, attach: impl FnOnce([i32; 2])) {
        if let Some(state) = &mut *self.state.lock() {
            attach(std::mem::take(&mut state.offset));
            // SAFETY: the window exists, and this field is the driver's.
            unsafe { (*(state.window as *mut Layout)).attached_size = [width as c_int, height as c_int] };
        }
    }
}

/// Programs draw next without a word to EGL, and perhaps without `glViewport`.
unsafe extern "C" fn resized(window: *const Layout, native: *const Native) {
    // SAFETY: the window passes itself and its watcher, which it keeps alive.
    let (size, offset, native) = unsafe { ((*window).size(), (*window).offset, &*native) };
    if let Some(state) = &mut *native.state.lock() {
        (state.size, state.offset) = (size, offset);
    }
    let _ = catch_unwind(AssertUnwindSafe(|| {
        let surface = native.surface.get().and_then(Weak::upgrade);
        surface.filter(|surface| surface.is_bound_here()).map(|surface| surface.follow_size())
    }));
}

unsafe extern "C" fn destroyed(native: *const Native) {
    // SAFETY: the window passes its watcher, which it has kept alive. Whoever ends the state ends that count.
    unsafe {
        let was_watching = (*native).state.lock().take().is_some();
        if was_watching {
            Arc::decrement_strong_count(native);
        }
    }
}
