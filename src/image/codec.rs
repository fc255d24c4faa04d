//! A colour buffer's pixels between their words and linear colours, with short ways for the usual formats.

use ferrogl_simd::{F32, I32, Isa, unrolled};

use crate::srgb::{linear_from_srgb, srgb_from_linear};
use crate::{Channels, Components, Format, Number, Packing, PixelFormat, Words};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Srgb8,
    Halves,
    Floats,
    Fields,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Codec {
    pub packing: Packing,
    pub channels: Channels,
    /// Red, green and blue are stored on the sRGB curve.
    pub srgb: bool,
    way: Way,
}

#[inline(always)]
fn is_in_order(channels: Channels) -> bool {
    matches!(channels, Channels::Rgba | Channels::Rgb | Channels::Rg | Channels::Red)
}

impl Codec {
    pub fn new(format: Format, channels: Channels, srgb: bool) -> Self {
        let way = match format.number() {
            _ if !is_in_order(channels) => Way::Fields,
            Number::Half => Way::Halves,
            Number::Float => Way::Floats,
            _ if srgb && format == Format::Bgra8 => Way::Srgb8,
            _ => Way::Fields,
        };
        Self { packing: format.packing(channels), channels, srgb, way }
    }

    /// Takes the components as they lie, whatever they stand for.
    pub(crate) fn of(format: PixelFormat) -> Self {
        Self { packing: format.packing(), channels: Channels::Rgba, srgb: false, way: Way::Fields }
    }

    /// Takes one element as a red pixel, unless they are packed together.
    pub(crate) fn of_element(format: PixelFormat) -> Option<Self> {
        format
            .encoding
            .packed()
            .is_none()
            .then(|| Self::of(PixelFormat { components: Components::Red, ..format }))
    }

    /// Whether `encode` is its packing's.
    #[inline(always)]
    pub fn is_only_packing(&self) -> bool {
        self.way != Way::Srgb8 && !self.srgb && is_in_order(self.channels)
    }

    #[inline(always)]
    pub fn decode<S: Isa>(&self, words: Words<S>) -> [F32<S>; 4] {
        let color = match self.way {
            Way::Srgb8 => {
                let [r, g, b] = unrolled!(3, |i| linear_from_srgb((words[0] >> (16 - 8 * i as u32)) & 255));
                [r, g, b, words[0].shr_unsigned(24).to_f32() * (1.0 / 255.0)]
            }
            Way::Halves => unrolled!(4, |i| F32::from_half(words[i / 2].shr_unsigned(16 * (i as u32 % 2)))),
            Way::Floats => unrolled!(4, |i| words[i].as_f32()),
            Way::Fields => {
                let mut color = self.packing.decode(words);
                if self.srgb {
                    unrolled!(3, |i| color[i] = linear_from_srgb((color[i] * 255.0).round_to_int()));
                }
                color
            }
        };
        self.expand(color)
    }

    /// Bits beyond the pixel's own may be set.
    #[inline(always)]
    pub fn encode<S: Isa>(&self, color: [F32<S>; 4]) -> Words<S> {
        let zero = I32::splat(0);
        match self.way {
            Way::Srgb8 => {
                let [r, g, b] = unrolled!(3, |i| (srgb_from_linear(color[i]) * 255.0).round_to_int());
                let alpha = (self.expand(color)[3].clamp(0.0, 1.0) * 255.0).round_to_int();
                [alpha << 24 | r << 16 | g << 8 | b, zero, zero, zero]
            }
            Way::Halves => {
                let [low, high] = unrolled!(2, |word| match word < self.packing.size.words() {
                    true => color[2 * word].to_half() | color[2 * word + 1].to_half() << 16,
                    false => zero,
                });
                [low, high, zero, zero]
            }
            Way::Floats => unrolled!(4, |i| color[i].as_i32()),
            Way::Fields => {
                let mut color = self.expand(color);
                if self.srgb {
                    unrolled!(3, |i| color[i] = srgb_from_linear(color[i]));
                }
                self.packing.encode(color)
            }
        }
    }

    #[inline(always)]
    fn expand<S: Isa>(&self, color: [F32<S>; 4]) -> [F32<S>; 4] {
        self.channels.expand(color, F32::splat(0.0), F32::splat(1.0))
    }
}
