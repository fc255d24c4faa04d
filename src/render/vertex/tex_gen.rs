//! Texture coordinate generation and the texture matrix (OpenGL 2.1, section 2.11.4).

use ferrogl_ir::Attribute;
use ferrogl_simd::{F32, Isa, kernel, unrolled};

use super::fetch::Inputs;
use crate::math::{V3, V4, cartesian, dot, normalize, plane_distance, transform};
use crate::state::{TexCoordState, TexGen};

#[inline(always)]
pub fn tex_coords<S: Isa>(
    state: &TexCoordState,
    unit: usize,
    inputs: &Inputs,
    eye: V4<S>,
    normal: V3<S>,
) -> V4<S> {
    let mut coords = inputs.get(Attribute::tex_coord(unit));
    if state.generate.iter().any(Option::is_some) {
        coords = generate(&state.generate, coords, inputs, eye, normal);
    }
    match &state.matrix {
        Some(matrix) => transform(matrix, coords),
        None => coords,
    }
}

fn generate<S: Isa>(
    modes: &[Option<TexGen>; 4],
    given: V4<S>,
    inputs: &Inputs,
    eye: V4<S>,
    normal: V3<S>,
) -> V4<S> {
    kernel!(S, {
        let (mut reflection, mut sphere_scale) = (normal, F32::splat(0.0));
        if modes.iter().any(|mode| matches!(mode, Some(TexGen::SphereMap | TexGen::ReflectionMap))) {
            let view = normalize(cartesian(eye));
            let twice = dot(normal, view) * 2.0;
            reflection = unrolled!(3, |i| view[i] - normal[i] * twice);
            let shifted = [reflection[0], reflection[1], reflection[2] + 1.0];
            sphere_scale = F32::splat(0.5) / dot(shifted, shifted).max(F32::splat(f32::MIN_POSITIVE)).sqrt();
        }
        unrolled!(4, |i| match modes[i] {
            None => given[i],
            Some(TexGen::ObjectLinear(plane)) => plane_distance(inputs.get(Attribute::POSITION), plane),
            Some(TexGen::EyeLinear(plane)) => plane_distance(eye, plane),
            Some(TexGen::SphereMap) => reflection[i % 3] * sphere_scale + 0.5,
            Some(TexGen::NormalMap) => normal[i % 3],
            Some(TexGen::ReflectionMap) => reflection[i % 3],
        })
    })
}
