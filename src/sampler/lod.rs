//! Choosing each lane's image and filter: the cube map's face and the level of detail.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{F32, I16, I32, Isa, kernel, unrolled};

use crate::cube::Projection;
use crate::place::{LodSource, Place};
use crate::sampler::Sampler;
use crate::texture::{Filter, MAX_LOD_BIAS, Sampling, TextureKind};

/// Levels of detail have this many bits of fraction. As floats, they would be a chain that the processor waits for.
const BITS: u32 = 15;
const LEVEL: i32 = 1 << BITS;
/// Past this many levels, every level of detail has the same effect.
const FAR: f32 = 1024.0;

/// What is sampled for each lane.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Choices {
    /// The image, times two, and one if it is filtered linearly.
    pub image: Register,
    /// The share of the next level, as a fraction of 32768.
    pub next_share: Register,
    /// For a cube map, the place on the image.
    pub on_face: [Register; 2],
    /// The middle of the row or slice that holds an array's layer, or a face of it.
    pub slice: Register,
    /// For anisotropic filtering: how many probes to take, and the line that they are spread along.
    pub probes: Register,
    pub line: [Register; 2],
}

impl Choices {
    /// Where a look-up goes within the chosen images.
    #[inline(always)]
    pub fn place<'a>(&'a self, sampler: &Sampler, given: &Place<'a>) -> Place<'a> {
        let mut coords = given.coords;
        if sampler.is_cube() {
            coords = [&self.on_face[0], &self.on_face[1], &self.slice];
        } else if sampler.kind.is_array() {
            coords[sampler.kind.axes()] = &self.slice;
        }
        Place { coords, ..*given }
    }

    /// Notes a face of a cube map, and returns its image within a level.
    #[inline(always)]
    pub fn set_face<S: Isa>(
        &mut self,
        sampler: &Sampler,
        place: &Place,
        group: usize,
        face: I32<S>,
    ) -> I32<S> {
        let middle = face.to_f32() + 0.5;
        if sampler.faces > 1 {
            middle.store(&mut self.slice[group]);
            return face;
        }
        let first = sampler.images[0].axes[2].first_slice(F32::load(&place.layer[group]), 6.0);
        (first + middle).store(&mut self.slice[group]);
        I32::splat(0)
    }
}

/// The level and the filter that `choose` gives every lane, if it gives no share of another. `lod` is theirs, if known.
#[inline]
pub fn only_choice(sampler: &Sampler, lod: Option<f32>) -> Option<(usize, Filter)> {
    let Sampling { lod_bias, min_lod, max_lod, mag_filter, min_filter, mip_filter, .. } = sampler.sampling;
    if sampler.ignores_lod {
        return Some((0, mag_filter));
    }
    let lod = lod.filter(|_| !sampler.anisotropic)? + lod_bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS);
    let fixed =
        |lod: f32| (if lod > -FAR { lod.min(FAR) } else { -FAR } * LEVEL as f32).round_ties_even() as i32;
    let lod = fixed(lod).max(fixed(min_lod)).min(fixed(max_lod));
    let (filter, lod) =
        (if lod > 0 { min_filter } else { mag_filter }, lod.clamp(0, sampler.last_level as i32 * LEVEL));
    (mip_filter != Some(Filter::Linear) || lod % LEVEL == 0)
        .then_some((((lod + LEVEL / 2 - 1) >> BITS) as usize, filter))
}

/// For an array of anything but cube maps.
pub fn choose_layers<S: Isa>(sampler: &Sampler, place: &Place, groups: usize, into: &mut Choices) {
    kernel!(S, {
        let axis = sampler.images[0].axes[sampler.kind.axes()];
        for (layer, slice) in place.layer.iter().zip(&mut into.slice).take(groups) {
            (axis.first_slice(F32::<S>::load(layer), 1.0) + 0.5).store(slice);
        }
    })
}

#[inline(always)]
pub fn choose<S: Isa>(
    sampler: &Sampler,
    place: &Place,
    source: &LodSource,
    groups: usize,
    into: &mut Choices,
) {
    let is_flat = matches!(sampler.kind, TextureKind::D2 | TextureKind::D2Array);
    match is_flat && matches!(source, LodSource::Neighbours) {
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
        let is_used = unrolled!(3, |axis| axis < if PLAIN { 2 } else { sampler.kind.dimensions() });
        let (is_cube, last_level) = (!PLAIN && sampler.is_cube(), sampler.last_level as i32 * LEVEL);
        let [mag_linear, min_linear] =
            [sampling.mag_filter, sampling.min_filter].map(|filter| i32::from(filter == Filter::Linear));
        let bias = sampling.lod_bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS);
        let [low, high] = unrolled!(2, |i| fixed(F32::<S>::splat([sampling.min_lod, sampling.max_lod][i])));
        let between_levels = sampling.mip_filter == Some(Filter::Linear);
        for group in 0..groups.min(GROUPS) {
            let coords = unrolled!(3, |i| if is_used[i] { F32::load(&place.coords[i][group]) } else { zero });
            let (mut projection, mut face) = (None, I32::splat(0));
            if is_cube {
                let projection = projection.insert(Projection::new(coords));
                unrolled!(2, |axis| projection.on_face()[axis].store(&mut into.on_face[axis][group]));
                face = into.set_face(sampler, &place, group, projection.face);
            }
            let lod = match source {
                _ if !PLAIN && sampler.ignores_lod => I32::splat(0),
                LodSource::Given(lod) => {
                    if sampler.anisotropic {
                        F32::<S>::splat(1.0).store(&mut into.probes[group]);
                        unrolled!(2, |axis| zero.store(&mut into.line[axis][group]));
                    }
                    fixed(F32::load(&lod[group]) + bias)
                }
                _ => {
                    let mut gradients = match source {
                        LodSource::Gradients(given) => unrolled!(2, |along| {
                            unrolled!(3, |i| if is_used[i] {
                                F32::load(&given[along][i][group])
                            } else {
                                zero
                            })
                        }),
                        _ => [unrolled!(3, |i| coords[i].ddx()), unrolled!(3, |i| coords[i].ddy())],
                    };
                    if let Some(projection) = &projection {
                        gradients = unrolled!(2, |along| projection.gradient(gradients[along]));
                    }
                    let bias = match source {
                        LodSource::NeighboursAndBias(given) => {
                            (F32::load(&given[group]) + sampling.lod_bias).clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS)
                        }
                        _ => F32::splat(bias),
                    };
                    half_log2(footprint::<S, PLAIN>(sampler, gradients, scale, group, into)) + fixed(bias)
                }
            };
            let lod = lod.max(low).min(high);
            let (minified, lod) = (lod.gt(0), lod.clamp(0, last_level));
            let level = (lod + if between_levels { 0 } else { LEVEL / 2 - 1 }) >> BITS;
            let image = if PLAIN { level } else { level * sampler.faces as i32 + face };
            let linear = minified.select(I32::splat(min_linear), I32::splat(mag_linear));
            (image << 1 | linear).store(&mut into.image[group]);
            (lod & (LEVEL - 1)).store(&mut into.next_share[group]);
        }
    })
}

/// The square of the texels that a pixel spans, or that each of its anisotropic probes does.
#[inline(always)]
fn footprint<S: Isa, const PLAIN: bool>(
    sampler: &Sampler,
    gradients: [[F32<S>; 3]; 2],
    scale: [f32; 3],
    group: usize,
    into: &mut Choices,
) -> F32<S> {
    let squares = unrolled!(2, |i| {
        let [u, v, w] = unrolled!(3, |axis| gradients[i][axis] * scale[axis]);
        if PLAIN { u * u + v * v } else { u * u + v * v + w * w }
    });
    // NaN becomes zero, since its bits differ between processors.
    let longer = squares[0].max(squares[1]).max(F32::splat(0.0));
    if !sampler.anisotropic {
        return longer;
    }
    let ratio = (longer / squares[0].min(squares[1]).max(F32::splat(1.0))).sqrt();
    let probes = (-(-ratio + 0.125).floor()).clamp(1.0, sampler.sampling.max_anisotropy.floor());
    probes.store(&mut into.probes[group]);
    let along_x = squares[0].ge(squares[1]);
    unrolled!(2, |i| along_x.select(gradients[0][i], gradients[1][i]).store(&mut into.line[i][group]));
    longer / (probes * probes)
}

/// Within 0.004, and exact at powers of two: a float's bits are its logarithm but for a small arch.
#[inline(always)]
fn half_log2<S: Isa>(value: F32<S>) -> I32<S> {
    const ARCH: i16 = (0.1733 * LEVEL as f32) as i16;
    let bits = value.as_i32();
    let (mantissa, arch) = (((bits >> (23 - BITS)) & (LEVEL - 1)).as_i16(), I16::splat(ARCH));
    ((bits - (127 << 23)) >> (24 - BITS)) + mantissa.mul_fraction(arch - mantissa.mul_fraction(arch)).as_i32()
}

#[inline(always)]
fn fixed<S: Isa>(lod: F32<S>) -> I32<S> {
    (lod.clamp(-FAR, FAR) * LEVEL as f32).round_to_int()
}
