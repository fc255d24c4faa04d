//! Depths and stencil values, which are stored apart, as one image.

use ferrogl_simd::vectorized;

use crate::color::saturate;
use crate::shortcut::unit_depth;
use crate::{Conversion, Encoding, View, ViewMut, Workers, convert};

/// Fills an image of depths and stencil values from a stored image of each.
pub fn join_depth_and_stencil([depths, stencil]: [View; 2], mut target: ViewMut, workers: &dyn Workers) {
    let encodings = [depths.layout, target.layout].map(|layout| layout.format.encoding);
    let is_usual = stencil.layout.format.encoding == Encoding::U8 && !target.layout.swap_bytes;
    let join: fn(&[u32], &[u8], &mut [u8]) = match encodings {
        [Encoding::StoredDepth, Encoding::Depth24Stencil8] if is_usual => |depths, stencil, row| {
            join(depths, stencil, row, |depth, stencil| (depth << 8 | stencil).to_ne_bytes())
        },
        [Encoding::StoredDepth, Encoding::Depth32Stencil8] if is_usual => |depths, stencil, row| {
            join::<8>(depths, stencil, row, |depth, stencil| {
                bytemuck::cast([unit_depth(depth).to_bits(), stencil])
            })
        },
        [Encoding::F32, Encoding::Depth32Stencil8] if is_usual => |depths, stencil, row| {
            join::<8>(depths, stencil, row, |depth, stencil| {
                bytemuck::cast([saturate(f32::from_bits(depth)).to_bits(), stencil])
            })
        },
        _ => {
            return [depths, stencil]
                .into_iter()
                .for_each(|half| convert(half, target.reborrow(), &Conversion::COPY, workers));
        }
    };
    target.for_each_row(workers, &|y, z, row| {
        join(bytemuck::cast_slice(depths.row(y, z)), stencil.row(y, z), row)
    });
}

fn join<const N: usize>(depths: &[u32], stencil: &[u8], row: &mut [u8], pixel: impl Fn(u32, u32) -> [u8; N]) {
    vectorized(
        #[inline(always)]
        || {
            for ((to, &depth), &stencil) in row.as_chunks_mut().0.iter_mut().zip(depths).zip(stencil) {
                *to = pixel(depth, stencil.into());
            }
        },
    );
}
