//! The value of a single texel, in each format.

use ferrogl_image::{DEPTH_MAX, Format};
use ferrogl_simd::{F32, I32, Isa, Mask, unrolled};

use crate::color::{Color, split_bytes};
use crate::comparison::Comparison;
use crate::mip::Mip;
use crate::sampler::Sampler;

/// The texels at `index`, or the border colour where they are `outside`.
#[inline(always)]
pub fn fetch<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    level: &Mip,
    index: I32<S>,
    outside: Mask<S>,
    reference: F32<S>,
) -> C {
    let texel = match sampler.format {
        Format::RgbaF32 if !C::NARROW => floats(level, index),
        _ => decode(sampler, I32::gather(level.words(), index), reference),
    };
    if outside.any() { C::select(outside, border(sampler, reference), texel) } else { texel }
}

#[inline(always)]
pub fn border<S: Isa, C: Color<S>>(sampler: &Sampler, reference: F32<S>) -> C {
    let color = sampler.texture.border_color;
    match sampler.format {
        Format::Depth24 if !C::NARROW => decode(sampler, to_depth(F32::splat(color.x)), reference),
        _ => C::splat(color),
    }
}

#[inline(always)]
pub fn floats<S: Isa, C: Color<S>>(level: &Mip, index: I32<S>) -> C {
    let channels = I32::gather_records(bytemuck::cast_slice(level.words()), index, 4);
    C::from_floats(unrolled!(4, |i| channels[i].as_f32()))
}

/// The colour of texels that are a word each.
#[inline(always)]
pub fn decode<S: Isa, C: Color<S>>(sampler: &Sampler, words: I32<S>, reference: F32<S>) -> C {
    if C::NARROW {
        C::unpack(words)
    } else if sampler.format == Format::Depth24 {
        let (zero, one) = (F32::splat(0.0), F32::splat(1.0));
        let value = match sampler.texture.compare {
            Some(func) => Comparison::new(func).passes(to_depth(reference), words).select(one, zero),
            None => words.to_f32() / DEPTH_MAX,
        };
        C::from_floats(sampler.texture.depth_mode.expand([value; 4], zero, one))
    } else {
        let bytes = split_bytes(words);
        let [r, g, b] = unrolled!(3, |i| linear_from_srgb(bytes[i]));
        C::from_floats([r, g, b, bytes[3].to_f32() * (1.0 / 255.0)])
    }
}

#[inline(always)]
fn to_depth<S: Isa>(value: F32<S>) -> I32<S> {
    (value.clamp(0.0, 1.0) * DEPTH_MAX).round_to_int()
}

/// The power of 2.4 is a square times a fitted polynomial in the root: good to 0.03%, with no gather.
#[inline(always)]
fn linear_from_srgb<S: Isa>(byte: I32<S>) -> F32<S> {
    let base = (byte.to_f32() - 255.0) * (1.0 / (255.0 * 1.055)) + 1.0;
    let power =
        base * base * (base.sqrt() - 1.0).polynomial([-0.075_199, -0.011_625, -0.091_339, 0.799_115, 1.0]);
    byte.le(10).select(byte.to_f32() * (1.0 / (255.0 * 12.92)), power)
}

#[test]
fn srgb_follows_the_specification() {
    fn decoded<S: Isa>(byte: i32) -> f32 {
        linear_from_srgb(I32::<S>::splat(byte)).lanes()[0]
    }
    for byte in 0..=255 {
        let encoded = f64::from(byte) / 255.0;
        let exact = if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) };
        let ours = ferrogl_simd::dispatch!(ferrogl_simd::Level::selected(), decoded as fn(i32) -> f32)(byte);
        assert!((f64::from(ours) - exact).abs() <= exact * 3e-4, "{byte}");
    }
}
