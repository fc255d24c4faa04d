//! The usual conversions of depths and stencil values, which need no `f64` and give the same without.

use ferrogl_simd::vectorized;

use crate::color::store;
use crate::scalar::DEPTH_MAX;
use crate::{Encoding, Layout};

#[derive(Clone, Copy)]
pub(crate) enum Shortcut {
    StoredToFloat,
    StoredToWord,
    PackedToStored,
    PackedToStencil,
    StencilToWord,
}

impl Shortcut {
    pub(crate) fn choose(source: &Layout, target: &Layout, is_depth: bool) -> Option<Self> {
        match (source.format.encoding, target.format.encoding, is_depth) {
            _ if source.swap_bytes || target.swap_bytes => None,
            (Encoding::StoredDepth, Encoding::F32, true) => Some(Self::StoredToFloat),
            (Encoding::StoredDepth, Encoding::U32, true) => Some(Self::StoredToWord),
            (Encoding::Depth24Stencil8, Encoding::StoredDepth, true) => Some(Self::PackedToStored),
            (Encoding::Depth24Stencil8, Encoding::U8, false) if !target.format.components.is_color() => {
                Some(Self::PackedToStencil)
            }
            (Encoding::U8, Encoding::U32, false) if !target.format.components.is_color() => {
                Some(Self::StencilToWord)
            }
            _ => None,
        }
    }

    pub(crate) fn convert(self, source: &[u8], target: &mut [u8]) {
        let (words, word) = (source.as_chunks::<4>().0, u32::from_ne_bytes);
        vectorized(
            #[inline(always)]
            || match self {
                Self::StoredToFloat => store(words, target, |depth| unit_depth(word(depth)).to_ne_bytes()),
                Self::StoredToWord => store(words, target, |depth| {
                    // 2^32 - 1 is 256 times the greatest depth, and 255 more.
                    let (depth, rest) =
                        (word(depth) & DEPTH_MAX, (word(depth) & DEPTH_MAX) * 255 + DEPTH_MAX / 2);
                    ((depth << 8) + ((rest + (rest >> 24) + 1) >> 24)).to_ne_bytes()
                }),
                Self::PackedToStored => store(words, target, |both| (word(both) >> 8).to_ne_bytes()),
                Self::PackedToStencil => store(words, target, |both| [word(both) as u8]),
                Self::StencilToWord => store(source, target, |stencil| u32::from(stencil).to_ne_bytes()),
            },
        );
    }
}

#[inline(always)]
pub(crate) fn unit_depth(stored: u32) -> f32 {
    stored as i32 as f32 / DEPTH_MAX as f32
}
