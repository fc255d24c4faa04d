//! The stencil test (OpenGL 2.1, section 4.1.5), with EXT_stencil_two_side.

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::{Enumerated, enumerated, faces};
use super::error::{GlResult, one_of};
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{self as render, Compare, StencilOp};

enumerated!(StencilOp {
    GL_KEEP => Keep,
    GL_ZERO => Zero,
    GL_REPLACE => Replace,
    GL_INCR => Increment,
    GL_DECR => Decrement,
    GL_INVERT => Invert,
    GL_INCR_WRAP => IncrementWrap,
    GL_DECR_WRAP => DecrementWrap,
});

const FRONT: usize = 0;
const BACK: usize = 1;
/// EXT_stencil_two_side keeps a back face of its own, apart from OpenGL 2.0's.
const TWO_SIDE_BACK: usize = 2;

state_group!(StencilFace {
    func: Compare = Compare::Always,
    reference: GLint = 0,
    value_mask: GLuint = !0,
    write_mask: GLuint = !0,
    /// On failing, on failing the depth test, and on passing.
    operations: [StencilOp; 3] = [StencilOp::Keep; 3],
});

state_group!(StencilState { faces: [StencilFace; 3] = Default::default(), active_face: GLenum = GL_FRONT });

impl StencilFace {
    fn clamped_reference(&self, bits: u8) -> u16 {
        self.reference.clamp(0, (1 << bits) - 1) as u16
    }

    fn render(&self) -> render::Stencil {
        let [fail, depth_fail, depth_pass] = self.operations;
        let (value_mask, write_mask) = (self.value_mask as u16, self.write_mask as u16);
        let reference = self.clamped_reference(16);
        render::Stencil { func: self.func, reference, value_mask, write_mask, fail, depth_fail, depth_pass }
    }
}

impl Context {
    /// `face` is `None` for the commands that name none.
    fn change_stencil(&mut self, face: Option<GLenum>, change: impl Fn(&mut StencilFace)) -> GlResult {
        let mut stencil = self.state.stencil;
        let chosen = match face {
            None if stencil.active_face == GL_BACK => TWO_SIDE_BACK..TWO_SIDE_BACK + 1,
            _ => faces(face.unwrap_or(GL_FRONT_AND_BACK))?,
        };
        stencil.faces[chosen].iter_mut().for_each(change);
        self.set(Dirty::FRAGMENT, |state| &mut state.stencil, stencil);
        Ok(())
    }

    pub fn stencil_func(
        &mut self,
        face: Option<GLenum>,
        func: GLenum,
        reference: GLint,
        mask: GLuint,
    ) -> GlResult {
        let func = Compare::parse("func", func)?;
        self.change_stencil(face, |face| {
            (face.func, face.reference, face.value_mask) = (func, reference, mask)
        })
    }

    pub fn stencil_op(&mut self, face: Option<GLenum>, names: [GLenum; 3]) -> GlResult {
        let [fail, depth_fail, pass] = names.map(|name| StencilOp::parse("operation", name));
        let operations = [fail?, depth_fail?, pass?];
        self.change_stencil(face, |face| face.operations = operations)
    }

    pub fn stencil_mask(&mut self, face: Option<GLenum>, mask: GLuint) -> GlResult {
        self.change_stencil(face, |face| face.write_mask = mask)
    }

    pub fn active_stencil_face(&mut self, face: GLenum) -> GlResult {
        self.state.stencil.active_face = one_of("face", face, &[GL_FRONT, GL_BACK])?;
        Ok(())
    }

    /// The mask for clears and pixel rectangles, which count as front-facing.
    pub fn stencil_write_mask(&self) -> u16 {
        self.state.stencil.faces[FRONT].write_mask as u16
    }

    pub(super) fn render_stencil(&self) -> [render::Stencil; 2] {
        let back = if self.is_on(Enable::STENCIL_TWO_SIDE) { TWO_SIDE_BACK } else { BACK };
        [FRONT, back].map(|face| self.state.stencil.faces[face].render())
    }

    pub(super) fn query_stencil(&self, pname: GLenum) -> Option<Value> {
        let StencilState { faces, active_face } = &self.state.stencil;
        let (active, back) =
            (&faces[if *active_face == GL_BACK { TWO_SIDE_BACK } else { FRONT }], &faces[BACK]);
        queries! { pname;
            GL_ACTIVE_STENCIL_FACE_EXT => *active_face,
            GL_STENCIL_FUNC => active.func.to_gl(),
            GL_STENCIL_REF => active.clamped_reference(self.stencil_bits().max(8)),
            GL_STENCIL_VALUE_MASK => active.value_mask,
            GL_STENCIL_WRITEMASK => active.write_mask,
            GL_STENCIL_FAIL => active.operations[0].to_gl(),
            GL_STENCIL_PASS_DEPTH_FAIL => active.operations[1].to_gl(),
            GL_STENCIL_PASS_DEPTH_PASS => active.operations[2].to_gl(),
            GL_STENCIL_BACK_FUNC => back.func.to_gl(),
            GL_STENCIL_BACK_REF => back.clamped_reference(self.stencil_bits().max(8)),
            GL_STENCIL_BACK_VALUE_MASK => back.value_mask,
            GL_STENCIL_BACK_WRITEMASK => back.write_mask,
            GL_STENCIL_BACK_FAIL => back.operations[0].to_gl(),
            GL_STENCIL_BACK_PASS_DEPTH_FAIL => back.operations[1].to_gl(),
            GL_STENCIL_BACK_PASS_DEPTH_PASS => back.operations[2].to_gl(),
        }
    }
}
