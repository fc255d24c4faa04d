//! The kinds of block, and their sizes.

use ferrogl_simd::I32;

use crate::{Channels, Format, Layout, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    /// DXT1 whose transparent texels are opaque black.
    Dxt1Rgb,
    Dxt1Rgba,
    Dxt3,
    Dxt5,
    Rgtc1 {
        signed: bool,
    },
    Rgtc2 {
        signed: bool,
    },
    Etc2Rgb,
    /// With texels that are opaque or transparent.
    Etc2Punchthrough,
    Etc2Rgba,
    EacR11 {
        signed: bool,
    },
    EacRg11 {
        signed: bool,
    },
}

/// The texels of sixteen blocks, a block to a lane, row after row.
pub(super) type Texels<S> = [I32<S>; 16];

impl Compression {
    pub fn is_s3tc(self) -> bool {
        matches!(self, Self::Dxt1Rgb | Self::Dxt1Rgba | Self::Dxt3 | Self::Dxt5)
    }

    pub fn channels(self) -> Channels {
        match self {
            Self::Rgtc1 { .. } | Self::EacR11 { .. } => Channels::Red,
            Self::Rgtc2 { .. } | Self::EacRg11 { .. } => Channels::Rg,
            Self::Dxt1Rgb | Self::Etc2Rgb => Channels::Rgb,
            Self::Dxt1Rgba | Self::Dxt3 | Self::Dxt5 | Self::Etc2Punchthrough | Self::Etc2Rgba => {
                Channels::Rgba
            }
        }
    }

    /// The format that its texels are decoded to.
    pub fn decoded(self) -> Format {
        match self {
            Self::Rgtc1 { signed: true } => Format::RSnorm8,
            Self::Rgtc1 { signed: false } => Format::R8,
            Self::Rgtc2 { signed: true } => Format::RgSnorm8,
            Self::Rgtc2 { signed: false } => Format::Rg8,
            Self::EacR11 { signed: true } => Format::RSnorm16,
            Self::EacR11 { signed: false } => Format::R16,
            Self::EacRg11 { signed: true } => Format::RgSnorm16,
            Self::EacRg11 { signed: false } => Format::Rg16,
            _ => Format::Bgra8,
        }
    }

    /// The bits of R, G, B and A in an uncompressed format of about its quality.
    pub fn bits(self) -> [u8; 4] {
        match self {
            Self::Dxt1Rgb | Self::Dxt1Rgba => [5, 6, 5, 1],
            Self::Dxt3 => [5, 6, 5, 4],
            Self::Dxt5 => [5, 6, 5, 8],
            Self::Etc2Punchthrough => [8, 8, 8, 1],
            Self::EacR11 { .. } | Self::EacRg11 { .. } => [11; 4],
            Self::Rgtc1 { .. } | Self::Rgtc2 { .. } | Self::Etc2Rgb | Self::Etc2Rgba => [8; 4],
        }
    }

    #[inline]
    pub fn block_bytes(self) -> usize {
        match self {
            Self::Dxt3 | Self::Dxt5 | Self::Rgtc2 { .. } | Self::Etc2Rgba | Self::EacRg11 { .. } => 16,
            _ => 8,
        }
    }

    /// How many blocks hold a box of texels, along each axis.
    pub fn blocks([width, height, layers]: [u32; 3]) -> [u32; 3] {
        [width.div_ceil(4), height.div_ceil(4), layers]
    }

    /// A block as a pixel.
    pub fn unit(self) -> Format {
        if self.block_bytes() == 8 { Format::RgU32 } else { Format::RgbaU32 }
    }

    /// The blocks of an image of `size`. `None` if they would not fit in memory.
    pub fn layout(self, size: [u32; 3]) -> Option<Layout> {
        Layout::new(self.unit().into(), Self::blocks(size), &Store::TIGHT)
    }
}
