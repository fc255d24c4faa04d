//! The eight comparison functions, without a branch between them.

use ferrogl_image::Depth;
use ferrogl_simd::{I32, Isa, Mask};

/// The value has a bit each for passing when less, equal and greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    Always,
}

/// Any comparison of numbers from 0 to 2^30, as one range check on their difference.
#[derive(Clone, Copy)]
pub struct Comparison {
    shift: i32,
    limit: i32,
}

impl Comparison {
    #[inline(always)]
    pub fn new(func: Compare) -> Self {
        const MOST: i32 = 1 << 30;
        // The range may wrap round.
        let (first, last): (i32, i32) = match func {
            Compare::Never => (0, -1),
            Compare::Less => (-MOST, -1),
            Compare::Equal => (0, 0),
            Compare::LessOrEqual => (-MOST, 0),
            Compare::Greater => (1, MOST),
            Compare::NotEqual => (1, -1),
            Compare::GreaterOrEqual => (0, MOST),
            Compare::Always => (-MOST, MOST),
        };
        let shift = i32::MIN.wrapping_sub(first);
        Self { shift, limit: last.wrapping_add(shift).wrapping_add(1) }
    }

    /// For values as a depth buffer stores them.
    #[inline(always)]
    pub fn passes_depth<S: Isa>(self, depth: Depth, value: I32<S>, against: I32<S>) -> Mask<S> {
        if depth != Depth::Bits32 {
            return self.passes(value, against);
        }
        let (least, zero, one) = (value.min_unsigned(against), I32::splat(0), I32::splat(1));
        self.passes(value.eq(least).select(zero, one), against.eq(least).select(zero, one))
    }

    #[inline(always)]
    pub fn passes<S: Isa>(self, value: I32<S>, against: I32<S>) -> Mask<S> {
        (value + self.shift - against).lt(self.limit)
    }
}
