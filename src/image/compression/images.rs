//! Whole images to blocks and back.

use bytemuck::{cast_slice, cast_slice_mut};
use ferrogl_simd::{Level, dispatch};

use super::{Compression, decode};
use crate::workers::for_each_row;
use crate::{View, ViewMut, Workers};

/// Of each byte, as a multiple of converting one.
const ENCODING_COST: usize = 64;

impl Compression {
    /// Fills a `Bgra8` image from rows of blocks that lie `stride` bytes apart.
    pub fn decode(self, blocks: &[u8], stride: usize, target: ViewMut, workers: &dyn Workers) {
        let (layout, [width, height, _]) = (target.layout, target.size());
        if layout.is_empty() {
            return;
        }
        let decode_strip =
            |number: u32, strip: &mut [u8]| {
                let blocks = &blocks[number as usize * stride..][..self.row_bytes(width)];
                let (texels, pitch) = (cast_slice_mut(strip), layout.row_stride / 4);
                dispatch!(
                    Level::selected(),
                    decode::strip as fn(Compression, &[u8], &mut [u32], usize, usize)
                )(self, blocks, texels, width as usize, pitch);
            };
        // The last strip may have fewer than four rows.
        let (last, strip_stride) = ((height - 1) / 4, 4 * layout.row_stride);
        let (others, rest) = target.bytes[layout.span()].split_at_mut(last as usize * strip_stride);
        for_each_row::<1>(workers, others, strip_stride, strip_stride, last, &decode_strip);
        decode_strip(last, rest);
    }

    /// Compresses a `Bgra8` image, which is not empty, to rows of blocks that lie `stride` bytes apart.
    pub fn encode(self, source: View, blocks: &mut [u8], stride: usize, workers: &dyn Workers) {
        let format = match self {
            Self::Dxt1Rgb | Self::Dxt1Rgba => texpresso::Format::Bc1,
            Self::Dxt3 => texpresso::Format::Bc2,
            Self::Dxt5 => texpresso::Format::Bc3,
        };
        // Programs wait for this while they load, and the better fits are many times slower.
        let params = texpresso::Params { algorithm: texpresso::Algorithm::RangeFit, ..Default::default() };
        let [width, height, _] = source.size();
        let (length, rows) = (self.row_bytes(width), height.div_ceil(4));
        let blocks = &mut blocks[..(rows as usize - 1) * stride + length];
        for_each_row::<ENCODING_COST>(workers, blocks, stride, length, rows, &|block_y, row| {
            let lines =
                [0, 1, 2, 3].map(|y| cast_slice::<u8, u32>(source.row((4 * block_y + y).min(height - 1), 0)));
            for (block_x, block) in row.chunks_exact_mut(self.block_bytes()).enumerate() {
                let texels = std::array::from_fn(|index| {
                    let x = (4 * block_x + index % 4).min(width as usize - 1);
                    let [b, g, r, a] = lines[index / 4][x].to_le_bytes();
                    [r, g, b, if self == Self::Dxt1Rgb { 255 } else { a }]
                });
                format.compress_block_masked(texels, 0xFFFF, params, block);
            }
        });
    }
}
