//! One component of sixteen pixels, between its bits and a float (OpenGL 3.3, sections 2.1.2 to 2.1.5).
//!
//! An integer travels in the bits of a float, on which nothing may do arithmetic.

use ferrogl_simd::{F32, I32, Isa, unrolled};

/// What the bits of a component mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    /// From 0 to 1.
    Unsigned,
    /// From -1 to 1, as `c / (2^(b - 1) - 1)`. The least value is -1 too.
    Signed,
    Half,
    Float,
    /// A half without its sign and the end of its mantissa.
    SmallFloat,
    /// A mantissa, whose exponent is in the top five bits of the word.
    SharedExponent,
    Uint,
    Int,
}

impl Number {
    #[inline(always)]
    pub fn is_float(self) -> bool {
        matches!(self, Self::Half | Self::Float | Self::SmallFloat | Self::SharedExponent)
    }

    #[inline(always)]
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Uint | Self::Int)
    }
}

/// The bits of one component, which lie within one word, or else a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    word: u32,
    pub shift: u32,
    pub bits: u32,
    /// The greatest unsigned value, or the constant.
    most: f32,
}

impl Field {
    pub const ZERO: Self = Self { word: 0, shift: 0, bits: 0, most: 0.0 };
    pub const ONE: Self = Self { most: 1.0, ..Self::ZERO };

    #[inline(always)]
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
    fn most_signed(self) -> i32 {
        i32::MAX >> (32 - self.bits)
    }

    #[inline(always)]
    pub fn decode<S: Isa>(self, number: Number, word: I32<S>) -> F32<S> {
        if self.bits == 0 {
            return F32::splat(if number.is_integer() {
                f32::from_bits(self.most as u32)
            } else {
                self.most
            });
        }
        let spare = 32 - self.bits;
        let top = word << (spare - self.shift);
        match number {
            Number::Float => word.as_f32(),
            Number::Half => F32::from_half(word.shr_unsigned(self.shift)),
            Number::Unsigned if spare == 0 => {
                (word.shr_unsigned(16).to_f32() * 65536.0 + (word & 0xFFFF).to_f32()) / self.most
            }
            Number::Unsigned => top.shr_unsigned(spare).to_f32() / self.most,
            Number::Signed => ((top >> spare).to_f32() / self.most_signed() as f32).max(F32::splat(-1.0)),
            Number::SmallFloat => F32::from_half(top.shr_unsigned(spare) << (15 - self.bits)),
            Number::SharedExponent => {
                top.shr_unsigned(spare).to_f32() * power_of_two(word.shr_unsigned(27) - SHARED_BIAS)
            }
            Number::Uint => top.shr_unsigned(spare).as_f32(),
            Number::Int => (top >> spare).as_f32(),
        }
    }

    /// Its word, with the other fields zero. A value that it cannot hold becomes the nearest that it can.
    ///
    /// A mantissa depends on its neighbours, so only `Packing::encode` makes those.
    #[inline(always)]
    pub fn encode<S: Isa>(self, number: Number, value: F32<S>) -> I32<S> {
        let bits = match number {
            Number::Float | Number::SharedExponent => value.as_i32(),
            Number::Half => value.to_half(),
            Number::Unsigned if self.bits == 32 => wide_product(value.clamp(0.0, 1.0), 65536.0),
            Number::Unsigned => (value.clamp(0.0, 1.0) * self.most).round_to_int(),
            Number::Signed => {
                let unit = value.eq(value).select(value.clamp(-1.0, 1.0), F32::splat(0.0));
                match self.bits {
                    32 => wide_product(unit, 32768.0),
                    _ => (unit * self.most_signed() as f32).round_to_int(),
                }
            }
            Number::SmallFloat => small_float(value, self.bits - 5),
            Number::Uint => value.as_i32().min_unsigned(I32::splat((self.mask() >> self.shift) as i32)),
            Number::Int => value.as_i32().clamp(!self.most_signed(), self.most_signed()),
        };
        (bits << self.shift) & self.mask() as i32
    }
}

/// `value * (65536 * factor - 1)`, which no float holds.
#[inline(always)]
fn wide_product<S: Isa>(value: F32<S>, factor: f32) -> I32<S> {
    let upper = value * factor;
    (upper.floor().round_to_int() << 16) + ((upper - upper.floor()) * 65536.0 - value).round_to_int()
}

#[inline(always)]
fn power_of_two<S: Isa>(exponent: I32<S>) -> F32<S> {
    ((exponent + 127) << 23).as_f32()
}

/// The nearest float with five bits of exponent, so many of mantissa, and no sign. Only infinity is infinite.
#[inline(always)]
fn small_float<S: Isa>(value: F32<S>, mantissa: u32) -> I32<S> {
    let (bits, infinity) = (value.clamp(0.0, 65536.0), 31 << mantissa);
    let exponent = ((bits.as_i32() >> 23) - 127).max(I32::splat(-14));
    // The leading one of the mantissa carries into the exponent, and a denormal has none.
    let steps = (bits * power_of_two(I32::splat(mantissa as i32) - exponent)).round_to_int();
    let finite = (((exponent + 14) << mantissa) + steps).min(I32::splat(infinity - 1));
    let number = value.eq(f32::INFINITY).select(I32::splat(infinity), finite);
    value.eq(value).select(number, I32::splat(infinity | 1 << (mantissa - 1)))
}

/// The exponent's bias, and the bits of a mantissa.
const SHARED_BIAS: i32 = 15 + 9;

/// The word that holds three components under one exponent (OpenGL 3.3, section 3.8.3).
#[inline(always)]
pub(crate) fn share_exponent<S: Isa>(color: [F32<S>; 3]) -> I32<S> {
    let [r, g, b] = unrolled!(3, |i| color[i].clamp(0.0, 511.0 * 128.0));
    // Half of the mantissa's last place carries into the exponent if the greatest would round up to 512.
    let exponent = (((r.max(g).max(b).as_i32() + (1 << 14)) >> 23) - (127 - 16)).max(I32::splat(0));
    let twice = power_of_two(I32::splat(SHARED_BIAS + 1) - exponent);
    let [r, g, b] = unrolled!(3, |i| (([r, g, b][i] * twice).truncate_to_int() + 1) >> 1);
    r | g << 9 | b << 18 | exponent << 27
}
