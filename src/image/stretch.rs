//! Scaled and mirrored copies between stored images, for blits and pixel zoom.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use crate::convert::FloatRows;
use crate::with_size;
use crate::{Format, Rgba, View, ViewMut, Workers};

/// Where the pixels of a target fall in a source, along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mapping {
    /// The source coordinate of the first pixel's centre.
    pub first: f64,
    pub step: f64,
}

impl Mapping {
    fn at(self, index: u32) -> f64 {
        self.first + f64::from(index) * self.step
    }

    fn nearest(self, index: u32, side: u32) -> u32 {
        (self.at(index) as u32).min(side - 1)
    }

    /// The two pixels around a position, and the second one's weight.
    fn between(self, index: u32, side: u32) -> ([u32; 2], f32) {
        let position = (self.at(index) - 0.5).clamp(0.0, f64::from(side - 1));
        let lower = position as u32;
        ([lower, (lower + 1).min(side - 1)], (position - f64::from(lower)) as f32)
    }
}

/// Fills `target` with the nearest pixels of `source`, a stored image of the same format.
pub fn stretch_nearest(source: View, target: ViewMut, [across, up]: [Mapping; 2], workers: &dyn Workers) {
    fn pick<const N: usize>(source: &[u8], columns: &[u32], row: &mut [u8]) {
        let source = source.as_chunks::<N>().0;
        row.as_chunks_mut().0.iter_mut().zip(columns).for_each(|(pixel, &x)| *pixel = source[x as usize]);
    }
    let [width, height, _] = source.size();
    let columns: Vec<u32> = (0..target.size()[0]).map(|x| across.nearest(x, width)).collect();
    let pick: fn(&[u8], &[u32], &mut [u8]) = with_size!(source.layout.format.size(), N => pick::<N>);
    let unscaled = columns.windows(2).all(|pair| pair[1] == pair[0] + 1);
    let size = source.layout.format.bits_per_pixel() / 8;
    target.for_each_row(workers, &|y, _, row| {
        let source = source.row(up.nearest(y, height), 0);
        if unscaled {
            row.copy_from_slice(&source[columns[0] as usize * size..][..row.len()]);
        } else {
            pick(source, &columns, row);
        }
    });
}

/// Fills `target` by filtering `source`, a stored colour image of the same format, clamped to its edge.
pub fn stretch_linear(source: View, target: ViewMut, [across, up]: [Mapping; 2], workers: &dyn Workers) {
    let [width, height, _] = source.size();
    let columns: Vec<_> = (0..target.size()[0]).map(|x| across.between(x, width)).collect();
    let (bytes, floats) =
        (source.layout.format == Format::Bgra8.into(), FloatRows::new(source.layout.format));
    target.for_each_row(workers, &|y, _, row| {
        let (rows, weight) = up.between(y, height);
        let rows = rows.map(|y| source.row(y, 0));
        if bytes {
            filter(rows, weight, &columns, row, mix_bytes);
        } else {
            let (rows, mut mixed) = (rows.map(|row| floats.decode(row)), vec![[0.0; 4]; columns.len()]);
            let mix = |a: Rgba, b: Rgba, weight: f32| std::array::from_fn(|i| a[i] + (b[i] - a[i]) * weight);
            filter(
                rows.each_ref().map(|row| cast_slice(row)),
                weight,
                &columns,
                cast_slice_mut(&mut mixed),
                mix,
            );
            floats.encode(&mixed, row);
        }
    });
}

#[inline(always)]
fn mix_bytes(a: u32, b: u32, weight: f32) -> u32 {
    const EVEN: u32 = 0x00FF_00FF;
    let weight = crate::quantize(weight, 256);
    let mix =
        |shift: u32| ((a >> shift & EVEN) * (256 - weight) + (b >> shift & EVEN) * weight + 0x0080_0080) >> 8;
    mix(0) & EVEN | (mix(8) & EVEN) << 8
}

fn filter<T: Pod>(
    rows: [&[u8]; 2],
    row_weight: f32,
    columns: &[([u32; 2], f32)],
    row: &mut [u8],
    mix: impl Fn(T, T, f32) -> T,
) {
    let [lower, upper] = rows.map(cast_slice::<u8, T>);
    let (first, last) = (columns[0].0, columns[columns.len() - 1].0);
    let (left, right) = (first[0].min(last[0]) as usize, first[1].max(last[1]) as usize);
    let mut mixed = lower[left..=right].to_vec();
    ferrogl_simd::vectorized(
        #[inline(always)]
        || {
            mixed
                .iter_mut()
                .zip(&upper[left..])
                .for_each(|(pixel, &upper)| *pixel = mix(*pixel, upper, row_weight));
            let at = |x: u32| mixed[(x as usize).wrapping_sub(left).min(mixed.len() - 1)];
            for (pixel, &([a, b], weight)) in cast_slice_mut::<u8, T>(row).iter_mut().zip(columns) {
                *pixel = mix(at(a), at(b), weight);
            }
        },
    );
}
