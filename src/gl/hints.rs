//! Hints (OpenGL 2.1, section 5.6).

use super::constants::*;
use super::context::Context;
use super::error::{GlResult, invalid_enum, one_of};
use super::state_group::state_group;
use super::types::*;
use super::value::Value;

const HINTS: [GLenum; 8] = [
    GL_PERSPECTIVE_CORRECTION_HINT,
    GL_POINT_SMOOTH_HINT,
    GL_LINE_SMOOTH_HINT,
    GL_POLYGON_SMOOTH_HINT,
    GL_FOG_HINT,
    GL_GENERATE_MIPMAP_HINT,
    GL_TEXTURE_COMPRESSION_HINT,
    GL_FRAGMENT_SHADER_DERIVATIVE_HINT,
];

state_group!(Hints { modes: [GLenum; HINTS.len()] = [GL_DONT_CARE; HINTS.len()] });

fn hint_index(target: GLenum) -> Option<usize> {
    HINTS.iter().position(|&hint| hint == target)
}

impl Context {
    pub fn hint(&mut self, target: GLenum, mode: GLenum) -> GlResult {
        let index = hint_index(self.capabilities.check("target", target)?)
            .ok_or_else(|| invalid_enum("target", target))?;
        self.state.hints.modes[index] = one_of("mode", mode, &[GL_FASTEST, GL_NICEST, GL_DONT_CARE])?;
        Ok(())
    }

    pub(super) fn query_hints(&self, pname: GLenum) -> Option<Value> {
        hint_index(pname).map(|index| self.state.hints.modes[index].into())
    }
}
