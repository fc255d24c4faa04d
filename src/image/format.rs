//! The formats that images are stored in. One row gives all that the rest of the library knows of each.

use crate::{Channels, Components, Depth, Encoding, Number, Packed, Packing, PixelFormat, Size};

/// What can be done with a format's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Filtered, drawn into and blended.
    Color,
    /// Colours that are whole numbers: sampled and drawn into, but neither filtered nor blended.
    Integer,
    /// Filtered and drawn into.
    Depth(Depth),
    /// Stencil values and palette indices, which have nothing in between: drawn into only.
    Index,
}

const fn packed(widths: [u8; 4], reversed: bool) -> Encoding {
    Encoding::Packed(Packed { widths, reversed })
}

macro_rules! formats {
    ($($(#[$doc:meta])* $name:ident: $components:ident, $encoding:expr, $class:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Format {
            $($(#[$doc])* $name),*
        }

        impl Format {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            #[inline]
            const fn row(self) -> (PixelFormat, Class) {
                use Encoding::*;
                let (components, encoding, class) = match self {
                    $(Self::$name => (Components::$components, $encoding, $class)),*
                };
                (PixelFormat { components, encoding, is_integer: matches!(class, Class::Integer) }, class)
            }
        }
    };
}

formats! {
    R8: Red, U8, Class::Color;
    Rg8: Rg, U8, Class::Color;
    /// `0xAARRGGBB`, which has fast paths everywhere. They take it as it is, so it holds the colour after
    /// `Channels::expand`. A colour index lives in the red channel.
    Bgra8: Bgra, packed([8; 4], true), Class::Color;
    Rgb332: Rgb, packed([3, 3, 2, 0], false), Class::Color;
    Rgb565: Rgb, packed([5, 6, 5, 0], false), Class::Color;
    Rgba4: Rgba, packed([4; 4], false), Class::Color;
    Rgb5A1: Rgba, packed([5, 5, 5, 1], false), Class::Color;
    Rgb10A2: Rgba, packed([10, 10, 10, 2], true), Class::Color;
    R16: Red, U16, Class::Color;
    Rg16: Rg, U16, Class::Color;
    Rgb16: Rgb, U16, Class::Color;
    Rgba16: Rgba, U16, Class::Color;
    RF16: Red, F16, Class::Color;
    RgF16: Rg, F16, Class::Color;
    RgbF16: Rgb, F16, Class::Color;
    RgbaF16: Rgba, F16, Class::Color;
    RF32: Red, F32, Class::Color;
    RgF32: Rg, F32, Class::Color;
    RgbF32: Rgb, F32, Class::Color;
    RgbaF32: Rgba, F32, Class::Color;
    Rg11B10F: Rgb, SmallFloats, Class::Color;
    Rgb9E5: Rgb, SharedExponent, Class::Color;
    RSnorm8: Red, I8, Class::Color;
    RgSnorm8: Rg, I8, Class::Color;
    RgbSnorm8: Rgb, I8, Class::Color;
    RgbaSnorm8: Rgba, I8, Class::Color;
    RSnorm16: Red, I16, Class::Color;
    RgSnorm16: Rg, I16, Class::Color;
    RgbSnorm16: Rgb, I16, Class::Color;
    RgbaSnorm16: Rgba, I16, Class::Color;
    RU8: Red, U8, Class::Integer;
    RgU8: Rg, U8, Class::Integer;
    RgbU8: Rgb, U8, Class::Integer;
    RgbaU8: Rgba, U8, Class::Integer;
    RU16: Red, U16, Class::Integer;
    RgU16: Rg, U16, Class::Integer;
    RgbU16: Rgb, U16, Class::Integer;
    RgbaU16: Rgba, U16, Class::Integer;
    RU32: Red, U32, Class::Integer;
    RgU32: Rg, U32, Class::Integer;
    RgbU32: Rgb, U32, Class::Integer;
    RgbaU32: Rgba, U32, Class::Integer;
    RI8: Red, I8, Class::Integer;
    RgI8: Rg, I8, Class::Integer;
    RgbI8: Rgb, I8, Class::Integer;
    RgbaI8: Rgba, I8, Class::Integer;
    RI16: Red, I16, Class::Integer;
    RgI16: Rg, I16, Class::Integer;
    RgbI16: Rgb, I16, Class::Integer;
    RgbaI16: Rgba, I16, Class::Integer;
    RI32: Red, I32, Class::Integer;
    RgI32: Rg, I32, Class::Integer;
    RgbI32: Rgb, I32, Class::Integer;
    RgbaI32: Rgba, I32, Class::Integer;
    Rgb10A2U: Rgba, packed([10, 10, 10, 2], true), Class::Integer;
    Depth16: Depth, U16, Class::Depth(Depth::Bits16);
    /// A `u32` from 0 to `0xFF_FFFF`.
    Depth24: Depth, StoredDepth, Class::Depth(Depth::Bits24);
    Depth32: Depth, U32, Class::Depth(Depth::Bits32);
    DepthF32: Depth, F32, Class::Depth(Depth::Float);
    Stencil8: Stencil, U8, Class::Index;
    Stencil16: Stencil, U16, Class::Index;
}

impl Format {
    #[inline]
    pub fn class(self) -> Class {
        self.row().1
    }

    #[inline]
    pub fn size(self) -> Size {
        self.row().0.size()
    }

    #[inline]
    pub fn bytes_per_pixel(self) -> usize {
        self.size().bytes()
    }

    /// How many values a pixel has.
    pub fn elements(self) -> usize {
        self.row().0.components.count()
    }

    #[inline]
    pub fn depth(self) -> Option<Depth> {
        if let Class::Depth(depth) = self.class() { Some(depth) } else { None }
    }

    #[inline]
    pub fn number(self) -> Number {
        self.row().0.number()
    }

    #[inline]
    pub fn is_float(self) -> bool {
        self.number().is_float()
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self.class() == Class::Integer
    }

    /// Whether it has values that an unsigned normalised byte cannot stand for.
    #[inline]
    pub fn is_deep(self) -> bool {
        match self.row().0.encoding {
            _ if self.number() != Number::Unsigned => true,
            Encoding::Packed(packed) => packed.widths[0] > 8,
            encoding => encoding.bytes() > 1,
        }
    }

    /// What its elements are in an image with these channels.
    pub fn holding(self, channels: Channels) -> PixelFormat {
        let stored = self.row().0;
        let components = match (stored.components, channels) {
            (Components::Red, Channels::Alpha) => Components::Alpha,
            (Components::Red, Channels::Luminance | Channels::Intensity) => Components::Luminance,
            (Components::Rg, Channels::LuminanceAlpha) => Components::LuminanceAlpha,
            (components, _) => components,
        };
        PixelFormat { components, ..stored }
    }

    pub fn packing(self, channels: Channels) -> Packing {
        self.holding(channels).packing()
    }
}

impl From<Format> for PixelFormat {
    #[inline]
    fn from(format: Format) -> Self {
        format.row().0
    }
}
