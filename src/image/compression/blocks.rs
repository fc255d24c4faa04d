//! The kinds of block, and their sizes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    /// DXT1 whose transparent texels are opaque black.
    Dxt1Rgb,
    Dxt1Rgba,
    Dxt3,
    Dxt5,
}

impl Compression {
    pub fn block_bytes(self) -> usize {
        if matches!(self, Self::Dxt1Rgb | Self::Dxt1Rgba) { 8 } else { 16 }
    }

    /// The bytes in a row of blocks.
    pub fn row_bytes(self, width: u32) -> usize {
        width.div_ceil(4) as usize * self.block_bytes()
    }

    pub fn image_bytes(self, width: u32, height: u32) -> usize {
        self.row_bytes(width).saturating_mul(height.div_ceil(4) as usize)
    }
}
