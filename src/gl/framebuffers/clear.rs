//! Clearing the buffers (OpenGL 3.3, section 4.2.3).

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, below, invalid_value, non_negative, one_of};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{Clear, DRAW_BUFFERS};
use glam::Vec4;

/// How many values `glClearBuffer*v` takes.
pub fn clear_buffer_values(buffer: GLenum) -> usize {
    match buffer {
        GL_COLOR => 4,
        GL_DEPTH | GL_STENCIL => 1,
        _ => 0,
    }
}

#[derive(Clone, Copy)]
pub struct ClearValues {
    /// As it was given, for the sake of float buffers, or the bits of integers.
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
}

impl Context {
    pub fn clear_color(&mut self, color: [f32; 4]) {
        self.framebuffer.clear.color = color;
    }

    pub fn clear_color_integers(&mut self, color: [u32; 4]) {
        self.clear_color(color.map(f32::from_bits));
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
        let accum = if self.capabilities.has(GL_ACCUM) { GL_ACCUM_BUFFER_BIT } else { 0 };
        if mask & !(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | accum) != 0 {
            return Err(invalid_value!("mask {mask:#x} has bits that name no buffer"));
        }
        let (values, has) = (self.framebuffer.clear, |bit: GLbitfield| mask & bit != 0);
        let color = match self.options.index_mode {
            true => Vec4::X * (f32::from(libm::roundf(values.index) as i64 as u8) / 255.0),
            false => values.color.into(),
        };
        let is_cleared = self.clear_masked(Clear {
            scissor: None,
            color,
            color_masks: [if has(GL_COLOR_BUFFER_BIT) { !0 } else { 0 }; _],
            depth: has(GL_DEPTH_BUFFER_BIT).then_some(values.depth as f32),
            stencil: has(GL_STENCIL_BUFFER_BIT).then_some((values.stencil as u16, !0)),
        })?;
        if is_cleared && has(GL_ACCUM_BUFFER_BIT) { self.fill_accum_buffer(values.accum) } else { Ok(()) }
    }

    /// Applies the scissor test and the write masks. Returns whether clearing has any effect at present.
    fn clear_masked(&mut self, clear: Clear) -> GlResult<bool> {
        self.prepare_target()?;
        if !self.writes_pixels() {
            return Ok(false);
        }
        let masks = self.color_masks();
        self.renderer.clear(&Clear {
            scissor: self.scissor(),
            color_masks: std::array::from_fn(|buffer| clear.color_masks[buffer] & masks[buffer]),
            depth: clear.depth.filter(|_| self.depth_mask()),
            stencil: clear.stencil.map(|(value, _)| (value, self.stencil_write_mask())),
            ..clear
        });
        self.drew();
        Ok(true)
    }

    /// `clear` has what a buffer of depths or stencil values takes.
    fn clear_buffer(&mut self, buffer: GLenum, index: GLint, color: &[f32], mut clear: Clear) -> GlResult {
        let count = if buffer == GL_COLOR { DRAW_BUFFERS } else { 1 };
        let index = below("drawbuffer", non_negative("drawbuffer", index)? as GLuint, count)?;
        if let Some(&color) = color.first_chunk::<4>() {
            (clear.color, clear.color_masks[index]) = (color.into(), !0);
        }
        self.clear_masked(clear).map(drop)
    }

    pub fn clear_buffer_floats(&mut self, buffer: GLenum, index: GLint, values: &[f32]) -> GlResult {
        let depth = (one_of("buffer", buffer, &[GL_COLOR, GL_DEPTH])? == GL_DEPTH).then(|| values[0]);
        self.clear_buffer(buffer, index, values, Clear { depth, ..Clear::default() })
    }

    pub fn clear_buffer_signed(&mut self, buffer: GLenum, index: GLint, values: &[i32]) -> GlResult {
        let stencil = (one_of("buffer", buffer, &[GL_COLOR, GL_STENCIL])? == GL_STENCIL)
            .then(|| (values[0] as u16, !0));
        self.clear_buffer(buffer, index, bytemuck::cast_slice(values), Clear { stencil, ..Clear::default() })
    }

    pub fn clear_buffer_unsigned(&mut self, buffer: GLenum, index: GLint, values: &[u32]) -> GlResult {
        self.clear_buffer(
            one_of("buffer", buffer, &[GL_COLOR])?,
            index,
            bytemuck::cast_slice(values),
            Clear::default(),
        )
    }

    pub fn clear_depth_and_stencil(
        &mut self,
        buffer: GLenum,
        index: GLint,
        depth: f32,
        stencil: GLint,
    ) -> GlResult {
        let clear = Clear { depth: Some(depth), stencil: Some((stencil as u16, !0)), ..Clear::default() };
        self.clear_buffer(one_of("buffer", buffer, &[GL_DEPTH_STENCIL])?, index, &[], clear)
    }

    pub(super) fn query_clear_values(&self, pname: GLenum) -> Option<Value> {
        let values = &self.framebuffer.clear;
        queries! { pname;
            GL_COLOR_CLEAR_VALUE => self.color_value(values.color),
            GL_INDEX_CLEAR_VALUE => values.index,
            GL_DEPTH_CLEAR_VALUE => Value::normalized([values.depth]),
            GL_STENCIL_CLEAR_VALUE => values.stencil,
            GL_ACCUM_CLEAR_VALUE => Value::normalized(values.accum),
        }
    }
}
