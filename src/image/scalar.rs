//! Depths and indices in memory. An `f64` holds each of their encodings exactly.

use ferrogl_simd::vectorized;
use half::f16;

use crate::color::{from_signed, load, quantize_wide, read_span, store, write_span};
use crate::{Encoding, Layout};

pub(crate) const DEPTH_MAX: u32 = 0xFF_FFFF;

/// The byte and the mask of pixel `x` in a row of a bitmap.
fn bit(layout: &Layout, x: usize) -> (usize, u8) {
    let position = layout.first_bit + x;
    (position / 8, if layout.lsb_first { 1 << (position % 8) } else { 0x80 >> (position % 8) })
}

fn update_words(values: &[f64], bytes: &mut [u8], update: impl Fn(u32, f64) -> u32) {
    for (word, &value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
        *word = update(u32::from_ne_bytes(*word), value).to_ne_bytes();
    }
}

/// One of the two words of each `Encoding::Depth32Stencil8`.
#[inline(always)]
fn word_of(pair: [u8; 8], which: usize) -> [u8; 4] {
    pair.as_chunks().0[which]
}

#[inline(always)]
fn store_word(values: &[f64], bytes: &mut [u8], which: usize, convert: impl Fn(f64) -> [u8; 4]) {
    for (pair, &value) in bytes.as_chunks_mut::<4>().0.as_chunks_mut::<2>().0.iter_mut().zip(values) {
        pair[which] = convert(value);
    }
}

pub(crate) fn decode_indices(layout: &Layout, row: &[u8], x: usize, indices: &mut [f64]) {
    if layout.format.encoding == Encoding::Bitmap {
        for (offset, index) in indices.iter_mut().enumerate() {
            let (byte, mask) = bit(layout, x + offset);
            *index = f64::from(row[byte] & mask != 0);
        }
        return;
    }
    read_span(layout, row, x, indices.len(), |bytes| {
        vectorized(
            #[inline(always)]
            || match layout.format.encoding {
                Encoding::U8 => load(bytes, indices, |[byte]| byte.into()),
                Encoding::I8 => load(bytes, indices, |e| i8::from_ne_bytes(e).into()),
                Encoding::U16 => load(bytes, indices, |e| u16::from_ne_bytes(e).into()),
                Encoding::I16 => load(bytes, indices, |e| i16::from_ne_bytes(e).into()),
                Encoding::U32 => load(bytes, indices, |e| u32::from_ne_bytes(e).into()),
                Encoding::I32 => load(bytes, indices, |e| i32::from_ne_bytes(e).into()),
                Encoding::F16 => load(bytes, indices, |e| f16::from_ne_bytes(e).to_f64_const()),
                Encoding::Depth24Stencil8 => load(bytes, indices, |e| (u32::from_ne_bytes(e) & 0xFF).into()),
                Encoding::Depth32Stencil8 => {
                    load(bytes, indices, |e| (u32::from_ne_bytes(word_of(e, 1)) & 0xFF).into())
                }
                Encoding::StoredIndex => {
                    load(bytes, indices, |e| (u32::from_ne_bytes(e) >> 16 & 0xFF).into())
                }
                _ => load(bytes, indices, |e| f32::from_ne_bytes(e).into()),
            },
        )
    });
}

/// The low bits of an index's integer part.
#[inline(always)]
pub(crate) fn index_bits(index: f64) -> u32 {
    let truncated = index as i64;
    truncated.wrapping_sub(i64::from(truncated as f64 > index)) as u32
}

/// Masks each index to what its encoding holds (OpenGL 2.1, table 4.6).
pub(crate) fn encode_indices(layout: &Layout, indices: &[f64], row: &mut [u8], x: usize) {
    if layout.format.encoding == Encoding::Bitmap {
        for (offset, &index) in indices.iter().enumerate() {
            let (byte, mask) = bit(layout, x + offset);
            row[byte] = row[byte] & !mask | if index_bits(index) & 1 == 1 { mask } else { 0 };
        }
        return;
    }
    write_span(layout, row, x, indices.len(), |bytes| {
        vectorized(
            #[inline(always)]
            || match layout.format.encoding {
                Encoding::U8 => store(indices, bytes, |i| [index_bits(i) as u8]),
                Encoding::I8 => store(indices, bytes, |i| [index_bits(i) as u8 & 0x7F]),
                Encoding::U16 => store(indices, bytes, |i| (index_bits(i) as u16).to_ne_bytes()),
                Encoding::I16 => store(indices, bytes, |i| (index_bits(i) as u16 & 0x7FFF).to_ne_bytes()),
                Encoding::U32 => store(indices, bytes, |i| index_bits(i).to_ne_bytes()),
                Encoding::I32 => store(indices, bytes, |i| (index_bits(i) & 0x7FFF_FFFF).to_ne_bytes()),
                Encoding::F16 => store(indices, bytes, |i| f16::from_f64_const(i).to_ne_bytes()),
                Encoding::Depth24Stencil8 => {
                    update_words(indices, bytes, |old, i| old & !0xFF | index_bits(i) & 0xFF)
                }
                Encoding::Depth32Stencil8 => {
                    store_word(indices, bytes, 1, |i| (index_bits(i) & 0xFF).to_ne_bytes())
                }
                Encoding::StoredIndex => {
                    store(indices, bytes, |i| ((index_bits(i) & 0xFF) << 16).to_ne_bytes())
                }
                _ => store(indices, bytes, |i| (i as f32).to_ne_bytes()),
            },
        )
    });
}

pub(crate) fn decode_depths(layout: &Layout, row: &[u8], x: usize, depths: &mut [f64]) {
    let unit = |value: u32, max: u32| f64::from(value) / f64::from(max);
    read_span(layout, row, x, depths.len(), |bytes| {
        vectorized(
            #[inline(always)]
            || match layout.format.encoding {
                Encoding::U8 => load(bytes, depths, |[byte]| unit(byte.into(), 0xFF)),
                Encoding::I8 => load(bytes, depths, |e| from_signed(i8::from_ne_bytes(e).into(), 0x7F)),
                Encoding::U16 => load(bytes, depths, |e| unit(u16::from_ne_bytes(e).into(), 0xFFFF)),
                Encoding::I16 => load(bytes, depths, |e| from_signed(i16::from_ne_bytes(e).into(), 0x7FFF)),
                Encoding::U32 => load(bytes, depths, |e| unit(u32::from_ne_bytes(e), u32::MAX)),
                Encoding::I32 => load(bytes, depths, |e| from_signed(i32::from_ne_bytes(e), i32::MAX)),
                Encoding::F16 => load(bytes, depths, |e| f16::from_ne_bytes(e).to_f64_const()),
                Encoding::Depth24Stencil8 => {
                    load(bytes, depths, |e| unit(u32::from_ne_bytes(e) >> 8, DEPTH_MAX))
                }
                Encoding::Depth32Stencil8 => {
                    load(bytes, depths, |e| f32::from_ne_bytes(word_of(e, 0)).into())
                }
                Encoding::StoredDepth => load(bytes, depths, |e| unit(u32::from_ne_bytes(e), DEPTH_MAX)),
                _ => load(bytes, depths, |e| f32::from_ne_bytes(e).into()),
            },
        );
    });
}

/// Clamps each depth to [0, 1].
pub(crate) fn encode_depths(layout: &Layout, depths: &[f64], row: &mut [u8], x: usize) {
    let unit = |depth: f64| if depth > 0.0 { depth.min(1.0) } else { 0.0 };
    write_span(layout, row, x, depths.len(), |bytes| {
        vectorized(
            #[inline(always)]
            || match layout.format.encoding {
                Encoding::U8 => store(depths, bytes, |d| [quantize_wide(d, 0xFF) as u8]),
                Encoding::I8 => store(depths, bytes, |d| [quantize_wide(d, 0x7F) as u8]),
                Encoding::U16 => store(depths, bytes, |d| (quantize_wide(d, 0xFFFF) as u16).to_ne_bytes()),
                Encoding::I16 => store(depths, bytes, |d| (quantize_wide(d, 0x7FFF) as i16).to_ne_bytes()),
                Encoding::U32 => store(depths, bytes, |d| quantize_wide(d, u32::MAX).to_ne_bytes()),
                Encoding::I32 => store(depths, bytes, |d| quantize_wide(d, 0x7FFF_FFFF).to_ne_bytes()),
                Encoding::F16 => store(depths, bytes, |d| f16::from_f64_const(unit(d)).to_ne_bytes()),
                Encoding::Depth24Stencil8 => {
                    update_words(depths, bytes, |old, d| quantize_wide(d, DEPTH_MAX) << 8 | old & 0xFF)
                }
                Encoding::Depth32Stencil8 => store_word(depths, bytes, 0, |d| (unit(d) as f32).to_ne_bytes()),
                Encoding::StoredDepth => store(depths, bytes, |d| quantize_wide(d, DEPTH_MAX).to_ne_bytes()),
                _ => store(depths, bytes, |d| (unit(d) as f32).to_ne_bytes()),
            },
        );
    });
}
