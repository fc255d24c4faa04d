//! Textures of one colour. Engines bind them wherever a material lacks a map, and they need no filtering.

use ferrogl_image::Format;

use crate::mip::Mip;

/// Larger images are not looked through, since that is done whenever a texture is bound.
const MOST_TEXELS: u64 = 256;

/// Whether every look-up gives the first texel.
pub fn is_solid(images: &[Mip], format: Format) -> bool {
    let Some(base) = images.first().filter(|base| base.texel_count() <= MOST_TEXELS) else { return false };
    let texel = &base.words()[..format.bytes_per_pixel() / 4];
    let survives_blending = match format {
        Format::Bgra8 => true,
        Format::RgbaF32 => texel.iter().all(|&bits| bits == 0 || f32::from_bits(bits).is_normal()),
        _ => false,
    };
    survives_blending
        && !base.axes.iter().any(|axis| axis.ends_in_border())
        && images
            .iter()
            .flat_map(Mip::rows)
            .all(|row| row.chunks_exact(texel.len()).all(|other| other == texel))
}
