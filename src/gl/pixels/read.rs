//! Reading pixels from the framebuffer (OpenGL 2.1, section 4.3.2).

use crate::client::ClientPtrMut;
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::formats::parse_format;
use crate::gl::transfer::{Surface, flat_size, image_size, layout, offset_in};
use crate::gl::types::*;
use ferrogl_image::{Channels, Conversion, PixelFormat, Swizzle, Threads, ViewMut, convert};
use ferrogl_render::Rect;

impl Context {
    pub fn read_pixels(
        &mut self,
        [x, y]: [GLint; 2],
        [width, height]: [GLsizei; 2],
        [format, kind]: [GLenum; 2],
        pixels: ClientPtrMut,
    ) -> GlResult {
        let size = image_size([width, height, 1])?;
        let rect = Rect::new(x, y, size[0], size[1]);
        let format = parse_format(format, kind)?;
        let surfaces = self.read_surfaces(format.components)?;
        let is_color = format.components.is_color();
        let size = if is_color { self.convolved_size(flat_size(rect), 2) } else { size };
        if let [Some(surface), None] = &surfaces
            && self.buffers.pack.is_some()
            && self.transfer_is_idle()
            && !surface.is_multisampled()
            && is_color == surface.format.channels().is_some()
        {
            return self.read_later(surface, rect, format, pixels);
        }
        self.pack(pixels, format, size, &self.pack_modes(2), |context, mut target| {
            for surface in surfaces.iter().flatten() {
                let Some(read) = context.read_back(surface, rect)? else { continue };
                let image = if is_color { read.colors(context, 2)? } else { Some(read.values(context)) };
                if let Some(image) = image.filter(|image| !image.size().contains(&0)) {
                    image.write(target.reborrow().crop(read.offset, image.size()), last_steps(surface));
                }
            }
            Ok(())
        })
    }

    /// Programs read into a buffer object so as not to wait.
    fn read_later(
        &mut self,
        surface: &Surface,
        rect: Rect,
        format: PixelFormat,
        pixels: ClientPtrMut,
    ) -> GlResult {
        let layout = layout(format, flat_size(rect), &self.pack_modes(2))?;
        let (inside, stored) = (rect.intersect(surface.bounds()), surface.pixel_format());
        let (origin, size) = surface.region(inside);
        let before = surface.format.channels().map_or(Swizzle::IDENTITY, Channels::reading);
        let conversion = Conversion { before, ..last_steps(surface) };
        self.pack_later(
            pixels,
            (layout.extent(), format.encoding.bytes()),
            (&surface.image, inside),
            move |image, bytes| {
                if !inside.is_empty() {
                    let target = ViewMut { layout, bytes }.crop(offset_in(rect, inside), size);
                    convert(image.view().crop(origin, size).cast(stored), target, &conversion, &Threads);
                }
            },
        )
    }
}

fn last_steps(surface: &Surface) -> Conversion<'static> {
    Conversion { sum_luminance: true, clamp: !surface.format.is_float(), ..Conversion::COPY }
}
