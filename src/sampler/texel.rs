//! The value of a single texel, for each way of decoding.

use ferrogl_exec::Register;
use ferrogl_image::{DEPTH_MAX, Depth, Number, Size, Words, linear_from_srgb};
use ferrogl_simd::{F32, I16, I32, Isa, kernel, unrolled};

use crate::coding::{Coding, SmallPair};
use crate::color::{Color, Filtered, Narrow, Single, Wide};
use crate::mip::{Mip, Texels};

pub trait Decoder<S: Isa> {
    type Value: Filtered<S>;
    /// The size of its texels, if they all have the same.
    const SIZE: Option<Size> = None;
    /// Whether no texel has more than four bytes.
    const FITS_WORD: bool = true;
    const MAY_BE_FLOAT: bool = false;
    /// Whether `decode` is too long to have a copy for each texel of a square.
    const IS_LONG: bool = false;
    /// About how many vectors filtering needs at a time.
    const VALUES: usize = if Self::FITS_WORD { 8 } else { 16 };
    /// Whether `decode` has much to decide.
    const IS_VARIED: bool = false;

    /// `reference` is what a depth is compared to, in the bits that `encode_references` gave it.
    fn decode(coding: &Coding, words: Words<S>, reference: F32<S>) -> Self::Value;
    fn border(coding: &Coding, reference: F32<S>) -> Self::Value;

    #[inline(always)]
    fn gather(texels: &Texels, index: I32<S>) -> Words<S> {
        if Self::FITS_WORD { [texels.gather_small(Self::SIZE, index); 4] } else { texels.gather(index) }
    }

    /// The same within the slices of an image of any size.
    #[inline(always)]
    fn gather_in_slices(image: &Mip, slice: I32<S>, index: I32<S>) -> Words<S> {
        match image.is_vast {
            true => I32::load_records(&image.far_texels(&slice.lanes(), &index.lanes())),
            false => Self::gather(&image.view(), slice * image.layer_stride as i32 + index),
        }
    }

    /// The value at a position between two texels, or two rows or layers of them.
    #[inline(always)]
    fn between(coding: &Coding, [from, to]: [Self::Value; 2], position: I32<S>) -> Self::Value {
        let fraction = position & Self::Value::FRACTION;
        let value = from.lerp(to, Self::Value::weight(fraction));
        // A neighbour of no weight may be infinite.
        if Self::MAY_BE_FLOAT && coding.packing.is_float() {
            Self::Value::select(fraction.eq(0), from, value)
        } else {
            value
        }
    }

    /// The same, for two texels that have yet to be decoded.
    #[inline(always)]
    fn across(coding: &Coding, pair: [Words<S>; 2], reference: F32<S>, position: I32<S>) -> Self::Value {
        Self::between(coding, unrolled!(2, |i| Self::decode(coding, pair[i], reference)), position)
    }
}

/// Evaluates an expression with a type that is a `Way`'s decoder.
macro_rules! with_decoder {
    ($way:expr, $decoder:ident => $body:expr) => {
        with_decoder!(@ $way, $decoder, $body, Bgra8 Small Srgb8 One Halves Floats Any)
    };
    (@ $way:expr, $decoder:ident, $body:expr, $($name:ident)*) => {
        match $way {$(
            $crate::coding::Way::$name => {
                type $decoder = $crate::texel::$name;
                $body
            }
        )*}
    };
}
pub(crate) use with_decoder;

pub struct Bgra8;
pub struct Small;
pub struct Srgb8;
pub struct One;
pub type Halves = InOrder<true>;
pub type Floats = InOrder<false>;
pub struct InOrder<const HALVES: bool>;
pub struct Any;

impl<S: Isa> Decoder<S> for Bgra8 {
    type Value = Narrow<S>;
    const SIZE: Option<Size> = Some(Size::B4);

    #[inline(always)]
    fn decode(_: &Coding, words: Words<S>, _: F32<S>) -> Narrow<S> {
        Narrow::unpack(words[0])
    }

    #[inline(always)]
    fn across(_: &Coding, pair: [Words<S>; 2], _: F32<S>, position: I32<S>) -> Narrow<S> {
        let [from, to] = unrolled!(2, |i| pair[i][0].as_i16().negated_bytes());
        let weight = Narrow::weight(position & Narrow::<S>::FRACTION);
        Narrow(unrolled!(2, |i| (from[i] - to[i]).mul_fraction(weight) - from[i]))
    }

    #[inline(always)]
    fn border(coding: &Coding, _: F32<S>) -> Narrow<S> {
        Narrow::splat(coding.border)
    }
}

impl<S: Isa> Decoder<S> for Small {
    type Value = Narrow<S>;

    #[inline(always)]
    fn decode(coding: &Coding, words: Words<S>, _: F32<S>) -> Narrow<S> {
        Narrow(unrolled!(2, |i| {
            let SmallPair { shifts, masks, shortfalls, constants } = coding.small[i];
            let fields = (((words[0] << shifts[0]).shr_unsigned(16) & masks[0])
                | ((words[0] << shifts[1]) & masks[1])
                | constants)
                .as_i16();
            fields + fields.mul_fraction(I32::splat(shortfalls).as_i16())
        }))
    }

    #[inline(always)]
    fn border(coding: &Coding, _: F32<S>) -> Narrow<S> {
        Narrow::splat(coding.border)
    }
}

/// For each word of a `Narrow` colour, whose alpha stays as it is: the slope of the curve's straight part less one,
/// and where that ends.
pub const SRGB_SLOPES: [i32; 2] = [-30232 << 16 | -30232 & 0xFFFF, -30232 & 0xFFFF];
pub const SRGB_BENDS: [i32; 2] = [1220 << 16 | 1220, 0x7FFF << 16 | 1220];
/// From the fifth power to the second.
pub const SRGB_SERIES: [i16; 4] = [3922, -12268, 22904, 18613];

impl<S: Isa> Decoder<S> for Srgb8 {
    type Value = Narrow<S>;
    const SIZE: Option<Size> = Some(Size::B4);
    const VALUES: usize = 16;

    /// The curve's straight part, plus a polynomial in what lies past its end: within a fifth of a byte's step.
    #[inline(always)]
    fn decode(_: &Coding, words: Words<S>, _: F32<S>) -> Narrow<S> {
        let encoded = Narrow::unpack(words[0]).0;
        Narrow(unrolled!(2, |i| {
            let (slope, bend) = (I32::splat(SRGB_SLOPES[i]).as_i16(), I32::splat(SRGB_BENDS[i]).as_i16());
            let (past, mut sum) = ((encoded[i] - bend).max(I16::splat(0)), I16::splat(SRGB_SERIES[0]));
            unrolled!(3, |term| sum = past.mul_fraction(sum) + I16::splat(SRGB_SERIES[1 + term]));
            encoded[i] + encoded[i].mul_fraction(slope) + past.mul_fraction(past.mul_fraction(sum))
        }))
    }

    #[inline(always)]
    fn border(coding: &Coding, _: F32<S>) -> Narrow<S> {
        Narrow::splat(coding.border)
    }
}

impl<S: Isa> Decoder<S> for One {
    type Value = Single<S>;
    const IS_VARIED: bool = true;
    const MAY_BE_FLOAT: bool = true;

    #[inline(always)]
    fn decode(coding: &Coding, [word, ..]: Words<S>, reference: F32<S>) -> Single<S> {
        Single(match (coding.depth, coding.comparison, coding.packing.number) {
            (Some(depth), Some(comparison), _) => {
                (comparison.passes_depth(depth, reference.as_i32(), word).to_i32() & F32::splat(1.0).as_i32())
                    .as_f32()
            }
            (Some(depth), None, _) => depth.decode(word),
            _ if coding.srgb => linear_from_srgb(word),
            // The general way divides, which takes longer than all the rest.
            (.., Number::Unsigned) => {
                word.to_f32() * if coding.packing.size == Size::B1 { 1.0 / 255.0 } else { 1.0 / 65535.0 }
            }
            (.., Number::Half) => F32::from_half(word),
            (.., Number::Float) => word.as_f32(),
            (.., number) => coding.packing.fields[coding.only % 4].decode(number, word),
        })
    }

    #[inline(always)]
    fn border(coding: &Coding, reference: F32<S>) -> Single<S> {
        let value = F32::splat(coding.border[coding.only % 4]);
        match coding.depth {
            Some(depth) => Self::decode(coding, [to_depth(depth, value); 4], reference),
            None => Single(value),
        }
    }
}

impl<S: Isa, const HALVES: bool> Decoder<S> for InOrder<HALVES> {
    type Value = Wide<S>;
    const FITS_WORD: bool = false;
    const MAY_BE_FLOAT: bool = true;

    #[inline(always)]
    fn decode(coding: &Coding, words: Words<S>, _: F32<S>) -> Wide<S> {
        Wide(unrolled!(4, |i| match HALVES {
            _ if i >= 2 && coding.packing.fields[i].bits == 0 => F32::splat((i / 3) as f32),
            true => F32::from_half(words[i / 2].shr_unsigned(16 * (i as u32 % 2))),
            false => words[i].as_f32(),
        }))
    }

    #[inline(always)]
    fn border(coding: &Coding, _: F32<S>) -> Wide<S> {
        Wide::splat(coding.border)
    }
}

impl<S: Isa> Decoder<S> for Any {
    type Value = Wide<S>;
    const IS_LONG: bool = true;
    const FITS_WORD: bool = false;
    const MAY_BE_FLOAT: bool = true;

    #[inline(always)]
    fn decode(coding: &Coding, words: Words<S>, _: F32<S>) -> Wide<S> {
        let color = coding.packing.decode(words);
        if !coding.srgb {
            return Wide(color);
        }
        // The only such format is luminance and alpha.
        let luminance = linear_from_srgb((color[0] * 255.0).round_to_int());
        Wide([luminance, luminance, luminance, color[3]])
    }

    #[inline(always)]
    fn border(coding: &Coding, _: F32<S>) -> Wide<S> {
        Wide::splat(coding.border)
    }
}

/// Makes references what a texture of this depth would store, once for all the texels that they meet.
pub fn encode_references<S: Isa>(depth: Depth, references: &Register, groups: usize, into: &mut Register) {
    kernel!(S, {
        for (reference, into) in references.iter().zip(into).take(groups) {
            to_depth(depth, F32::<S>::load(reference)).store(into);
        }
    })
}

#[inline(always)]
fn to_depth<S: Isa>(depth: Depth, value: F32<S>) -> I32<S> {
    match depth {
        // A reference is not clamped, but all that matters of one outside is its side.
        Depth::Float => value.lt(0.0).select(I32::splat(-1), value.clamp(0.0, 1.5).as_i32()),
        _ => depth.encode(value.clamp(0.0, 1.0) * DEPTH_MAX),
    }
}

#[test]
fn narrow_srgb_follows_the_specification() {
    use ferrogl_image::{Channels, Format};
    use ferrogl_simd::{Level, dispatch};

    use crate::texture::{Filter, Sampling, Texture, TextureKind, Wrap};

    fn decode<S: Isa>(coding: &Coding, byte: u32) -> [f32; 4] {
        let color = Srgb8::decode(coding, [I32::<S>::splat((byte * 0x0101_0101) as i32); 4], F32::splat(0.0));
        color.to_floats().map(|channel| channel.lanes()[0])
    }
    let texture = Texture::new(TextureKind::D2, Vec::new(), Channels::Rgba);
    let coding = Coding::new(Format::Bgra8, &texture, &Sampling::new(Filter::Linear, [Wrap::Repeat; 3]));
    let decode = dispatch!(Level::selected(), decode as fn(&Coding, u32) -> [f32; 4]);
    for byte in 0..256 {
        let [r, g, b, a] = decode(&coding, byte);
        let encoded = if r < 0.003_130_8 { r * 12.92 } else { 1.055 * r.powf(1.0 / 2.4) - 0.055 };
        assert!(
            r == g
                && g == b
                && (encoded * 255.0 - byte as f32).abs() < 0.2
                && (a * 255.0 - byte as f32).abs() < 1e-3
        );
    }
    assert_eq!([decode(&coding, 0), decode(&coding, 255)], [[0.0; 4], [1.0; 4]]);
}
