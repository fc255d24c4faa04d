//! Copying a finished picture to where a window system shows it.

use ferrogl_base::pool;
use ferrogl_image::{Contents, Image, Rect, SAMPLES, TILE, tile_counts};
use ferrogl_simd::{Isa, Level, dispatch, kernel};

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
        let mut contents = image.lock();
        if image.samples() > 1 {
            contents.snapshot(Rect::EVERYTHING);
        }
        // Rows of tiles are counted from the bottom, where the destination ends.
        let mut rest = to;
        let mut bands = Vec::with_capacity(up);
        for (row, plain) in shown.plain.chunks_mut(across).enumerate() {
            let start = (size[1] as usize).saturating_sub((row + 1) * TILE) * stride;
            let (above, band) = rest.split_at_mut(start.min(rest.len()));
            bands.push((row, band, plain));
            rest = above;
        }
        let contents = &*contents;
        ferrogl_simd::for_each_item(bands, invitation, |(row, band, plain)| {
            dispatch!(level, copy_band as fn(&Contents, usize, &mut [u32], usize, &mut [Option<u32>]))(
                contents, row, band, stride, plain,
            )
        });
    }
}

fn copy_band<S: Isa>(
    contents: &Contents,
    tile_row: usize,
    band: &mut [u32],
    stride: usize,
    plain: &mut [Option<u32>],
) {
    kernel!(S, {
        let pixels = contents.pixels();
        let (width, across) = (pixels.width() as usize, plain.len());
        let rows = (tile_row * TILE) as u32..pixels.height().min(((tile_row + 1) * TILE) as u32);
        let cleared = |column: usize| contents.cleared(tile_row * across + column).map(|[color, ..]| color);
        let mut first = 0;
        while first < across {
            let (color, before) = (cleared(first), plain[first]);
            let alike =
                |&column: &usize| cleared(column) == color && (color.is_none() || plain[column] == before);
            let end = first + (first..across).take_while(alike).count();
            let columns = first * TILE..width.min(end * TILE);
            plain[first..end].fill(color);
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
