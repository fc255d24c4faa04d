//! Pixels that are weighted sums of others, in linear colours: for mipmaps and filtered blits.

use bytemuck::cast_slice;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Level, dispatch, kernel, unrolled};

use crate::{Channels, Codec, Format};

/// How the source is read and the target written.
#[derive(Clone, Copy)]
pub(crate) struct Codecs {
    pub pair: [Codec; 2],
    /// If the codecs are for one element of a pixel, how many it has.
    pub elements: Option<usize>,
}

impl Codecs {
    /// Between images of one format. Elements that are alike fill the lanes better when each counts as a pixel.
    pub fn alike(format: Format, channels: Channels, srgb: bool) -> Self {
        match Codec::of_element(format.into()).filter(|_| !srgb) {
            Some(codec) => Self { pair: [codec; 2], elements: Some(format.elements()) },
            None => Self { pair: [Codec::new(format, channels, srgb); 2], elements: None },
        }
    }
}

/// What sixteen pixels are made of.
#[derive(Clone, Default)]
struct Taps {
    count: usize,
    places: [Lanes<u32>; 3],
    weights: [Lanes<f32>; 3],
}

pub(crate) struct Resampler {
    codecs: Codecs,
    columns: Vec<Taps>,
    /// Of each sum.
    start: f32,
}

type Run = fn(&Resampler, &[(&[u8], f64)], &mut [u8]);

impl Resampler {
    /// `taps` gives up to three columns, with their weights, for each of `width`.
    pub fn new<I: Iterator<Item = (u32, f64)>>(
        codecs: Codecs,
        start: f32,
        width: u32,
        taps: impl Fn(u32) -> I,
    ) -> Self {
        let elements = codecs.elements.unwrap_or(1);
        let mut columns = vec![Taps::default(); (width as usize * elements).div_ceil(LANES)];
        for x in 0..width {
            for (tap, (place, weight)) in taps(x).enumerate() {
                for element in 0..elements {
                    let index = x as usize * elements + element;
                    let (group, lane) = (&mut columns[index / LANES], index % LANES);
                    group.places[tap][lane] = place * elements as u32 + element as u32;
                    group.weights[tap][lane] = weight as f32;
                    group.count = group.count.max(tap + 1);
                }
            }
        }
        Self { codecs, columns, start }
    }

    /// Fills a row from others, which come with their weights.
    pub fn run(&self, rows: &[(&[u8], f64)], target: &mut [u8]) {
        dispatch!(Level::selected(), add_up as Run)(self, rows, target);
    }
}

/// Adds the rows up, and then the columns.
fn add_up<S: Isa>(resampler: &Resampler, rows: &[(&[u8], f64)], target: &mut [u8]) {
    let ([from, to], planes) =
        (resampler.codecs.pair, if resampler.codecs.elements.is_some() { 1 } else { 4 });
    let [read, written] = [from, to].map(|codec| LANES * codec.packing.size.bytes());
    let groups = rows[0].0.len().div_ceil(read);
    let mut sums = vec![Lanes([resampler.start; LANES]); planes * groups];
    kernel!(S, {
        let mut padded = [0; 16 * LANES];
        // A texel of no weight may be infinite.
        for &(row, weight) in rows.iter().filter(|row| row.1 > 0.0) {
            for (group, mut bytes) in row.chunks(read).enumerate() {
                if bytes.len() < read {
                    padded[..bytes.len()].copy_from_slice(bytes);
                    bytes = &padded;
                }
                let color = from.decode(from.packing.size.load::<S>(bytes));
                unrolled!(4, |i| if i < planes {
                    let sum = &mut sums[i * groups + group];
                    (F32::load(sum) + color[i] * weight as f32).store(sum);
                });
            }
        }
        let lines = unrolled!(4, |i| cast_slice::<_, f32>(&sums[i % planes * groups..][..groups]));
        for (taps, bytes) in resampler.columns.iter().zip(target.chunks_mut(written)) {
            let mut mean = [F32::<S>::splat(-0.0); 4];
            for (places, weights) in taps.places.iter().zip(&taps.weights).take(taps.count) {
                let (places, weights) = (I32::load(places), F32::load(weights));
                unrolled!(4, |i| if i < planes {
                    mean[i] = weights
                        .gt(0.0)
                        .select(mean[i] + I32::gather(lines[i], places).as_f32() * weights, mean[i]);
                });
            }
            let is_whole = bytes.len() == written;
            to.packing.size.store(to.encode(mean), if is_whole { &mut *bytes } else { &mut padded });
            if !is_whole {
                bytes.copy_from_slice(&padded[..bytes.len()]);
            }
        }
    })
}
