//! Sixteen pixels of any format between memory, words and floats.
//!
//! Transfers, the sampler and the tiles all load and store through this, so a format that can be described
//! here works in all three.

use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, kernel, unrolled};

use crate::Swizzle;
use crate::field::{Field, Number, share_exponent};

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
        fn fill<const N: usize>(bytes: &mut [u8], pixel: [u8; N]) {
            let group = [pixel; LANES];
            let (groups, rest) = bytes.as_chunks_mut::<N>().0.as_chunks_mut::<LANES>();
            groups.fill(group);
            rest.fill(pixel);
        }
        with_size!(self, N => fill::<N>(bytes, read(bytemuck::bytes_of(&texel))));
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
        self.number.is_float()
    }

    #[inline(always)]
    pub fn decode<S: Isa>(&self, words: Words<S>) -> [F32<S>; 4] {
        unrolled!(4, |i| self.fields[i].decode(self.number, words[self.fields[i].word()]))
    }

    #[inline(always)]
    pub fn encode<S: Isa>(&self, color: [F32<S>; 4]) -> Words<S> {
        let mut words = [I32::splat(0); 4];
        if self.number == Number::SharedExponent {
            words[0] = share_exponent([color[0], color[1], color[2]]);
            return words;
        }
        // Indexing by a field's word would take the words through memory.
        let is_one_word = self.size.words() == 1;
        unrolled!(4, |i| if self.fields[i].bits != 0 {
            let bits = self.fields[i].encode(self.number, color[i]);
            match is_one_word {
                true => words[0] = words[0] | bits,
                false => {
                    _ = unrolled!(4, |word| words[word] =
                        words[word] | bits & -i32::from(self.fields[i].word() == word))
                }
            }
        });
        words
    }

    /// `encode` for many groups, which decides only once how each field is made.
    pub fn encode_groups<S: Isa>(&self, color: [&[Lanes<u32>]; 4], words: [&mut [Lanes<u32>]; 4]) {
        kernel!(S, {
            let (number, mut is_begun) = (self.number, [false; 4]);
            if number == Number::SharedExponent {
                for (group, word) in words[0].iter_mut().enumerate().take(color[0].len()) {
                    share_exponent(unrolled!(3, |i| I32::<S>::load(&color[i][group]).as_f32())).store(word);
                }
                return;
            }
            for (field, component) in self.fields.into_iter().zip(color).filter(|(field, _)| field.bits != 0)
            {
                let kept = -i32::from(std::mem::replace(&mut is_begun[field.word()], true));
                macro_rules! each {
                    ($number:expr) => {
                        for (word, value) in words[field.word()].iter_mut().zip(component) {
                            ((I32::load(word) & kept)
                                | field.encode($number, I32::<S>::load(value).as_f32()))
                            .store(word);
                        }
                    };
                }
                match number {
                    Number::Unsigned if field.bits < 32 => each!(Number::Unsigned),
                    Number::Half => each!(Number::Half),
                    Number::Float => each!(Number::Float),
                    Number::Uint => each!(Number::Uint),
                    Number::Int => each!(Number::Int),
                    _ => each!(number),
                }
            }
        })
    }

    /// The bits of these components.
    #[inline]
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
