//! The value of a single texel, in each format.

use std::sync::LazyLock;

use ferrogl_image::Format;
use ferrogl_simd::{F32, I32, Isa, Mask, unrolled};

use super::Sampler;
use super::level::Level;
use crate::color::{Color, split_bytes};
use crate::comparison::Comparison;
use crate::vertex::DEPTH_MAX;

static LINEAR_FROM_SRGB: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| match byte as f64 / 255.0 {
        encoded @ ..=0.04045 => (encoded / 12.92) as f32,
        encoded => libm::pow((encoded + 0.055) / 1.055, 2.4) as f32,
    })
});

/// The texels at `index`, or the border colour where they are `outside`.
#[inline(always)]
pub fn fetch<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    level: &Level,
    index: I32<S>,
    outside: Mask<S>,
    reference: F32<S>,
) -> C {
    let (texture, words) = (&*sampler.texture, level.words());
    let texel = match sampler.format {
        _ if C::NARROW => C::unpack(I32::gather(words, index)),
        Format::RgbaF32 => {
            let channels = I32::gather_records(bytemuck::cast_slice(words), index, 4);
            C::from_floats(unrolled!(4, |i| channels[i].as_f32()))
        }
        Format::Depth24 => {
            let depth =
                outside.select(to_depth(F32::splat(texture.border_color.x)), I32::gather(words, index));
            let (zero, one) = (F32::splat(0.0), F32::splat(1.0));
            let value = match texture.compare {
                Some(func) => Comparison::new(func).passes(to_depth(reference), depth).select(one, zero),
                None => depth.to_f32() / DEPTH_MAX,
            };
            return C::from_floats(texture.depth_mode.expand([value; 4], zero, one));
        }
        Format::Bgra8 | Format::Stencil8 => {
            let bytes = split_bytes(I32::gather(words, index));
            let [r, g, b] = unrolled!(3, |i| I32::gather(&*LINEAR_FROM_SRGB, bytes[i]).as_f32());
            C::from_floats([r, g, b, bytes[3].to_f32() / 255.0])
        }
    };
    if outside.any() { C::select(outside, C::splat(texture.border_color), texel) } else { texel }
}

#[inline(always)]
fn to_depth<S: Isa>(value: F32<S>) -> I32<S> {
    (value.clamp(0.0, 1.0) * DEPTH_MAX).round_to_int()
}
