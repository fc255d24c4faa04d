//! A surface: the buffers of a window, pixmap or pbuffer, and the place where they are shown.

use super::config::{Config, MAX_SIZE};
use super::frame::{Frame, Size};
use super::pacer::Pacer;
use super::size_hints::SizeHints;
use super::{current, launcher};
use crate::gl;
use crate::gl::{Occasion, Window, WindowBinding, WindowBuffers};
use ferrogl_image::Pixels;
use ferrogl_render::{Image, Renderer};
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

/// Where a window system wants a surface's pixels.
pub trait Output: Send {
    /// Asks for the size now. `None` if the window is gone.
    fn size(&mut self) -> Option<Size>;

    /// Returns the window's size, if that was learnt on the way.
    fn show(&mut self, frame: &mut Frame) -> Option<Size>;

    /// Like `show`, but it may return before the frame is drawn.
    fn swap(&mut self, frame: &mut Frame) -> Option<Size> {
        self.show(frame)
    }

    /// Returns once no swap is waiting for its frame.
    fn finish_swaps(&mut self) {}

    /// Offers the depth buffer that goes with the frame just shown.
    fn show_depth(&mut self, _depth: &mut Frame) {}

    /// Whether it is on a screen. `None` if it is no window.
    fn is_visible(&mut self) -> Option<bool> {
        None
    }

    /// Returns once what was shown has arrived.
    fn wait(&mut self) {}

    /// Reads back what the window system has drawn there.
    fn fetch(&mut self, _frame: &mut Frame) {}

    /// Whether it has exactly the pixels last shown. A swap then need not fill the front buffer.
    fn keeps_shown(&self) -> bool {
        false
    }

    fn last_shown(&mut self) -> Option<(Size, &[u32])> {
        None
    }
}

pub struct Surface {
    pub config: Config,
    buffers: Arc<WindowBuffers>,
    output: Option<Mutex<Box<dyn Output>>>,
    /// Counts drawing and reading separately.
    bindings: AtomicUsize,
    drawing_context: AtomicUsize,
    size_hints: Mutex<SizeHints>,
    has_shown: AtomicBool,
    holds_last_frame: AtomicBool,
}

fn allowed((width, height): Size) -> Size {
    (width.min(MAX_SIZE), height.min(MAX_SIZE))
}

impl Surface {
    /// `None` without the memory.
    pub fn new(config: Config, size: Size, output: Option<Box<dyn Output>>) -> Option<Arc<Self>> {
        let (width, height) = allowed(size);
        Some(Self::with_buffers(config, WindowBuffers::new(config, width, height).ok()?, output))
    }

    /// The same buffers, shown another way.
    #[cfg(unix)]
    pub fn twin(&self, output: Box<dyn Output>) -> Arc<Self> {
        Self::with_buffers(self.config, self.buffers.clone(), Some(output))
    }

    fn with_buffers(
        config: Config,
        buffers: Arc<WindowBuffers>,
        output: Option<Box<dyn Output>>,
    ) -> Arc<Self> {
        Arc::new(Self {
            config,
            buffers,
            output: output.map(Mutex::new),
            bindings: 0.into(),
            drawing_context: 0.into(),
            size_hints: Mutex::default(),
            has_shown: false.into(),
            holds_last_frame: false.into(),
        })
    }

    /// With `may_shrink`, settles for a smaller one that fits the limits and the memory.
    #[cfg(unix)]
    pub fn offscreen(config: Config, size: Size, may_shrink: bool) -> Option<Arc<Self>> {
        if !may_shrink {
            return (allowed(size) == size).then(|| Self::new(config, size, None))?;
        }
        let (width, height) = allowed(size);
        (0..MAX_SIZE.ilog2())
            .find_map(|halvings| Self::new(config, (width >> halvings, height >> halvings), None))
    }

    pub fn size(&self) -> Size {
        self.buffers.size().into()
    }

    /// Whether the back buffer has been swapped since it got its size.
    #[cfg(unix)]
    pub fn holds_last_frame(&self) -> bool {
        self.holds_last_frame.load(Relaxed)
    }

    pub fn is_current(&self) -> bool {
        self.bindings.load(Relaxed) > 0
    }

    /// Whether this thread's context has its buffers bound.
    pub fn is_bound_here(&self) -> bool {
        current::is_bound_here(&self.buffers)
    }

    /// The program's name for the context that draws to it, or zero.
    #[cfg(unix)]
    pub fn drawing_context(&self) -> usize {
        if self.is_current() { self.drawing_context.load(Relaxed) } else { 0 }
    }

    pub(super) fn attach(self: &Arc<Self>, context: usize, draws: bool) -> WindowBinding {
        if self.bindings.fetch_add(1, Relaxed) == 0 || draws {
            self.drawing_context.store(if draws { context } else { 0 }, Relaxed);
        }
        WindowBinding { buffers: self.buffers.clone(), window: Some(self.clone()), is_linear: false }
    }

    pub(super) fn detach(&self) {
        self.bindings.fetch_sub(1, Relaxed);
    }

    /// Runs `work` with this thread's context if that has the surface bound, since it may have work queued.
    fn with_user(&self, work: impl FnOnce(Option<&mut gl::Context>)) {
        if self.is_bound_here() { _ = current::with_gl(|gl| work(Some(gl))) } else { work(None) }
    }

    fn with_frame<T>(gl: Option<&mut gl::Context>, image: Image, work: impl FnOnce(&mut Frame) -> T) -> T {
        match gl {
            Some(gl) => work(&mut Frame { renderer: &mut gl.renderer, image }),
            None => work(&mut Frame { renderer: &mut Renderer::new(), image }),
        }
    }

    /// Lends the buffer that is drawn to by default.
    pub fn with_color(&self, work: impl FnOnce(&mut Frame)) {
        self.with_user(|gl| Self::with_frame(gl, self.buffers.back(), work));
    }

    pub fn with_depth(&self, work: impl FnOnce(&mut Frame)) {
        self.with_user(|gl| _ = self.buffers.depth().map(|depth| Self::with_frame(gl, depth, work)));
    }

    /// Without the memory, the old buffers stay.
    fn resize(&self, gl: Option<&mut gl::Context>, size: Size) {
        let (width, height) = allowed(size);
        if (width, height) != self.size() {
            *self.size_hints.lock() = SizeHints::default();
            self.holds_last_frame.store(false, Relaxed);
            let _ = match gl {
                Some(gl) => gl.resize_window(&self.buffers, width, height),
                None => self.buffers.resize(width, height),
            };
        }
    }

    /// Takes on the window's size. Returns whether the window still exists.
    pub fn follow_size(&self) -> bool {
        let Some(output) = &self.output else { return true };
        let size = output.lock().size();
        size.inspect(|&size| self.with_user(|gl| self.resize(gl, size))).is_some()
    }

    /// Makes what the window system has drawn the contents of the buffer that is drawn to by default.
    pub fn fetch(&self) {
        let Some(output) = &self.output else { return };
        self.with_user(|mut gl| {
            if let Some(gl) = &mut gl {
                gl.flush();
            }
            Self::with_frame(gl, self.buffers.back(), |frame| output.lock().fetch(frame));
        });
    }

    fn visibility(&self) -> Option<bool> {
        self.output.as_ref()?.lock().is_visible()
    }

    /// Returns the window's size, if that was learnt.
    fn show(&self, gl: Option<&mut gl::Context>, image: Image, swaps: bool) -> Option<Size> {
        self.size_hints.lock().end_frame();
        // A picture that was read back as a frame is not another when it is flushed.
        let is_new = swaps || gl.as_ref().is_none_or(|gl| gl.has_drawn_since(Occasion::Read));
        Self::with_frame(gl, image, |frame| {
            let size = self
                .output
                .as_ref()
                .and_then(|output| if swaps { output.lock().swap(frame) } else { output.lock().show(frame) });
            if is_new {
                let is_first = !self.has_shown.swap(true, Relaxed);
                launcher::report_frame(frame, || is_first && self.visibility() == Some(false));
            }
            size
        })
    }

    /// A single-buffered surface is only flushed.
    pub fn swap(self: &Arc<Self>, pacer: &Pacer) {
        if !self.config.double_buffered {
            return current::flush();
        }
        self.with_user(|mut gl| {
            let size = self.show(gl.as_deref_mut(), self.buffers.back(), true);
            let is_kept = self.output.as_ref().is_some_and(|output| output.lock().keeps_shown());
            let keeper = is_kept.then(|| Arc::downgrade(self) as Weak<dyn Window>);
            match &mut gl {
                Some(gl) => gl.swap_window(&self.buffers, keeper),
                None => self.buffers.swap(keeper),
            }
            self.holds_last_frame.store(true, Relaxed);
            size.inspect(|&size| self.resize(gl, size));
        });
        if self.output.is_some() {
            pacer.wait();
        }
    }
}

impl Window for Surface {
    fn flush(&self, gl: &mut gl::Context, finish: bool) {
        let Some(output) = &self.output else { return };
        if finish {
            output.lock().finish_swaps();
        }
        if gl.take_front_drawn() {
            let size = self.show(Some(gl), self.buffers.front(), false);
            if let Some(depth) = self.buffers.depth() {
                Self::with_frame(Some(gl), depth, |depth| output.lock().show_depth(depth));
            }
            size.inspect(|&size| self.resize(Some(gl), size));
            if finish {
                output.lock().wait();
            }
        }
    }

    fn poll_size(&self, gl: &mut gl::Context, is_for_window: bool) {
        let Some(output) = &self.output else { return };
        if self.size_hints.lock().should_ask(gl.viewport_rect(), is_for_window, self.size()) {
            let size = output.lock().size();
            size.inspect(|&size| self.resize(Some(gl), size));
        }
    }

    #[cfg(unix)]
    fn is_visible(&self) -> bool {
        self.visibility() == Some(true)
    }

    fn read_shown(&self, front: &mut Pixels) {
        let Some(mut output) = self.output.as_ref().map(Mutex::lock) else { return };
        let Some(((width, _), shown)) = output.last_shown() else { return };
        let common = width.min(front.width()) as usize;
        for (y, row) in (0..front.height()).zip(shown.rchunks(width as usize)) {
            front.row_mut(y, 0)[..common].copy_from_slice(&row[..common]);
        }
    }
}
