//! The formats of pixels in memory (OpenGL 3.3, tables 3.2, 3.3 and 3.5).

use crate::Swizzle;
use crate::field::{Field, Number};
use crate::packing::{Packing, Size};

/// What the elements of a pixel mean, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Components {
    ColorIndex,
    Stencil,
    Depth,
    DepthStencil,
    Red,
    Green,
    Blue,
    Alpha,
    Rg,
    Rgb,
    Bgr,
    Rgba,
    Bgra,
    Abgr,
    Argb,
    Luminance,
    LuminanceAlpha,
}

impl Components {
    /// For each element of a colour, which of R, G, B and A it holds.
    fn order(self) -> &'static [u8] {
        match self {
            Self::ColorIndex | Self::Stencil | Self::Depth | Self::DepthStencil => &[0],
            Self::Red | Self::Luminance => &[0],
            Self::Green => &[1],
            Self::Blue => &[2],
            Self::Alpha => &[3],
            Self::Rg => &[0, 1],
            Self::LuminanceAlpha => &[0, 3],
            Self::Rgb => &[0, 1, 2],
            Self::Bgr => &[2, 1, 0],
            Self::Rgba => &[0, 1, 2, 3],
            Self::Bgra => &[2, 1, 0, 3],
            Self::Abgr => &[3, 2, 1, 0],
            Self::Argb => &[3, 0, 1, 2],
        }
    }

    pub fn count(self) -> usize {
        self.order().len()
    }

    pub fn is_color(self) -> bool {
        !matches!(self, Self::ColorIndex | Self::Stencil | Self::Depth | Self::DepthStencil)
    }

    pub fn is_luminance(self) -> bool {
        matches!(self, Self::Luminance | Self::LuminanceAlpha)
    }

    /// From a pixel's elements to RGBA.
    pub(crate) fn unpacking(self) -> Swizzle {
        let mut rgba = [Swizzle::ZERO, Swizzle::ZERO, Swizzle::ZERO, Swizzle::ONE];
        for (element, &component) in self.order().iter().enumerate() {
            rgba[usize::from(component)] = element as u8;
        }
        if self.is_luminance() {
            rgba[..3].fill(0);
        }
        Swizzle(rgba)
    }

    /// From RGBA to a pixel's elements.
    pub(crate) fn packing(self) -> Swizzle {
        Swizzle(std::array::from_fn(|element| self.order().get(element).copied().unwrap_or(Swizzle::ZERO)))
    }
}

/// How the elements of a pixel are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Bitmap,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F16,
    F32,
    Packed(Packed),
    /// Unsigned floats of 11, 11 and 10 bits, the first in the least significant bits of a word.
    SmallFloats,
    /// Three mantissas of 9 bits in that order, under one exponent.
    SharedExponent,
    /// A float of depth, then a word with stencil in its lower 8 bits.
    Depth32Stencil8,
    /// Depth in the upper 24 bits of a word and stencil in the lower 8.
    Depth24Stencil8,
    /// As `Format::Depth24` stores it.
    StoredDepth,
    /// As `Format::Bgra8` stores a colour index.
    StoredIndex,
}

/// All the elements of a pixel in one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packed {
    /// The bits of each element, first to last; 0 for an absent fourth.
    pub widths: [u8; 4],
    /// The first element is in the least significant bits, not the most.
    pub reversed: bool,
}

impl Packed {
    pub fn count(self) -> usize {
        if self.widths[3] == 0 { 3 } else { 4 }
    }

    fn bits(self) -> u32 {
        self.widths.into_iter().map(u32::from).sum()
    }

    /// Each element's shift and largest value.
    pub(crate) fn fields(self) -> [(u32, u32); 4] {
        let mut before = 0;
        self.widths.map(u32::from).map(|width| {
            before += width;
            (if self.reversed { before - width } else { self.bits() - before }, (1 << width) - 1)
        })
    }
}

impl Encoding {
    /// The size of the unit that is aligned and byte-swapped.
    pub fn bytes(self) -> usize {
        match self {
            Self::Bitmap | Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::Packed(packed) => packed.bits() as usize / 8,
            _ => 4,
        }
    }

    /// Where the elements of a colour lie, if they share an integer.
    pub fn packed(self) -> Option<Packed> {
        match self {
            Self::Packed(packed) => Some(packed),
            Self::SmallFloats => Some(Packed { widths: [11, 11, 10, 0], reversed: true }),
            Self::SharedExponent => Some(Packed { widths: [9, 9, 9, 0], reversed: true }),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelFormat {
    pub components: Components,
    pub encoding: Encoding,
    /// Its colours are whole numbers, not fractions.
    pub is_integer: bool,
}

impl PixelFormat {
    pub const BITMAP: Self = Self::new(Components::ColorIndex, Encoding::Bitmap);
    pub const STORED_INDEX: Self = Self::new(Components::ColorIndex, Encoding::StoredIndex);

    pub const RGBA_F32: Self = Self::new(Components::Rgba, Encoding::F32);

    pub const fn new(components: Components, encoding: Encoding) -> Self {
        Self { components, encoding, is_integer: false }
    }

    /// Where each of R, G, B and A lies in a pixel of a colour format. A luminance is R.
    pub fn packing(self) -> Packing {
        let mut fields = [Field::ZERO, Field::ZERO, Field::ZERO, Field::ONE];
        let bits = 8 * self.encoding.bytes() as u32;
        for (element, &component) in self.components.order().iter().enumerate() {
            fields[usize::from(component)] = match self.encoding.packed() {
                Some(packed) => Field::new(packed.fields()[element].0, packed.widths[element].into()),
                None => Field::new(element as u32 * bits, bits),
            };
        }
        Packing { size: self.size(), number: self.number(), fields }
    }

    #[inline]
    pub fn number(self) -> Number {
        match self.encoding {
            Encoding::I8 | Encoding::I16 | Encoding::I32 if self.is_integer => Number::Int,
            Encoding::I8 | Encoding::I16 | Encoding::I32 => Number::Signed,
            Encoding::F16 => Number::Half,
            Encoding::F32 | Encoding::Depth32Stencil8 => Number::Float,
            Encoding::SmallFloats => Number::SmallFloat,
            Encoding::SharedExponent => Number::SharedExponent,
            _ if self.is_integer => Number::Uint,
            Encoding::Bitmap
            | Encoding::U8
            | Encoding::U16
            | Encoding::U32
            | Encoding::Packed(_)
            | Encoding::Depth24Stencil8
            | Encoding::StoredDepth
            | Encoding::StoredIndex => Number::Unsigned,
        }
    }

    /// Decodes to RGBA, with a luminance in all of R, G and B.
    pub(crate) fn expanded(self) -> Packing {
        self.packing().then(if self.components.is_luminance() {
            Swizzle([0, 0, 0, 3])
        } else {
            Swizzle::IDENTITY
        })
    }

    /// A bitmap's is a byte.
    #[inline]
    pub fn size(self) -> Size {
        Size::holding(self.bits_per_pixel().div_ceil(8))
    }

    #[inline]
    pub fn bits_per_pixel(self) -> usize {
        match self.encoding {
            Encoding::Bitmap => 1,
            Encoding::Packed(packed) => packed.bits() as usize,
            Encoding::SmallFloats | Encoding::SharedExponent => 32,
            Encoding::Depth32Stencil8 => 64,
            encoding => 8 * encoding.bytes() * self.components.count(),
        }
    }
}
