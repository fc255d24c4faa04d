//! The lighting equation (OpenGL 2.1, sections 2.14.1 and 2.14.5).

use ferrogl_simd::{F32, Isa, unrolled};
use glam::Vec3;

use super::math::{V3, V4, dot, normalize, scale, splat3};
use super::{Inputs, VertexStage};
use crate::{Light, Lighting, Material};

pub struct PreparedLight {
    light: Light,
    /// Where the light is, unless it is infinitely far.
    position: Option<Vec3>,
    /// Towards an infinitely far light.
    direction: Vec3,
    /// Halfway between `direction` and an infinitely far viewer.
    halfway: Vec3,
    /// The unit direction of a spotlight, and the cosine of its cut-off.
    spot: Option<(Vec3, f32)>,
}

impl PreparedLight {
    pub fn new(light: &Light) -> Self {
        let direction = light.position.truncate().normalize_or_zero();
        let cosine = || libm::cosf(light.spot_cutoff.to_radians()).max(0.0);
        Self {
            light: *light,
            position: (light.position.w != 0.0).then(|| light.position.truncate() / light.position.w),
            direction,
            halfway: (direction + Vec3::Z).normalize_or_zero(),
            spot: (light.spot_cutoff != 180.0).then(|| (light.spot_direction.normalize_or_zero(), cosine())),
        }
    }

    /// The unit vector towards the light, and how much of the light arrives.
    #[inline(always)]
    fn seen_from<S: Isa>(&self, point: V3<S>) -> (V3<S>, F32<S>) {
        let (mut direction, mut strength) = (splat3(self.direction), F32::splat(1.0));
        if let Some(position) = self.position {
            let offset = unrolled!(3, |i| F32::splat(position[i]) - point[i]);
            let square = dot(offset, offset).max(F32::splat(f32::MIN_POSITIVE));
            let (distance, factors) = (square.sqrt(), self.light.attenuation);
            direction = scale(offset, distance.recip());
            if factors != Vec3::X {
                strength = (distance * factors.y + square * factors.z + factors.x).recip();
            }
        }
        if let Some((axis, cutoff)) = self.spot {
            let cosine = dot(direction, splat3(-axis));
            let spot = strength * cosine.pow(F32::splat(self.light.spot_exponent));
            strength = cosine.ge(cutoff).select(spot, F32::splat(0.0));
        }
        (direction, strength)
    }
}

impl VertexStage {
    #[inline(always)]
    pub(super) fn lighting_needs_eye(&self, lighting: &Lighting) -> bool {
        lighting.local_viewer || self.lights.iter().any(|light| light.position.is_some())
    }
}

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
    let viewer = if lighting.local_viewer { normalize(unrolled!(3, |i| -point[i])) } else { splat3(Vec3::Z) };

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
                _ => normalize(unrolled!(3, |i| direction[i] + viewer[i])),
            };
            let highlight =
                facing.gt(0.0).select(dot(normal, halfway).max(zero).pow(shininess) * strength, zero);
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

#[inline(always)]
fn lit_index<S: Isa>(diffuse: V3<S>, specular: V3<S>, [ambient, matte, gloss]: V3<S>) -> F32<S> {
    let (brightness, one) = (splat3(Vec3::new(0.30, 0.59, 0.11)), F32::splat(1.0));
    let (d, s) = (dot(diffuse, brightness), dot(specular, brightness).min(one));
    (ambient + d * (one - s) * (matte - ambient) + s * (gloss - ambient)).min(gloss)
}
