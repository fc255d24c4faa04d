//! The blocks of EXT_texture_compression_s3tc. They decode sixteen at a time, one to a lane, to the bytes that
//! `bcdec_rs` gives.

use ferrogl_simd::{F32, I32, Isa, LANES, kernel, unrolled};

use super::blocks::Compression;

/// Above the error of the floats, and below the distance between any two exact results.
const MARGIN: f32 = 0.001;

/// Decodes a row of blocks into up to four lines of `width` texels, which lie `pitch` bytes apart.
pub fn decode<S: Isa>(format: Compression, blocks: &[u8], lines: &mut [u8], width: usize, pitch: usize) {
    let (texels, pitch) = (bytemuck::cast_slice_mut::<u8, u32>(lines), pitch / 4);
    kernel!(S, {
        let (mut records, mut decoded) = ([[0; 4]; LANES], [[0; 4]; LANES]);
        for (blocks, left) in blocks.chunks(LANES * format.block_bytes()).zip((0..).step_by(4 * LANES)) {
            read(format, blocks, &mut records);
            let [alpha_low, alpha_high, ends, codes] = I32::<S>::load_records(&records);
            let (colors, alphas) = (palette(format, ends), AlphaRamp::new(alpha_low));
            let alpha_codes = match format {
                Compression::Dxt5 => [alpha_low.shr_unsigned(16) | (alpha_high << 16), alpha_high >> 8],
                _ => [alpha_low, alpha_high],
            };
            for (y, line) in (0..4).zip(texels.chunks_mut(pitch)) {
                let (codes, alpha_codes) = (codes >> (8 * y), alpha_codes[y as usize / 2]);
                let mut four = unrolled!(4, |x| {
                    let [low, high] = unrolled!(2, |bit| (codes & (1 << (2 * x + bit))).eq(0));
                    high.select(low.select(colors[0], colors[1]), low.select(colors[2], colors[3]))
                });
                if format == Compression::Dxt3 {
                    let nibbles = alpha_codes >> (16 * (y % 2));
                    four = unrolled!(4, |x| four[x] | (((nibbles >> (4 * x as u32)) & 15) * 0x1100_0000));
                } else if format == Compression::Dxt5 {
                    let codes = alpha_codes >> (12 * (y % 2));
                    four = unrolled!(4, |x| four[x] | (alphas.at((codes >> (3 * x as u32)) & 7) << 24));
                }
                let line = &mut line[left..width];
                if let Some(all) = line.as_chunks_mut().0.first_chunk_mut() {
                    I32::store_records(four, all);
                } else {
                    I32::store_records(four, &mut decoded);
                    line.copy_from_slice(&decoded.as_flattened()[..line.len()]);
                }
            }
        }
    })
}

/// Compresses four lines to a row of blocks.
pub fn encode(format: Compression, lines: [&[u8]; 4], blocks: &mut [u8]) {
    let kind = match format {
        Compression::Dxt3 => texpresso::Format::Bc2,
        Compression::Dxt5 => texpresso::Format::Bc3,
        _ => texpresso::Format::Bc1,
    };
    // Programs wait for this while they load, and the better fits are many times slower.
    let params = texpresso::Params { algorithm: texpresso::Algorithm::RangeFit, ..Default::default() };
    let lines = lines.map(|line| line.as_chunks().0);
    for (column, block) in blocks.chunks_exact_mut(format.block_bytes()).enumerate() {
        let texels = std::array::from_fn(|index| {
            let [b, g, r, a] = lines[index / 4][(4 * column + index % 4).min(lines[0].len() - 1)];
            [r, g, b, if format == Compression::Dxt1Rgb { 255 } else { a }]
        });
        kind.compress_block_masked(texels, 0xFFFF, params, block);
    }
}

/// Gives each block two words of alpha, if it has any, and then two of colour.
#[inline(always)]
fn read(format: Compression, blocks: &[u8], records: &mut [[u32; 4]; LANES]) {
    if format.block_bytes() == 8 {
        for (record, &block) in records.iter_mut().zip(blocks.as_chunks::<8>().0) {
            [record[2], record[3]] = bytemuck::cast::<_, [u32; 2]>(block).map(u32::from_le);
        }
    } else {
        for (record, &block) in records.iter_mut().zip(blocks.as_chunks::<16>().0) {
            *record = bytemuck::cast::<_, [u32; 4]>(block).map(u32::from_le);
        }
    }
}

/// The colour of each code. Its alpha is zero where the block has alphas of its own.
#[inline(always)]
fn palette<S: Isa>(format: Compression, ends: I32<S>) -> [I32<S>; 4] {
    let (ends, is_dxt1) = ([ends & 0xFFFF, ends.shr_unsigned(16)], format.block_bytes() == 8);
    let has_black = ends[0].le(ends[1]) & is_dxt1;
    let step = has_black.select(F32::splat(1.0 / 2.0), F32::splat(1.0 / 3.0));
    let opaque = I32::splat(if is_dxt1 { 0xFF << 24 } else { 0 });
    let mut colors = [opaque; 4];
    unrolled!(3, |channel| {
        let (shift, most) = [(0, 31), (5, 63), (11, 31)][channel];
        let [first, second] = unrolled!(2, |i| ((ends[i] >> shift) & most).to_f32() * (255.0 / most as f32));
        let stride = (second - first) * step;
        let values = [first, second, first + stride, second - stride];
        colors = unrolled!(4, |code| {
            colors[code] | ((values[code] + (0.5 + MARGIN)).truncate_to_int() << (8 * channel as u32))
        });
    });
    let black = if format == Compression::Dxt1Rgb { opaque } else { I32::splat(0) };
    [colors[0], colors[1], colors[2], has_black.select(black, colors[3])]
}

/// DXT5's alphas: codes 0 and 1 are the ends, and the others step between them.
#[derive(Clone, Copy)]
struct AlphaRamp<S: Isa> {
    start: F32<S>,
    stride: F32<S>,
    /// Seven, or five where the last two codes stand for 0 and 255.
    steps: I32<S>,
}

impl<S: Isa> AlphaRamp<S> {
    #[inline(always)]
    fn new(ends: I32<S>) -> Self {
        let (first, second) = (ends & 255, (ends >> 8) & 255);
        let steps = first.gt(second).select(I32::splat(7), I32::splat(5));
        let step = steps.to_f32().recip();
        Self { start: first.to_f32() + step + MARGIN, stride: (second - first).to_f32() * step, steps }
    }

    /// In the lowest byte.
    #[inline(always)]
    fn at(self, code: I32<S>) -> I32<S> {
        let taken = code.eq(1).select(self.steps, (code - 1).max(I32::splat(0)));
        code.gt(self.steps)
            .select(I32::splat(6) - code, (self.start + self.stride * taken.to_f32()).truncate_to_int())
    }
}
