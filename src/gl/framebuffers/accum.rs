//! The accumulation buffer (OpenGL 2.1, section 4.2.4).

use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation, one_of};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::Surface;
use crate::gl::types::*;
use ferrogl_image::{Channels, Components, accum};
use ferrogl_render::{Rect, Threads};
use std::sync::Arc;

impl Context {
    pub(super) fn fill_accum_buffer(&mut self, color: [f32; 4]) -> GlResult {
        match self.accum_buffer()?.filter(|(_, area)| !area.is_empty()) {
            Some((buffer, area)) => self.modify(&buffer, area, |sums| accum::clear(sums, color, &Threads)),
            None => Ok(()),
        }
    }

    /// With the part of it that passes the scissor test.
    fn accum_buffer(&self) -> GlResult<Option<(Surface, Rect)>> {
        let state = &self.framebuffer;
        let Some(window) = state.window(Side::Draw).filter(|_| state.object(Side::Draw).is_none()) else {
            return Ok(None);
        };
        let format = InternalFormat::known(GL_RGBA32F_ARB);
        let buffer = window.buffers.accum()?.map(|image| Surface::whole(image, format));
        Ok(buffer.map(|buffer| (buffer.clone(), buffer.bounds().intersect(self.drawable_area()))))
    }

    pub fn accum(&mut self, operation: GLenum, value: f32) -> GlResult {
        one_of("op", operation, &[GL_ACCUM, GL_LOAD, GL_RETURN, GL_MULT, GL_ADD])?;
        self.prepare_target()?;
        let (buffer, area) = self
            .accum_buffer()?
            .filter(|_| !self.options.index_mode)
            .ok_or_else(|| invalid_operation!("there is no accumulation buffer"))?;
        let state = &self.framebuffer;
        let [drawn, read] =
            state.windows.each_ref().map(|it| it.as_ref().map(|window| Arc::as_ptr(&window.buffers)));
        if drawn != read || state.object(Side::Read).is_some() {
            return Err(invalid_operation!("the draw and read framebuffers differ"));
        }
        if !self.writes_pixels() || area.is_empty() {
            return Ok(());
        }
        match operation {
            GL_MULT => self.modify(&buffer, area, |sums| accum::scale_and_add(sums, value, 0.0, &Threads)),
            GL_ADD => self.modify(&buffer, area, |sums| accum::scale_and_add(sums, 1.0, value, &Threads)),
            GL_RETURN => {
                let (sums, masks) = (self.snapshot(&buffer, area), self.color_masks());
                self.drew();
                let targets = self.framebuffer.target.clone();
                for (place, target) in targets.color.iter().enumerate() {
                    let Some(target) = target else { continue };
                    let mask = masks[place.min(targets.draw_buffers - 1)];
                    let mask =
                        if target.format.channels() == Some(Channels::Rgb) { mask & 0xFF_FFFF } else { mask };
                    self.modify(target, area, |colors| {
                        accum::write_back(sums.view(), colors, value, mask, &Threads)
                    })?;
                }
                Ok(())
            }
            _ => {
                let [Some(source), _] = self.read_surfaces(Components::Rgba)? else { return Ok(()) };
                let area = area.intersect(source.bounds());
                let (colors, loads) = (self.snapshot(&source, area).resolved()?, operation == GL_LOAD);
                self.modify(&buffer, area, |sums| {
                    accum::accumulate(sums, colors.view(), value, loads, &Threads)
                })
            }
        }
    }
}
