//! Clearing the buffers, and the accumulation buffer (OpenGL 2.1, sections 4.2.3 and 4.2.4).

use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation, invalid_value, one_of};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::Surface;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Channels, Components, accum, saturate};
use ferrogl_render::{Clear, Rect, Threads};
use std::sync::Arc;

const ALL_BUFFERS: GLbitfield =
    GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_ACCUM_BUFFER_BIT;

#[derive(Clone, Copy)]
pub struct ClearValues {
    /// As it was given, for the sake of float buffers.
    color: [f32; 4],
    index: f32,
    depth: f64,
    stencil: GLint,
    accum: [f32; 4],
}

impl Default for ClearValues {
    fn default() -> Self {
        Self { color: [0.0; 4], index: 0.0, depth: 1.0, stencil: 0, accum: [0.0; 4] }
    }
}

impl ClearValues {
    pub fn restore(&mut self, mask: GLbitfield, saved: &Self) {
        let pick = |bit: GLbitfield| if mask & bit != 0 { *saved } else { *self };
        *self = Self {
            depth: pick(GL_DEPTH_BUFFER_BIT).depth,
            stencil: pick(GL_STENCIL_BUFFER_BIT).stencil,
            accum: pick(GL_ACCUM_BUFFER_BIT).accum,
            ..pick(GL_COLOR_BUFFER_BIT)
        };
    }

    pub(super) fn query(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_COLOR_CLEAR_VALUE => Value::normalized(self.color.map(saturate)),
            GL_INDEX_CLEAR_VALUE => self.index,
            GL_DEPTH_CLEAR_VALUE => Value::normalized([self.depth]),
            GL_STENCIL_CLEAR_VALUE => self.stencil,
            GL_ACCUM_CLEAR_VALUE => Value::normalized(self.accum),
        }
    }
}

impl Context {
    pub fn clear_color(&mut self, color: [f32; 4]) {
        self.framebuffer.clear.color = color;
    }

    pub fn clear_index(&mut self, index: f32) {
        self.framebuffer.clear.index = index;
    }

    pub fn clear_depth(&mut self, depth: f64) {
        self.framebuffer.clear.depth = if depth > 0.0 { depth.min(1.0) } else { 0.0 };
    }

    pub fn clear_stencil(&mut self, stencil: GLint) {
        self.framebuffer.clear.stencil = stencil;
    }

    pub fn clear_accum(&mut self, color: [f32; 4]) {
        self.framebuffer.clear.accum = color.map(|value| value.clamp(-1.0, 1.0));
    }

    pub fn clear(&mut self, mask: GLbitfield) -> GlResult {
        if mask & !ALL_BUFFERS != 0 {
            return Err(invalid_value!("mask {mask:#x} has bits that name no buffer"));
        }
        self.prepare_target()?;
        if !self.is_rendering() {
            return Ok(());
        }
        let (values, has) = (self.framebuffer.clear, |bit: GLbitfield| mask & bit != 0);
        let mut buffers = self.framebuffer.target.color.iter().flatten();
        let color = if self.options.index_mode {
            let index = f32::from(libm::roundf(values.index) as i64 as u8);
            ([index / 255.0, 0.0, 0.0, 0.0].into(), u32::from(self.index_mask() as u8) << 16)
        } else if buffers.any(|buffer| buffer.format.is_float()) {
            (values.color.into(), self.color_mask())
        } else {
            (values.color.map(saturate).into(), self.color_mask())
        };
        self.renderer.clear(&Clear {
            scissor: self.scissor(),
            color: has(GL_COLOR_BUFFER_BIT).then_some(color),
            depth: (has(GL_DEPTH_BUFFER_BIT) && self.depth_mask()).then_some(values.depth as f32),
            stencil: has(GL_STENCIL_BUFFER_BIT).then(|| (values.stencil as u16, self.stencil_write_mask())),
        });
        self.drew();
        if has(GL_ACCUM_BUFFER_BIT)
            && let Some((buffer, area)) = self.accum_buffer()?.filter(|(_, area)| !area.is_empty())
        {
            self.modify(&buffer, area, |sums| accum::clear(sums, values.accum, &Threads))?;
        }
        Ok(())
    }

    /// With the part of it that passes the scissor test.
    fn accum_buffer(&self) -> GlResult<Option<(Surface, Rect)>> {
        let state = &self.framebuffer;
        let Some(window) = state.window(Side::Draw).filter(|_| state.object(Side::Draw).is_none()) else {
            return Ok(None);
        };
        let format = InternalFormat::known(GL_RGBA32F_ARB);
        let buffer = window.buffers.accum()?.map(|image| Surface { image, layer: 0, format });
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
        if !self.is_rendering() || area.is_empty() {
            return Ok(());
        }
        match operation {
            GL_MULT => self.modify(&buffer, area, |sums| accum::scale_and_add(sums, value, 0.0, &Threads)),
            GL_ADD => self.modify(&buffer, area, |sums| accum::scale_and_add(sums, 1.0, value, &Threads)),
            GL_RETURN => {
                let (sums, mask) = (self.snapshot(&buffer, area), self.color_mask());
                self.drew();
                for target in self.framebuffer.target.color.clone().iter().flatten() {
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
