//! Base formats, and the rearrangements of components that convert between them.

/// The base format of a colour image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    Rgba,
    Rgb,
    Rg,
    Red,
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
}

impl Channels {
    pub fn count(self) -> usize {
        match self {
            Self::Rgba => 4,
            Self::Rgb => 3,
            Self::Rg | Self::LuminanceAlpha => 2,
            Self::Red | Self::Alpha | Self::Luminance | Self::Intensity => 1,
        }
    }

    pub fn has_alpha(self) -> bool {
        matches!(self, Self::Rgba | Self::Alpha | Self::LuminanceAlpha | Self::Intensity)
    }

    /// The colour as an image with these channels holds it.
    #[inline(always)]
    pub fn expand<T: Copy>(self, [r, g, b, a]: [T; 4], zero: T, one: T) -> [T; 4] {
        match self {
            Self::Rgba => [r, g, b, a],
            Self::Rgb => [r, g, b, one],
            Self::Rg => [r, g, zero, one],
            Self::Red => [r, zero, zero, one],
            Self::Alpha => [zero, zero, zero, a],
            Self::Luminance => [r, r, r, one],
            Self::LuminanceAlpha => [r, r, r, a],
            Self::Intensity => [r, r, r, r],
        }
    }

    /// From RGBA to what an image with these channels holds.
    pub fn expansion(self) -> Swizzle {
        Swizzle(self.expand(Swizzle::IDENTITY.0, Swizzle::ZERO, Swizzle::ONE))
    }

    /// From what such an image holds to what queries return (OpenGL 2.1, table 6.1).
    pub fn reading(self) -> Swizzle {
        match self {
            Self::Luminance | Self::Intensity => Self::Red.expansion(),
            Self::LuminanceAlpha => Swizzle::RED_ALPHA,
            _ => self.expansion(),
        }
    }

    /// Which of R, G, B and A a table or filter with these channels replaces.
    pub fn affected(self) -> [bool; 4] {
        self.expand([true; 4], false, false)
    }
}

/// For each component of the result, the component that it is taken from, or `ZERO` or `ONE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swizzle(pub [u8; 4]);

impl Swizzle {
    pub const ZERO: u8 = 4;
    pub const ONE: u8 = 5;
    pub const IDENTITY: Self = Self([0, 1, 2, 3]);
    pub const RED_ALPHA: Self = Self([0, Self::ZERO, Self::ZERO, 3]);

    /// This swizzle followed by `next`.
    pub fn then(self, next: Self) -> Self {
        Self(next.0.map(|from| self.0.get(usize::from(from)).copied().unwrap_or(from)))
    }

    pub fn pick<T: Copy>(self, [r, g, b, a]: [T; 4], zero: T, one: T) -> [T; 4] {
        self.0.map(|from| [r, g, b, a, zero, one][usize::from(from)])
    }
}
