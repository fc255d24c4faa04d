//! Averaging images down: the next level of a mipmap, and the samples of a multisampled buffer.

use bytemuck::{cast_slice, cast_slice_mut};
use ferrogl_simd::vectorized;

use crate::color::quantize_wide;
use crate::{Format, OutOfMemory, Pixels, View, ViewMut, Workers, pack_bgra8, unpack_bgra8};

fn linear_from_srgb() -> [f32; 256] {
    std::array::from_fn(|byte| match byte as f32 / 255.0 {
        low @ ..=0.04045 => low / 12.92,
        high => libm::powf((high + 0.055) / 1.055, 2.4),
    })
}

/// The byte whose linear value is nearest.
fn srgb_from_linear(table: &[f32; 256], linear: f32) -> u32 {
    let above = table.partition_point(|&value| value < linear).clamp(1, 255);
    (above - usize::from(linear - table[above - 1] < table[above] - linear)) as u32
}

/// The rounded mean of each byte.
#[inline(always)]
fn average(pixels: [u32; 4]) -> u32 {
    const EVEN: u32 = 0x00FF_00FF;
    let mean = |shift: u32| {
        let [a, b, c, d] = pixels.map(|pixel| pixel >> shift & EVEN);
        (a + b + c + d + 0x0002_0002) >> 2 & EVEN
    };
    mean(0) | mean(8) << 8
}

/// One axis of a reduction, without the border.
#[derive(Clone, Copy)]
struct Axis {
    from: u32,
    to: u32,
    border: u32,
}

impl Axis {
    fn new(side: u32, border: u32) -> Self {
        let from = side - 2 * border;
        Self { from, to: (from / 2).max(1), border }
    }

    /// The source texels that texel `index` covers, with their shares.
    fn taps(self, index: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        let Self { from, to, border } = self;
        let inner = index.wrapping_sub(border);
        let (first, count, weights) = if index < border || from == 1 {
            (index, 1, [1.0; 3])
        } else if inner == to {
            (from + border, 1, [1.0; 3])
        } else if from.is_multiple_of(2) {
            (2 * inner + border, 2, [0.5; 3])
        } else {
            (
                2 * inner + border,
                3,
                [to - inner, to, inner + 1].map(|share| f64::from(share) / f64::from(from)),
            )
        };
        (first..).zip(weights).take(count)
    }
}

/// The level after `source`, which is not empty, through a box filter.
///
/// `border` is the border's width along each axis. Stencil values are picked, not averaged.
pub fn next_level(
    source: &Pixels,
    border: [u32; 3],
    srgb: bool,
    workers: &dyn Workers,
) -> Result<Pixels, OutOfMemory> {
    let size = source.view().size();
    let axes = [0, 1, 2].map(|axis| Axis::new(size[axis], border[axis]));
    let [width, height, layers] = axes.map(|axis| axis.to + 2 * axis.border);
    let mut level = Pixels::new(source.format(), width, height, layers)?;
    let halves = size[0].is_multiple_of(2) && (size[1].is_multiple_of(2) || size[1] == 1) && size[2] == 1;
    let direct = source.format() == Format::Bgra8 && !srgb && border == [0; 3] && halves;
    let srgb = srgb.then(linear_from_srgb);
    level.view_mut().for_each_row(workers, &|y, z, row| {
        if direct {
            halve_rows([2 * y, (2 * y + 1).min(size[1] - 1)].map(|y| source.row(y, 0)), cast_slice_mut(row));
        } else {
            filter_any_row(source, axes, [y, z], srgb.as_ref(), row);
        }
    });
    Ok(level)
}

fn halve_rows([lower, upper]: [&[u64]; 2], row: &mut [u32]) {
    vectorized(
        #[inline(always)]
        || {
            for ((pixel, &lower), &upper) in row.iter_mut().zip(lower).zip(upper) {
                *pixel = average([lower, lower >> 32, upper, upper >> 32].map(|half| half as u32));
            }
        },
    );
}

fn filter_any_row(source: &Pixels, axes: [Axis; 3], at: [u32; 2], srgb: Option<&[f32; 256]>, row: &mut [u8]) {
    let (widen, narrow) =
        (|color: [f32; 4]| color.map(f64::from), |sum: [f64; 4]| sum.map(|value| value as f32));
    match source.format() {
        Format::Bgra8 if let Some(table) = srgb => {
            let decode = |pixel: u32| {
                let [r, g, b] = [16, 8, 0].map(|shift| table[(pixel >> shift & 255) as usize]);
                widen([r, g, b, unpack_bgra8(pixel)[3]])
            };
            filter_row(source, axes, at, row, decode, |sum| {
                let [r, g, b, a] = narrow(sum);
                let [r, g, b] = [r, g, b].map(|linear| srgb_from_linear(table, linear));
                pack_bgra8([0.0, 0.0, 0.0, a]) | r << 16 | g << 8 | b
            });
        }
        Format::Bgra8 => {
            let decode = |pixel: [u8; 4]| pixel.map(f64::from);
            filter_row(source, axes, at, row, decode, |sum| sum.map(|value| (value + 0.5) as u8));
        }
        Format::RgbaF32 => filter_row(source, axes, at, row, widen, narrow),
        Format::Depth24 => {
            let decode = |depth: u32| [f64::from(depth) / f64::from(0xFF_FFFF)];
            filter_row(source, axes, at, row, decode, |[sum]| quantize_wide(sum, 0xFF_FFFF));
        }
        Format::Stencil8 => {
            let first = |axis: usize, index: u32| axes[axis].taps(index).next().map_or(0, |(index, _)| index);
            let picked = source.row::<u8>(first(1, at[0]), first(2, at[1]));
            (0..).zip(row).for_each(|(x, value)| *value = picked[first(0, x) as usize]);
        }
    }
}

fn filter_row<T: bytemuck::Pod, const N: usize>(
    source: &Pixels,
    axes: [Axis; 3],
    [y, z]: [u32; 2],
    row: &mut [u8],
    decode: impl Fn(T) -> [f64; N],
    encode: impl Fn([f64; N]) -> T,
) {
    let rows: Vec<(&[T], f64)> = axes[2]
        .taps(z)
        .flat_map(|(z, outer)| axes[1].taps(y).map(move |(y, inner)| (source.row(y, z), outer * inner)))
        .collect();
    for (x, pixel) in (0..).zip(cast_slice_mut(row)) {
        let mut sum = [0.0; N];
        for (x, column_weight) in axes[0].taps(x) {
            for (row, row_weight) in &rows {
                let value = decode(row[x as usize]);
                sum = std::array::from_fn(|i| sum[i] + value[i] * (column_weight * row_weight));
            }
        }
        *pixel = encode(sum);
    }
}

/// Makes each pixel of `target` from the four layers of `samples`; both are stored images of one format.
///
/// Colours are averaged. Depth and stencil take the first sample.
pub fn resolve(samples: View, target: ViewMut, workers: &dyn Workers) {
    let format = samples.layout.format;
    target.for_each_row(workers, &|y, _, row| {
        let rows = [0, 1, 2, 3].map(|sample| samples.row(y, sample));
        if format == Format::Bgra8.into() {
            combine(rows, row, average);
        } else if format == Format::RgbaF32.into() {
            combine(rows, row, |[a, b, c, d]: [f32; 4]| ((a + b) + (c + d)) * 0.25);
        } else {
            row.copy_from_slice(rows[0]);
        }
    });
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
