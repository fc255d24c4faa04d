//! What can happen to pixels between two formats.

use crate::{Swizzle, Transfer};

/// What happens to pixels on their way, in the order of the fields.
#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    pub before: Swizzle,
    /// Colour indices need it to become colours.
    pub transfer: Option<Transfer<'a>>,
    pub after: Swizzle,
    /// A luminance is R + G + B, as ReadPixels has it, rather than R.
    pub sum_luminance: bool,
    /// Colours are limited to [0, 1] even if the target could hold others.
    pub clamp: bool,
}

impl Conversion<'_> {
    pub const COPY: Self = Self {
        before: Swizzle::IDENTITY,
        transfer: None,
        after: Swizzle::IDENTITY,
        sum_luminance: false,
        clamp: false,
    };
}

/// What the pixels being converted are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Color,
    Depth,
    Index { stencil: bool },
}
