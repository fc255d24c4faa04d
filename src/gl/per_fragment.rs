//! Per-fragment operations and write masks (OpenGL 2.1, sections 4.1 and 4.2.2).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::{Enumerated, enumerated, nth};
use super::error::{GlResult, invalid_enum, non_negative};
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_image::saturate;
use ferrogl_render::{
    self as render, AlphaTest, BlendEquation, BlendFactor, BlendFunction, Compare, DepthTest,
};
use glam::Vec4;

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

enumerated!(BlendEquation {
    GL_FUNC_ADD => Add,
    GL_FUNC_SUBTRACT => Subtract,
    GL_FUNC_REVERSE_SUBTRACT => ReverseSubtract,
    GL_MIN => Min,
    GL_MAX => Max,
});

enumerated!(BlendFactor {
    GL_ZERO => Zero,
    GL_ONE => One,
    GL_SRC_ALPHA => SrcAlpha,
    GL_ONE_MINUS_SRC_ALPHA => OneMinusSrcAlpha,
    GL_SRC_COLOR => SrcColor,
    GL_ONE_MINUS_SRC_COLOR => OneMinusSrcColor,
    GL_DST_COLOR => DstColor,
    GL_ONE_MINUS_DST_COLOR => OneMinusDstColor,
    GL_DST_ALPHA => DstAlpha,
    GL_ONE_MINUS_DST_ALPHA => OneMinusDstAlpha,
    GL_CONSTANT_COLOR => ConstantColor,
    GL_ONE_MINUS_CONSTANT_COLOR => OneMinusConstantColor,
    GL_CONSTANT_ALPHA => ConstantAlpha,
    GL_ONE_MINUS_CONSTANT_ALPHA => OneMinusConstantAlpha,
    GL_SRC_ALPHA_SATURATE => SrcAlphaSaturate,
});

state_group!(SampleCoverage { value: f32 = 1.0, invert: bool = false });

state_group!(DepthState { test: DepthTest = DepthTest { func: Compare::Less, write: true } });

state_group!(ColorBufferState {
    alpha_test: AlphaTest = AlphaTest { func: Compare::Always, reference: 0.0 },
    /// For colour and for alpha.
    blend: [BlendFunction; 2] = [BlendFunction {
        equation: BlendEquation::Add,
        source: BlendFactor::One,
        destination: BlendFactor::Zero
    }; 2],
    blend_color: Vec4 = Vec4::ZERO,
    logic_op: GLenum = GL_COPY,
    mask: [bool; 4] = [true; 4],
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

    pub fn sample_coverage(&mut self, value: f32, invert: GLboolean) {
        let coverage = SampleCoverage { value: saturate(value), invert: invert != 0 };
        self.set(Dirty::FRAGMENT, |state| &mut state.sample_coverage, coverage);
    }

    pub fn alpha_func(&mut self, func: GLenum, reference: f32) -> GlResult {
        let test = AlphaTest { func: Compare::parse("func", func)?, reference: saturate(reference) };
        self.set(Dirty::FRAGMENT, |state| &mut state.color.alpha_test, test);
        Ok(())
    }

    pub fn depth_func(&mut self, func: GLenum) -> GlResult {
        self.set(Dirty::FRAGMENT, |state| &mut state.depth.test.func, Compare::parse("func", func)?);
        Ok(())
    }

    /// The source and destination factors for colour, then for alpha.
    pub fn blend_func(&mut self, factors: [GLenum; 4]) -> GlResult {
        let mut blend = self.state.color.blend;
        for (function, pair) in blend.iter_mut().zip(factors.chunks(2)) {
            function.source = BlendFactor::parse("source factor", pair[0])?;
            function.destination = BlendFactor::parse("destination factor", pair[1])?;
            if function.destination == BlendFactor::SrcAlphaSaturate {
                return Err(invalid_enum("destination factor", pair[1]));
            }
        }
        self.set(Dirty::FRAGMENT, |state| &mut state.color.blend, blend);
        Ok(())
    }

    pub fn blend_equation(&mut self, equations: [GLenum; 2]) -> GlResult {
        let mut blend = self.state.color.blend;
        for (function, equation) in blend.iter_mut().zip(equations) {
            function.equation = BlendEquation::parse("equation", equation)?;
        }
        self.set(Dirty::FRAGMENT, |state| &mut state.color.blend, blend);
        Ok(())
    }

    pub fn blend_color(&mut self, color: [f32; 4]) {
        self.set(Dirty::FRAGMENT, |state| &mut state.color.blend_color, color.map(saturate).into());
    }

    pub fn logic_op(&mut self, operation: GLenum) -> GlResult {
        nth(operation, GL_CLEAR, 16).ok_or_else(|| invalid_enum("operation", operation))?;
        self.set(Dirty::FRAGMENT, |state| &mut state.color.logic_op, operation);
        Ok(())
    }

    pub fn set_color_mask(&mut self, mask: [GLboolean; 4]) {
        self.set(Dirty::FRAGMENT, |state| &mut state.color.mask, mask.map(|flag| flag != 0));
    }

    pub fn set_index_mask(&mut self, mask: GLuint) {
        self.set(Dirty::FRAGMENT, |state| &mut state.color.index_mask, mask);
    }

    pub fn set_depth_mask(&mut self, flag: GLboolean) {
        self.set(Dirty::FRAGMENT, |state| &mut state.depth.test.write, flag != 0);
    }

    /// The bits of `0xAARRGGBB` that may be written; an index lies in the red channel.
    pub fn color_mask(&self) -> u32 {
        let [red, green, blue, alpha] = self.state.color.mask.map(|flag| if flag { 0xFF } else { 0 });
        match self.options.index_mode {
            true => (self.index_mask() & 0xFF) << 16,
            false => u32::from_be_bytes([alpha, red, green, blue]),
        }
    }

    pub fn index_mask(&self) -> GLuint {
        self.state.color.index_mask
    }

    pub fn depth_mask(&self) -> bool {
        self.state.depth.test.write
    }

    pub(super) fn render_per_fragment(&self) -> render::FragmentState {
        let (color, sample_coverage) = (&self.state.color, &self.state.sample_coverage);
        let is_rgba = !self.options.index_mode;
        let is_multisampling = |operation| self.is_on(Enable::MULTISAMPLE) && self.is_on(operation);
        let logic_op = if is_rgba { Enable::COLOR_LOGIC_OP } else { Enable::INDEX_LOGIC_OP };
        render::FragmentState {
            coverage: render::Coverage {
                alpha_to_coverage: is_multisampling(Enable::ALPHA_TO_COVERAGE),
                alpha_to_one: is_multisampling(Enable::ALPHA_TO_ONE),
                sample_coverage: is_multisampling(Enable::SAMPLE_COVERAGE)
                    .then_some((sample_coverage.value, sample_coverage.invert)),
            },
            alpha_test: (is_rgba && self.is_on(Enable::ALPHA_TEST)).then_some(color.alpha_test),
            stencil: self.is_on(Enable::STENCIL_TEST).then(|| self.render_stencil()),
            depth: self.is_on(Enable::DEPTH_TEST).then_some(self.state.depth.test),
            samples_passed: self.queries.counter(),
            blend: (is_rgba && self.is_on(Enable::BLEND)).then_some(render::Blend {
                color: color.blend[0],
                alpha: color.blend[1],
                constant: color.blend_color,
            }),
            logic_op: self.is_on(logic_op).then_some(color.logic_op as u8 & 0xF),
            color_mask: self.color_mask(),
            ..Default::default()
        }
    }

    pub(super) fn query_per_fragment(&self, pname: GLenum) -> Option<Value> {
        let (color, depth, sample_coverage) =
            (&self.state.color, &self.state.depth, &self.state.sample_coverage);
        queries! { pname;
            GL_SCISSOR_BOX => self.state.scissor,
            GL_SAMPLE_COVERAGE_VALUE => sample_coverage.value,
            GL_SAMPLE_COVERAGE_INVERT => sample_coverage.invert,
            GL_ALPHA_TEST_FUNC => color.alpha_test.func.to_gl(),
            GL_ALPHA_TEST_REF => Value::normalized([color.alpha_test.reference]),
            GL_DEPTH_FUNC => depth.test.func.to_gl(),
            GL_DEPTH_WRITEMASK => depth.test.write,
            GL_BLEND_SRC | GL_BLEND_SRC_RGB => color.blend[0].source.to_gl(),
            GL_BLEND_DST | GL_BLEND_DST_RGB => color.blend[0].destination.to_gl(),
            GL_BLEND_SRC_ALPHA => color.blend[1].source.to_gl(),
            GL_BLEND_DST_ALPHA => color.blend[1].destination.to_gl(),
            GL_BLEND_EQUATION_RGB => color.blend[0].equation.to_gl(),
            GL_BLEND_EQUATION_ALPHA => color.blend[1].equation.to_gl(),
            GL_BLEND_COLOR => Value::normalized(color.blend_color.to_array()),
            GL_LOGIC_OP_MODE => color.logic_op,
            GL_COLOR_WRITEMASK => color.mask,
            GL_INDEX_WRITEMASK => color.index_mask,
        }
    }
}
