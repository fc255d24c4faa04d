//! Numbers with sixteen bits of fraction (OpenGL ES 1.1, sections 2.1.1 and 6.1.2).

use super::constants::*;
use super::params::Params;
use super::types::*;
use super::value::Value;

const ONE: f64 = 65536.0;

pub fn unfixed<const N: usize>(values: [GLfixed; N]) -> [f64; N] {
    values.map(|value| f64::from(value) / ONE)
}

pub fn fixed_params(pname: GLenum, values: &[GLfixed]) -> Params {
    Params::new(values).scaled(scale(pname).recip())
}

pub fn as_fixed(pname: GLenum) -> impl Fn(Value) -> Value {
    move |value| value.scaled(scale(pname))
}

/// Enums pass as they are.
#[rustfmt::skip]
fn scale(pname: GLenum) -> f64 {
    match pname {
        GL_MATRIX_MODE | GL_SHADE_MODEL | GL_FOG_MODE | GL_CULL_FACE_MODE | GL_FRONT_FACE | GL_DEPTH_FUNC
        | GL_ALPHA_TEST_FUNC | GL_STENCIL_FUNC | GL_STENCIL_FAIL..=GL_STENCIL_PASS_DEPTH_PASS | GL_BLEND_DST
        | GL_BLEND_SRC | GL_LOGIC_OP_MODE | GL_PERSPECTIVE_CORRECTION_HINT..=GL_FOG_HINT | GL_GENERATE_MIPMAP_HINT
        | GL_ACTIVE_TEXTURE | GL_CLIENT_ACTIVE_TEXTURE | GL_VERTEX_ARRAY_TYPE | GL_NORMAL_ARRAY_TYPE
        | GL_COLOR_ARRAY_TYPE | GL_TEXTURE_COORD_ARRAY_TYPE | GL_POINT_SIZE_ARRAY_TYPE_OES
        | GL_COMPRESSED_TEXTURE_FORMATS | GL_IMPLEMENTATION_COLOR_READ_TYPE | GL_IMPLEMENTATION_COLOR_READ_FORMAT
        | GL_TEXTURE_MAG_FILTER..=GL_TEXTURE_WRAP_T | GL_GENERATE_MIPMAP | GL_TEXTURE_ENV_MODE | GL_COORD_REPLACE
        | GL_COMBINE_RGB | GL_COMBINE_ALPHA | GL_SRC0_RGB..=GL_OPERAND2_ALPHA => 1.0,
        _ => ONE,
    }
}
