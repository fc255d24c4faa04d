//! Tells a watcher where frames end in programs that show none.

use super::window::Window;
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::transfer::{Surface, flat_size, new_pixels};
use ferrogl_image::{Format, Pixels};
use ferrogl_render::{Image, Rect};
use std::sync::Arc;

/// Returns whether it took the picture for a frame.
pub type Watcher = fn(&mut Context, &Picture) -> bool;

#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    Flush,
    Read,
}

pub struct Picture {
    pub occasion: Occasion,
    /// The one that is bound meanwhile.
    pub window: Option<Arc<dyn Window>>,
    surface: Surface,
    area: Rect,
}

impl Picture {
    pub fn size(&self) -> (u32, u32) {
        (self.area.width(), self.area.height())
    }

    /// As `Format::Bgra8`.
    pub fn pixels(&self, context: &mut Context) -> GlResult<Pixels> {
        let mut pixels = new_pixels(Format::Bgra8, flat_size(self.area))?;
        context.read_back(&self.surface, self.area)?.inspect(|read| read.copy_colors(context, &mut pixels));
        Ok(pixels)
    }
}

impl Context {
    pub fn set_watcher(&mut self, watcher: Watcher) {
        self.framebuffer.watcher = Some(watcher);
    }

    /// Whether anything has been drawn since the watcher last took a frame on such an occasion.
    pub fn has_drawn_since(&self, occasion: Occasion) -> bool {
        self.framebuffer.has_drawn_since[occasion as usize]
    }

    fn offer_picture(&mut self, occasion: Occasion, surface: &Surface, area: Rect) {
        let is_color = surface.format.channels().is_some() && !surface.format.is_integer();
        if let Some(watcher) = self.framebuffer.watcher.filter(|_| self.has_drawn_since(occasion))
            && is_color
            && !area.is_empty()
            && watcher(
                self,
                &Picture { occasion, window: self.window_system(), surface: surface.clone(), area },
            )
        {
            self.framebuffer.has_drawn_since[occasion as usize] = false;
        }
    }

    /// The picture is the viewport if the part that is read lies in it, since a buffer may be larger than needed.
    pub(in crate::gl) fn watch_read(&mut self, surface: &Surface, part: Rect) {
        let (bounds, [x, y, width, height]) = (surface.bounds(), self.viewport_rect());
        let (part, viewport) =
            (part.intersect(bounds), Rect::new(x, y, width as u32, height as u32).intersect(bounds));
        if !part.is_empty() {
            self.offer_picture(
                Occasion::Read,
                surface,
                if part.intersect(viewport) == part { viewport } else { bounds },
            );
        }
    }

    pub(in crate::gl) fn watch_texture_read(&mut self, image: &Image) {
        self.watch_target(Occasion::Read, Some(image));
    }

    /// Offers a buffer that was last drawn into: the first, or `only` that image.
    pub(super) fn watch_target(&mut self, occasion: Occasion, only: Option<&Image>) {
        let state = &self.framebuffer;
        let mut buffers = state.target.color.iter().flatten().filter(|_| state.watcher.is_some());
        if let Some(surface) =
            buffers.find(|surface| only.is_none_or(|image| surface.image == *image)).cloned()
        {
            self.offer_picture(occasion, &surface, surface.bounds());
        }
    }
}
