//! Reading pixels from the framebuffer (OpenGL 2.1, section 4.3.2).

use crate::client::ClientPtrMut;
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::formats::parse_format;
use crate::gl::transfer::{flat_size, image_size};
use crate::gl::types::*;
use ferrogl_image::Conversion;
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
        self.pack(pixels, format, size, &self.pack_modes(2), |context, mut target| {
            for surface in surfaces.iter().flatten() {
                let Some(read) = context.read_back(surface, rect)? else { continue };
                let image = if is_color { read.colors(context, 2)? } else { Some(read.values(context)) };
                if let Some(image) = image.filter(|image| !image.size().contains(&0)) {
                    let finish = Conversion {
                        sum_luminance: true,
                        clamp: !surface.format.is_float(),
                        ..Conversion::COPY
                    };
                    image.write(target.reborrow().crop(read.offset, image.size()), finish);
                }
            }
            Ok(())
        })
    }
}
