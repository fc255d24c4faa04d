//! Selecting the buffers to draw into and to read from (OpenGL 2.1, sections 4.2.1 and 4.3.2).

use super::side::Side;
use super::window::WindowFormat;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{
    GlResult, Name, gl_error, invalid_enum, invalid_operation, invalid_value, non_negative,
};
use crate::gl::limits::COLOR_ATTACHMENTS;
use crate::gl::types::*;
use ferrogl_render::DRAW_BUFFERS;

pub const FRONT: u32 = 1;
pub const BACK: u32 = 2;
/// Buffers that have names, but that no framebuffer of ours has.
const ABSENT: u32 = 1 << 31;
const FIRST_ATTACHMENT: u32 = 4;

#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub draw: [GLenum; DRAW_BUFFERS],
    pub read: GLenum,
}

impl Selection {
    pub fn of(buffer: GLenum) -> Self {
        Self { draw: only(buffer), read: buffer }
    }
}

fn only(buffer: GLenum) -> [GLenum; DRAW_BUFFERS] {
    std::array::from_fn(|index| if index == 0 { buffer } else { GL_NONE })
}

/// A bit for each buffer that a name stands for.
pub fn buffer_bits(buffer: GLenum) -> GlResult<u32> {
    Ok(match buffer {
        GL_NONE => 0,
        GL_FRONT | GL_FRONT_LEFT => FRONT,
        GL_BACK | GL_BACK_LEFT => BACK,
        GL_LEFT | GL_FRONT_AND_BACK => FRONT | BACK,
        GL_RIGHT | GL_FRONT_RIGHT | GL_BACK_RIGHT | GL_AUX0..=GL_AUX3 => ABSENT,
        GL_COLOR_ATTACHMENT16..=GL_COLOR_ATTACHMENT31 => ABSENT,
        GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT15 => FIRST_ATTACHMENT << (buffer - GL_COLOR_ATTACHMENT0),
        _ => return Err(invalid_enum("buffer", buffer)),
    })
}

impl Context {
    /// The bits of the buffers that a name selects; an error if the framebuffer can have none of them.
    fn selectable(&self, side: Side, buffer: GLenum) -> GlResult<u32> {
        let state = &self.framebuffer;
        let present = match (state.object(side), state.window_format(side)) {
            (Some(_), _) => ((1 << COLOR_ATTACHMENTS) - 1) * FIRST_ATTACHMENT,
            _ if self.is_es() => BACK,
            (_, Some(WindowFormat { double_buffered: false, .. })) => FRONT,
            _ => FRONT | BACK,
        };
        if (GL_AUX0..=GL_AUX3).contains(&buffer) {
            self.capabilities.check("buffer", buffer)?;
        }
        if self.is_es() && !matches!(buffer, GL_NONE | GL_BACK | GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT31)
        {
            return Err(invalid_enum("buffer", buffer));
        }
        match buffer_bits(buffer)? & present {
            0 if buffer != GL_NONE => Err(invalid_operation!("the framebuffer has no {}", Name(buffer))),
            bits => Ok(bits),
        }
    }

    pub(super) fn selection(&self, side: Side) -> Selection {
        let state = &self.framebuffer;
        state.object(side).map_or(state.window_selection, |object| object.state.lock().selection)
    }

    pub(in crate::gl) fn buffer_selection(&self) -> Selection {
        Selection { draw: self.selection(Side::Draw).draw, read: self.selection(Side::Read).read }
    }

    fn select(&mut self, side: Side, change: impl FnOnce(&mut Selection)) {
        let state = &mut self.framebuffer;
        let Some(object) = state.object(side) else { return change(&mut state.window_selection) };
        change(&mut object.state.lock().selection);
        if side == Side::Draw {
            self.changed_shared(Dirty::TARGET);
        }
    }

    /// Until the program chooses, each window is drawn into and read where it has a back buffer. In OpenGL ES, a
    /// single buffer has that name too.
    pub(super) fn select_default_buffers(&mut self) {
        let (is_es, state) = (self.is_es(), &mut self.framebuffer);
        let [draw, read] = [Side::Draw, Side::Read].map(|side| {
            let format = state.window_format(side).filter(|_| !state.has_chosen[side as usize])?;
            Some(if format.double_buffered || is_es { GL_BACK } else { GL_FRONT })
        });
        let Selection { draw: old_draw, read: old_read } = state.window_selection;
        state.window_selection =
            Selection { draw: draw.map_or(old_draw, only), read: read.unwrap_or(old_read) };
    }

    fn note_choice(&mut self, side: Side) {
        self.framebuffer.has_chosen[side as usize] |= self.framebuffer.object(side).is_none();
    }

    fn select_draw_buffers(&mut self, buffers: [GLenum; DRAW_BUFFERS]) {
        if self.selection(Side::Draw).draw != buffers {
            self.select(Side::Draw, |selection| selection.draw = buffers);
            self.dirty |= Dirty::TARGET;
        }
    }

    pub fn draw_buffer(&mut self, buffer: GLenum) -> GlResult {
        self.selectable(Side::Draw, buffer)?;
        self.note_choice(Side::Draw);
        self.select_draw_buffers(only(buffer));
        Ok(())
    }

    pub fn draw_buffers(&mut self, n: GLsizei, buffers: &[GLenum]) -> GlResult {
        if non_negative("n", n)? > DRAW_BUFFERS {
            return Err(invalid_value!("n is {n}, and the limit is {DRAW_BUFFERS}"));
        }
        let mut taken = 0;
        for &buffer in buffers {
            if !self.is_es() && matches!(buffer, GL_FRONT | GL_BACK | GL_LEFT | GL_RIGHT | GL_FRONT_AND_BACK)
            {
                return Err(gl_error!(GL_INVALID_ENUM, "{} can stand for several buffers", Name(buffer)));
            }
            let bits = self.selectable(Side::Draw, buffer)?;
            if taken & bits != 0 {
                return Err(invalid_operation!("{} appears twice", Name(buffer)));
            }
            taken |= bits;
        }
        if self.is_es() {
            self.check_draw_order_in_es(buffers)?;
        }
        self.note_choice(Side::Draw);
        self.select_draw_buffers(std::array::from_fn(|index| buffers.get(index).copied().unwrap_or(GL_NONE)));
        Ok(())
    }

    fn check_draw_order_in_es(&self, buffers: &[GLenum]) -> GlResult {
        if self.framebuffer.object(Side::Draw).is_none() {
            return if buffers.len() == 1 {
                Ok(())
            } else {
                Err(invalid_operation!("a window has one draw buffer"))
            };
        }
        match (GL_COLOR_ATTACHMENT0..).zip(buffers).find(|&(own, &given)| given != own && given != GL_NONE) {
            Some((own, &given)) => {
                Err(invalid_operation!("{} is in the place of {}", Name(given), Name(own)))
            }
            None => Ok(()),
        }
    }

    /// Does nothing if the buffers mean nothing to the framebuffer that is bound by now.
    pub(in crate::gl) fn restore_draw_buffers(&mut self, buffers: [GLenum; DRAW_BUFFERS]) {
        if buffers.iter().all(|&buffer| self.selectable(Side::Draw, buffer).is_ok()) {
            self.select_draw_buffers(buffers);
        }
    }

    pub fn read_buffer(&mut self, buffer: GLenum) -> GlResult {
        self.selectable(Side::Read, buffer)?;
        self.note_choice(Side::Read);
        self.select(Side::Read, |selection| selection.read = buffer);
        Ok(())
    }

    /// As `restore_draw_buffers`.
    pub(in crate::gl) fn restore_read_buffer(&mut self, buffer: GLenum) {
        if self.selectable(Side::Read, buffer).is_ok() {
            self.select(Side::Read, |selection| selection.read = buffer);
        }
    }
}
