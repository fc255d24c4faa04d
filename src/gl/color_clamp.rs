//! Whether colours are limited to [0, 1] (OpenGL 3.3, sections 2.13.6, 3.7.5 and 4.3.2).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::error::{GlResult, invalid_enum, one_of};
use super::formats::InternalFormat;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_image::saturate;

const ALWAYS: GLenum = GL_TRUE as GLenum;
const NEVER: GLenum = GL_FALSE as GLenum;

state_group!(ColorClamps {
    vertex: GLenum = ALWAYS,
    fragment: GLenum = GL_FIXED_ONLY,
    read: GLenum = GL_FIXED_ONLY
});

impl ColorClamps {
    pub fn restore(&mut self, mask: GLbitfield, saved: Self) {
        if mask & (GL_LIGHTING_BIT | GL_ENABLE_BIT) != 0 {
            self.vertex = saved.vertex;
        }
        if mask & (GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT) != 0 {
            (self.fragment, self.read) = (saved.fragment, saved.read);
        }
    }
}

impl Context {
    /// The other profiles clamp only what is read.
    fn can_clamp_drawing(&self) -> bool {
        self.is_compatible()
    }

    pub fn clamp_color(&mut self, target: GLenum, clamp: GLenum) -> GlResult {
        let mut clamps = self.state.clamps;
        let place = match target {
            GL_CLAMP_VERTEX_COLOR if self.can_clamp_drawing() => &mut clamps.vertex,
            GL_CLAMP_FRAGMENT_COLOR if self.can_clamp_drawing() => &mut clamps.fragment,
            GL_CLAMP_READ_COLOR => &mut clamps.read,
            _ => return Err(invalid_enum("target", target)),
        };
        *place = one_of("clamp", clamp, &[ALWAYS, NEVER, GL_FIXED_ONLY])?;
        self.set(Dirty::VERTEX | Dirty::FRAGMENT, |state| &mut state.clamps, clamps);
        Ok(())
    }

    fn clamps_drawing(&self, clamp: GLenum) -> bool {
        self.can_clamp_drawing()
            && (clamp == ALWAYS || clamp != NEVER && self.color_kinds().are_fixed_point())
    }

    pub fn clamps_vertex_color(&self) -> bool {
        self.clamps_drawing(self.state.clamps.vertex)
    }

    pub fn clamps_fragment_color(&self) -> bool {
        self.clamps_drawing(self.state.clamps.fragment)
    }

    pub fn clamps_read_color(&self, buffer: &InternalFormat) -> bool {
        let clamp = self.state.clamps.read;
        !buffer.is_integer() && (clamp == ALWAYS || clamp != NEVER && !buffer.is_float())
    }

    /// A colour of the fragment state is kept as it was given, and clamped where fragments are.
    pub fn fragment_color<const N: usize>(&self, color: [f32; N]) -> [f32; N] {
        if self.clamps_fragment_color() { color.map(saturate) } else { color }
    }

    /// The same for a query.
    pub fn color_value<const N: usize>(&self, color: [f32; N]) -> Value {
        Value::normalized(self.fragment_color(color))
    }

    pub(super) fn query_color_clamps(&self, pname: GLenum) -> Option<Value> {
        let clamps = &self.state.clamps;
        queries! { pname;
            GL_CLAMP_VERTEX_COLOR if self.can_clamp_drawing() => clamps.vertex,
            GL_CLAMP_FRAGMENT_COLOR if self.can_clamp_drawing() => clamps.fragment,
            GL_CLAMP_READ_COLOR => clamps.read,
        }
    }
}
