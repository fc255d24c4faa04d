//! Pixels that are weighted sums of others, in linear colours: for mipmaps and filtered blits.

use bytemuck::{cast_mut, cast_slice};
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Level, dispatch, kernel, unrolled};

use crate::field::Field;
use crate::{Channels, Codec, Format, Number, Size, Words};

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

/// Pixels of so many elements are gathered whole.
const RECORD: usize = 4;

/// What sixteen pixels are made of.
#[derive(Clone, Default)]
struct Taps {
    count: usize,
    places: [Lanes<u32>; 3],
    weights: [Lanes<f32>; 3],
}

impl Taps {
    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (&Lanes<u32>, &Lanes<f32>)> {
        self.places.iter().zip(&self.weights).take(self.count)
    }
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
        let elements = codecs.elements.filter(|&elements| elements != RECORD).unwrap_or(1);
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
        dispatch!(Level::selected(), resample as Run)(self, rows, target);
    }
}

/// Evaluates an expression with a pixel's size, and functions that decode and encode it. The usual elements get
/// loops with nothing left to decide.
macro_rules! with_coding {
    ($codec:expr, $is_element:expr, |$size:ident, $decode:pat_param, $encode:pat_param| $body:expr) => {
        with_coding!(@ $codec, $is_element, $size, $decode, $encode, $body,
            B1 Unsigned, B2 Unsigned, B1 Signed, B2 Signed, B2 Half, B4 Float)
    };
    (@ $codec:expr, $is_element:expr, $size:ident, $decode:pat_param, $encode:pat_param, $body:expr,
        $($bytes:ident $number:ident),*) => {
        match ($codec.packing.size, $codec.packing.number) {
            $((Size::$bytes, Number::$number) if $is_element => {
                let ($size, field) = (Size::$bytes, Field::new(0, 8 * Size::$bytes as u32));
                let ($decode, $encode) = (
                    #[inline(always)]
                    |words: Words<S>| [field.decode(Number::$number, words[0])],
                    #[inline(always)]
                    |color: [F32<S>; 4]| [field.encode(Number::$number, color[0]); 4],
                );
                $body
            })*
            ($size, _) => {
                let ($decode, $encode) = (
                    #[inline(always)]
                    |words: Words<S>| $codec.decode(words),
                    #[inline(always)]
                    |color: [F32<S>; 4]| $codec.encode(color),
                );
                $body
            }
        }
    };
}

/// Sums have a plane for each channel, or one for all elements.
fn resample<S: Isa>(resampler: &Resampler, rows: &[(&[u8], f64)], target: &mut [u8]) {
    let Codecs { pair: [from, to], elements } = resampler.codecs;
    let (planes, groups) =
        (if elements.is_some() { 1 } else { 4 }, rows[0].0.len().div_ceil(LANES * from.packing.size.bytes()));
    let vectors = if matches!(elements, None | Some(RECORD)) { 4 } else { 1 };
    let mut memory =
        vec![Lanes([resampler.start; LANES]); planes * groups + vectors * resampler.columns.len()];
    let (sums, means) = memory.split_at_mut(planes * groups);
    // A texel of no weight may be infinite.
    for &(row, weight) in rows.iter().filter(|row| row.1 > 0.0) {
        add_row::<S>(&from, elements.is_some(), (row, weight as f32), sums);
    }
    add_columns::<S>(resampler, sums, means);
    store_row::<S>(&to, elements.is_some(), means, target);
}

fn add_row<S: Isa>(codec: &Codec, is_element: bool, (row, weight): (&[u8], f32), sums: &mut [Lanes<f32>]) {
    kernel!(S, {
        let (groups, mut padded) = (sums.len() / if is_element { 1 } else { 4 }, [0; 16 * LANES]);
        with_coding!(codec, is_element, |size, decode, _| for (group, mut bytes) in
            row.chunks(LANES * size.bytes()).enumerate()
        {
            if bytes.len() < LANES * size.bytes() {
                padded[..bytes.len()].copy_from_slice(bytes);
                bytes = &padded;
            }
            for (plane, value) in decode(size.load::<S>(bytes)).into_iter().enumerate() {
                if let Some(sum) = sums.get_mut(plane * groups + group) {
                    (F32::load(sum) + value * weight).store(sum);
                }
            }
        })
    })
}

/// The means are elements in their order, or else the four channels of each group.
fn add_columns<S: Isa>(resampler: &Resampler, sums: &[Lanes<f32>], means: &mut [Lanes<f32>]) {
    kernel!(S, {
        let (elements, nothing) = (resampler.codecs.elements, F32::<S>::splat(-0.0));
        if elements == Some(RECORD) {
            for (taps, into) in resampler.columns.iter().zip(means.as_chunks_mut::<RECORD>().0) {
                let mut means = [nothing; RECORD];
                for (places, weights) in taps.each() {
                    let values = I32::gather_records(cast_slice(sums), I32::load(places), 4);
                    means = unrolled!(4, |i| add_weighted(means[i], values[i], weights));
                }
                I32::store_records::<u32>(unrolled!(4, |i| means[i].as_i32()), cast_mut(into));
            }
            return;
        }
        let planes = if elements.is_some() { 1 } else { 4 };
        for (plane, sums) in sums.chunks_exact(sums.len() / planes).enumerate() {
            for (taps, into) in resampler.columns.iter().zip(means.chunks_exact_mut(planes)) {
                let mut mean = nothing;
                for (places, weights) in taps.each() {
                    mean =
                        add_weighted(mean, I32::gather::<f32>(cast_slice(sums), I32::load(places)), weights);
                }
                mean.store(&mut into[plane]);
            }
        }
    })
}

#[inline(always)]
fn add_weighted<S: Isa>(sum: F32<S>, value: I32<S>, weights: &Lanes<f32>) -> F32<S> {
    let weights = F32::load(weights);
    weights.gt(0.0).select(sum + value.as_f32() * weights, sum)
}

fn store_row<S: Isa>(codec: &Codec, is_element: bool, means: &[Lanes<f32>], target: &mut [u8]) {
    kernel!(S, {
        let (planes, mut padded) = (if is_element { 1 } else { 4 }, [0; 16 * LANES]);
        with_coding!(codec, is_element, |size, _, encode| for (means, bytes) in
            means.chunks_exact(planes).zip(target.chunks_mut(LANES * size.bytes()))
        {
            let words = encode(unrolled!(4, |i| F32::<S>::load(&means[i & (planes - 1)])));
            let is_whole = bytes.len() == LANES * size.bytes();
            size.store(words, if is_whole { &mut *bytes } else { &mut padded });
            if !is_whole {
                bytes.copy_from_slice(&padded[..bytes.len()]);
            }
        })
    })
}
