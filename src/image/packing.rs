//! Sixteen pixels of any format between memory, words and floats (OpenGL 2.1, tables 2.9 and 4.7).
//!
//! Transfers, the sampler and the tiles all load and store through this, so a format that can be described
//! here works in all three.

use ferrogl_simd::{F32, I32, Isa, LANES, unrolled};

use crate::Swizzle;

/// A pixel's bytes, as little-endian words. What it does not fill is zero.
pub type Texel = [u32; 4];
pub type Words<S> = [I32<S>; 4];

/// The bytes in a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    B1 = 1,
    B2 = 2,
    B3 = 3,
    B4 = 4,
    B6 = 6,
    B8 = 8,
    B12 = 12,
    B16 = 16,
}

/// Evaluates an expression with a constant that is a `Size`'s bytes.
#[macro_export]
macro_rules! with_size {
    ($size:expr, $bytes:ident => $body:expr) => {
        $crate::with_size!(@ $size, $bytes, $body, B1 B2 B3 B4 B6 B8 B12 B16)
    };
    (@ $size:expr, $bytes:ident, $body:expr, $($variant:ident)*) => {
        match $size {$(
            $crate::Size::$variant => {
                const $bytes: usize = $crate::Size::$variant as usize;
                $body
            }
        )*}
    };
}

impl Size {
    #[inline(always)]
    pub fn holding(bytes: usize) -> Self {
        match bytes {
            ..=1 => Self::B1,
            2 => Self::B2,
            3 => Self::B3,
            4 => Self::B4,
            5 | 6 => Self::B6,
            7 | 8 => Self::B8,
            9..=12 => Self::B12,
            _ => Self::B16,
        }
    }

    #[inline(always)]
    pub fn bytes(self) -> usize {
        self as usize
    }

    #[inline(always)]
    pub fn words(self) -> usize {
        self.bytes().div_ceil(4)
    }

    /// The first sixteen pixels of `bytes`. Past the end of one of three, six or twelve bytes comes the next.
    #[inline(always)]
    pub fn load<S: Isa>(self, bytes: &[u8]) -> Words<S> {
        let zero = I32::splat(0);
        match self {
            Self::B1 => [I32::widen::<u8>(&read(bytes)), zero, zero, zero],
            Self::B2 => [I32::widen::<u16>(&read(bytes)), zero, zero, zero],
            Self::B4 => [I32::load::<u32>(&read(bytes)), zero, zero, zero],
            Self::B8 => {
                let (pairs, mut words): ([u64; LANES], _) = (read(bytes), [[0u32; LANES]; 2]);
                for (lane, pair) in pairs.into_iter().enumerate() {
                    (words[0][lane], words[1][lane]) = (pair as u32, (pair >> 32) as u32);
                }
                [I32::load(&words[0]), I32::load(&words[1]), zero, zero]
            }
            Self::B16 => I32::load_records::<u32>(&read(bytes)),
            Self::B3 | Self::B6 | Self::B12 => {
                let mut padded = [0; LANES * 16];
                with_size!(self, N => padded[..LANES * N].copy_from_slice(&bytes[..LANES * N]));
                I32::gather_records(&padded, I32::iota() * self.bytes() as i32, 0)
            }
        }
    }

    /// Stores the first sixteen pixels of `bytes`.
    #[inline(always)]
    pub fn store<S: Isa>(self, words: Words<S>, bytes: &mut [u8]) {
        match self {
            Self::B1 => {
                let mut texels = [0; LANES];
                words[0].store_bytes(&mut texels);
                write(texels, bytes);
            }
            Self::B2 => {
                let mut texels = [0; LANES];
                words[0].store_halves(&mut texels);
                write(texels, bytes);
            }
            Self::B4 => write(words[0].lanes(), bytes),
            Self::B8 => {
                let ([low, high], mut pairs) = (unrolled!(2, |i| words[i].lanes()), [0u64; LANES]);
                for (lane, pair) in pairs.iter_mut().enumerate() {
                    *pair = u64::from(high[lane] as u32) << 32 | u64::from(low[lane] as u32);
                }
                write(pairs, bytes);
            }
            Self::B16 => {
                let mut records = [[0u32; 4]; LANES];
                I32::store_records(words, &mut records);
                write(records, bytes);
            }
            Self::B3 | Self::B6 | Self::B12 => {
                let mut records = [[0u32; 4]; LANES];
                I32::store_records(words, &mut records);
                // A record runs over into later pixels' places, as long as there are any.
                let bytes = &mut bytes[..LANES * self.bytes()];
                unrolled!(16, |lane| {
                    let (place, record) =
                        (&mut bytes[lane * self.bytes()..], bytemuck::bytes_of(&records[lane]));
                    let length = if place.len() >= 16 { 16 } else { self.bytes() };
                    place[..length].copy_from_slice(&record[..length]);
                });
            }
        }
    }

    /// Sets every pixel of `bytes`.
    pub fn fill(self, bytes: &mut [u8], texel: Texel) {
        with_size!(self, N => bytes.as_chunks_mut::<N>().0.fill(read(bytemuck::bytes_of(&texel))));
    }
}

#[inline(always)]
fn read<T: bytemuck::Pod>(bytes: &[u8]) -> T {
    bytemuck::pod_read_unaligned(&bytes[..size_of::<T>()])
}

#[inline(always)]
fn write<T: bytemuck::Pod>(value: T, bytes: &mut [u8]) {
    bytes[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
}

/// What the bits of a component mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    /// From 0 to 1.
    Unsigned,
    /// From -1 to 1, as `(2c + 1) / (2^b - 1)`.
    Signed,
    Half,
    Float,
}

/// The bits of one component, which lie within one word, or else a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    word: u32,
    pub shift: u32,
    pub bits: u32,
    /// The greatest value, or the constant.
    most: f32,
}

impl Field {
    pub const ZERO: Self = Self { word: 0, shift: 0, bits: 0, most: 0.0 };
    pub const ONE: Self = Self { most: 1.0, ..Self::ZERO };

    pub(crate) fn new(offset: u32, bits: u32) -> Self {
        // On 32-bit x86, a wider integer would be converted by the x87, whose traps are the host's.
        let most = if bits == 0 { 0 } else { u32::MAX >> (32 - bits) };
        Self { word: offset / 32, shift: offset % 32, bits, most: most as f32 }
    }

    #[inline(always)]
    pub fn word(self) -> usize {
        self.word as usize % 4
    }

    /// Its bits in its word.
    #[inline(always)]
    pub fn mask(self) -> u32 {
        (((1u64 << self.bits) - 1) << self.shift) as u32
    }

    #[inline(always)]
    pub fn decode<S: Isa>(self, number: Number, word: I32<S>) -> F32<S> {
        if self.bits == 0 {
            return F32::splat(self.most);
        }
        let spare = 32 - self.bits;
        match number {
            Number::Float => word.as_f32(),
            Number::Half => F32::from_half(word.shr_unsigned(self.shift)),
            Number::Unsigned if spare == 0 => {
                (word.shr_unsigned(16).to_f32() * 65536.0 + (word & 0xFFFF).to_f32()) / self.most
            }
            Number::Unsigned => (word << (spare - self.shift)).shr_unsigned(spare).to_f32() / self.most,
            Number::Signed => (((word << (spare - self.shift)) >> spare).to_f32() * 2.0 + 1.0) / self.most,
        }
    }

    /// Its word, with the other fields zero.
    #[inline(always)]
    pub fn encode<S: Isa>(self, number: Number, value: F32<S>) -> I32<S> {
        let bits = match number {
            Number::Float => value.as_i32(),
            Number::Half => value.to_half(),
            Number::Unsigned if self.bits == 32 => {
                let (high, rest) = split_product(value.clamp(0.0, 1.0), 1.0);
                high + rest.round_to_int()
            }
            Number::Unsigned => (value.clamp(0.0, 1.0) * self.most).round_to_int(),
            Number::Signed if self.bits == 32 => {
                let (high, rest) = split_product(value.clamp(-1.0, 1.0), 0.5);
                high + rest.floor().round_to_int()
            }
            Number::Signed => (value.clamp(-1.0, 1.0) * (self.most * 0.5)).floor().round_to_int(),
        };
        (bits << self.shift) & self.mask() as i32
    }
}

/// `value * factor * (2^32 - 1)`, which no float holds, as an integer and a small rest.
#[inline(always)]
fn split_product<S: Isa>(value: F32<S>, factor: f32) -> (I32<S>, F32<S>) {
    let upper = value * (factor * 65536.0);
    (upper.floor().round_to_int() << 16, (upper - upper.floor()) * 65536.0 - value * factor)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Packing {
    pub size: Size,
    pub number: Number,
    /// Of R, G, B and A.
    pub fields: [Field; 4],
}

impl Packing {
    /// Decodes to what the swizzle makes of this one's colours.
    pub fn then(self, swizzle: Swizzle) -> Self {
        Self { fields: swizzle.pick(self.fields, Field::ZERO, Field::ONE), ..self }
    }

    #[inline(always)]
    pub fn is_float(&self) -> bool {
        matches!(self.number, Number::Half | Number::Float)
    }

    #[inline(always)]
    pub fn decode<S: Isa>(&self, words: Words<S>) -> [F32<S>; 4] {
        unrolled!(4, |i| self.fields[i].decode(self.number, words[self.fields[i].word()]))
    }

    #[inline(always)]
    pub fn encode<S: Isa>(&self, color: [F32<S>; 4]) -> Words<S> {
        let mut words = [I32::splat(0); 4];
        unrolled!(4, |i| if self.fields[i].bits != 0 {
            let word = &mut words[self.fields[i].word()];
            *word = *word | self.fields[i].encode(self.number, color[i]);
        });
        words
    }

    /// The bits of these components.
    pub fn mask(&self, components: [bool; 4]) -> Texel {
        let mut mask = [0; 4];
        self.fields
            .iter()
            .zip(components)
            .filter(|(_, is_in)| *is_in)
            .for_each(|(field, _)| mask[field.word()] |= field.mask());
        mask
    }
}
