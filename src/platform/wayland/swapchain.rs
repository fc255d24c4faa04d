//! The buffers of one window, and when each goes to the compositor.
//!
//! Every wait has an end. A compositor that keeps its buffers gets new ones, one that sends no frame
//! callback gets fewer frames, and one that answers nothing gets none, since they would fill its socket.

use super::buffer::Buffer;
use super::compositor::Compositor;
use super::native::Native;
use super::proxy::Proxy;
use super::queue::Queue;
use crate::platform::frame::{Frame, Size};
use ferrogl_render::Rect;
use std::sync::Arc;
use std::time::Duration;

/// One on the screen, one committed, and one being filled.
const MOST_BUFFERS: usize = 3;
/// A hidden window gets no frame callbacks, and this then paces its program.
const PATIENCE: Duration = Duration::from_millis(100);
/// More would cost the compositor more than they save.
const MOST_DAMAGE_RECTS: usize = 64;

#[derive(Clone, Copy)]
pub enum Fault {
    BadWindow,
    /// Or the window has a surface already.
    NoMemory,
}

/// How a swap wants its frame shown.
#[derive(Default)]
pub struct Manner {
    pub is_paced: bool,
    /// What has changed since the last frame. `None` is everything.
    pub damage: Option<Vec<Rect>>,
}

/// The fields are in the order in which they must be dropped.
pub struct Swapchain {
    /// In the order in which they were shown.
    buffers: Vec<Buffer>,
    frame_callback: Option<Proxy>,
    /// Asks whether the compositor is still there.
    ping: Option<Proxy>,
    surface: Proxy,
    shm: Proxy,
    display: Proxy,
    pub queue: Queue,
    _compositor: Arc<Compositor>,
    has_alpha: bool,
    /// False if it was dropped.
    has_shown_last_frame: bool,
}

impl Swapchain {
    pub fn new(compositor: &Arc<Compositor>, native: &Native, has_alpha: bool) -> Option<Self> {
        // SAFETY: all are of one display. Requests go to the surface only while its window exists.
        unsafe {
            // With a queue each, windows on different threads do not handle each other's events.
            let queue = Queue::new(compositor.queue.display)?;
            Some(Self {
                buffers: Vec::new(),
                frame_callback: None,
                ping: None,
                surface: queue.wrap(native.wl_surface as _)?,
                shm: queue.wrap(compositor.shm.as_ptr())?,
                display: queue.wrap_display()?,
                queue,
                _compositor: compositor.clone(),
                has_alpha,
                has_shown_last_frame: false,
            })
        }
    }

    pub fn has_shown_last_frame(&self) -> bool {
        self.has_shown_last_frame
    }

    pub fn last_shown(&mut self) -> Option<&mut Buffer> {
        self.buffers.last_mut()
    }

    /// Whether the compositor has dealt with the frames so far.
    fn has_caught_up(&mut self) -> bool {
        // An answer that came too late says nothing of now.
        self.ping.take_if(|ping| ping.has_answered());
        self.ping = self.ping.take().or_else(|| self.display.sync());
        self.ping.as_ref().is_some_and(|ping| self.queue.wait(PATIENCE, || ping.has_answered()))
    }

    /// `None` if the frame has to be dropped.
    fn free_buffer(&mut self, size: Size) -> Result<Option<Buffer>, Fault> {
        let is_of_use = |buffer: &Buffer| buffer.is_free() && buffer.size == size;
        let is_stuck = self.buffers.len() == MOST_BUFFERS && !self.buffers.iter().any(Buffer::is_free);
        if is_stuck && !self.has_caught_up() {
            return Ok(None);
        }
        if let Some(latest) = self.buffers.iter().rposition(is_of_use) {
            return Ok(Some(self.buffers.remove(latest)));
        }
        let buffer = Buffer::new(&self.shm, size, self.has_alpha).ok_or(Fault::NoMemory)?;
        self.buffers.retain(|buffer| !buffer.is_free());
        if self.buffers.len() == MOST_BUFFERS {
            self.buffers.remove(0);
        }
        Ok(Some(buffer))
    }

    fn damage(&self, (width, height): Size, changed: Option<&[Rect]>) {
        let whole = Rect::new(0, 0, width, height);
        let changed = changed.filter(|rects| rects.len() <= MOST_DAMAGE_RECTS).unwrap_or(&[Rect::EVERYTHING]);
        let inside = changed.iter().map(|rect| rect.intersect(whole)).filter(|rect| !rect.is_empty());
        let from_top =
            |rect: Rect| [rect.left, whole.top - rect.top, rect.width() as i32, rect.height() as i32];
        self.surface.damage(inside.map(from_top));
    }

    pub fn show(&mut self, frame: &mut Frame, native: &Native, manner: Manner) -> Result<(), Fault> {
        let size = frame.size();
        let follows_last = std::mem::take(&mut self.has_shown_last_frame)
            && self.buffers.last().is_some_and(|last| last.size == size);
        self.queue.catch_up();
        if self.queue.is_broken() || native.size().is_none() {
            return Err(Fault::BadWindow);
        }
        let Some(mut buffer) = self.free_buffer(size)? else {
            crate::gl::print(
                "eglSwapBuffers: the compositor does not answer, so the frame is dropped".into(),
            );
            return Ok(());
        };
        buffer.fill(frame);
        if let Some(callback) = self.frame_callback.as_ref().filter(|_| manner.is_paced) {
            self.queue.wait(PATIENCE, || callback.has_answered());
        }
        self.frame_callback.take_if(|callback| callback.has_answered());
        native.attach(size, |offset| {
            if manner.is_paced && self.frame_callback.is_none() {
                self.frame_callback = self.surface.frame();
            }
            self.surface.attach(buffer.lend(), offset);
            self.damage(size, manner.damage.as_deref().filter(|_| follows_last && offset == [0, 0]));
            self.surface.commit();
            self.has_shown_last_frame = true;
        });
        self.buffers.retain(|other| other.size == size || !other.is_free());
        self.buffers.push(buffer);
        self.queue.flush();
        Ok(())
    }
}
