//! The arithmetic of the accumulation buffer (OpenGL 2.1, section 4.2.4).
//!
//! It is an `RgbaF32` image whose components are in the order of `Bgra8`'s bytes, so that with those every
//! operation is a loop over bytes with no shuffle.

use bytemuck::{cast_slice, cast_slice_mut};
use ferrogl_simd::vectorized;

use crate::convert::FloatRows;
use crate::{Format, Rgba, View, ViewMut, Workers, quantize};

pub fn clear(buffer: ViewMut, [r, g, b, a]: Rgba, workers: &dyn Workers) {
    buffer.for_each_row(workers, &|_, _, row| cast_slice_mut(row).fill([b, g, r, a]));
}

pub fn scale_and_add(buffer: ViewMut, scale: f32, addend: f32, workers: &dyn Workers) {
    buffer.for_each_row(workers, &|_, _, row| {
        cast_slice_mut::<u8, f32>(row).iter_mut().for_each(|value| *value = *value * scale + addend);
    });
}

/// Adds `factor` times the colours to the buffer, or, for `load`, to zero.
pub fn accumulate(buffer: ViewMut, colors: View, factor: f32, load: bool, workers: &dyn Workers) {
    if colors.layout.format != Format::Bgra8.into() {
        let floats = FloatRows::new(colors.layout.format);
        return buffer.for_each_row(workers, &|y, _, row| {
            for (sum, [r, g, b, a]) in
                cast_slice_mut::<u8, Rgba>(row).iter_mut().zip(floats.decode(colors.row(y, 0)))
            {
                *sum = std::array::from_fn(|i| if load { 0.0 } else { sum[i] } + [b, g, r, a][i] * factor);
            }
        });
    }
    let factor = factor / 255.0;
    buffer.for_each_row(workers, &|y, _, row| {
        let (sums, bytes) = (cast_slice_mut::<u8, f32>(row), colors.row(y, 0));
        vectorized(
            #[inline(always)]
            || {
                for (sum, &byte) in sums.iter_mut().zip(bytes) {
                    *sum = if load { 0.0 } else { *sum } + f32::from(byte) * factor;
                }
            },
        );
    });
}

/// Writes `factor` times the buffer to the bits of `mask`, which is `0xAARRGGBB`, in every layer of the colours.
pub fn write_back(buffer: View, colors: ViewMut, factor: f32, mask: u32, workers: &dyn Workers) {
    if colors.layout.format != Format::Bgra8.into() {
        let floats = FloatRows::new(colors.layout.format);
        return colors.for_each_row(workers, &|y, _, row| {
            let mut pixels = floats.decode(row);
            for (pixel, sum) in pixels.iter_mut().zip(cast_slice::<u8, Rgba>(buffer.row(y, 0))) {
                for (byte, component) in
                    [2, 1, 0, 3].into_iter().enumerate().filter(|&(byte, _)| mask >> (8 * byte) & 1 != 0)
                {
                    pixel[component] = sum[byte] * factor;
                }
            }
            floats.encode(&pixels, row);
        });
    }
    colors.for_each_row(workers, &|y, _, row| {
        let (pixels, sums) = (cast_slice_mut::<u8, u32>(row), cast_slice::<u8, Rgba>(buffer.row(y, 0)));
        vectorized(
            #[inline(always)]
            || {
                for (pixel, sum) in pixels.iter_mut().zip(sums) {
                    let [b, g, r, a] = sum.map(|value| quantize(value * factor, 255));
                    *pixel = *pixel & !mask | (a << 24 | r << 16 | g << 8 | b) & mask;
                }
            },
        );
    });
}
