//! A surface's place on a compositor.

use super::compositor::Compositor;
use super::native::{Native, Refusal};
use super::swapchain::{Fault, Manner, Swapchain};
use crate::platform::config::Config;
use crate::platform::frame::{Frame, Size};
use crate::platform::pacer::Pacer;
use crate::platform::surface::{Output, Surface};
use ferrogl_render::Rect;
use parking_lot::Mutex;
use std::sync::Arc;

/// A surface lasts while it is current, and programs disconnect before they release it. So dropping this, as
/// `eglDestroySurface` and `eglTerminate` do, ends all use of the connection.
pub struct Window {
    pub surface: Arc<Surface>,
    shared: Arc<Shared>,
}

struct Shared {
    native: Arc<Native>,
    state: Mutex<State>,
}

struct State {
    swapchain: Option<Swapchain>,
    /// Of the swap under way.
    manner: Manner,
    outcome: Result<(), Fault>,
}

impl Window {
    /// Takes any address for the `wl_egl_window`.
    pub fn new(compositor: &Arc<Compositor>, window: usize, config: Config) -> Result<Self, Fault> {
        let native =
            Native::watch(window, compositor.queue.display as usize).map_err(|refusal| match refusal {
                Refusal::NoWindow => Fault::BadWindow,
                Refusal::Taken => Fault::NoMemory,
            })?;
        let make = || {
            let swapchain = Some(Swapchain::new(compositor, &native, config.alpha)?);
            let state = Mutex::new(State { swapchain, manner: Manner::default(), outcome: Ok(()) });
            let shared = Arc::new(Shared { native: native.clone(), state });
            let output = Box::new(Presenter { shared: shared.clone(), copy_of_shown: Vec::new() });
            let surface = Surface::new(config, native.size()?, Some(output))?;
            native.surface.get_or_init(|| Arc::downgrade(&surface));
            Some(Self { surface, shared })
        };
        make().ok_or(Fault::NoMemory).inspect_err(|_| native.let_go())
    }

    /// Frame callbacks stand for the retrace, and for an interval that is not zero it waits for one.
    pub fn swap(&self, pacer: &Pacer, damage: Option<Vec<Rect>>) -> Result<(), Fault> {
        // The program may have resized it on another thread, and will have promised the compositor that size.
        if !self.surface.follow_size() {
            return Err(Fault::BadWindow);
        }
        self.shared.state.lock().manner = Manner { is_paced: pacer.paces(), damage };
        self.surface.swap(&Pacer::default());
        let mut state = self.shared.state.lock();
        state.manner = Manner::default();
        std::mem::replace(&mut state.outcome, Ok(()))
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.shared.native.let_go();
        let swapchain = self.shared.state.lock().swapchain.take();
        std::mem::forget(swapchain.filter(|swapchain| !swapchain.queue.can_be_dropped()));
    }
}

struct Presenter {
    shared: Arc<Shared>,
    /// Only for the few programs that read the front buffer.
    copy_of_shown: Vec<u32>,
}

impl Output for Presenter {
    fn size(&mut self) -> Option<Size> {
        self.shared.native.size()
    }

    fn show(&mut self, frame: &mut Frame) -> Option<Size> {
        let State { swapchain, manner, outcome } = &mut *self.shared.state.lock();
        *outcome = swapchain.as_mut()?.show(frame, &self.shared.native, std::mem::take(manner));
        self.shared.native.size()
    }

    /// The compositor does not tell.
    fn is_visible(&mut self) -> Option<bool> {
        Some(true)
    }

    fn keeps_shown(&self) -> bool {
        self.shared.state.lock().swapchain.as_ref().is_some_and(Swapchain::has_shown_last_frame)
    }

    fn last_shown(&mut self) -> Option<(Size, &[u32])> {
        let mut state = self.shared.state.lock();
        let buffer = state.swapchain.as_mut()?.last_shown()?;
        self.copy_of_shown = ferrogl_image::zeroed_vec(buffer.memory.words().len()).ok()?;
        self.copy_of_shown.copy_from_slice(buffer.memory.words());
        Some((buffer.size, &self.copy_of_shown))
    }
}
