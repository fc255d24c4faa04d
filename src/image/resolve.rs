//! Combining the samples of a multisampled buffer.

use bytemuck::{cast_slice, cast_slice_mut};
use ferrogl_simd::vectorized;

use crate::color::average;
use crate::convert::FloatRows;
use crate::{Format, View, ViewMut, Workers};

/// Makes each pixel of `target` from the four layers of `samples`; both are stored images of one format.
///
/// Colours are averaged. Integers, depth and stencil take the first sample.
pub fn resolve(samples: View, target: ViewMut, workers: &dyn Workers) {
    let (format, floats) = (samples.layout.format, FloatRows::new(samples.layout.format));
    target.for_each_row(workers, &|y, _, row| {
        let rows = [0, 1, 2, 3].map(|sample| samples.row(y, sample));
        if format == Format::Bgra8.into() {
            combine(rows, row, average);
        } else if format == Format::RgbaF32.into() {
            combine(rows, row, mean);
        } else if format.components.is_color() && !format.is_integer {
            let samples = rows.map(|row| floats.decode(row));
            let mut means = vec![[0.0; 4]; samples[0].len()];
            combine(samples.each_ref().map(|row| cast_slice(row)), cast_slice_mut(&mut means), mean);
            floats.encode(&means, row);
        } else {
            row.copy_from_slice(rows[0]);
        }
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
