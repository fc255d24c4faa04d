//! Drawing and copying pixel rectangles (OpenGL 2.1, sections 3.6.4, 4.3.1 and 4.3.3).

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enables::Enable;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation};
use crate::gl::formats::{is_integer_format, parse_format};
use crate::gl::transfer::{
    ClientImage, Surface, Transferred, check_fractions, flat_size, image_size, new_pixels, offset_in,
};
use crate::gl::types::*;
use ferrogl_image::{
    Components, Conversion, Format, Mapping, PixelFormat, Swizzle, copy_masked, stretch_nearest,
};
use ferrogl_render::{PixelRect, Rect, Threads, Vertex};
use glam::Vec2;
use std::sync::Arc;

/// A smaller rectangle joins the queue, because writing it at once would first drain that.
const DIRECT_PIXELS: u64 = 128 * 128;

/// Where an image lands in the window.
#[derive(Clone, Copy)]
struct Placement {
    origin: [f64; 2],
    zoom: [f64; 2],
}

impl Placement {
    /// For the part of the image from `offset` on.
    fn skip(self, offset: [u32; 3]) -> Self {
        Self {
            origin: [0, 1].map(|axis| self.origin[axis] + self.zoom[axis] * f64::from(offset[axis])),
            ..self
        }
    }

    /// The pixels whose centres an image of `size` covers.
    fn covered(self, size: [u32; 3]) -> Rect {
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
            let (start, end) = (self.origin[axis], self.skip(size).origin[axis]);
            [start.min(end), start.max(end)].map(|edge| libm::ceil(edge - 0.5) as i32)
        });
        Rect { left, bottom, right, top }
    }

    fn mappings(self, visible: Rect) -> [Mapping; 2] {
        let corner = [visible.left, visible.bottom];
        [0, 1].map(|axis| Mapping {
            first: (f64::from(corner[axis]) + 0.5 - self.origin[axis]) / self.zoom[axis],
            step: 1.0 / self.zoom[axis],
        })
    }
}

impl Context {
    pub fn draw_pixels(&mut self, [width, height]: [GLsizei; 2], image: &ClientImage) -> GlResult {
        let size = image_size([width, height, 1])?;
        if is_integer_format(self.capabilities.check("format", image.format)?) {
            return Err(invalid_operation!("integers cannot be drawn as pixels"));
        }
        let format = parse_format(self.capabilities, image.format, image.kind)?;
        self.check_drawable(format.components)?;
        let pixels = self.unpack(image, format, size, &self.unpack_modes(2))?;
        if !self.begin_pixels(GL_DRAW_PIXEL_TOKEN)? {
            return Ok(());
        }
        let raster = self.raster_vertex();
        let Some(pixels) = &pixels else {
            self.notice(|_| "ignored, because pixels is null".into());
            return Ok(());
        };
        let source = pixels.view();
        let placement = self.placement(&raster);
        if !self.become_colors(format.components) {
            let values = self.transfer_values(source, Swizzle::IDENTITY);
            return self.draw_values(format.components, [&values; 2], placement, &raster);
        }
        let colors = self.transfer_colors(source, Swizzle::IDENTITY, 2)?;
        colors.map_or(Ok(()), |colors| self.draw_colors(&colors, placement, &raster))
    }

    pub fn copy_pixels(
        &mut self,
        [x, y]: [GLint; 2],
        [width, height]: [GLsizei; 2],
        kind: GLenum,
    ) -> GlResult {
        let size = image_size([width, height, 1])?;
        let rect = Rect::new(x, y, size[0], size[1]);
        let components = match kind {
            GL_COLOR if self.options.index_mode => Components::ColorIndex,
            GL_COLOR => Components::Rgba,
            GL_DEPTH => Components::Depth,
            GL_STENCIL => Components::Stencil,
            GL_DEPTH_STENCIL => Components::DepthStencil,
            _ => return Err(invalid_enum("type", kind)),
        };
        self.check_drawable(components)?;
        let surfaces = self.read_surfaces(components)?;
        surfaces.iter().flatten().try_for_each(check_fractions)?;
        if !self.begin_pixels(GL_COPY_PIXEL_TOKEN)? {
            return Ok(());
        }
        let raster = self.raster_vertex();
        let placement = self.placement(&raster);
        if let (GL_COLOR, Some(source)) = (kind, &surfaces[0])
            && self.copy_in_place(source, rect, placement)?
        {
            return Ok(());
        }
        let mut reads = Vec::new();
        for surface in surfaces.iter().flatten() {
            let is_drawn = self.framebuffer.target.holds(&surface.image);
            let Some(read) = self.read_back(surface, rect)? else { return Ok(()) };
            reads.push(if is_drawn { read.detached()? } else { read });
        }
        let (first, last) = (&reads[0], &reads[reads.len() - 1]);
        let placement = placement.skip(first.offset);
        if components.is_color() {
            return first
                .colors(self, 2)?
                .map_or(Ok(()), |colors| self.draw_colors(&colors, placement, &raster));
        }
        self.draw_values(components, [&first.values(self), &last.values(self)], placement, &raster)
    }

    fn become_colors(&self, components: Components) -> bool {
        components.is_color() || components == Components::ColorIndex && !self.options.index_mode
    }

    fn check_drawable(&mut self, components: Components) -> GlResult {
        self.prepare_target()?;
        let target = &self.framebuffer.target;
        let needs = |half| components == half || components == Components::DepthStencil;
        if needs(Components::Depth) && target.depth.is_none() {
            Err(invalid_operation!("there is no depth buffer to draw into"))
        } else if needs(Components::Stencil) && target.stencil.is_none() {
            Err(invalid_operation!("there is no stencil buffer to draw into"))
        } else if components.is_color() && self.options.index_mode {
            Err(invalid_operation!("colours cannot be drawn in colour index mode"))
        } else {
            Ok(())
        }
    }

    fn placement(&self, raster: &Vertex) -> Placement {
        let origin = [raster.window.x, raster.window.y].map(f64::from);
        Placement { origin, zoom: self.pixel.modes.zoom.map(f64::from) }
    }

    /// Copies inside one colour buffer with no image in between, if the state allows.
    fn copy_in_place(&mut self, source: &Surface, rect: Rect, placement: Placement) -> GlResult<bool> {
        let only_target =
            matches!(&self.framebuffer.target.color[..], [Some(only)] if only == source && !only.is_row);
        let plain = placement.zoom == [1.0; 2] && self.transfer_is_idle() && self.renderer.copies_pixels();
        if !only_target || !plain {
            return Ok(false);
        }
        let inside = rect.intersect(source.bounds());
        let covered = placement.skip(offset_in(rect, inside)).covered(flat_size(inside));
        let visible = covered.intersect(self.drawable_area());
        if !visible.is_empty() {
            let ([x, y, layer], [skip_x, skip_y, _]) = (source.region(inside).0, offset_in(covered, visible));
            let (to, size) = source.region(visible);
            // Only the two rectangles need be current, not the box around both.
            drop(self.renderer.read(&source.image, inside));
            self.renderer.write(&source.image, visible)?.copy_within(
                [x + skip_x, y + skip_y, layer],
                to,
                size,
                &Threads,
            );
        }
        Ok(true)
    }

    /// For all but colours. The second image is the stencil half of depth and stencil.
    fn draw_values(
        &mut self,
        components: Components,
        [values, stencil]: [&Transferred; 2],
        placement: Placement,
        raster: &Vertex,
    ) -> GlResult {
        let target = &self.framebuffer.target;
        let (depth_buffer, stencil_buffer) = (target.depth.clone(), target.stencil.clone());
        match components {
            Components::ColorIndex => self.draw_colors(values, placement, raster),
            Components::Depth => {
                let is_float = depth_buffer.is_some_and(|buffer| buffer.format.is_float());
                self.queue_pixels(
                    values,
                    if is_float { Format::DepthF32 } else { Format::Depth24 },
                    placement,
                    raster,
                )
            }
            _ => {
                let writes_depth = components == Components::DepthStencil && self.depth_mask();
                self.write_values(depth_buffer.filter(|_| writes_depth), values, placement, !0)?;
                self.write_values(stencil_buffer, stencil, placement, self.stencil_write_mask().into())
            }
        }
    }

    /// Writes with no fragment operation but the scissor test and a mask.
    fn write_values(
        &mut self,
        buffer: Option<Surface>,
        values: &Transferred,
        placement: Placement,
        mask: u32,
    ) -> GlResult {
        let visible = placement.covered(values.size()).intersect(self.drawable_area());
        let Some(buffer) = buffer.filter(|_| !visible.is_empty()) else { return Ok(()) };
        let mut pixels = new_pixels(buffer.image.format(), values.size())?;
        let mut zoomed = new_pixels(buffer.image.format(), flat_size(visible))?;
        values.write(pixels.view_mut(), Conversion::COPY);
        stretch_nearest(pixels.view(), zoomed.view_mut(), placement.mappings(visible), &Threads);
        self.modify(&buffer, visible, |samples| copy_masked(zoomed.view(), samples, mask, &Threads))
    }

    fn draw_colors(&mut self, colors: &Transferred, placement: Placement, raster: &Vertex) -> GlResult {
        let covered = placement.covered(colors.size());
        let visible = covered.intersect(self.drawable_area());
        if visible.is_empty() {
            return Ok(());
        }
        let buffers: Vec<Surface> = self.framebuffer.target.color.iter().flatten().cloned().collect();
        let is_large = u64::from(visible.width()) * u64::from(visible.height()) >= DIRECT_PIXELS;
        let is_unscaled = placement.zoom[0] == 1.0 && placement.zoom[1].abs() == 1.0;
        if !(is_large && is_unscaled && self.renderer.copies_pixels()) {
            let encodes = self.is_on(Enable::FRAMEBUFFER_SRGB);
            let is_deep =
                buffers.iter().any(|buffer| buffer.format.stored.is_deep() || encodes && buffer.format.srgb);
            return self.queue_pixels(
                colors,
                if is_deep { Format::RgbaF32 } else { Format::Bgra8 },
                placement,
                raster,
            );
        }
        for buffer in &buffers {
            let finish = Conversion {
                after: buffer.format.expansion(),
                clamp: self.clamps_fragment_color(),
                ..Conversion::COPY
            };
            self.overwrite_samples(buffer, visible, |_, target| {
                let (offset, size) = (offset_in(covered, visible), flat_size(visible));
                let flips = placement.zoom[1] < 0.0;
                colors.write_part(
                    |all| if flips { all.flipped() } else { all }.crop(offset, size),
                    target,
                    finish,
                );
            })?;
        }
        Ok(())
    }

    /// Hands the pixels to the renderer, to become fragments.
    fn queue_pixels(
        &mut self,
        image: &Transferred,
        format: Format,
        placement: Placement,
        raster: &Vertex,
    ) -> GlResult {
        let visible = placement.covered(image.size()).intersect(self.drawable_area());
        if visible.is_empty() {
            return Ok(());
        }
        if (placement.zoom[0] * placement.zoom[1]).abs() < 0.5 && image.has_whole_bytes() {
            let unzoomed =
                Placement { origin: [visible.left, visible.bottom].map(f64::from), zoom: [1.0; 2] };
            return image.picked(placement.mappings(visible), flat_size(visible), |image| {
                self.queue_pixels(image, format, unzoomed, raster)
            })?;
        }
        // Only the pixels that reach the window are converted, with one to spare against rounding.
        let (mut offset, mut size) = ([0; 3], image.size());
        for (axis, mapping) in placement.mappings(visible).into_iter().enumerate() {
            let last = mapping.first + mapping.step * f64::from(flat_size(visible)[axis] - 1);
            offset[axis] = ((mapping.first.min(last) - 1.0) as u32).min(size[axis] - 1);
            size[axis] =
                ((mapping.first.max(last) + 2.0) as u32).clamp(offset[axis] + 1, size[axis]) - offset[axis];
        }
        let mut pixels = new_pixels(format, size)?;
        let holds_indices = self.options.index_mode && format == Format::Bgra8;
        let target =
            pixels.view_mut().cast(if holds_indices { PixelFormat::STORED_INDEX } else { format.into() });
        let clamp = self.clamps_fragment_color();
        image.write_part(|all| all.crop(offset, size), target, Conversion { clamp, ..Conversion::COPY });
        let Placement { origin, zoom } = placement.skip(offset);
        let [origin, zoom] = [origin, zoom].map(|pair| Vec2::from(pair.map(|value| value as f32)));
        self.renderer.draw_pixels(PixelRect { origin, zoom, pixels: Arc::new(pixels) }, raster);
        Ok(())
    }
}
