//! Combining the samples of a multisampled buffer.

use bytemuck::{cast_slice, cast_slice_mut};
use ferrogl_simd::vectorized;

use crate::color::average;
use crate::{Codec, Encoding, Format, View, ViewMut, Workers, recode};

/// Makes each pixel of `target` from the four layers of `samples`; both are stored images of one format.
///
/// Colours are averaged. Integers, depth and stencil take the first sample.
pub fn resolve(samples: View, target: ViewMut, workers: &dyn Workers) {
    let format = samples.layout.format;
    let is_averaged = format.components.is_color() && !format.is_integer;
    let average_row: fn([&[u8]; 4], &mut [u8]) = match format.encoding {
        _ if !is_averaged => return samples.layer(0).copy_to(target, workers),
        _ if format == Format::Bgra8.into() => |rows, row| combine(rows, row, average),
        Encoding::U8 => |rows, row| {
            combine(rows, row, |bytes: [u8; 4]| ((bytes.map(u16::from).iter().sum::<u16>() + 2) >> 2) as u8)
        },
        Encoding::F32 => |rows, row| combine(rows, row, mean),
        _ => {
            return recode(
                samples,
                target,
                &[Codec::of_element(format).unwrap_or(Codec::of(format)); 2],
                workers,
            );
        }
    };
    target.for_each_row(workers, &|y, _, row| {
        average_row([0, 1, 2, 3].map(|sample| samples.row(y, sample)), row)
    });
}

#[inline(always)]
fn mean([a, b, c, d]: [f32; 4]) -> f32 {
    ((a + b) + (c + d)) * 0.25
}

fn combine<T: bytemuck::Pod>(rows: [&[u8]; 4], row: &mut [u8], mean: impl Fn([T; 4]) -> T) {
    let row = cast_slice_mut::<u8, T>(row);
    vectorized(
        #[inline(always)]
        || {
            let [a, b, c, d] = rows.map(cast_slice::<u8, T>);
            for (value, ((a, b), (c, d))) in row.iter_mut().zip(a.iter().zip(b).zip(c.iter().zip(d))) {
                *value = mean([*a, *b, *c, *d]);
            }
        },
    );
}
