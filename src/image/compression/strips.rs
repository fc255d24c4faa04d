//! Rows of RGTC, ETC2 and EAC blocks, sixteen at a time. Each half of a block holds a component or the colours.

use ferrogl_simd::{I32, Isa, LANES, kernel, unrolled};

use super::blocks::{Compression, Texels};
use super::{eac, etc, rgtc};
use crate::Size;

/// What eight bytes of a block hold.
#[derive(Clone, Copy)]
enum Part {
    Rgtc { signed: bool },
    Eac(eac::Range),
    Etc { punchthrough: bool },
}

/// Each part of a block, with the place of its bits in a decoded texel.
fn parts(format: Compression) -> impl Iterator<Item = (Part, u32)> + Clone {
    let opaque = Part::Etc { punchthrough: false };
    let both = match format {
        Compression::Rgtc1 { signed } | Compression::Rgtc2 { signed } => {
            [0, 8].map(|at| (Part::Rgtc { signed }, at))
        }
        Compression::EacR11 { signed } | Compression::EacRg11 { signed } => {
            [0, 16].map(|at| (Part::Eac(if signed { eac::Range::Signed } else { eac::Range::Unsigned }), at))
        }
        Compression::Etc2Rgba => [(Part::Eac(eac::Range::Alpha), 24), (opaque, 0)],
        _ => [(Part::Etc { punchthrough: format == Compression::Etc2Punchthrough }, 0); 2],
    };
    both.into_iter().take(format.block_bytes() / 8)
}

/// ETC2 and EAC put the most significant byte first.
#[inline(always)]
fn swapped<S: Isa>(words: [I32<S>; 2]) -> [I32<S>; 2] {
    unrolled!(2, |i| {
        let halves = (words[i].shr_unsigned(8) & 0x00FF_00FF) | (words[i] & 0x00FF_00FF) << 8;
        halves.shr_unsigned(16) | halves << 16
    })
}

/// Decodes a row of blocks into up to four lines of `width` texels, which lie `pitch` bytes apart.
pub fn decode<S: Isa>(format: Compression, blocks: &[u8], lines: &mut [u8], width: usize, pitch: usize) {
    let (size, block_bytes, parts) =
        (format.decoded().bytes_per_pixel(), format.block_bytes(), parts(format));
    kernel!(S, {
        let (mut padded, mut decoded) = ([0; 16 * LANES], [[0u32; 4]; LANES]);
        for (blocks, left) in blocks.chunks(LANES * block_bytes).zip((0..).step_by(4 * LANES)) {
            padded[..blocks.len()].copy_from_slice(blocks);
            let words = if block_bytes == 8 { Size::B8.load::<S>(&padded) } else { Size::B16.load(&padded) };
            let mut texels = [I32::<S>::splat(0); 16];
            for ((part, shift), &words) in parts.clone().zip(words.as_chunks::<2>().0) {
                let values = match part {
                    Part::Rgtc { signed } => rgtc::decode(words, signed),
                    Part::Eac(range) => eac::decode(swapped(words), range),
                    Part::Etc { punchthrough } => etc::decode(swapped(words), punchthrough),
                };
                // Colours come opaque, so an alpha that came before them must take the place of theirs.
                let kept = if format == Compression::Etc2Rgba && shift == 0 { 0xFF_FFFF } else { !0 };
                for (texel, value) in texels.iter_mut().zip(values) {
                    *texel = *texel | (value & kept) << shift;
                }
            }
            for (&four, line) in texels.as_chunks::<4>().0.iter().zip(lines.chunks_mut(pitch)) {
                I32::store_records(four, &mut decoded);
                let line = &mut line[left * size..width.min(left + 4 * LANES) * size];
                match size {
                    1 => narrow::<1>(decoded.as_flattened(), line),
                    2 => narrow::<2>(decoded.as_flattened(), line),
                    _ => narrow::<4>(decoded.as_flattened(), line),
                }
            }
        }
    })
}

#[inline(always)]
fn narrow<const N: usize>(words: &[u32], line: &mut [u8]) {
    for (texel, word) in line.as_chunks_mut::<N>().0.iter_mut().zip(words) {
        texel.copy_from_slice(&word.to_le_bytes()[..N]);
    }
}

/// Past the end of the line, its last texel repeats.
#[inline(always)]
fn widen<const N: usize>(line: &[u8], words: &mut [u32]) {
    let count = words.len().min(line.len() / N);
    for (word, texel) in words.iter_mut().zip(line.as_chunks::<N>().0) {
        let mut bytes = [0; 4];
        bytes[..N].copy_from_slice(texel);
        *word = u32::from_le_bytes(bytes);
    }
    let last = words[count - 1];
    words[count..].fill(last);
}

/// Compresses four lines to a row of blocks.
pub fn encode<S: Isa>(format: Compression, lines: [&[u8]; 4], blocks: &mut [u8]) {
    let (size, block_bytes, parts) =
        (format.decoded().bytes_per_pixel(), format.block_bytes(), parts(format));
    kernel!(S, {
        let (mut padded, mut given) = ([0; 16 * LANES], [[0u32; 4]; LANES]);
        for (blocks, left) in blocks.chunks_mut(LANES * block_bytes).zip((0..).step_by(4 * LANES)) {
            let mut texels = [I32::<S>::splat(0); 16];
            for (four, line) in texels.as_chunks_mut::<4>().0.iter_mut().zip(lines) {
                match size {
                    1 => widen::<1>(&line[left..], given.as_flattened_mut()),
                    2 => widen::<2>(&line[2 * left..], given.as_flattened_mut()),
                    _ => widen::<4>(&line[4 * left..], given.as_flattened_mut()),
                }
                *four = I32::load_records(&given);
            }
            let mut words = [I32::splat(0); 4];
            for ((part, shift), words) in parts.clone().zip(words.as_chunks_mut::<2>().0) {
                let mut values = texels;
                for value in &mut values {
                    *value = value.shr_unsigned(shift);
                }
                *words = encode_part(part, &values);
            }
            if block_bytes == 8 {
                Size::B8.store(words, &mut padded)
            } else {
                Size::B16.store(words, &mut padded)
            }
            blocks.copy_from_slice(&padded[..blocks.len()]);
        }
    })
}

#[inline(always)]
fn encode_part<S: Isa>(part: Part, values: &Texels<S>) -> [I32<S>; 2] {
    match part {
        Part::Rgtc { signed } => rgtc::encode(values, signed),
        Part::Eac(range) => swapped(eac::encode(values, range)),
        Part::Etc { punchthrough } => swapped(etc::encode(values, punchthrough)),
    }
}
