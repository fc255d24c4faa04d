//! Pixels that are weighted sums of others, in linear colours: for mipmaps and filtered blits.

use bytemuck::{cast_mut, cast_slice};
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Level, dispatch, kernel, unrolled};

use crate::field::Field;
use crate::{Channels, Codec, Format, Number, Size};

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
        dispatch!(Level::selected(), add_up as Run)(self, rows, target);
    }

    /// Adds the rows up, and then the columns.
    #[inline(always)]
    fn add_up<S: Isa, const PLANES: usize>(
        &self,
        sizes: [Size; 2],
        (rows, target): (&[(&[u8], f64)], &mut [u8]),
        load: impl Fn(&[u8]) -> [F32<S>; PLANES],
        store: impl Fn(&[Lanes<u32>; PLANES], &mut [u8]),
    ) {
        let [read, written] = unrolled!(2, |i| LANES * sizes[i].bytes());
        let (groups, mut padded) = (rows[0].0.len().div_ceil(read), [0; 16 * LANES]);
        let mut sums = vec![Lanes([self.start; LANES]); PLANES * groups];
        // A texel of no weight may be infinite.
        for &(row, weight) in rows.iter().filter(|row| row.1 > 0.0) {
            for (group, mut bytes) in row.chunks(read).enumerate() {
                if bytes.len() < read {
                    padded[..bytes.len()].copy_from_slice(bytes);
                    bytes = &padded;
                }
                for (plane, value) in load(bytes).into_iter().enumerate() {
                    let sum = &mut sums[plane * groups + group];
                    (F32::load(sum) + value * weight as f32).store(sum);
                }
            }
        }
        let (mut pieces, is_record) =
            (target.chunks_mut(written), PLANES == 1 && self.codecs.elements == Some(RECORD));
        for taps in &self.columns {
            let mut means = [F32::<S>::splat(-0.0); 4];
            for (places, weights) in taps.places.iter().zip(&taps.weights).take(taps.count) {
                let (places, weights) = (I32::load(places), F32::load(weights));
                let values = match is_record {
                    true => I32::gather_records(cast_slice(&sums), places, 4),
                    false => unrolled!(4, |i| match i < PLANES {
                        true => I32::gather::<f32>(cast_slice(&sums[i * groups..][..groups]), places),
                        false => I32::splat(0),
                    }),
                };
                unrolled!(4, |i| if is_record || i < PLANES {
                    means[i] = weights.gt(0.0).select(means[i] + values[i].as_f32() * weights, means[i]);
                });
            }
            let mut lanes = [Lanes([0u32; LANES]); 4];
            match is_record {
                true => I32::store_records::<u32>(unrolled!(4, |i| means[i].as_i32()), cast_mut(&mut lanes)),
                false => _ = unrolled!(4, |i| means[i].as_i32().store(&mut lanes[i])),
            }
            for (lanes, bytes) in
                lanes.as_chunks().0.iter().take(if is_record { RECORD } else { 1 }).zip(&mut pieces)
            {
                let is_whole = bytes.len() == written;
                store(lanes, if is_whole { &mut *bytes } else { &mut padded });
                if !is_whole {
                    bytes.copy_from_slice(&padded[..bytes.len()]);
                }
            }
        }
    }
}

fn add_up<S: Isa>(resampler: &Resampler, rows: &[(&[u8], f64)], target: &mut [u8]) {
    kernel!(S, {
        let (Codecs { pair: [from, to], elements }, rows) = (resampler.codecs, (rows, target));
        // The usual elements get loops with nothing left to decide.
        macro_rules! elements {
            ($size:expr, $number:expr) => {{
                let field = Field::new(0, 8 * $size.bytes() as u32);
                resampler.add_up::<S, 1>(
                    [$size; 2],
                    rows,
                    #[inline(always)]
                    |bytes| [field.decode($number, $size.load::<S>(bytes)[0])],
                    #[inline(always)]
                    |[value], bytes| {
                        $size.store([field.encode($number, I32::<S>::load(value).as_f32()); 4], bytes)
                    },
                )
            }};
        }
        match elements.map(|_| (from.packing.size, from.packing.number)) {
            Some((Size::B1, Number::Unsigned)) => elements!(Size::B1, Number::Unsigned),
            Some((Size::B2, Number::Unsigned)) => elements!(Size::B2, Number::Unsigned),
            Some((Size::B1, Number::Signed)) => elements!(Size::B1, Number::Signed),
            Some((Size::B2, Number::Signed)) => elements!(Size::B2, Number::Signed),
            Some((Size::B2, Number::Half)) => elements!(Size::B2, Number::Half),
            Some((Size::B4, Number::Float)) => elements!(Size::B4, Number::Float),
            _ => resampler.add_up::<S, 4>(
                [from.packing.size, to.packing.size],
                rows,
                #[inline(always)]
                |bytes| from.decode(from.packing.size.load::<S>(bytes)),
                #[inline(always)]
                |color, bytes| {
                    to.packing
                        .size
                        .store(to.encode(unrolled!(4, |i| I32::<S>::load(&color[i]).as_f32())), bytes)
                },
            ),
        }
    })
}
