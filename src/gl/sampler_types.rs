//! The names that the shading language's sampler types have in queries.

use super::constants::*;
use super::types::*;
use ferrogl_ir::{SamplerType, Scalar, Target};

pub fn sampler_type_name(sampler: SamplerType) -> GLenum {
    let [float, signed, unsigned, shadow] = match sampler.target {
        Target::D1 => [GL_SAMPLER_1D, GL_INT_SAMPLER_1D, GL_UNSIGNED_INT_SAMPLER_1D, GL_SAMPLER_1D_SHADOW],
        Target::D2 => [GL_SAMPLER_2D, GL_INT_SAMPLER_2D, GL_UNSIGNED_INT_SAMPLER_2D, GL_SAMPLER_2D_SHADOW],
        Target::D3 => [GL_SAMPLER_3D, GL_INT_SAMPLER_3D, GL_UNSIGNED_INT_SAMPLER_3D, GL_NONE],
        Target::Cube => {
            [GL_SAMPLER_CUBE, GL_INT_SAMPLER_CUBE, GL_UNSIGNED_INT_SAMPLER_CUBE, GL_SAMPLER_CUBE_SHADOW]
        }
        Target::Rectangle => [
            GL_SAMPLER_2D_RECT,
            GL_INT_SAMPLER_2D_RECT,
            GL_UNSIGNED_INT_SAMPLER_2D_RECT,
            GL_SAMPLER_2D_RECT_SHADOW,
        ],
        Target::D1Array => [
            GL_SAMPLER_1D_ARRAY,
            GL_INT_SAMPLER_1D_ARRAY,
            GL_UNSIGNED_INT_SAMPLER_1D_ARRAY,
            GL_SAMPLER_1D_ARRAY_SHADOW,
        ],
        Target::D2Array => [
            GL_SAMPLER_2D_ARRAY,
            GL_INT_SAMPLER_2D_ARRAY,
            GL_UNSIGNED_INT_SAMPLER_2D_ARRAY,
            GL_SAMPLER_2D_ARRAY_SHADOW,
        ],
        Target::CubeArray => [
            GL_SAMPLER_CUBE_MAP_ARRAY,
            GL_INT_SAMPLER_CUBE_MAP_ARRAY,
            GL_UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
            GL_SAMPLER_CUBE_MAP_ARRAY_SHADOW,
        ],
        Target::External => [GL_SAMPLER_EXTERNAL_OES, GL_NONE, GL_NONE, GL_NONE],
        Target::Buffer => [GL_SAMPLER_BUFFER, GL_INT_SAMPLER_BUFFER, GL_UNSIGNED_INT_SAMPLER_BUFFER, GL_NONE],
        Target::Multisample => [
            GL_SAMPLER_2D_MULTISAMPLE,
            GL_INT_SAMPLER_2D_MULTISAMPLE,
            GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE,
            GL_NONE,
        ],
        Target::MultisampleArray => [
            GL_SAMPLER_2D_MULTISAMPLE_ARRAY,
            GL_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            GL_NONE,
        ],
    };
    match sampler.scalar {
        Scalar::Int => signed,
        Scalar::Uint => unsigned,
        _ if sampler.shadow => shadow,
        _ => float,
    }
}
