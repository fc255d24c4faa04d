//! Averaging an image down to the next level of a mipmap.

use bytemuck::cast_slice_mut;
use ferrogl_simd::vectorized;

use crate::color::average;
use crate::resample::{Codecs, Resampler};
use crate::{Channels, Class, Depth, Format, OutOfMemory, Pixels, Workers};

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

/// Rounds a mean that lies halfway between two small numbers up, as `average` does.
const TIE_BREAKER: f32 = 1e-6;

/// The level after `source`, which is not empty, through a box filter.
///
/// Only the first `halved` axes shrink. `border` is the border's width along each.
/// Integers and stencil values are picked, not averaged.
pub fn next_level(
    source: &Pixels,
    halved: usize,
    border: [u32; 3],
    (channels, srgb): (Channels, bool),
    workers: &dyn Workers,
) -> Result<Pixels, OutOfMemory> {
    let size = source.view().size();
    let axes = [0, 1, 2].map(|axis| Axis::new(size[axis], border[axis], axis < halved));
    let [width, height, layers] = axes.map(|axis| axis.to + 2 * axis.border);
    let mut level = Pixels::new(source.format(), width, height, layers)?;
    let halves =
        size[0].is_multiple_of(2) && (size[1].is_multiple_of(2) || size[1] == height) && size[2] == layers;
    let direct = !srgb && border == [0; 3] && halves;
    let bytes = matches!(source.format(), Format::R8 | Format::Rg8 | Format::Bgra8);
    let filter = (!(direct && bytes)).then(|| {
        let codecs = Codecs::alike(source.format(), channels, srgb);
        let start = if source.format().is_deep() { -0.0 } else { TIE_BREAKER };
        Resampler::new(codecs, start, width, |x| axes[0].taps(x))
    });
    level.view_mut().for_each_costly_row(workers, if filter.is_some() { 64 } else { 8 }, |y, z, row| {
        let at = [y, z];
        let pair =
            || if size[1] == height { [y; 2] } else { [2 * y, 2 * y + 1] }.map(|y| source.row::<u8>(y, z));
        match (source.format(), source.format().class()) {
            (Format::R8, _) if direct => halve_rows::<1>(pair(), row),
            (Format::Rg8, _) if direct => halve_rows::<2>(pair(), row),
            (Format::Bgra8, _) if direct => halve_rows::<4>(pair(), row),
            (_, Class::Color) => {
                filter.iter().for_each(|filter| filter.run(&weighted_rows(source, axes, at), row))
            }
            (_, Class::Depth(Depth::Bits16)) => {
                filter_depths(source, axes, at, row, |depth: u16| depth.into(), |sum| (sum + 0.5) as u16)
            }
            (_, Class::Depth(Depth::Float)) => {
                filter_depths(source, axes, at, row, |depth: f32| depth.into(), |sum| sum as f32)
            }
            (_, Class::Depth(_)) => {
                filter_depths(source, axes, at, row, |depth: u32| depth.into(), |sum| (sum + 0.5) as u32)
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

/// The rows that one of the next level covers, with their shares.
fn weighted_rows<T: bytemuck::Pod>(source: &Pixels, axes: [Axis; 3], [y, z]: [u32; 2]) -> Vec<(&[T], f64)> {
    axes[2]
        .taps(z)
        .flat_map(|(z, outer)| axes[1].taps(y).map(move |(y, inner)| (source.row(y, z), outer * inner)))
        .collect()
}

fn filter_depths<T: bytemuck::Pod>(
    source: &Pixels,
    axes: [Axis; 3],
    at: [u32; 2],
    row: &mut [u8],
    decode: impl Fn(T) -> f64,
    encode: impl Fn(f64) -> T,
) {
    let rows = weighted_rows::<T>(source, axes, at);
    for (x, pixel) in (0..).zip(cast_slice_mut(row)) {
        let mut sum = 0.0;
        for (x, column_weight) in axes[0].taps(x) {
            for (row, row_weight) in &rows {
                sum += decode(row[x as usize]) * (column_weight * row_weight);
            }
        }
        *pixel = encode(sum);
    }
}
