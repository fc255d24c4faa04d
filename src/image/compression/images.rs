//! Whole images to blocks and back.

use ferrogl_simd::{Level, dispatch};

use super::blocks::Compression;
use super::{s3tc, strips};
use crate::workers::Rows;
use crate::{View, ViewMut, Workers};

/// Of each byte, as a multiple of copying one.
const ENCODING_COST: usize = 512;
const DECODING_COST: usize = 4;

type Decode = fn(Compression, &[u8], &mut [u8], usize, usize);
type Encode = fn(Compression, [&[u8]; 4], &mut [u8]);

impl Compression {
    pub(super) fn decoder(self, level: Level) -> Decode {
        if self.is_s3tc() {
            dispatch!(level, s3tc::decode as Decode)
        } else {
            dispatch!(level, strips::decode as Decode)
        }
    }

    pub(super) fn encoder(self, level: Level) -> Encode {
        if self.is_s3tc() { s3tc::encode } else { dispatch!(level, strips::encode as Encode) }
    }

    /// Fills an image of the `decoded` format from as many blocks as cover it.
    pub fn decode(self, blocks: View, target: ViewMut, workers: &dyn Workers) {
        let ([width, height, layers], decode) = (target.size(), self.decoder(Level::selected()));
        for z in (0..layers).filter(|_| !target.layout.is_empty()) {
            let layout = target.layout.layer(z);
            let decode_strip = |y: u32, strip: &mut [u8]| {
                decode(self, blocks.row(y, z), strip, width as usize, layout.row_stride);
            };
            // The last strip may have fewer than four rows.
            let (last, stride) = ((height - 1) / 4, 4 * layout.row_stride);
            let (others, rest) = target.bytes[layout.span()].split_at_mut(last as usize * stride);
            Rows::flat(stride, last, stride)
                .for_each(workers, others, DECODING_COST, |y, _, strip| decode_strip(y, strip));
            decode_strip(last, rest);
        }
    }

    /// Compresses an image of the `decoded` format to as many blocks as cover it.
    pub fn encode(self, source: View, blocks: ViewMut, workers: &dyn Workers) {
        let ([_, height, layers], encode) = (source.size(), self.encoder(Level::selected()));
        for z in (0..layers).filter(|_| !source.layout.is_empty()) {
            let layout = blocks.layout.layer(z);
            let (bytes, length) = (&mut blocks.bytes[layout.span()], layout.row_bytes());
            let rows = Rows::flat(length, height.div_ceil(4), layout.row_stride);
            rows.for_each(workers, bytes, ENCODING_COST, |y, _, row| {
                encode(self, [0, 1, 2, 3].map(|line| source.row((4 * y + line).min(height - 1), z)), row);
            });
        }
    }
}
