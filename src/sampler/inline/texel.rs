//! Decoding and blending, as each `Decoder` has them.
//!
//! A value is up to four floats, or the two words of a `Narrow` colour, or a `Bgra8` texel that is still one word.

use ferrogl_image::{DEPTH_MAX, Depth, Field, Number, Size};
use ferrogl_jit::{Vector, Vectors};
use smallvec::smallvec;

use crate::coding::{Coding, SmallPair, Way};
use crate::color::{NARROW_FRACTION, NARROW_ONE};
use crate::comparison::Compare;
use crate::texel::{SRGB_BENDS, SRGB_SERIES, SRGB_SLOPES};

/// What `Vector::pick_bytes` makes zero.
const NONE: u8 = 128;

#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    pub coding: Coding,
    /// With the reference, as the texture would store it.
    comparison: Option<(Compare, Vector<'a>)>,
}

/// So many bits from `shift` on.
pub fn bits_of(word: Vector, shift: u32, bits: u32) -> Vector {
    match (shift, bits) {
        (0, 32) => word,
        _ if shift + bits == 32 => word.shr_unsigned(shift),
        (0, _) => word & !(-1 << bits),
        (8 | 16, 8) => word.pick_bytes([shift as u8 / 8, NONE, NONE, NONE]),
        _ => word.shr_unsigned(shift) & !(-1 << bits),
    }
}

fn halves(value: i16) -> u32 {
    u32::from(value as u16) * 0x1_0001
}

impl<'a> Decoder<'a> {
    pub fn new(coding: Coding, compare: Option<Compare>, reference: Vector<'a>) -> Self {
        Self { coding, comparison: compare.zip(coding.depth.map(|depth| to_depth(depth, reference))) }
    }

    /// A texel of one or two bytes has nothing above them.
    pub fn decode(&self, words @ [word, ..]: [Vector<'a>; 4]) -> Vectors<'a> {
        let Coding { way, packing, small, .. } = self.coding;
        match way {
            Way::Bgra8 => smallvec![word],
            Way::Small => small.into_iter().map(|pair| small_pair(pair, word)).collect(),
            Way::Srgb8 => {
                unpack(word).into_iter().zip(0..).map(|(encoded, i)| linear_pair(encoded, i)).collect()
            }
            Way::One => smallvec![self.only(word)],
            _ => packing
                .fields
                .into_iter()
                .map(|field| component(field, packing.number, words[field.word()]))
                .collect(),
        }
    }

    /// From the components of `Coding::border`.
    pub fn border(&self, color: [Vector<'a>; 4]) -> Vectors<'a> {
        let only = color[self.coding.only % 4];
        match (self.coding.way, self.coding.depth) {
            (_, Some(depth)) => smallvec![self.only(to_depth(depth, only))],
            (Way::One, _) => smallvec![only],
            (way, _) if way.is_narrow() => {
                let [r, g, b, a] = color.map(|c| (c.clamp(0.0, 1.0) * f32::from(NARROW_ONE)).round_to_int());
                smallvec![r << 16 | b, a << 16 | g]
            }
            _ => color.into(),
        }
    }

    /// As a blended value would be.
    pub fn unpacked(&self, value: Vectors<'a>) -> Vectors<'a> {
        if self.is_packed(&value) { unpack(value[0]).into_iter().collect() } else { value }
    }

    /// Zero where the next texel has none.
    pub fn weight(&self, position: Vector<'a>) -> Vector<'a> {
        match self.coding.way.is_narrow() {
            true => (position & NARROW_FRACTION).pick_bytes([0, 1, 0, 1]),
            false => (position & 0x7FFF).to_f32() * (1.0 / 32768.0),
        }
    }

    pub fn between(&self, from: &[Vector<'a>], to: &[Vector<'a>], weight: Vector<'a>) -> Vectors<'a> {
        if self.is_packed(from) {
            let pairs = from[0].negated_bytes().into_iter().zip(to[0].negated_bytes());
            return pairs.map(|(from, to)| from.hsub(to).mul_fraction(weight).hsub(from)).collect();
        }
        let blend = |(&from, &to): (&Vector<'a>, &Vector<'a>)| match self.coding.way.is_narrow() {
            true => from.hadd(to.hsub(from).mul_fraction(weight)),
            // A neighbour of no weight may be infinite.
            false if self.coding.packing.is_float() && self.comparison.is_none() => {
                weight.ieq(0).select(from, from + (to - from) * weight)
            }
            false => from + (to - from) * weight,
        };
        from.iter().zip(to).map(blend).collect()
    }

    /// What `between` gives for two texels that have yet to be decoded.
    pub fn across(&self, [left, right]: [[Vector<'a>; 4]; 2], weight: Vector<'a>) -> Vectors<'a> {
        let Some((compare, reference)) = self.comparison else {
            return self.between(&self.decode(left), &self.decode(right), weight);
        };
        let rest = weight.and_also(1.0) - weight;
        smallvec![passes(compare, reference, left[0], rest) + passes(compare, reference, right[0], weight)]
    }

    /// R, G, B or A.
    pub fn channel(&self, value: &[Vector<'a>], channel: usize) -> Vector<'a> {
        if self.is_packed(value) {
            bits_of(value[0], [16, 8, 0, 24][channel], 8).to_f32() * (128.0 / f32::from(NARROW_ONE))
        } else if self.coding.way.is_narrow() {
            bits_of(value[channel % 2], [16, 0, 0, 16][channel], 16).to_f32() * (1.0 / f32::from(NARROW_ONE))
        } else {
            value[channel]
        }
    }

    fn is_packed(&self, value: &[Vector]) -> bool {
        self.coding.way == Way::Bgra8 && value.len() == 1
    }

    fn only(&self, word: Vector<'a>) -> Vector<'a> {
        let Coding { depth, packing, only, .. } = self.coding;
        match (self.comparison, depth, packing.number) {
            (Some((compare, reference)), ..) => passes(compare, reference, word, word.and_also(1.0)),
            (_, Some(Depth::Float), _) => word,
            (_, Some(depth), _) => word.to_f32() / if depth == Depth::Bits16 { 65535.0 } else { DEPTH_MAX },
            (.., Number::Unsigned) => {
                word.to_f32() * if packing.size == Size::B1 { 1.0 / 255.0 } else { 1.0 / 65535.0 }
            }
            (.., Number::Half) => word.half_to_f32(),
            (.., number) => component(packing.fields[only % 4], number, word),
        }
    }
}

fn unpack(word: Vector) -> [Vector; 2] {
    [(word << 7) & 0x7F80_7F80, word.shr_unsigned(1) & 0x7F80_7F80]
}

fn small_pair(SmallPair { shifts, masks, shortfalls, constants }: SmallPair, word: Vector) -> Vector {
    let fields =
        ((word << shifts[0]).shr_unsigned(16) & masks[0]) | ((word << shifts[1]) & masks[1]) | constants;
    fields.hadd(fields.mul_fraction(shortfalls))
}

fn linear_pair(encoded: Vector, pair: usize) -> Vector {
    let past = encoded.hsub(SRGB_BENDS[pair]).hmax(0);
    let first = past.and_also(halves(SRGB_SERIES[0]));
    let sum = SRGB_SERIES[1..]
        .iter()
        .fold(first, |sum, &coefficient| past.mul_fraction(sum).hadd(halves(coefficient)));
    encoded.hadd(encoded.mul_fraction(SRGB_SLOPES[pair])).hadd(past.mul_fraction(past.mul_fraction(sum)))
}

fn component(field @ Field { shift, bits, .. }: Field, number: Number, word: Vector) -> Vector {
    let (unsigned, signed) = (|| bits_of(word, shift, bits), || word << (32 - bits - shift) >> (32 - bits));
    match number {
        _ if field == Field::ONE => word.and_also(if number.is_integer() { 1 } else { 1f32.to_bits() }),
        _ if bits == 0 => word.and_also(0),
        _ if bits == 32 => word,
        Number::Half => unsigned().half_to_f32(),
        Number::SmallFloat => (unsigned() << (15 - bits)).half_to_f32(),
        Number::Unsigned => unsigned().to_f32() / !(-1 << bits) as f32,
        Number::Signed => (signed().to_f32() / !(-1 << (bits - 1)) as f32).max(-1.0),
        Number::Uint => unsigned(),
        Number::Int => signed(),
        Number::Float | Number::SharedExponent => unreachable!("they are whole words, or have no shape"),
    }
}

fn to_depth(depth: Depth, value: Vector) -> Vector {
    let steps = || value.clamp(0.0, 1.0) * DEPTH_MAX;
    match depth {
        Depth::Float => value.lt(0.0) | value.clamp(0.0, 1.5),
        Depth::Bits16 => (steps() * (65535.0 / DEPTH_MAX)).round_to_int(),
        _ => steps().round_to_int(),
    }
}

/// `share` or zero.
fn passes<'a>(compare: Compare, reference: Vector<'a>, depth: Vector<'a>, share: Vector<'a>) -> Vector<'a> {
    match compare {
        Compare::Never => depth.and_also(0),
        Compare::Less => depth.igt(reference) & share,
        Compare::Equal => depth.ieq(reference) & share,
        Compare::LessOrEqual => share.without(reference.igt(depth)),
        Compare::Greater => reference.igt(depth) & share,
        Compare::NotEqual => share.without(depth.ieq(reference)),
        Compare::GreaterOrEqual => share.without(depth.igt(reference)),
        Compare::Always => share,
    }
}
