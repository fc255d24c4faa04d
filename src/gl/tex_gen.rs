//! Texture coordinate generation (OpenGL 2.1, section 2.11.4).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::nth;
use super::error::{GlResult, invalid_enum, one_of};
use super::params::Params;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{self as render, TexGen};
use glam::{Mat4, Vec4};

const INITIAL_PLANES: [Vec4; 4] = [Vec4::X, Vec4::Y, Vec4::ZERO, Vec4::ZERO];

state_group!(
    /// Each array is for s, t, r and q.
    TexGenUnit {
        modes: [GLenum; 4] = [GL_EYE_LINEAR; 4],
        object_planes: [Vec4; 4] = INITIAL_PLANES,
        eye_planes: [Vec4; 4] = INITIAL_PLANES,
    }
);

pub fn tex_gen_values(pname: GLenum) -> usize {
    if matches!(pname, GL_OBJECT_PLANE | GL_EYE_PLANE) { 4 } else { 1 }
}

fn coordinate_index(coord: GLenum) -> GlResult<usize> {
    nth(coord, GL_S, 4).ok_or_else(|| invalid_enum("coordinate", coord))
}

impl Context {
    pub fn tex_gen(&mut self, coord: GLenum, pname: GLenum, params: Params) -> GlResult {
        const MODES: [GLenum; 5] =
            [GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_NORMAL_MAP, GL_REFLECTION_MAP, GL_SPHERE_MAP];
        let (unit, index) = (self.coordinate_unit()?, coordinate_index(coord)?);
        let mut state = self.state.tex_gen[unit];
        match pname {
            GL_TEXTURE_GEN_MODE => {
                let allowed = &MODES[..[5, 5, 4, 2][index]];
                state.modes[index] = one_of("mode for this coordinate", params.enumerant(), allowed)?;
            }
            GL_OBJECT_PLANE => state.object_planes[index] = params.vector()?.into(),
            GL_EYE_PLANE => {
                state.eye_planes[index] = self.matrices.plane_to_eye(params.vector()?.map(f64::from))
            }
            _ => return Err(invalid_enum("pname", pname)),
        }
        self.set(Dirty::VERTEX, |state| &mut state.tex_gen[unit], state);
        Ok(())
    }

    pub fn get_tex_gen(&mut self, coord: GLenum, pname: GLenum) -> GlResult<Value> {
        let (state, index) = (&self.state.tex_gen[self.coordinate_unit()?], coordinate_index(coord)?);
        let value = queries! { pname;
            GL_TEXTURE_GEN_MODE => state.modes[index],
            GL_OBJECT_PLANE => state.object_planes[index].to_array(),
            GL_EYE_PLANE => state.eye_planes[index].to_array(),
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub(super) fn render_tex_coords(&self, unit: usize) -> render::TexCoordState {
        let state = &self.state.tex_gen[unit];
        let generate = std::array::from_fn(|index| {
            self.is_on(Enable::TEX_GEN.nth(4 * unit + index)).then(|| match state.modes[index] {
                GL_OBJECT_LINEAR => TexGen::ObjectLinear(state.object_planes[index]),
                GL_EYE_LINEAR => TexGen::EyeLinear(state.eye_planes[index]),
                GL_SPHERE_MAP => TexGen::SphereMap,
                GL_NORMAL_MAP => TexGen::NormalMap,
                _ => TexGen::ReflectionMap,
            })
        });
        let matrix = self.matrices.texture(unit);
        render::TexCoordState { generate, matrix: (*matrix != Mat4::IDENTITY).then_some(*matrix) }
    }
}
