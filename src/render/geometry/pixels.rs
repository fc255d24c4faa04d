//! Bitmaps and pixel rectangles as primitives.

use std::ops::{Add, BitOr, Sub};

use ferrogl_image::Rect;
use ferrogl_ir::Varying;
use ferrogl_simd::{I32, Isa, LANES, Lanes, kernel, set_bits, unrolled};
use glam::Vec4;

use super::builder::Builder;
use super::scene::Kind;
use crate::pipeline::Position;
use crate::state::{Bitmap, PixelRect, Vertex};
use crate::vertex::{Traits, store_color};

/// The pixels whose centres a zoomed rectangle covers.
fn zoomed_rect(rect: &PixelRect) -> Rect {
    let size = glam::Vec2::new(rect.pixels.width() as f32, rect.pixels.height() as f32);
    let opposite = rect.origin + size * rect.zoom;
    let [low, high] =
        [rect.origin.min(opposite), rect.origin.max(opposite)].map(|corner| (corner - 0.5).ceil().as_ivec2());
    Rect { left: low.x, bottom: low.y, right: high.x, top: high.y }
}

/// How many masks a row of blocks has, for a bitmap from block `first` to block `last`.
#[inline(always)]
pub fn bitmap_stride<T: Sub<Output = T> + BitOr<i32, Output = T> + Add<i32, Output = T>>(
    first: T,
    last: T,
) -> T {
    ((last - first) | 3) + 1
}

impl Builder<'_> {
    /// Adds the raster position's data as a vertex.
    pub fn add_raster_vertex<S: Isa>(&mut self, raster: &Vertex) -> u32 {
        kernel!(S, {
            let (pipeline, layout) = (self.pipeline, &self.pipeline.layout);
            let vertex = self.add_vertex(Position::new(glam::Vec3::new(0.0, 0.0, raster.window.z), 1.0));
            for (varying, color) in
                [(Varying::Color, raster.color), (Varying::SecondaryColor, raster.secondary_color)]
            {
                if layout.has(varying) {
                    let mut rows = [Lanes([0; LANES]); 4];
                    let color = unrolled!(4, |i| I32::<S>::splat(color[i].to_bits() as i32).as_f32());
                    store_color(pipeline, color, &mut rows, 0);
                    for (row, lanes) in
                        rows.iter().enumerate().take(if layout.needs.narrow_colors { 2 } else { 4 })
                    {
                        self.set_varying(vertex, layout.row(varying) + row, lanes[0]);
                    }
                }
            }
            for slot in set_bits(layout.slots & !0b11) {
                let value = match slot.checked_sub(Varying::TexCoord(0).slot()) {
                    Some(unit) => raster.tex_coords.get(unit).copied().unwrap_or(Vec4::W),
                    None => Vec4::new(raster.distance, 0.0, 0.0, 1.0),
                };
                for (row, value) in layout.rows_of(slot).zip(value.to_array()) {
                    self.set_varying(vertex, row, value.to_bits());
                }
            }
            self.traits = Traits { projective: !0, one_color: false };
            vertex
        })
    }

    pub fn add_pixels(&mut self, index: u32, rect: &PixelRect, vertex: u32) {
        self.add_covering(Kind::Pixels(index), zoomed_rect(rect).intersect(self.pipeline.bounds), vertex, 0);
    }

    /// Regroups the bits as the blocks of the target will want them. Three more bytes must follow them.
    pub fn add_bitmap(&mut self, bitmap: &Bitmap, vertex: u32) {
        let rect = Rect::new(bitmap.x, bitmap.y, bitmap.width, bitmap.height).intersect(self.pipeline.bounds);
        if rect.is_empty() {
            return;
        }
        let stride = bitmap_stride(rect.left / 4, (rect.right - 1) / 4) as usize;
        let (start, block_rows) =
            (self.scene.masks.len(), ((rect.top - 1) / 4 - rect.bottom / 4 + 1) as usize);
        let masks = self.scene.masks.extend(stride * block_rows).as_chunks_mut::<4>().0;
        let first_bit = i64::from(rect.left & !3) - i64::from(bitmap.x);
        let row_bytes = (bitmap.width as usize).div_ceil(8);
        let first_row = rect.bottom.abs_diff(bitmap.y) as usize;
        let rows = |bottom: i32| bottom.max(rect.bottom)..(bottom + 4).min(rect.top);
        let row_start = |y: i32| (first_row + (y - rect.bottom) as usize) * bitmap.stride;
        // Of sixteen columns from `left`, those within the rectangle, in each of four rows.
        let columns = |left: i32| {
            let from = |side: i32| 0xFFFF >> (side - left).clamp(0, 16);
            (from(rect.left) & !from(rect.right)) * 0x0001_0001_0001_0001u64
        };
        if row_bytes == 1 && bitmap.stride == 1 && first_bit <= 0 {
            let (bits, inside) = (&bitmap.bits[first_row..], into_blocks(columns(rect.left & !3)));
            let (mut below, mut left, mut next) = (rect.bottom as usize % 4, rect.height() as usize, 0);
            let table = &GLYPH_ROWS[first_bit.unsigned_abs() as usize % 4];
            for four_blocks in masks {
                let count = left.min(4 - below);
                let bytes =
                    u32::from_le_bytes(*bits[next..].first_chunk().expect("a batch pads its bitmaps"));
                let rows = (bytes << (32 - 8 * count) >> (8 * (4 - below - count))).to_le_bytes();
                let [a, b, c, d] = unrolled!(4, |row| table[usize::from(rows[row])] << (4 * row));
                *four_blocks = split((a | b | c | d) & inside);
                (below, left, next) = (0, left - count, next + count);
            }
        } else {
            for (bottom, masks) in (rect.bottom & !3..).step_by(4).zip(masks.chunks_mut(stride / 4)) {
                for (step, four_blocks) in (0..).step_by(16).zip(masks) {
                    let first = first_bit + i64::from(step);
                    let bits = |y: i32| sixteen_bits(&bitmap.bits[row_start(y)..][..row_bytes], first);
                    let rows = rows(bottom).fold(0, |all, y| all | u64::from(bits(y)) << (48 - 16 * (y & 3)));
                    *four_blocks = split(into_blocks(rows & columns((rect.left & !3) + step)));
                }
            }
        }
        self.add_covering(Kind::Bitmaps, rect, vertex, start as u32);
    }

    fn add_covering(&mut self, kind: Kind, rect: Rect, vertex: u32, masks: u32) {
        if !rect.is_empty() {
            let (first, last) = (rect.bottom << 16 | rect.left, (rect.top - 1) << 16 | (rect.right - 1));
            self.add_rect(kind, [vertex, first as u32, last as u32, masks], rect);
        }
    }
}

/// For each column of a block that a glyph may start in, what each byte in the lowest row adds to four blocks.
static GLYPH_ROWS: [[u64; 256]; 4] = {
    let (mut table, mut index) = ([[0; 256]; 4], 0);
    while index < 4 * 256 {
        table[index / 256][index % 256] = into_blocks((index as u64 % 256) << (56 - index / 256));
        index += 1;
    }
    table
};

/// From four rows of sixteen bits, whose first is the highest, to four masks, whose first is the lowest.
#[inline(always)]
const fn into_blocks(rows: u64) -> u64 {
    // A 4x4 matrix of nibbles is transposed by swapping across the diagonals of its quarters, and then its own.
    const fn swap(bits: u64, mask: u64, distance: u32) -> u64 {
        let moved = (bits ^ bits >> distance) & mask;
        bits ^ moved ^ moved << distance
    }
    swap(swap(rows, 0x0000_F0F0_0000_F0F0, 12), 0x0000_0000_FF00_FF00, 24).reverse_bits()
}

#[inline(always)]
fn split(blocks: u64) -> [u16; 4] {
    unrolled!(4, |i| (blocks >> (16 * i)) as u16)
}

/// The bits of a row from `first` on, the leftmost highest. Bits outside the row are zero.
#[inline(always)]
fn sixteen_bits(row: &[u8], first: i64) -> u16 {
    let byte = |offset: i64| u32::from(row.get(((first >> 3) + offset) as usize).copied().unwrap_or(0));
    ((byte(0) << 16 | byte(1) << 8 | byte(2)) >> (8 - (first & 7))) as u16
}
