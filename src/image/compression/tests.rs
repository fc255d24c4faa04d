//! Every instruction set decodes as `bcdec_rs` does.

use ferrogl_simd::{Level, dispatch};

use super::{Compression, decode};
use crate::tests::noise;

const FORMATS: [Compression; 4] =
    [Compression::Dxt1Rgb, Compression::Dxt1Rgba, Compression::Dxt3, Compression::Dxt5];

fn assert_decodes_like_the_peer(format: Compression, blocks: &[u8], [width, lines]: [usize; 2]) {
    let peer = match format {
        Compression::Dxt1Rgb | Compression::Dxt1Rgba => bcdec_rs::bc1,
        Compression::Dxt3 => bcdec_rs::bc2,
        Compression::Dxt5 => bcdec_rs::bc3,
    };
    let pitch = 4 * width.next_multiple_of(4);
    let mut strip = vec![0; 4 * pitch];
    for (index, block) in blocks.chunks(format.block_bytes()).enumerate() {
        peer(block, &mut strip[16 * index..], pitch);
    }
    let stored = |&[r, g, b, a]: &[u8; 4]| {
        u32::from_le_bytes([b, g, r, if format == Compression::Dxt1Rgb { 255 } else { a }])
    };
    let expected: Vec<u32> = strip.as_chunks().0.iter().map(stored).collect();
    for level in Level::all_testable() {
        let mut texels = vec![0; (lines - 1) * pitch / 4 + width];
        dispatch!(level, decode::strip as fn(Compression, &[u8], &mut [u32], usize, usize))(
            format,
            blocks,
            &mut texels,
            width,
            pitch / 4,
        );
        let wanted = |index: usize| if index % (pitch / 4) < width { expected[index] } else { 0 };
        let wrong = (0..texels.len()).find(|&index| texels[index] != wanted(index));
        assert_eq!(wrong, None, "{format:?}, {level:?}, {width} by {lines}");
    }
}

#[test]
fn random_blocks_of_any_size() {
    for format in FORMATS {
        for width in 1..=140 {
            assert_decodes_like_the_peer(
                format,
                &noise(width, format.row_bytes(width)),
                [width, 4 - width / 4 % 4].map(|side| side as usize),
            );
        }
    }
}

#[test]
fn every_code_between_every_pair_of_ends() {
    // The top bit of red decides which end is greater, so every pair of greens and blues meets both modes.
    let color = |end: u16| (end >> 6 << 15 | (end & 15) << 11 | (end & 63) << 5 | end & 31).to_le_bytes();
    let reds = |end: u16| (end << 11).to_le_bytes();
    for format in FORMATS {
        for ends in [color, reds] {
            let mut blocks = Vec::new();
            for (first, second) in (0..256).flat_map(|first| (0..256).map(move |second| (first, second))) {
                if format.block_bytes() == 16 {
                    blocks.extend([first as u8, second as u8, 0x88, 0xC6, 0xFA, 0x88, 0xC6, 0xFA]);
                }
                blocks.extend([ends(first), ends(second), [0xE4; 2], [0xE4; 2]].as_flattened());
            }
            assert_decodes_like_the_peer(format, &blocks, [4 << 16, 4]);
        }
    }
}
