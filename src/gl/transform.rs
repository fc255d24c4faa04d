//! The viewport and the clip planes (OpenGL 2.1, sections 2.11.1 and 2.12), with ARB_clip_control.

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enumerated::nth;
use super::error::{GlResult, invalid_enum, non_negative, one_of};
use super::scalar::floats;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{self as render, CLIP_PLANES};
use glam::Vec4;

state_group!(TransformState {
    matrix_mode: GLenum = GL_MODELVIEW,
    /// In eye coordinates.
    clip_planes: [Vec4; CLIP_PLANES] = [Vec4::ZERO; CLIP_PLANES],
    clip_origin: GLenum = GL_LOWER_LEFT,
    clip_depth: GLenum = GL_NEGATIVE_ONE_TO_ONE,
});

state_group!(ViewportState { rect: [i32; 4] = [0; 4], depth_range: [f64; 2] = [0.0, 1.0] });

fn clip_plane_index(plane: GLenum) -> GlResult<usize> {
    nth(plane, GL_CLIP_PLANE0, CLIP_PLANES).ok_or_else(|| invalid_enum("plane", plane))
}

impl Context {
    /// Fits the viewport and the scissor box to the first drawable that the context is bound to.
    pub fn initialize_viewport(&mut self, width: u32, height: u32) {
        self.state.viewport.rect = [0, 0, width as i32, height as i32];
        self.state.scissor = self.state.viewport.rect;
        self.dirty |= Dirty::VERTEX | Dirty::RASTER;
    }

    pub fn viewport_rect(&self) -> [i32; 4] {
        self.state.viewport.rect
    }

    pub fn viewport(&mut self, x: GLint, y: GLint, width: GLsizei, height: GLsizei) -> GlResult {
        let side =
            |name, side| non_negative(name, side).map(|side| side.min(render::MAX_SIZE as usize) as i32);
        let rect = [x, y, side("width", width)?, side("height", height)?];
        self.set(Dirty::VERTEX, |state| &mut state.viewport.rect, rect);
        self.poll_window_size();
        Ok(())
    }

    pub fn depth_range(&mut self, range: [f64; 2]) {
        let range = range.map(|end| if end > 0.0 { end.min(1.0) } else { 0.0 });
        self.set(Dirty::VERTEX, |state| &mut state.viewport.depth_range, range);
    }

    pub fn clip_control(&mut self, origin: GLenum, depth: GLenum) -> GlResult {
        let origin = one_of("origin", origin, &[GL_LOWER_LEFT, GL_UPPER_LEFT])?;
        let depth = one_of("depth", depth, &[GL_NEGATIVE_ONE_TO_ONE, GL_ZERO_TO_ONE])?;
        self.set(Dirty::VERTEX | Dirty::RASTER, |state| &mut state.transform.clip_origin, origin);
        self.set(Dirty::VERTEX, |state| &mut state.transform.clip_depth, depth);
        Ok(())
    }

    pub fn clip_plane(&mut self, plane: GLenum, equation: [f64; 4]) -> GlResult {
        let (index, equation) = (clip_plane_index(plane)?, self.matrices.plane_to_eye(equation));
        self.set(Dirty::VERTEX, |state| &mut state.transform.clip_planes[index], equation);
        Ok(())
    }

    pub fn get_clip_plane(&mut self, plane: GLenum) -> GlResult<Value> {
        Ok(self.state.transform.clip_planes[clip_plane_index(plane)?].to_array().into())
    }

    pub(super) fn render_viewport(&self) -> render::Viewport {
        let [x, y, width, height] = floats(self.state.viewport.rect);
        let [near, far] = floats(self.state.viewport.depth_range);
        let is_flipped = self.state.transform.clip_origin == GL_UPPER_LEFT;
        let depth_from_zero = self.state.transform.clip_depth == GL_ZERO_TO_ONE;
        render::Viewport { x, y, width, height, near, far, is_flipped, depth_from_zero }
    }

    pub(super) fn query_transform(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_VIEWPORT => self.state.viewport.rect,
            GL_DEPTH_RANGE => Value::normalized(self.state.viewport.depth_range),
            GL_MAX_VIEWPORT_DIMS => [render::MAX_SIZE; 2],
            GL_CLIP_ORIGIN => self.state.transform.clip_origin,
            GL_CLIP_DEPTH_MODE => self.state.transform.clip_depth,
            GL_MAX_CLIP_PLANES => CLIP_PLANES,
            GL_SUBPIXEL_BITS => render::SUBPIXEL_BITS,
        }
    }
}
