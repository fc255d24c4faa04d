//! Depths between the rasterizer and the formats that store them.

use ferrogl_simd::{F32, I32, Isa};

/// The rasterizer counts depth in steps of a 24-bit buffer, whatever the format.
pub const DEPTH_MAX: f32 = 16_777_215.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Bits16,
    Bits24,
    Bits32,
    /// From +0 to 1, so that its bits are in the order of its values.
    Float,
}

impl Depth {
    pub fn bits(self) -> u8 {
        match self {
            Self::Bits16 => 16,
            Self::Bits24 => 24,
            Self::Bits32 | Self::Float => 32,
        }
    }

    /// The stored value nearest to a depth from 0 to `DEPTH_MAX`.
    #[inline(always)]
    pub fn encode<S: Isa>(self, steps: F32<S>) -> I32<S> {
        match self {
            Self::Bits16 => (steps * (65535.0 / DEPTH_MAX)).round_to_int(),
            Self::Bits24 => steps.round_to_int(),
            Self::Float => (steps / DEPTH_MAX).abs().as_i32(),
            // A step is 256 + 255 / DEPTH_MAX of these.
            Self::Bits32 => {
                (steps.floor().round_to_int() << 8)
                    + ((steps - steps.floor()) * 256.0 + steps * (255.0 / DEPTH_MAX)).round_to_int()
            }
        }
    }

    /// From 0 to 1.
    #[inline(always)]
    pub fn decode<S: Isa>(self, stored: I32<S>) -> F32<S> {
        match self {
            Self::Bits16 => stored.to_f32() / 65535.0,
            Self::Bits24 => stored.to_f32() / DEPTH_MAX,
            Self::Float => stored.as_f32(),
            Self::Bits32 => {
                (stored.shr_unsigned(16).to_f32() + (stored & 0xFFFF).to_f32() * (1.0 / 65536.0))
                    * (1.0 / 65536.0)
            }
        }
    }
}
