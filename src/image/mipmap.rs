//! Averaging images down: the next level of a mipmap, and the samples of a multisampled buffer.

use bytemuck::{cast_slice, cast_slice_mut};
use ferrogl_simd::vectorized;

use crate::convert::FloatRows;
use crate::{Class, Depth, Format, OutOfMemory, Pixels, Rgba, View, ViewMut, Workers};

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
    fn new(side: u32, border: u32, is_halved: bool) -> Self {
        let from = side - 2 * border;
        Self { from, to: if is_halved { (from / 2).max(1) } else { from }, border }
    }

    /// The source texels that texel `index` covers, with their shares.
    fn taps(self, index: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        let Self { from, to, border } = self;
        let inner = index.wrapping_sub(border);
        let (first, count, weights) = if index < border || from == to {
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
/// Only the first `halved` axes shrink. `border` is the border's width along each.
/// Integers and stencil values are picked, not averaged.
pub fn next_level(
    source: &Pixels,
    halved: usize,
    border: [u32; 3],
    srgb: bool,
    workers: &dyn Workers,
) -> Result<Pixels, OutOfMemory> {
    let size = source.view().size();
    let axes = [0, 1, 2].map(|axis| Axis::new(size[axis], border[axis], axis < halved));
    let [width, height, layers] = axes.map(|axis| axis.to + 2 * axis.border);
    let mut level = Pixels::new(source.format(), width, height, layers)?;
    let halves =
        size[0].is_multiple_of(2) && (size[1].is_multiple_of(2) || size[1] == height) && size[2] == layers;
    let direct = !srgb && border == [0; 3] && halves;
    let (srgb, floats) = (srgb.then(linear_from_srgb), FloatRows::new(source.format().into()));
    level.view_mut().for_each_row(workers, &|y, z, row| {
        let (at, srgb) = ([y, z], srgb.as_ref());
        let pair =
            || if size[1] == height { [y; 2] } else { [2 * y, 2 * y + 1] }.map(|y| source.row::<u8>(y, z));
        match (source.format(), source.format().class()) {
            (Format::R8, _) if direct => halve_rows::<1>(pair(), row),
            (Format::Rg8, _) if direct => halve_rows::<2>(pair(), row),
            (Format::Bgra8, _) if direct => halve_rows::<4>(pair(), row),
            (Format::R8, _) => filter_bytes::<1>(source, axes, at, srgb, row),
            (Format::Rg8, _) => filter_bytes::<2>(source, axes, at, srgb, row),
            (Format::Bgra8, _) => filter_bytes::<4>(source, axes, at, srgb, row),
            (_, Class::Color) => filter_colors(source, axes, at, &floats, row),
            (_, Class::Depth(Depth::Bits16)) => {
                filter_row(source, axes, at, row, |depth: u16| [depth.into()], |[sum]| (sum + 0.5) as u16)
            }
            (_, Class::Depth(Depth::Float)) => {
                filter_row(source, axes, at, row, |depth: f32| [depth.into()], |[sum]| sum as f32)
            }
            (_, Class::Depth(_)) => {
                filter_row(source, axes, at, row, |depth: u32| [depth.into()], |[sum]| (sum + 0.5) as u32)
            }
            (format, Class::Index | Class::Integer) => {
                let first =
                    |axis: usize, index: u32| axes[axis].taps(index).next().map_or(0, |(index, _)| index);
                let (picked, size) = (source.row::<u8>(first(1, y), first(2, z)), format.bytes_per_pixel());
                for (x, value) in (0..).zip(row.chunks_exact_mut(size)) {
                    value.copy_from_slice(&picked[first(0, x) as usize * size..][..size]);
                }
            }
        }
    });
    Ok(level)
}

/// For pixels of `N` components, a byte each.
fn halve_rows<const N: usize>(rows: [&[u8]; 2], row: &mut [u8]) {
    vectorized(
        #[inline(always)]
        || {
            let [lower, upper] = rows.map(|row| row.as_chunks::<N>().0.as_chunks::<2>().0);
            for ((pixel, &[a, b]), &[c, d]) in row.as_chunks_mut::<N>().0.iter_mut().zip(lower).zip(upper) {
                let word = |pixel: [u8; N]| {
                    let mut bytes = [0; 4];
                    bytes[..N].copy_from_slice(&pixel);
                    u32::from_le_bytes(bytes)
                };
                pixel.copy_from_slice(&average([word(a), word(b), word(c), word(d)]).to_le_bytes()[..N]);
            }
        },
    );
}

fn filter_bytes<const N: usize>(
    source: &Pixels,
    axes: [Axis; 3],
    at: [u32; 2],
    srgb: Option<&[f32; 256]>,
    row: &mut [u8],
) {
    // Alpha comes last, and is linear.
    let table_of = |index: usize| srgb.filter(|_| N == 1 || index < N - 1);
    let decode = |pixel: [u8; N]| -> [f64; N] {
        std::array::from_fn(|i| {
            table_of(i).map_or(pixel[i].into(), |table| table[usize::from(pixel[i])].into())
        })
    };
    filter_row(source, axes, at, row, decode, |sum| {
        std::array::from_fn(|i| {
            table_of(i).map_or((sum[i] + 0.5) as u8, |table| srgb_from_linear(table, sum[i] as f32) as u8)
        })
    });
}

fn filter_colors(source: &Pixels, axes: [Axis; 3], at: [u32; 2], floats: &FloatRows, row: &mut [u8]) {
    let add = |sum: Rgba, color: Rgba, weight: f64| -> Rgba {
        std::array::from_fn(|i| sum[i] + color[i] * weight as f32)
    };
    let mut line = vec![[0.0; 4]; source.width() as usize];
    for (row, weight) in weighted_rows(source, axes, at) {
        line.iter_mut().zip(floats.decode(row)).for_each(|(sum, color)| *sum = add(*sum, color, weight));
    }
    let across =
        |x: u32| axes[0].taps(x).fold([0.0; 4], |sum, (x, weight)| add(sum, line[x as usize], weight));
    floats.encode(&(0..axes[0].to + 2 * axes[0].border).map(across).collect::<Vec<_>>(), row);
}

/// The rows that one of the next level covers, with their shares.
fn weighted_rows<T: bytemuck::Pod>(source: &Pixels, axes: [Axis; 3], [y, z]: [u32; 2]) -> Vec<(&[T], f64)> {
    axes[2]
        .taps(z)
        .flat_map(|(z, outer)| axes[1].taps(y).map(move |(y, inner)| (source.row(y, z), outer * inner)))
        .collect()
}

fn filter_row<T: bytemuck::Pod, const N: usize>(
    source: &Pixels,
    axes: [Axis; 3],
    at: [u32; 2],
    row: &mut [u8],
    decode: impl Fn(T) -> [f64; N],
    encode: impl Fn([f64; N]) -> T,
) {
    let rows = weighted_rows::<T>(source, axes, at);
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
