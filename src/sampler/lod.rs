//! Choosing each lane's image and filter: the cube map's face and the level of detail.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{F32, I32, Isa, Mask, kernel, unrolled};

use crate::color::fraction;
use crate::place::{LodSource, Place};
use crate::sampler::Sampler;
use crate::texture::{Filter, MAX_LOD_BIAS, TextureKind};

/// What is sampled for each lane.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Choices {
    /// The image, times two, and one if it is filtered linearly.
    pub image: Register,
    /// The share of the next level, as a fraction of 32768.
    pub next_share: Register,
    /// For a cube map, the place on the image.
    pub on_face: [Register; 2],
    /// For anisotropic filtering: how many probes to take, and the line that they are spread along.
    pub probes: Register,
    pub line: [Register; 2],
}

#[inline(always)]
pub fn choose<S: Isa>(
    sampler: &Sampler,
    place: &Place,
    source: &LodSource,
    groups: usize,
    into: &mut Choices,
) {
    let is_implicit = matches!(source, LodSource::Neighbours);
    match sampler.kind == TextureKind::D2 && is_implicit && !sampler.anisotropic {
        true => choose_with::<S, true>(sampler, place, source, groups, into),
        false => choose_with::<S, false>(sampler, place, source, groups, into),
    }
}

/// `PLAIN` leaves out what two-dimensional look-ups with an implicit level of detail have no use for.
fn choose_with<S: Isa, const PLAIN: bool>(
    sampler: &Sampler,
    place: &Place,
    source: &LodSource,
    groups: usize,
    into: &mut Choices,
) {
    kernel!(S, {
        let (sampling, zero) = (&sampler.sampling, F32::<S>::splat(0.0));
        let (place, source) = (*place, if PLAIN { LodSource::Neighbours } else { *source });
        let scale = unrolled!(3, |axis| sampler.images[0].axes[axis].scale);
        // A coordinate that the texture lacks may hold anything, even NaN.
        let is_used =
            unrolled!(3, |axis| if PLAIN { axis < 2 } else { scale[axis] != 0.0 || sampler.is_cube() });
        let last_level = (sampler.images.len() / sampler.faces - 1) as f32;
        let [mag_linear, min_linear] =
            [sampling.mag_filter, sampling.min_filter].map(|filter| i32::from(filter == Filter::Linear));
        let switch_over = if mag_linear > min_linear && sampling.mip_filter.is_some() { 0.5 } else { 0.0 };
        let (bias, limits) =
            (sampling.lod_bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS), [sampling.min_lod, sampling.max_lod]);
        let between_levels = sampling.mip_filter == Some(Filter::Linear);
        for group in 0..groups.min(GROUPS) {
            let coords = unrolled!(3, |i| if is_used[i] { F32::load(&place.coords[i][group]) } else { zero });
            let mut gradients = match source {
                LodSource::Gradients(given) => unrolled!(2, |along| {
                    unrolled!(3, |i| if is_used[i] { F32::load(&given[along][i][group]) } else { zero })
                }),
                _ => [unrolled!(3, |axis| coords[axis].ddx()), unrolled!(3, |axis| coords[axis].ddy())],
            };
            let mut face = I32::splat(0);
            if !PLAIN && sampler.is_cube() {
                let on_face;
                (face, on_face) = project_to_face(coords, &mut gradients);
                unrolled!(2, |axis| on_face[axis].store(&mut into.on_face[axis][group]));
            }
            let squares = unrolled!(2, |i| {
                let [u, v, w] = unrolled!(3, |axis| gradients[i][axis] * scale[axis]);
                if PLAIN { u * u + v * v } else { u * u + v * v + w * w }
            });
            let mut footprint = squares[0].max(squares[1]);
            if !PLAIN && sampler.anisotropic {
                let ratio = (footprint / squares[0].min(squares[1]).max(F32::splat(1.0))).sqrt();
                let most =
                    if matches!(source, LodSource::Given(_)) { 1.0 } else { sampling.max_anisotropy.floor() };
                let probes = (-(-ratio + 0.125).floor()).clamp(1.0, most);
                probes.store(&mut into.probes[group]);
                let along_x = squares[0].ge(squares[1]);
                unrolled!(2, |i| along_x
                    .select(gradients[0][i], gradients[1][i])
                    .store(&mut into.line[i][group]));
                footprint = footprint / (probes * probes);
            }
            let lod = match source {
                LodSource::Given(lod) => F32::load(&lod[group]) + bias,
                LodSource::NeighboursAndBias(given) => {
                    half_log2(footprint)
                        + (F32::load(&given[group]) + sampling.lod_bias).clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS)
                }
                _ => half_log2(footprint) + bias,
            };
            let lod = lod.clamp(limits[0], limits[1]);
            let minified = lod.gt(switch_over);
            let lod = minified.select(lod, zero).min(F32::splat(last_level));
            let level = if between_levels { lod.floor() } else { -(-lod + 0.5).floor() };
            let image =
                if PLAIN { level.round_to_int() } else { level.round_to_int() * sampler.faces as i32 + face };
            let linear = minified.select(I32::splat(min_linear), I32::splat(mag_linear));
            (image << 1 | linear).store(&mut into.image[group]);
            fraction(lod - level).store(&mut into.next_share[group]);
        }
    })
}

/// Within 0.004, and exact at powers of two: a float's bits are its logarithm but for a small arch.
#[inline(always)]
fn half_log2<S: Isa>(value: F32<S>) -> F32<S> {
    let bits = value.as_i32();
    let rough = (bits - (127 << 23)).to_f32() * (0.5 / (1 << 23) as f32);
    let mantissa = ((bits & 0x7F_FFFF) | 127 << 23).as_f32();
    rough + (mantissa - 1.0) * (mantissa * -0.1733 + 0.3466)
}

/// The face that a direction points at, and the place on it (OpenGL 2.1, table 3.19). The gradients
/// become those of that place.
#[inline(always)]
fn project_to_face<S: Isa>(
    [x, y, z]: [F32<S>; 3],
    gradients: &mut [[F32<S>; 3]; 2],
) -> (I32<S>, [F32<S>; 2]) {
    let along_x = x.abs().gt(y.abs()) & x.abs().gt(z.abs());
    let along_y = !along_x & y.abs().gt(z.abs());
    let negative = along_x.select(x, along_y.select(y, z)).lt(0.0);
    let masks = [along_x, along_y, negative];
    let [s, t, major] = face_axes([x, y, z], masks);
    let (s, t, half) = (s / major, t / major, F32::splat(0.5) / major);
    for gradient in gradients {
        let [ds, dt, d_major] = face_axes(*gradient, masks);
        *gradient = [(ds - s * d_major) * half, (dt - t * d_major) * half, F32::splat(0.0)];
    }
    let face = along_x.select(I32::splat(0), along_y.select(I32::splat(2), I32::splat(4)));
    (negative.select(face + 1, face), [s * 0.5 + 0.5, t * 0.5 + 0.5])
}

#[inline(always)]
fn face_axes<S: Isa>([x, y, z]: [F32<S>; 3], [along_x, along_y, negative]: [Mask<S>; 3]) -> [F32<S>; 3] {
    let sign = negative.select(F32::splat(-1.0), F32::splat(1.0));
    let s = along_x.select(-z * sign, along_y.select(x, x * sign));
    [s, along_y.select(z * sign, -y), along_x.select(x, along_y.select(y, z)) * sign]
}
