//! Every instruction set decodes as other decoders do, and encodes to blocks that decode to about the same.

use ferrogl_simd::Level;

use super::Compression;
use crate::tests::noise;
use crate::{Conversion, Format, Pixels, Rgba, Serial, convert};

const FORMATS: [Compression; 4] =
    [Compression::Dxt1Rgb, Compression::Dxt1Rgba, Compression::Dxt3, Compression::Dxt5];

fn assert_decodes_like_the_peer(format: Compression, blocks: &[u8], [width, lines]: [usize; 2]) {
    let peer = match format {
        Compression::Dxt3 => bcdec_rs::bc2,
        Compression::Dxt5 => bcdec_rs::bc3,
        _ => bcdec_rs::bc1,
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
        let mut texels = vec![0u32; (lines - 1) * pitch / 4 + width];
        format.decoder(level)(format, blocks, bytemuck::cast_slice_mut(&mut texels), width, pitch);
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
                &noise(width, width.div_ceil(4) as usize * format.block_bytes()),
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

/// Four lines of texels, from a row of whole blocks.
fn decoded(format: Compression, level: Level, blocks: &[u8]) -> Vec<u8> {
    let width = blocks.len() / format.block_bytes() * 4;
    let pitch = width * format.decoded().bytes_per_pixel();
    let mut lines = vec![0; 4 * pitch];
    format.decoder(level)(format, blocks, &mut lines, width, pitch);
    lines
}

#[test]
fn etc2_decodes_like_another_decoder() {
    type Peer = fn(&[u8], usize, usize, &mut [u32]) -> Result<(), &'static str>;
    let peers: [(_, Peer); 3] = [
        (Compression::Etc2Rgb, texture2ddecoder::decode_etc2_rgb),
        (Compression::Etc2Punchthrough, texture2ddecoder::decode_etc2_rgba1),
        (Compression::Etc2Rgba, texture2ddecoder::decode_etc2_rgba8),
    ];
    for (format, peer) in peers {
        let (blocks, mut expected) = (noise(9, 3001 * format.block_bytes()), vec![0; 3001 * 16]);
        peer(&blocks, 3001 * 4, 4, &mut expected).unwrap();
        // The specification makes a hole black.
        let is_hole = |texel: &&mut u32| format == Compression::Etc2Punchthrough && **texel >> 24 == 0;
        expected.iter_mut().filter(is_hole).for_each(|texel| *texel = 0);
        for level in Level::all_testable() {
            assert!(
                decoded(format, level, &blocks) == bytemuck::cast_slice(&expected),
                "{format:?}, {level:?}"
            );
        }
    }
}

#[test]
fn rgtc_follows_the_formulas() {
    for (signed, level) in [false, true]
        .into_iter()
        .flat_map(|it| Level::all_testable().into_iter().map(move |level| (it, level)))
    {
        let number = |byte: u8| if signed { f64::from(byte as i8) } else { f64::from(byte) };
        let blocks = noise(4, 2001 * 8);
        let lines = decoded(Compression::Rgtc1 { signed }, level, &blocks);
        for (column, &block) in blocks.as_chunks::<8>().0.iter().enumerate() {
            let [first, second] = [0, 1].map(|end| number(block[end]).max(-127.0));
            for texel in 0..16 {
                let expected = match (u64::from_le_bytes(block) >> (16 + 3 * texel) & 7) as u8 {
                    0 => first,
                    1 => second,
                    code if number(block[0]) > number(block[1]) => {
                        first + (second - first) * f64::from(code - 1) / 7.0
                    }
                    6 => {
                        if signed {
                            -127.0
                        } else {
                            0.0
                        }
                    }
                    7 => {
                        if signed {
                            127.0
                        } else {
                            255.0
                        }
                    }
                    code => first + (second - first) * f64::from(code - 1) / 5.0,
                };
                assert_eq!(number(lines[texel / 4 * 2001 * 4 + column * 4 + texel % 4]), expected.round());
            }
        }
    }
}

#[test]
fn a_smooth_image_survives_encoding_alike_on_every_instruction_set() {
    use Compression::*;
    const WIDTH: u32 = 150;
    let pairs = [false, true]
        .map(|signed| [Rgtc1 { signed }, Rgtc2 { signed }, EacR11 { signed }, EacRg11 { signed }]);
    let converted = |source: &Pixels, format| {
        let mut pixels = Pixels::new(format, WIDTH, 4, 1).unwrap();
        convert(source.view().crop([0; 3], [WIDTH, 4, 1]), pixels.view_mut(), &Conversion::COPY, &Serial);
        pixels
    };
    for &format in pairs.as_flattened().iter().chain(&[Etc2Rgb, Etc2Punchthrough, Etc2Rgba]) {
        let mut colors = Pixels::new(Format::RgbaF32, WIDTH, 4, 1).unwrap();
        for (x, y) in (0..WIDTH).flat_map(|x| (0..4).map(move |y| (x, y))) {
            let wave = |phase: f32| libm::sinf(x as f32 * 0.03 + y as f32 * 0.02 + phase);
            let alpha = match format {
                Etc2Punchthrough => f32::from((x + y) % 23 != 0),
                Etc2Rgba => wave(4.0),
                _ => 1.0,
            };
            colors.row_mut::<Rgba>(y, 0)[x as usize] = [wave(0.0), wave(2.0), 0.4, alpha];
        }
        let source = converted(&colors, format.decoded());
        let encodings = Level::all_testable().into_iter().map(|level| {
            let mut blocks = vec![0; format.layout([WIDTH, 4, 1]).unwrap().extent()];
            format.encoder(level)(format, [0, 1, 2, 3].map(|y| source.row(y, 0)), &mut blocks);
            blocks
        });
        let encodings: Vec<_> = encodings.collect();
        assert!(encodings.iter().all(|blocks| *blocks == encodings[0]), "{format:?}");
        let mut result = Pixels::new(format.decoded(), WIDTH, 4, 1).unwrap();
        let blocks = crate::View { layout: format.layout([WIDTH, 4, 1]).unwrap(), bytes: &encodings[0] };
        format.decode(blocks, result.view_mut(), &Serial);
        let [given, result] = [source, result].map(|pixels| converted(&pixels, Format::RgbaF32));
        // A block's texels span up to 0.15. ETC2 gives each half one hue, and the others have eight levels.
        let tolerance = if format.decoded() == Format::Bgra8 { 0.08 } else { 0.025 };
        for (given, result) in
            (0..4).flat_map(|y| given.row::<Rgba>(y, 0).iter().zip(result.row::<Rgba>(y, 0)))
        {
            let expected = if format == Etc2Punchthrough && given[3] == 0.0 { [0.0; 4] } else { *given };
            assert!(
                (0..4).all(|i| (expected[i] - result[i]).abs() <= tolerance),
                "{format:?}: {result:?} for {given:?}"
            );
        }
    }
}
