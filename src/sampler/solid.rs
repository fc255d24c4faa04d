//! Textures of one colour. Engines bind them wherever a material lacks a map, and they need no filtering.

use ferrogl_image::{Class, Encoding, Format, PixelFormat};

use crate::mip::Mip;

/// Larger images are not looked through, since that is done whenever a texture is bound.
const MOST_TEXELS: u64 = 256;

/// Whether every look-up gives the first texel.
pub fn is_solid(images: &[Mip], format: Format) -> bool {
    let Some(base) = images.first().filter(|base| base.texel_count() <= MOST_TEXELS) else { return false };
    let texel = &base.view().all::<u8>()[..format.bytes_per_pixel()];
    let survives_blending = match PixelFormat::from(format).encoding {
        Encoding::F32 => {
            texel.as_chunks().0.iter().all(|&bytes| bytes == [0; 4] || f32::from_le_bytes(bytes).is_normal())
        }
        Encoding::F16 | Encoding::SmallFloats => false,
        _ => true,
    };
    format.class() == Class::Color
        && survives_blending
        && !base.axes.iter().any(|axis| axis.ends_in_border())
        && images
            .iter()
            .flat_map(Mip::rows)
            .all(|row| row.chunks_exact(texel.len()).all(|other| other == texel))
}
