//! Where the lanes of a block, and the samples of a pixel, lie.

use ferrogl_image::SAMPLES;
use ferrogl_simd::{F32, I16, I32, Isa, LANES, Lanes};

/// A rotated grid, in subpixels from the pixel's centre.
pub const SAMPLE_OFFSETS: [[i32; 2]; SAMPLES] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];

const fn coordinates(shift: usize) -> [Lanes<i32>; 16] {
    let mut table = [Lanes([0; LANES]); 16];
    let mut index = 0;
    while index < 16 * LANES {
        table[index / LANES].0[index % LANES] = (index / LANES * 4 + ((index % LANES) >> shift) % 4) as i32;
        index += 1;
    }
    table
}

static COLUMNS: [Lanes<i32>; 16] = coordinates(0);
static ROWS: [Lanes<i32>; 16] = coordinates(2);

static CENTRES: [[Lanes<f32>; 16]; 2] = {
    let (mut table, mut index) = ([[Lanes([0.0; LANES]); 16]; 2], 0);
    while index < 16 * LANES {
        table[0][index / LANES].0[index % LANES] = COLUMNS[index / LANES].0[index % LANES] as f32;
        table[1][index / LANES].0[index % LANES] = ROWS[index / LANES].0[index % LANES] as f32;
        index += 1;
    }
    table
};

/// For each block, its first row over its first column.
static CORNERS: [i32; 256] = {
    let (mut table, mut at) = ([0; 256], 0);
    while at < 256 {
        table[at] = (at as i32 >> 4) << 18 | (at as i32 & 15) << 2;
        at += 1;
    }
    table
};

/// The rows of a block's pixels in the tile, over their columns.
#[inline(always)]
pub fn pixel_pairs<S: Isa>(at: u8) -> I16<S> {
    ((I32::iota() & 12) << 14 | (I32::iota() & 3) | CORNERS[usize::from(at)]).as_i16()
}

/// The columns of a block's pixels in the tile.
#[inline(always)]
pub fn pixel_x<S: Isa>(at: u8) -> I32<S> {
    I32::load(&COLUMNS[usize::from(at & 15)])
}

/// The rows of a block's pixels in the tile.
#[inline(always)]
pub fn pixel_y<S: Isa>(at: u8) -> I32<S> {
    I32::load(&ROWS[usize::from(at >> 4)])
}

/// A block's pixels in the tile, with their centres at whole numbers.
#[inline(always)]
pub fn pixel_centres<S: Isa>(at: u8) -> [F32<S>; 2] {
    [F32::load(&CENTRES[0][usize::from(at & 15)]), F32::load(&CENTRES[1][usize::from(at >> 4)])]
}
