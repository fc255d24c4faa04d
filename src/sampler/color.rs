//! Sixteen colours at one of two precisions. Every stage that handles colours is written once, for both.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{F32, I16, I32, Isa, Mask, Part, unrolled};
use glam::Vec4;

/// A colour for each lane of each group: four float channels, or two words of `Narrow`.
pub type Colors = [Register; 4];

/// A value for each lane, with what filtering needs.
pub trait Filtered<S: Isa>: Copy {
    /// A fraction for each lane, ready for `lerp`.
    type Weight: Copy;
    /// The bits of a position between texels that count.
    const FRACTION: i32 = 0x7FFF;

    fn zero() -> Self;
    fn load(colors: &Colors, group: usize) -> Self;
    fn store(self, colors: &mut Colors, group: usize);
    fn store_part(self, colors: &mut Colors, group: usize, part: Part);
    /// From a fraction of 32768.
    fn weight(fraction: I32<S>) -> Self::Weight;
    fn lerp(self, to: Self, weight: Self::Weight) -> Self;
    fn select(mask: Mask<S>, yes: Self, no: Self) -> Self;
}

pub trait Color<S: Isa>: Filtered<S> {
    const NARROW: bool;

    fn from_floats(channels: [F32<S>; 4]) -> Self;
    fn to_floats(self) -> [F32<S>; 4];
    /// From `0xAARRGGBB`.
    fn unpack(pixels: I32<S>) -> Self;
    fn pack(self) -> I32<S>;
    fn gray(level: f32) -> Self;

    /// Exact for results from -1 to 1; beyond that, right once clamped.
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The alpha in every channel.
    fn alpha(self) -> Self;
    fn with_alpha_of(self, other: Self) -> Self;

    #[inline(always)]
    fn splat(color: Vec4) -> Self {
        Self::from_floats(unrolled!(4, |i| F32::splat(color[i])))
    }

    #[inline(always)]
    fn one_minus(self) -> Self {
        Self::gray(1.0).sub(self)
    }

    #[inline(always)]
    fn clamp(self) -> Self {
        self.max(Self::gray(0.0)).min(Self::gray(1.0))
    }

    /// `self` where `amount` is 0 and `to` where it is 1, channel by channel.
    #[inline(always)]
    fn mix(self, to: Self, amount: Self) -> Self {
        self.add(to.sub(self).mul(amount))
    }

    #[inline(always)]
    fn convert<C: Color<S>>(self) -> C {
        C::from_floats(self.to_floats())
    }
}

/// One in a `Narrow` channel: a byte with seven bits of fraction.
pub const NARROW_ONE: i16 = 255 << 7;

/// Positions between `Narrow` texels are rounded to this many 32768ths. That is finer than a byte shows, and yet hides
/// the errors of interpolation, so that a look-up at a texel's centre needs no other texel.
pub const NARROW_STEP: i32 = 16;
/// The bits of such a position that count.
pub const NARROW_FRACTION: i32 = 0x8000 - NARROW_STEP;

/// Red over blue, and alpha over green, in 16 bits each: half the work of floats.
#[derive(Clone, Copy)]
pub struct Narrow<S: Isa>(pub [I16<S>; 2]);

/// Red, green, blue and alpha, unclamped.
#[derive(Clone, Copy)]
pub struct Wide<S: Isa>(pub [F32<S>; 4]);

/// The one value of a texel that has no more, which is a quarter of the work.
#[derive(Clone, Copy)]
pub struct Single<S: Isa>(pub F32<S>);

impl<S: Isa> Filtered<S> for Single<S> {
    type Weight = F32<S>;

    #[inline(always)]
    fn zero() -> Self {
        Self(F32::splat(0.0))
    }

    #[inline(always)]
    fn load(colors: &Colors, group: usize) -> Self {
        Self(F32::load(&colors[0][group]))
    }

    #[inline(always)]
    fn store(self, colors: &mut Colors, group: usize) {
        self.0.store(&mut colors[0][group]);
    }

    #[inline(always)]
    fn store_part(self, colors: &mut Colors, group: usize, part: Part) {
        self.0.as_i32().store_part(&mut colors[0][group], part);
    }

    #[inline(always)]
    fn weight(fraction: I32<S>) -> F32<S> {
        Wide::weight(fraction)
    }

    #[inline(always)]
    fn lerp(self, to: Self, weight: F32<S>) -> Self {
        Self(self.0 + (to.0 - self.0) * weight)
    }

    #[inline(always)]
    fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }
}

/// A fraction of 32768 from one that runs from 0 to 1.
#[inline(always)]
pub fn fraction<S: Isa>(value: F32<S>) -> I32<S> {
    (value * 32768.0).clamp(0.0, 32767.0).round_to_int()
}

macro_rules! channelwise {
    ($count:tt: $($name:ident |$a:ident, $b:ident| $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(unrolled!($count, |i| {
                let ($a, $b) = (self.0[i], other.0[i]);
                $value
            }))
        }
    )*};
}

impl<S: Isa> Filtered<S> for Narrow<S> {
    type Weight = I16<S>;
    const FRACTION: i32 = NARROW_FRACTION;

    #[inline(always)]
    fn zero() -> Self {
        Self::gray(0.0)
    }

    #[inline(always)]
    fn load(colors: &Colors, group: usize) -> Self {
        Self(unrolled!(2, |i| I32::load(&colors[i][group]).as_i16()))
    }

    #[inline(always)]
    fn store(self, colors: &mut Colors, group: usize) {
        self.0[0].as_i32().store(&mut colors[0][group]);
        self.0[1].as_i32().store(&mut colors[1][group]);
    }

    #[inline(always)]
    fn store_part(self, colors: &mut Colors, group: usize, part: Part) {
        unrolled!(2, |i| self.0[i].as_i32().store_part(&mut colors[i][group], part));
    }

    #[inline(always)]
    fn weight(fraction: I32<S>) -> I16<S> {
        fraction.as_i16().spread_low()
    }

    #[inline(always)]
    fn lerp(self, to: Self, weight: I16<S>) -> Self {
        Self(unrolled!(2, |i| self.0[i] + (to.0[i] - self.0[i]).mul_fraction(weight)))
    }

    #[inline(always)]
    fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self(unrolled!(2, |i| mask.select(yes.0[i], no.0[i])))
    }
}

impl<S: Isa> Color<S> for Narrow<S> {
    const NARROW: bool = true;

    channelwise!(2:
        add |a, b| a.saturating_add(b);
        sub |a, b| a.saturating_sub(b);
        mul |a, b| a.mul_fraction(b + (b >> 8));
        min |a, b| a.min(b);
        max |a, b| a.max(b);
    );

    #[inline(always)]
    fn from_floats(channels: [F32<S>; 4]) -> Self {
        let [r, g, b, a] =
            unrolled!(4, |i| (channels[i].clamp(0.0, 1.0) * f32::from(NARROW_ONE)).round_to_int());
        Self([(r << 16 | b).as_i16(), (a << 16 | g).as_i16()])
    }

    #[inline(always)]
    fn to_floats(self) -> [F32<S>; 4] {
        let [rb, ag] = unrolled!(2, |i| self.0[i].as_i32());
        let channels = [rb >> 16, (ag << 16) >> 16, (rb << 16) >> 16, ag >> 16];
        unrolled!(4, |i| channels[i].to_f32() * (1.0 / f32::from(NARROW_ONE)))
    }

    #[inline(always)]
    fn unpack(pixels: I32<S>) -> Self {
        Self([((pixels << 7) & 0x7F80_7F80).as_i16(), (pixels.shr_unsigned(1) & 0x7F80_7F80).as_i16()])
    }

    /// The colour must be within a rounding error of the range from 0 to 1.
    #[inline(always)]
    fn pack(self) -> I32<S> {
        let [rb, ag] = unrolled!(2, |i| self.0[i].mul_fraction(I16::splat(256)));
        rb.join_bytes(ag)
    }

    #[inline(always)]
    fn gray(level: f32) -> Self {
        Self([I16::splat((level * f32::from(NARROW_ONE)) as i16); 2])
    }

    #[inline(always)]
    fn alpha(self) -> Self {
        Self([self.0[1].spread_high(); 2])
    }

    #[inline(always)]
    fn with_alpha_of(self, other: Self) -> Self {
        Self([self.0[0], ((self.0[1].as_i32() & 0xFFFF) | (other.0[1].as_i32() & !0xFFFF)).as_i16()])
    }
}

impl<S: Isa> Filtered<S> for Wide<S> {
    type Weight = F32<S>;

    #[inline(always)]
    fn zero() -> Self {
        Self::gray(0.0)
    }

    #[inline(always)]
    fn load(colors: &Colors, group: usize) -> Self {
        Self(unrolled!(4, |i| F32::load(&colors[i][group])))
    }

    #[inline(always)]
    fn store(self, colors: &mut Colors, group: usize) {
        for (channel, register) in self.0.into_iter().zip(colors) {
            channel.store(&mut register[group]);
        }
    }

    #[inline(always)]
    fn store_part(self, colors: &mut Colors, group: usize, part: Part) {
        unrolled!(4, |i| self.0[i].as_i32().store_part(&mut colors[i][group], part));
    }

    #[inline(always)]
    fn weight(fraction: I32<S>) -> F32<S> {
        fraction.to_f32() * (1.0 / 32768.0)
    }

    #[inline(always)]
    fn lerp(self, to: Self, weight: F32<S>) -> Self {
        Self(unrolled!(4, |i| self.0[i] + (to.0[i] - self.0[i]) * weight))
    }

    #[inline(always)]
    fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self(unrolled!(4, |i| mask.select(yes.0[i], no.0[i])))
    }
}

impl<S: Isa> Color<S> for Wide<S> {
    const NARROW: bool = false;

    channelwise!(4:
        add |a, b| a + b;
        sub |a, b| a - b;
        mul |a, b| a * b;
        min |a, b| a.min(b);
        max |a, b| a.max(b);
    );

    #[inline(always)]
    fn from_floats(channels: [F32<S>; 4]) -> Self {
        Self(channels)
    }

    #[inline(always)]
    fn to_floats(self) -> [F32<S>; 4] {
        self.0
    }

    #[inline(always)]
    fn unpack(pixels: I32<S>) -> Self {
        let bytes = split_bytes(pixels);
        Self(unrolled!(4, |i| bytes[i].to_f32() * (1.0 / 255.0)))
    }

    #[inline(always)]
    fn pack(self) -> I32<S> {
        join_bytes(unrolled!(4, |i| (self.0[i].clamp(0.0, 1.0) * 255.0).round_to_int()))
    }

    #[inline(always)]
    fn gray(level: f32) -> Self {
        Self([F32::splat(level); 4])
    }

    #[inline(always)]
    fn alpha(self) -> Self {
        Self([self.0[3]; 4])
    }

    #[inline(always)]
    fn with_alpha_of(self, other: Self) -> Self {
        Self([self.0[0], self.0[1], self.0[2], other.0[3]])
    }
}

/// Red, green, blue and alpha from `0xAARRGGBB`.
#[inline(always)]
pub fn split_bytes<S: Isa>(pixels: I32<S>) -> [I32<S>; 4] {
    [(pixels >> 16) & 255, (pixels >> 8) & 255, pixels & 255, pixels.shr_unsigned(24)]
}

#[inline(always)]
pub fn join_bytes<S: Isa>([r, g, b, a]: [I32<S>; 4]) -> I32<S> {
    a << 24 | r << 16 | g << 8 | b
}

/// Changes the precision of the first `groups` groups, in place.
#[inline(always)]
pub fn convert<S: Isa, From: Color<S>, To: Color<S>>(colors: &mut Colors, groups: usize) {
    if From::NARROW != To::NARROW {
        for group in 0..groups.min(GROUPS) {
            From::load(colors, group).convert::<To>().store(colors, group);
        }
    }
}
