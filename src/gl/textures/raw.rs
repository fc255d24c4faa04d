//! The bits of an image's texels, or of its blocks, whatever they mean.

use super::level::Level;
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::transfer::new_pixels;
use ferrogl_image::{Conversion, Format, Layout, PixelFormat, Pixels, View, convert};
use ferrogl_render::{Image, Rect, Threads};
use std::sync::Arc;

/// A box of an image as it was at one moment.
pub struct Raw {
    /// The texels or the blocks, and then any stencil values.
    halves: Vec<(Arc<Pixels>, Layout)>,
    /// What the first half is to other formats.
    unit: PixelFormat,
}

/// `source`, which is of `format`, in memory of its own.
fn detach(source: View, format: Format) -> GlResult<(Arc<Pixels>, Layout)> {
    let mut pixels = new_pixels(format, source.size())?;
    source.copy_to(pixels.view_mut(), &Threads);
    let layout = pixels.view().layout;
    Ok((Arc::new(pixels), layout))
}

impl Context {
    /// `changing` is about to be written, so none of it may stay borrowed.
    pub(in crate::gl) fn read_raw(
        &mut self,
        level: &Level,
        origin: [u32; 3],
        size: [u32; 3],
        changing: &Image,
    ) -> GlResult<Raw> {
        let unit = level.shape.format.unit();
        if let Some((compression, layout)) = level.shape.format.compression.zip(level.blocks_of(origin, size))
        {
            return Ok(Raw {
                halves: vec![detach(View { layout, bytes: level.block_bytes() }, compression.unit())?],
                unit,
            });
        }
        let (mut halves, (origin, size)) = (Vec::new(), level.slices(origin, size));
        for image in [&level.storage.image].into_iter().chain(&level.storage.stencil) {
            let pixels =
                self.renderer.read(image, Rect::new(origin[0] as i32, origin[1] as i32, size[0], size[1]));
            let view = pixels.view().crop(origin, size);
            halves.push(match level.storage.image == *changing {
                true => detach(view, image.format())?,
                false => (pixels.clone(), view.layout),
            });
        }
        Ok(Raw { halves, unit })
    }

    /// Fills a box that has as many texels or blocks as `raw`, each of the same size.
    pub(in crate::gl) fn write_raw(
        &mut self,
        level: &mut Level,
        origin: [u32; 3],
        size: [u32; 3],
        raw: &Raw,
    ) -> GlResult {
        let mut sources =
            raw.halves.iter().map(|(pixels, layout)| View { layout: *layout, bytes: pixels.data() });
        let format = level.shape.format;
        if format.compression.is_some() {
            return sources.next().map_or(Ok(()), |blocks| self.store_blocks(level, origin, size, blocks));
        }
        for (image, source) in [&level.storage.image].into_iter().chain(&level.storage.stencil).zip(sources) {
            // Only this format has its bytes in an order of its own.
            let is_reordered =
                [source.layout.format, image.format().into()].map(|it| it == Format::Bgra8.into());
            self.overwrite(image, level.slices(origin, size), |target| match is_reordered {
                [true, false] => convert(source, target.cast(raw.unit), &Conversion::COPY, &Threads),
                [false, true] => convert(source.cast(format.unit()), target, &Conversion::COPY, &Threads),
                _ => source.copy_to(target, &Threads),
            })?;
        }
        Ok(())
    }
}
