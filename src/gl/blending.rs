//! Blending, for each draw buffer (OpenGL 3.3, section 4.1.7, with ARB_draw_buffers_blend).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::{Enumerated, enumerated};
use super::error::{GlResult, below, invalid_enum, invalid_operation};
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{Blend, BlendEquation, BlendFactor, BlendFunction, DRAW_BUFFERS};
use glam::Vec4;
use std::ops::Range;

const DUAL_SOURCE_DRAW_BUFFERS: usize = ferrogl_ir::limits::DUAL_SOURCE_BUFFERS;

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
    GL_SRC1_COLOR => Src1Color,
    GL_ONE_MINUS_SRC1_COLOR => OneMinusSrc1Color,
    GL_SRC1_ALPHA => Src1Alpha,
    GL_ONE_MINUS_SRC1_ALPHA => OneMinusSrc1Alpha,
});

const REPLACE: BlendFunction =
    BlendFunction { equation: BlendEquation::Add, source: BlendFactor::One, destination: BlendFactor::Zero };

state_group!(BlendState {
    buffers: [Blend; DRAW_BUFFERS] = [Blend { color: REPLACE, alpha: REPLACE }; _],
    color: Vec4 = Vec4::ZERO,
});

/// The draw buffer that a command names, or all if it names none.
pub fn draw_buffers_named(buffer: Option<GLuint>) -> GlResult<Range<usize>> {
    buffer.map_or(Ok(0..DRAW_BUFFERS), |buffer| {
        below("buf", buffer, DRAW_BUFFERS).map(|index| index..index + 1)
    })
}

fn query_blend(Blend { color, alpha }: Blend, pname: GLenum) -> Option<Value> {
    queries! { pname;
        GL_BLEND_SRC | GL_BLEND_SRC_RGB => color.source.to_gl(),
        GL_BLEND_DST | GL_BLEND_DST_RGB => color.destination.to_gl(),
        GL_BLEND_SRC_ALPHA => alpha.source.to_gl(),
        GL_BLEND_DST_ALPHA => alpha.destination.to_gl(),
        GL_BLEND_EQUATION_RGB => color.equation.to_gl(),
        GL_BLEND_EQUATION_ALPHA => alpha.equation.to_gl(),
    }
}

impl Context {
    fn change_blends(&mut self, buffer: Option<GLuint>, change: impl Fn(&mut Blend)) -> GlResult {
        let mut blends = self.state.blend.buffers;
        blends[draw_buffers_named(buffer)?].iter_mut().for_each(change);
        self.set(Dirty::FRAGMENT, |state| &mut state.blend.buffers, blends);
        Ok(())
    }

    fn blend_factors(&self, [source, destination]: [GLenum; 2]) -> GlResult<(BlendFactor, BlendFactor)> {
        let parse = |argument, name| BlendFactor::parse(argument, self.capabilities.check(argument, name)?);
        // It became a destination factor along with dual-source blending.
        if destination == GL_SRC_ALPHA_SATURATE && !self.capabilities.has(GL_SRC1_COLOR) {
            return Err(invalid_enum("destination factor", destination));
        }
        Ok((parse("source factor", source)?, parse("destination factor", destination)?))
    }

    /// The source and destination factors for colour, then for alpha.
    pub fn blend_func(&mut self, buffer: Option<GLuint>, [a, b, c, d]: [GLenum; 4]) -> GlResult {
        let (color, alpha) = (self.blend_factors([a, b])?, self.blend_factors([c, d])?);
        self.change_blends(buffer, |blend| {
            (blend.color.source, blend.color.destination) = color;
            (blend.alpha.source, blend.alpha.destination) = alpha;
        })
    }

    pub fn blend_equation(&mut self, buffer: Option<GLuint>, [color, alpha]: [GLenum; 2]) -> GlResult {
        let equations = (BlendEquation::parse("equation", color)?, BlendEquation::parse("equation", alpha)?);
        self.change_blends(buffer, |blend| (blend.color.equation, blend.alpha.equation) = equations)
    }

    pub fn blend_color(&mut self, color: [f32; 4]) {
        self.set(Dirty::FRAGMENT, |state| &mut state.blend.color, color.into());
    }

    pub(super) fn render_blends(&self) -> [Option<Blend>; DRAW_BUFFERS] {
        let blends = |buffer| !self.options.index_mode && self.is_on(Enable::BLEND.nth(buffer));
        std::array::from_fn(|buffer| blends(buffer).then_some(self.state.blend.buffers[buffer]))
    }

    /// For a draw, with the target prepared.
    pub(super) fn check_dual_source_blending(&self) -> GlResult {
        let drawn = self.framebuffer.target.draw_buffers;
        if drawn > DUAL_SOURCE_DRAW_BUFFERS
            && self.render_blends()[..drawn].iter().flatten().any(|it| it.is_dual())
        {
            return Err(invalid_operation!(
                "blending takes a second source, which allows {DUAL_SOURCE_DRAW_BUFFERS} draw buffer, not {drawn}"
            ));
        }
        Ok(())
    }

    pub(super) fn query_blending(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_BLEND_COLOR => self.color_value(self.state.blend.color.to_array()),
            GL_MAX_DUAL_SOURCE_DRAW_BUFFERS => DUAL_SOURCE_DRAW_BUFFERS,
        }
        .or_else(|| query_blend(self.state.blend.buffers[0], pname))
    }

    pub(super) fn query_draw_buffer(&self, pname: GLenum, index: GLuint) -> GlResult<Option<Value>> {
        let query = |buffer: usize| match pname {
            GL_COLOR_WRITEMASK => Some(self.state.color.masks[buffer].into()),
            _ => query_blend(self.state.blend.buffers[buffer], pname),
        };
        query(0).map_or(Ok(None), |_| below("index", index, DRAW_BUFFERS).map(query))
    }
}
