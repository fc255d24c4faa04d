//! The framebuffer that a window system provides.

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::formats::{Base, InternalFormat};
use crate::gl::transfer::{flat_size, new_pixels, sample_count};
use ferrogl_image::{Format, OutOfMemory, Pixels, copy_masked};
use ferrogl_render::{Image, Rect, Threads};
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

/// Of each component of a colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    #[default]
    Byte,
    Short,
    Float,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WindowFormat {
    pub index_mode: bool,
    pub alpha: bool,
    pub precision: Precision,
    /// `GL_FRAMEBUFFER_SRGB` applies, if the precision is a byte.
    pub srgb: bool,
    pub double_buffered: bool,
    /// One buffer answers to both names.
    pub front_is_back: bool,
    pub depth: bool,
    /// Depths have 32 bits rather than 24.
    pub deep_depth: bool,
    pub stencil: bool,
    pub accum: bool,
    pub multisampled: bool,
}

impl WindowFormat {
    pub(super) fn has_two_buffers(&self) -> bool {
        self.double_buffered && !self.front_is_back
    }

    pub(super) fn depth_format(&self) -> Option<InternalFormat> {
        self.depth.then(|| {
            InternalFormat::known(if self.deep_depth { GL_DEPTH_COMPONENT32 } else { GL_DEPTH_COMPONENT24 })
        })
    }

    pub(super) fn color(&self) -> InternalFormat {
        if self.index_mode {
            return InternalFormat::new(GL_COLOR_INDEX, Base::Index(8), Format::Bgra8);
        }
        let names = match self.precision {
            Precision::Byte if self.srgb => [GL_SRGB8, GL_SRGB8_ALPHA8],
            Precision::Byte => [GL_RGB8, GL_RGBA8],
            Precision::Short => [GL_RGB16, GL_RGBA16],
            Precision::Float => [GL_RGB32F_ARB, GL_RGBA32F_ARB],
        };
        InternalFormat::known(names[usize::from(self.alpha)])
    }
}

/// What a context asks of the window system.
pub trait Window: Send + Sync {
    /// For `glFlush` and `glFinish`: shows the front buffer, if it has been drawn into.
    fn flush(&self, context: &mut Context, finish: bool);
    /// For `glViewport`: notices a new size. `is_for_window` is false while a framebuffer object is bound.
    fn poll_size(&self, context: &mut Context, is_for_window: bool);
    /// Whether it is on a screen.
    #[cfg(unix)]
    fn is_visible(&self) -> bool;
    /// Copies what was last swapped onto the screen to the first layer of `front`.
    fn read_shown(&self, _front: &mut Pixels) {}
}

#[derive(Clone)]
pub struct WindowBinding {
    pub buffers: Arc<WindowBuffers>,
    pub window: Option<Arc<dyn Window>>,
    /// Whether colours are never encoded as sRGB, though the buffers could be.
    pub is_linear: bool,
}

impl WindowBinding {
    pub(super) fn format(&self) -> WindowFormat {
        WindowFormat { srgb: self.buffers.format.srgb && !self.is_linear, ..self.buffers.format }
    }
}

/// Any number of contexts may bind it. A buffer that is never used takes no memory.
pub struct WindowBuffers {
    pub(super) format: WindowFormat,
    images: Mutex<Images>,
}

#[derive(Clone)]
struct Images {
    front: Image,
    back: Option<Image>,
    depth: Option<Image>,
    stencil: Option<Image>,
    accum: Option<Image>,
    /// Few programs use the front buffer after a swap, so it is then left to the window system to keep.
    front_keeper: Option<Weak<dyn Window>>,
    resizes: usize,
}

impl Images {
    fn new(format: WindowFormat, width: u32, height: u32) -> Result<Self, OutOfMemory> {
        let image = |stored| Image::new(stored, [width, height, 1], sample_count(format.multisampled));
        let optional = |is_present: bool, stored| is_present.then(|| image(stored)).transpose();
        Ok(Self {
            front: image(format.color().stored)?,
            back: optional(format.has_two_buffers(), format.color().stored)?,
            depth: format.depth_format().map(|depth| image(depth.stored)).transpose()?,
            stencil: optional(format.stencil, Format::Stencil8)?,
            accum: None,
            front_keeper: None,
            resizes: 0,
        })
    }
}

impl WindowBuffers {
    pub fn new(format: WindowFormat, width: u32, height: u32) -> Result<Arc<Self>, OutOfMemory> {
        Ok(Arc::new(Self { format, images: Mutex::new(Images::new(format, width, height)?) }))
    }

    pub fn size(&self) -> [u32; 2] {
        let front = &self.images.lock().front;
        [front.width(), front.height()]
    }

    pub fn front(&self) -> Image {
        self.images.lock().front.clone()
    }

    /// The front buffer, if there is no other.
    pub fn back(&self) -> Image {
        let images = self.images.lock();
        images.back.as_ref().unwrap_or(&images.front).clone()
    }

    pub fn depth(&self) -> Option<Image> {
        self.images.lock().depth.clone()
    }

    pub(super) fn stencil(&self) -> Option<Image> {
        self.images.lock().stencil.clone()
    }

    pub(super) fn accum(&self) -> GlResult<Option<Image>> {
        let mut images = self.images.lock();
        if self.format.accum && images.accum.is_none() {
            images.accum =
                Some(Image::new(Format::RgbaF32, [images.front.width(), images.front.height(), 1], 1)?);
        }
        Ok(images.accum.clone())
    }

    pub(super) fn resizes(&self) -> usize {
        self.images.lock().resizes
    }

    /// Keeps the colours that still fit. Every context must have flushed its drawing.
    pub fn resize(&self, width: u32, height: u32) -> Result<(), OutOfMemory> {
        let old = self.images.lock().clone();
        if [old.front.width(), old.front.height()] == [width, height] {
            return Ok(());
        }
        let new = Images { resizes: old.resizes + 1, ..Images::new(self.format, width, height)? };
        let front = old.front_keeper.is_none().then_some((&old.front, &new.front));
        let others = [(&old.back, &new.back), (&old.depth, &new.depth), (&old.stencil, &new.stencil)];
        let others = others.into_iter().filter_map(|(old, new)| old.as_ref().zip(new.as_ref()));
        front.into_iter().chain(others).for_each(|(old, new)| old.copy_to(new));
        *self.images.lock() = Images { front_keeper: old.front_keeper, ..new };
        Ok(())
    }

    /// Gives the front buffer the contents of the back, which keeps them. If there is a `keeper`,
    /// its `read_shown` supplies them when they are needed. Every context must have flushed its drawing.
    pub fn swap(&self, keeper: Option<Weak<dyn Window>>) {
        let mut images = self.images.lock();
        if let Some(back) = &images.back {
            if keeper.is_none() {
                back.copy_to(&images.front);
            }
            images.front_keeper = keeper;
        }
    }
}

impl Context {
    /// The front buffer, with what was last swapped into it.
    pub(super) fn current_front(&mut self, binding: &WindowBinding) -> GlResult<Image> {
        let front = binding.buffers.front();
        let keeper = binding.buffers.images.lock().front_keeper.take();
        if let Some(window) = keeper.and_then(|keeper| keeper.upgrade()) {
            let size = flat_size(Rect::new(0, 0, front.width(), front.height()));
            let mut shown = new_pixels(Format::Bgra8, size)?;
            window.read_shown(&mut shown);
            copy_masked(
                shown.view(),
                self.renderer.write(&front, Rect::EVERYTHING)?.view_mut(),
                !0,
                &Threads,
            );
        }
        Ok(front)
    }
}
