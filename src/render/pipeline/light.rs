//! A light, prepared.

use ferrogl_simd::{F32, Isa, unrolled};
use glam::Vec3;

use crate::math::{V3, attenuation, direction_and_length, dot, splat3, unit_vector};
use crate::state::Light;

pub struct PreparedLight {
    pub light: Light,
    /// Where the light is, unless it is infinitely far.
    pub position: Option<Vec3>,
    /// Towards an infinitely far light.
    direction: Vec3,
    /// Halfway between `direction` and an infinitely far viewer.
    pub halfway: Vec3,
    /// The unit direction of a spotlight, and the cosine of its cut-off.
    spot: Option<(Vec3, f32)>,
}

impl PreparedLight {
    pub fn new(light: &Light) -> Self {
        let direction = unit_vector(light.position.truncate());
        let cosine = || libm::cosf(light.spot_cutoff.to_radians()).max(0.0);
        Self {
            light: *light,
            position: (light.position.w != 0.0).then(|| light.position.truncate() / light.position.w),
            direction,
            halfway: (direction + Vec3::Z).normalize_or_zero(),
            spot: (light.spot_cutoff != 180.0).then(|| (unit_vector(light.spot_direction), cosine())),
        }
    }

    /// The unit vector towards the light, and how much of the light arrives.
    #[inline(always)]
    pub fn seen_from<S: Isa>(&self, point: V3<S>) -> (V3<S>, F32<S>) {
        let (mut direction, mut strength) = (splat3(self.direction), F32::splat(1.0));
        if let Some(position) = self.position {
            let offset = unrolled!(3, |i| F32::splat(position[i]) - point[i]);
            let distance;
            (direction, distance) = direction_and_length(offset);
            if self.light.attenuation != Vec3::X {
                strength = attenuation(distance, self.light.attenuation).recip();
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
