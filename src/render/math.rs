//! Linear algebra on sixteen vectors at once.

use ferrogl_simd::{F32, Isa, unrolled};
use glam::{Mat3, Mat4, Vec3, Vec4};

pub type V3<S> = [F32<S>; 3];
pub type V4<S> = [F32<S>; 4];

#[inline(always)]
pub fn splat3<S: Isa>(vector: Vec3) -> V3<S> {
    unrolled!(3, |i| F32::splat(vector[i]))
}

#[inline(always)]
pub fn dot<S: Isa>(a: V3<S>, b: V3<S>) -> F32<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub fn plane_distance<S: Isa>(point: V4<S>, plane: Vec4) -> F32<S> {
    point[0] * plane.x + point[1] * plane.y + point[2] * plane.z + point[3] * plane.w
}

#[inline(always)]
pub fn scale<S: Isa>(vector: V3<S>, factor: F32<S>) -> V3<S> {
    unrolled!(3, |i| vector[i] * factor)
}

/// The unit vector and the length, at any magnitude. Zero stays zero.
#[inline(always)]
pub fn direction_and_length<S: Isa>(vector: V3<S>) -> (V3<S>, F32<S>) {
    /// Brings the square of any vector that is too short into range, and its reciprocal any that is too long.
    const MAGNIFIED: f32 = (1u128 << 80) as f32;
    let square = dot(vector, vector);
    let (is_short, is_long) = (square.lt(1e-30), square.gt(1e30));
    if !(is_short | is_long).any() {
        let length = square.sqrt();
        return (scale(vector, length.recip()), length);
    }
    let unit =
        is_long.select(F32::splat(MAGNIFIED), is_short.select(F32::splat(1.0 / MAGNIFIED), F32::splat(1.0)));
    let vector = scale(vector, unit.recip());
    let length = moderate_length(vector);
    (scale(vector, length.recip()), length * unit)
}

/// For a vector whose square is in range. It is never quite zero.
#[inline(always)]
fn moderate_length<S: Isa>(vector: V3<S>) -> F32<S> {
    dot(vector, vector).max(F32::splat(f32::MIN_POSITIVE)).sqrt()
}

/// The unit vector between two others.
#[inline(always)]
pub fn halfway<S: Isa>(a: V3<S>, b: V3<S>) -> V3<S> {
    let sum = unrolled!(3, |i| a[i] + b[i]);
    scale(sum, moderate_length(sum).recip())
}

#[inline(always)]
pub fn normalize<S: Isa>(vector: V3<S>) -> V3<S> {
    direction_and_length(vector).0
}

#[inline(always)]
pub fn length<S: Isa>(vector: V3<S>) -> F32<S> {
    direction_and_length(vector).1
}

/// What a light or a point is divided by at a distance, given the constant, linear and quadratic factors.
#[inline(always)]
pub fn attenuation<S: Isa>(distance: F32<S>, factors: Vec3) -> F32<S> {
    ((distance * factors.z + factors.y) * distance + factors.x).max(F32::splat(f32::MIN_POSITIVE))
}

/// `normalize` for one vector.
pub fn unit_vector(vector: Vec3) -> Vec3 {
    vector.as_dvec3().normalize_or_zero().as_vec3()
}

#[inline(always)]
pub fn transform<S: Isa>(m: &Mat4, point: V4<S>) -> V4<S> {
    unrolled!(4, |i| plane_distance(point, Vec4::new(m.x_axis[i], m.y_axis[i], m.z_axis[i], m.w_axis[i])))
}

#[inline(always)]
pub fn transform3<S: Isa>(m: &Mat3, vector: V3<S>) -> V3<S> {
    unrolled!(3, |i| vector[0] * m.x_axis[i] + vector[1] * m.y_axis[i] + vector[2] * m.z_axis[i])
}

/// The Cartesian point, or the direction if w is zero.
#[inline(always)]
pub fn cartesian<S: Isa>([x, y, z, w]: V4<S>) -> V3<S> {
    let plain = w.eq(1.0) | w.eq(0.0);
    if plain.all() { [x, y, z] } else { scale([x, y, z], plain.select(F32::splat(1.0), w.recip())) }
}
