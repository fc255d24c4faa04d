//! Reading pixels from the framebuffer (OpenGL 2.1, section 4.3.2).

use super::*;
use storage::{Snapshot, flat_size, offset_in};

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

impl Context {
    /// `None` if all of `rect` lies outside.
    pub(in super::super) fn read_back(
        &mut self,
        surface: &Surface,
        rect: Rect,
    ) -> GlResult<Option<Readback>> {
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

    pub fn read_pixels(
        &mut self,
        [x, y]: [GLint; 2],
        [width, height]: [GLsizei; 2],
        [format, kind]: [GLenum; 2],
        pixels: ClientPtr,
    ) -> GlResult {
        let size = image_size([width, height, 1])?;
        let rect = Rect::new(x, y, size[0], size[1]);
        let format = parse_format(format, kind)?;
        let surfaces = self.read_surfaces(format.components)?;
        let is_color = format.components.is_color();
        let size = if is_color { self.convolved_size(flat_size(rect), 2) } else { size };
        self.pack(pixels, format, size, &self.pack_modes(2), |context, mut target| {
            for surface in surfaces.iter().flatten() {
                let Some(read) = context.read_back(surface, rect)? else { continue };
                let image = if is_color { read.colors(context, 2)? } else { Some(read.values(context)) };
                if let Some(image) = image.filter(|image| !image.size().contains(&0)) {
                    let finish =
                        Conversion { sum_luminance: true, clamp: !surface.format.float, ..Conversion::COPY };
                    image.write(target.reborrow().crop(read.offset, image.size()), finish);
                }
            }
            Ok(())
        })
    }
}
