//! Copying a finished picture to where a window system shows it.

use std::ops::Range;

use ferrogl_base::pool;
use ferrogl_image::{Image, Pixels, SAMPLES, TILE, tile_counts};
use ferrogl_simd::{Isa, Level, dispatch, kernel};

/// The rows that a thread takes at a time, which lie in one row of tiles.
const BAND: usize = 16;

/// What `present` last wrote to one destination. Start afresh if anything else writes there.
#[derive(Default)]
pub struct Shown {
    size: [u32; 2],
    /// For each tile, the colour that it is filled with.
    plain: Vec<Option<u32>>,
}

/// A `Bgra8` image that no pass is drawing into.
pub struct Picture<'a> {
    pub(crate) level: Level,
    pub(crate) image: &'a Image,
    pub(crate) invitation: Option<&'a pool::Invitation>,
}

impl Picture<'_> {
    /// Copies it, top row first and with its samples averaged, to rows `stride` pixels apart.
    pub fn copy_to(self, to: &mut [u32], stride: usize, shown: &mut Shown) {
        let Self { level, image, invitation } = self;
        let size = [image.width(), image.height()];
        let [across, up] = tile_counts(size[0], size[1]);
        if across * up == 0 || stride < size[0] as usize {
            return;
        }
        if shown.size != size {
            *shown = Shown { size, plain: vec![None; across * up] };
        }
        let contents = &*image.lock();
        // A tile's samples are cleared together.
        let plain: Vec<_> =
            (0..across * up).map(|tile| contents.cleared(tile).map(|[color, ..]| color)).collect();
        // Rows are counted from the bottom, where the destination ends.
        let (mut rest, mut bands) = (to, Vec::new());
        for bottom in (0..size[1]).step_by(BAND) {
            let (rows, first) = (bottom..size[1].min(bottom + BAND as u32), bottom as usize / TILE * across);
            let (above, band) = rest.split_at_mut(((size[1] - rows.end) as usize * stride).min(rest.len()));
            let colors = [&plain, &shown.plain].map(|colors| &colors[first..first + across]);
            if colors[0] != colors[1] || colors[0].contains(&None) {
                bands.push((rows, band, colors));
            }
            rest = above;
        }
        let copy_band =
            dispatch!(level, copy_band as fn(&Pixels, Range<u32>, &mut [u32], usize, [&[Option<u32>]; 2]));
        let pixels = contents.pixels();
        ferrogl_simd::for_each_item(bands, invitation, |(rows, band, colors)| {
            copy_band(pixels, rows, band, stride, colors)
        });
        shown.plain = plain;
    }
}

/// Takes the colours of the band's plain tiles, and of those that the destination has.
fn copy_band<S: Isa>(
    pixels: &Pixels,
    rows: Range<u32>,
    band: &mut [u32],
    stride: usize,
    [plain, shown]: [&[Option<u32>]; 2],
) {
    kernel!(S, {
        let (width, across) = (pixels.width() as usize, plain.len());
        let mut first = 0;
        while first < across {
            let (color, before) = (plain[first], shown[first]);
            let alike =
                |&column: &usize| plain[column] == color && (color.is_none() || shown[column] == before);
            let end = first + (first..across).take_while(alike).count();
            let columns = first * TILE..width.min(end * TILE);
            first = end;
            if color.is_some() && color == before {
                continue;
            }
            for (y, line) in rows.clone().rev().zip(band.chunks_mut(stride)) {
                let Some(line) = line.get_mut(columns.clone()) else { continue };
                match color {
                    Some(color) => line.fill(color),
                    None if pixels.layers() == 1 => line.copy_from_slice(&pixels.row(y, 0)[columns.clone()]),
                    None => average(
                        std::array::from_fn(|layer| &pixels.row(y, layer as u32)[columns.clone()]),
                        line,
                    ),
                }
            }
        }
    })
}

#[inline(always)]
fn average([a, b, c, d]: [&[u32]; SAMPLES], to: &mut [u32]) {
    const BYTES: u32 = 0x00FF_00FF;
    for ((((to, a), b), c), d) in to.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        let mean = |shift: u32| {
            let sum =
                (a >> shift & BYTES) + (b >> shift & BYTES) + (c >> shift & BYTES) + (d >> shift & BYTES);
            (sum + 0x0002_0002) >> 2 & BYTES
        };
        *to = mean(8) << 8 | mean(0);
    }
}
