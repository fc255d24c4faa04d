//! The counts of a histogram as pixels.

use half::f16;

use crate::color::{store, swap_bytes, write_span};
use crate::convert::FloatRows;
use crate::{Channels, Encoding, PixelFormat, Serial, ViewMut};

/// Packs a histogram with `channels` as a row of pixels: counts are not normalised, but clamped to
/// what the encoding holds.
pub fn pack_counts(counts: &[[u32; 4]], channels: Channels, target: ViewMut) {
    let layout = target.layout;
    let PixelFormat { components, encoding, .. } = layout.format;
    let elements = channels.reading().then(components.packing());
    if matches!(encoding, Encoding::SmallFloats | Encoding::SharedExponent) {
        let colors: Vec<_> =
            counts.iter().map(|&count| channels.reading().pick(count, 0, 0).map(|n| n as f32)).collect();
        let floats = FloatRows::new(layout.format);
        return target.for_each_row(&Serial, &|_, _, row| {
            floats.encode(&colors, row);
            swap_bytes(row, if layout.swap_bytes { 4 } else { 1 });
        });
    }
    let pixels =
        counts.iter().map(|count| elements.0.map(|from| count.get(usize::from(from)).map_or(0, |&n| n)));
    let (values, limit): (Vec<u32>, u32) = match encoding {
        Encoding::Packed(packed) => {
            let join = |pixel: [u32; 4]| {
                pixel
                    .into_iter()
                    .zip(packed.fields())
                    .map(|(n, (shift, max))| n.min(max) << shift)
                    .sum::<u32>()
            };
            (pixels.map(join).collect(), u32::MAX)
        }
        _ => {
            let is_signed = matches!(encoding, Encoding::I8 | Encoding::I16 | Encoding::I32);
            let limit = u32::MAX >> (32 - 8 * encoding.bytes() + usize::from(is_signed));
            (pixels.flat_map(|pixel| pixel.into_iter().take(components.count())).collect(), limit)
        }
    };
    target.for_each_row(&Serial, &|_, _, row| {
        write_span(&layout, row, 0, counts.len(), |bytes| match (encoding, encoding.bytes()) {
            (Encoding::F16, _) => {
                store(&values, bytes, |n| f16::from_f64_const(n.into()).min(f16::MAX).to_ne_bytes())
            }
            (Encoding::F32, _) => store(&values, bytes, |n| (n as f32).to_ne_bytes()),
            (_, 1) => store(&values, bytes, |n| [n.min(limit) as u8]),
            (_, 2) => store(&values, bytes, |n| (n.min(limit) as u16).to_ne_bytes()),
            _ => store(&values, bytes, |n| n.min(limit).to_ne_bytes()),
        });
    });
}
