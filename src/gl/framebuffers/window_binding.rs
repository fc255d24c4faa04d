//! A context's dealings with the window that it has bound.

use super::side::Side;
use super::target::Buffers;
use super::watcher::Occasion;
use super::window::{Window, WindowBinding, WindowBuffers};
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use ferrogl_image::OutOfMemory;
use std::sync::{Arc, Weak};

impl Context {
    /// With no window, only framebuffer objects can be drawn into.
    pub fn bind_window(&mut self, draw: Option<WindowBinding>, read: Option<WindowBinding>) {
        self.renderer.set_target(Default::default());
        self.dirty |= Dirty::TARGET;
        let state = &mut self.framebuffer;
        (state.windows, state.target) = ([draw, read], Buffers::default());
        if !state.has_had_window || !self.options.single_buffered {
            self.select_default_buffers();
        }
        let state = &mut self.framebuffer;
        if let Some(window) = state.window(Side::Draw).filter(|_| !state.has_had_window) {
            let [width, height] = window.buffers.size();
            state.has_had_window = true;
            self.initialize_viewport(width, height);
        }
    }

    /// Whether the buffers are bound for drawing or for reading.
    pub fn has_window(&self, buffers: &WindowBuffers) -> bool {
        self.framebuffer.windows.iter().flatten().any(|window| std::ptr::eq(&*window.buffers, buffers))
    }

    pub fn resize_window(
        &mut self,
        buffers: &WindowBuffers,
        width: u32,
        height: u32,
    ) -> Result<(), OutOfMemory> {
        if buffers.size() != [width, height] {
            self.renderer.flush();
            buffers.resize(width, height)?;
        }
        self.notice_resize();
        Ok(())
    }

    /// As `WindowBuffers::swap`, after this context's drawing.
    pub fn swap_window(&mut self, buffers: &WindowBuffers, keeper: Option<Weak<dyn Window>>) {
        self.renderer.flush();
        self.expire_live_images();
        buffers.swap(keeper.filter(|_| !self.framebuffer.target.has_front));
        self.framebuffer.front_drawn = false;
        self.report_lost_work();
        self.notice_resize();
    }

    /// Whether the front buffer has been drawn into since the last call.
    pub fn take_front_drawn(&mut self) -> bool {
        std::mem::take(&mut self.framebuffer.front_drawn)
    }

    /// Notes that the target is about to be drawn into.
    #[inline]
    pub fn drew(&mut self) {
        let state = &mut self.framebuffer;
        state.front_drawn |= state.target.has_front;
        state.has_drawn_since = [true; 2];
    }

    /// Lets the window system show the front buffer, for `glFlush` and `glFinish`.
    pub fn flush_window(&mut self, finish: bool) {
        if let Some(window) = self.window_system() {
            window.flush(self, finish);
        }
        self.watch_target(Occasion::Flush, None);
    }

    /// Lets the window system notice a new size, for `glViewport`.
    pub fn poll_window_size(&mut self) {
        if let Some(window) = self.window_system() {
            window.poll_size(self, self.framebuffer.object(Side::Draw).is_none());
            self.notice_resize();
        }
    }

    pub(super) fn window_system(&self) -> Option<Arc<dyn Window>> {
        self.framebuffer.window(Side::Draw)?.window.clone()
    }

    /// Another context may have resized the window.
    fn notice_resize(&mut self) {
        let state = &self.framebuffer;
        if state.window(Side::Draw).is_some_and(|window| window.buffers.resizes() != state.seen_resizes) {
            self.dirty |= Dirty::TARGET;
        }
    }
}
