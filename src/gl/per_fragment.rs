//! Per-fragment operations and write masks (OpenGL 3.3, sections 4.1 and 4.2.2).

use super::blending::draw_buffers_named;
use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::{Enumerated, enumerated, nth};
use super::error::{GlResult, invalid_enum, non_negative};
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{self as render, AlphaTest, Compare, DRAW_BUFFERS, DepthTest};

enumerated!(Compare {
    GL_NEVER => Never,
    GL_LESS => Less,
    GL_EQUAL => Equal,
    GL_LEQUAL => LessOrEqual,
    GL_GREATER => Greater,
    GL_NOTEQUAL => NotEqual,
    GL_GEQUAL => GreaterOrEqual,
    GL_ALWAYS => Always,
});

state_group!(DepthState { test: DepthTest = DepthTest { func: Compare::Less, write: true } });

state_group!(ColorBufferState {
    alpha_test: AlphaTest = AlphaTest { func: Compare::Always, reference: 0.0 },
    logic_op: GLenum = GL_COPY,
    masks: [[bool; 4]; DRAW_BUFFERS] = [[true; 4]; _],
    index_mask: GLuint = !0,
});

impl Context {
    pub fn set_scissor(&mut self, x: GLint, y: GLint, width: GLsizei, height: GLsizei) -> GlResult {
        non_negative("width", width)?;
        non_negative("height", height)?;
        self.set(Dirty::RASTER, |state| &mut state.scissor, [x, y, width, height]);
        Ok(())
    }

    /// The scissor box, if the test is enabled.
    pub fn scissor(&self) -> Option<render::Rect> {
        let [x, y, width, height] = self.state.scissor;
        self.is_on(Enable::SCISSOR_TEST).then(|| render::Rect::new(x, y, width as u32, height as u32))
    }

    pub fn alpha_func(&mut self, func: GLenum, reference: f32) -> GlResult {
        let test = AlphaTest { func: Compare::parse("func", func)?, reference };
        self.set(Dirty::FRAGMENT, |state| &mut state.color.alpha_test, test);
        Ok(())
    }

    pub fn depth_func(&mut self, func: GLenum) -> GlResult {
        self.set(Dirty::FRAGMENT, |state| &mut state.depth.test.func, Compare::parse("func", func)?);
        Ok(())
    }

    pub fn logic_op(&mut self, operation: GLenum) -> GlResult {
        nth(operation, GL_CLEAR, 16).ok_or_else(|| invalid_enum("operation", operation))?;
        self.set(Dirty::FRAGMENT, |state| &mut state.color.logic_op, operation);
        Ok(())
    }

    pub fn set_color_mask(&mut self, buffer: Option<GLuint>, mask: [GLboolean; 4]) -> GlResult {
        let mut masks = self.state.color.masks;
        masks[draw_buffers_named(buffer)?].fill(mask.map(|flag| flag != 0));
        self.set(Dirty::FRAGMENT, |state| &mut state.color.masks, masks);
        Ok(())
    }

    pub fn set_index_mask(&mut self, mask: GLuint) {
        self.set(Dirty::FRAGMENT, |state| &mut state.color.index_mask, mask);
    }

    pub fn set_depth_mask(&mut self, flag: GLboolean) {
        self.set(Dirty::FRAGMENT, |state| &mut state.depth.test.write, flag != 0);
    }

    /// For each draw buffer, the bits of `0xAARRGGBB` that may be written; an index lies in the red channel.
    pub fn color_masks(&self) -> [u32; DRAW_BUFFERS] {
        if self.options.index_mode {
            return [(self.state.color.index_mask & 0xFF) << 16; _];
        }
        self.state.color.masks.map(|[r, g, b, a]| u32::from_le_bytes([b, g, r, a].map(u8::from)) * 0xFF)
    }

    pub fn depth_mask(&self) -> bool {
        self.state.depth.test.write
    }

    pub(super) fn render_per_fragment(&self) -> render::FragmentState {
        let (color, is_rgba) = (&self.state.color, !self.options.index_mode);
        let tests_alpha = is_rgba && self.is_on(Enable::ALPHA_TEST) && !self.color_kinds().first_is_integer;
        let logic_op = if is_rgba { Enable::COLOR_LOGIC_OP } else { Enable::INDEX_LOGIC_OP };
        render::FragmentState {
            coverage: self.render_coverage(),
            alpha_test: tests_alpha.then(|| AlphaTest {
                reference: self.fragment_color([color.alpha_test.reference])[0],
                ..color.alpha_test
            }),
            stencil: self.is_on(Enable::STENCIL_TEST).then(|| self.render_stencil()),
            depth: self.is_on(Enable::DEPTH_TEST).then_some(self.state.depth.test),
            samples_passed: self.queries.counter().map(render::SampleCounter),
            clamps_color: self.clamps_fragment_color(),
            blends: self.render_blends(),
            blend_color: self.state.blend.color,
            logic_op: self.is_on(logic_op).then_some(color.logic_op as u8 & 0xF),
            color_masks: self.color_masks(),
            ..Default::default()
        }
    }

    pub(super) fn query_per_fragment(&self, pname: GLenum) -> Option<Value> {
        let (color, depth) = (&self.state.color, &self.state.depth);
        queries! { pname;
            GL_SCISSOR_BOX => self.state.scissor,
            GL_ALPHA_TEST_FUNC => color.alpha_test.func.to_gl(),
            GL_ALPHA_TEST_REF => self.color_value([color.alpha_test.reference]),
            GL_DEPTH_FUNC => depth.test.func.to_gl(),
            GL_DEPTH_WRITEMASK => depth.test.write,
            GL_LOGIC_OP_MODE => color.logic_op,
            GL_COLOR_WRITEMASK => color.masks[0],
            GL_INDEX_WRITEMASK => color.index_mask,
        }
    }
}
