//! A rectangle of a surface, as the source of a pixel transfer.

use super::operations::Transferred;
use super::storage::{Snapshot, Surface, offset_in};
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation};
use ferrogl_image::{Channels, Conversion, Pixels, Swizzle, View, convert};
use ferrogl_render::{Rect, Threads};

/// The part of a rectangle that lies inside the read framebuffer; the rest is undefined.
pub struct Readback {
    /// Where the part starts in the rectangle.
    pub offset: [u32; 3],
    snapshot: Snapshot,
    reading: Swizzle,
}

impl Readback {
    pub fn detached(self) -> GlResult<Self> {
        Ok(Self { snapshot: self.snapshot.detached()?, ..self })
    }

    pub fn view(&self) -> View<'_> {
        self.snapshot.view()
    }

    pub fn values(&self, context: &Context) -> Transferred<'_> {
        context.transfer_values(self.snapshot.view(), Swizzle::IDENTITY)
    }

    pub fn colors(&self, context: &mut Context, dimensions: usize) -> GlResult<Option<Transferred<'_>>> {
        context.transfer_colors(self.snapshot.view(), self.reading, dimensions)
    }

    /// Fills the matching part of a float image, with no pixel transfer but for making colours of indices.
    pub fn copy_colors(&self, context: &Context, target: &mut Pixels) {
        let source = self.snapshot.view();
        let target = target.view_mut().crop(self.offset, source.size());
        if source.layout.format.components.is_color() {
            convert(source, target, &Conversion { before: self.reading, ..Conversion::COPY }, &Threads);
        } else {
            self.values(context).write(target, Conversion::COPY);
        }
    }
}

/// For the commands that cannot take integers.
pub fn check_fractions(surface: &Surface) -> GlResult {
    if surface.format.is_integer() {
        return Err(invalid_operation!("the read buffer holds integers"));
    }
    Ok(())
}

impl Context {
    /// `None` if all of `rect` lies outside.
    pub(in crate::gl) fn read_back(&mut self, surface: &Surface, rect: Rect) -> GlResult<Option<Readback>> {
        let inside = rect.intersect(surface.bounds());
        if inside.is_empty() {
            return Ok(None);
        }
        Ok(Some(Readback {
            offset: offset_in(rect, inside),
            snapshot: self.snapshot(surface, inside).resolved()?,
            reading: surface.format.channels().map_or(Swizzle::IDENTITY, Channels::reading),
        }))
    }
}
