//! The lighting equation (OpenGL 2.1, sections 2.14.1 and 2.14.5).

use ferrogl_ir::Material;
use ferrogl_simd::{F32, Isa, unrolled};
use glam::Vec3;

use super::fetch::Inputs;
use crate::math::{V3, V4, dot, halfway, normalize, splat3};
use crate::pipeline::VertexStage;
use crate::state::Lighting;

/// The primary and secondary colours of one side.
#[inline(always)]
pub fn light<S: Isa>(
    stage: &VertexStage,
    lighting: &Lighting,
    back: bool,
    inputs: &Inputs,
    point: V3<S>,
    normal: V3<S>,
) -> [V4<S>; 2] {
    let zero = F32::<S>::splat(0.0);
    let [shininess, indices @ ..] = inputs.get::<S>(stage.material(back, Material::ShininessAndIndices));
    let gloss = inputs.get::<S>(stage.material(back, Material::Specular));
    let glossy = stage.state.index_mode || (gloss[0].ne(0.0) | gloss[1].ne(0.0) | gloss[2].ne(0.0)).any();
    let viewer = match lighting.local_viewer {
        true => normalize(unrolled!(3, |i| -point[i].opaque())),
        false => splat3(Vec3::Z),
    };

    let (mut ambient, mut diffuse, mut specular) = (splat3(lighting.ambient), [zero; 3], [zero; 3]);
    for prepared in &stage.lights {
        let (light, (direction, strength)) = (&prepared.light, prepared.seen_from(point));
        let facing = dot(normal, direction);
        let lit = facing.max(zero) * strength;
        ambient = unrolled!(3, |i| ambient[i] + strength * light.ambient[i]);
        diffuse = unrolled!(3, |i| diffuse[i] + lit * light.diffuse[i]);
        if glossy && light.specular != Vec3::ZERO && facing.gt(0.0).any() {
            let halfway = match prepared.position {
                None if !lighting.local_viewer => splat3(prepared.halfway),
                _ => halfway(direction, viewer),
            };
            let highlight =
                facing.gt(0.0).select(power(dot(normal, halfway).max(zero), shininess) * strength, zero);
            specular = unrolled!(3, |i| specular[i] + highlight * light.specular[i]);
        }
    }
    if stage.state.index_mode {
        return [[lit_index(diffuse, specular, indices); 4], [zero; 4]];
    }

    let [matte, tint, emission] = unrolled!(3, |i| {
        inputs.get::<S>(stage.material(back, [Material::Diffuse, Material::Ambient, Material::Emission][i]))
    });
    let [r, g, b] = unrolled!(3, |i| emission[i] + ambient[i] * tint[i] + diffuse[i] * matte[i]);
    let shine = unrolled!(3, |i| specular[i] * gloss[i]);
    let one = F32::splat(1.0);
    match lighting.separate_specular {
        true => [[r, g, b, matte[3]], [shine[0], shine[1], shine[2], one]],
        false => [[r + shine[0], g + shine[1], b + shine[2], matte[3]], [zero, zero, zero, one]],
    }
}

/// A shininess is at most 128, and mostly whole. Squaring is then a far shorter chain of instructions than `pow`.
#[inline(always)]
fn power<S: Isa>(base: F32<S>, shininess: F32<S>) -> F32<S> {
    let mut bits = shininess.truncate_to_int() & 255;
    let is_whole = bits.to_f32().eq(shininess);
    let (mut square, mut product) = (base, F32::splat(1.0));
    while (is_whole & bits.ne(0)).any() {
        product = (bits & 1).ne(0).select(product * square, product);
        (square, bits) = (square * square, bits >> 1);
    }
    if is_whole.all() { product } else { is_whole.select(product, base.pow(shininess)) }
}

#[inline(always)]
fn lit_index<S: Isa>(diffuse: V3<S>, specular: V3<S>, [ambient, matte, gloss]: V3<S>) -> F32<S> {
    let (brightness, one) = (splat3(Vec3::new(0.30, 0.59, 0.11)), F32::splat(1.0));
    let (d, s) = (dot(diffuse, brightness), dot(specular, brightness).min(one));
    (ambient + d * (one - s) * (matte - ambient) + s * (gloss - ambient)).min(gloss)
}
