//! Scaled and mirrored copies between stored images, for blits and pixel zoom.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::resample::{Codecs, Resampler};
use crate::with_size;
use crate::{Codec, Format, View, ViewMut, Workers};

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
pub fn stretch_linear(
    source: View,
    target: ViewMut,
    mappings @ [across, up]: [Mapping; 2],
    workers: &dyn Workers,
) {
    let (format, [width, height, _]) = (source.layout.format, source.size());
    if format != Format::Bgra8.into() {
        let element = Codec::of_element(format);
        let codecs = Codecs {
            pair: [element.unwrap_or(Codec::of(format)); 2],
            elements: element.map(|_| format.components.count()),
        };
        return resample(source, target, mappings, codecs, workers);
    }
    let columns: Vec<_> = (0..target.size()[0]).map(|x| across.between(x, width)).collect();
    target.for_each_costly_row(workers, 16, |y, _, row| {
        let (rows, weight) = up.between(y, height);
        filter_bytes(rows.map(|y| source.row(y, 0)), weight, &columns, row);
    });
}

/// The same between any two formats, in linear colours.
pub fn stretch_colors(
    source: View,
    target: ViewMut,
    mappings: [Mapping; 2],
    pair: [Codec; 2],
    workers: &dyn Workers,
) {
    resample(source, target, mappings, Codecs { pair, elements: None }, workers);
}

fn resample(
    source: View,
    target: ViewMut,
    [across, up]: [Mapping; 2],
    codecs: Codecs,
    workers: &dyn Workers,
) {
    let [width, height, _] = source.size();
    let weighted = |([first, second], weight): ([u32; 2], f32)| {
        [(first, 1.0 - f64::from(weight)), (second, weight.into())]
    };
    let resampler =
        Resampler::new(codecs, -0.0, target.size()[0], |x| weighted(across.between(x, width)).into_iter());
    target.for_each_costly_row(workers, 32, |y, _, row| {
        resampler.run(&weighted(up.between(y, height)).map(|(y, weight)| (source.row(y, 0), weight)), row);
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

fn filter_bytes(rows: [&[u8]; 2], row_weight: f32, columns: &[([u32; 2], f32)], row: &mut [u8]) {
    let [lower, upper] = rows.map(cast_slice::<u8, u32>);
    let (first, last) = (columns[0].0, columns[columns.len() - 1].0);
    let (left, right) = (first[0].min(last[0]) as usize, first[1].max(last[1]) as usize);
    let mut mixed = lower[left..=right].to_vec();
    ferrogl_simd::vectorized(
        #[inline(always)]
        || {
            mixed
                .iter_mut()
                .zip(&upper[left..])
                .for_each(|(pixel, &upper)| *pixel = mix_bytes(*pixel, upper, row_weight));
            let at = |x: u32| mixed[(x as usize).wrapping_sub(left).min(mixed.len() - 1)];
            for (pixel, &([a, b], weight)) in cast_slice_mut::<u8, u32>(row).iter_mut().zip(columns) {
                *pixel = mix_bytes(at(a), at(b), weight);
            }
        },
    );
}
