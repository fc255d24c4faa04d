//! Reading pixels from the framebuffer (OpenGL 2.1, section 4.3.2).

use crate::client::ClientPtrMut;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation};
use crate::gl::formats::{InternalFormat, check_suits, names_of, parse_format};
use crate::gl::transfer::{Destination, Surface, flat_size, image_size, layout, offset_in};
use crate::gl::types::*;
use crate::gl::value::Value;
use ferrogl_image::{
    Channels, Components, Conversion, Encoding, Format, PixelFormat, Swizzle, Threads, ViewMut, convert,
    join_depth_and_stencil,
};
use ferrogl_render::Rect;

/// The `format` and `type` that a colour buffer is stored in.
fn stored_pair(format: &InternalFormat) -> [GLenum; 2] {
    names_of(match format.pixel_format() {
        _ if format.channels().is_none() => PixelFormat::new(Components::ColorIndex, Encoding::U8),
        _ if format.stored == Format::Bgra8 => PixelFormat::new(Components::Bgra, Encoding::U8),
        stored => stored,
    })
}

impl Context {
    pub fn read_pixels(
        &mut self,
        [x, y]: [GLint; 2],
        [width, height]: [GLsizei; 2],
        pair: [GLenum; 2],
        pixels: Destination,
    ) -> GlResult {
        let size = image_size([width, height, 1])?;
        let rect = Rect::new(x, y, size[0], size[1]);
        let format = parse_format(self.capabilities, pair[0], pair[1])?;
        let surfaces = self.read_surfaces(if self.is_es() { Components::Rgba } else { format.components })?;
        if let Some(surface) = surfaces[0].as_ref().filter(|_| self.is_es()) {
            surface.format.check_read_in_es(stored_pair(&surface.format), pair)?;
        }
        let is_color = format.components.is_color();
        if let Some(surface) = surfaces[0].as_ref().filter(|_| is_color) {
            check_suits(format, &surface.format, true)?;
            self.watch_read(surface, rect);
        }
        let size =
            if is_color && !format.is_integer { self.convolved_size(flat_size(rect), 2) } else { size };
        if let [Some(surface), None] = &surfaces
            && self.buffers.pack.is_some()
            && self.transfer_is_idle()
            && !surface.is_multisampled()
            && is_color == surface.format.channels().is_some()
        {
            return self.read_later(surface, rect, format, pixels.pointer);
        }
        self.pack(pixels, format, size, &self.pack_modes(2), |context, mut target| {
            if let [Some(depths), Some(stencil)] = &surfaces
                && context.transfer_is_idle()
                && let Some(depths) = context.read_back(depths, rect)?
                && let Some(stencil) = context.read_back(stencil, rect)?
                && depths.view().size() == stencil.view().size()
            {
                let target = target.crop(depths.offset, depths.view().size());
                join_depth_and_stencil([depths.view(), stencil.view()], target, &Threads);
                return Ok(());
            }
            for surface in surfaces.iter().flatten() {
                let Some(read) = context.read_back(surface, rect)? else { continue };
                let image = if is_color { read.colors(context, 2)? } else { Some(read.values(context)) };
                if let Some(image) = image.filter(|image| !image.size().contains(&0)) {
                    image.write(
                        target.reborrow().crop(read.offset, image.size()),
                        context.last_steps(surface),
                    );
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
        let conversion = Conversion { before, ..self.last_steps(surface) };
        self.pack_later(
            pixels,
            (layout.extent(), format.encoding.bytes()),
            (&surface.image, surface.area(inside)),
            move |image, bytes| {
                if !inside.is_empty() {
                    let target = ViewMut { layout, bytes }.crop(offset_in(rect, inside), size);
                    convert(image.view().crop(origin, size).cast(stored), target, &conversion, &Threads);
                }
            },
        )
    }

    fn last_steps(&self, surface: &Surface) -> Conversion<'static> {
        Conversion { sum_luminance: true, clamp: self.clamps_read_color(&surface.format), ..Conversion::COPY }
    }

    /// The format and type that reading takes the least time for: those that the read buffer is stored in.
    pub(in crate::gl) fn query_read_format(&mut self, pname: GLenum) -> GlResult<Option<Value>> {
        let which = match pname {
            GL_IMPLEMENTATION_COLOR_READ_FORMAT => 0,
            GL_IMPLEMENTATION_COLOR_READ_TYPE => 1,
            _ => return Ok(None),
        };
        let format = self
            .read_color_format()
            .ok_or_else(|| invalid_operation!("there is no colour buffer to read"))?;
        let stored = stored_pair(&format);
        Ok(Some(if self.is_es() { format.read_pair_in_es(stored) } else { stored }[which].into()))
    }
}
