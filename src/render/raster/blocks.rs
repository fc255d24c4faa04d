//! Lists of the 4x4 blocks that shapes may touch.

use ferrogl_image::TILE;
use ferrogl_simd::{I32, Isa, LANES, Mask, first_lanes, kernel, set_bits, unrolled};

use super::job::Job;
use super::lanes::{pixel_x, pixel_y};
use super::shapes::Shapes;
use crate::arena::Arena;
use crate::geometry::Kind;

/// A list is worked off once it is this long, so that it stays in the first-level cache.
const LONG_ENOUGH: usize = 256;
const _: () = assert!(TILE == 64, "a block's place in its tile is one byte");

/// The fragments of one shape in one block.
#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C, align(4))]
pub struct Block {
    /// The block's row in the tile, times sixteen, and its column.
    pub at: u8,
    shape: u8,
    /// A bit for each live fragment. Before `cover`, full if the whole block is known to be inside.
    pub mask: u16,
}

impl Block {
    #[inline(always)]
    pub fn shape(self) -> usize {
        usize::from(self.shape) % LANES
    }

    #[inline(always)]
    pub fn with_mask(self, mask: u16) -> Self {
        Self { mask, ..self }
    }
}

#[derive(Default)]
pub struct BlockList(pub Arena<u32>);

impl BlockList {
    #[inline(always)]
    pub fn blocks(&mut self) -> &mut [Block] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    #[inline(always)]
    pub fn count_with_masks<S: Isa>(&mut self) -> usize {
        let (length, mut count) = (self.0.len(), 0);
        self.0.spare(LANES);
        for start in (0..length).step_by(LANES) {
            let have_masks = I32::<S>::load(self.0.lanes_at(start)).shr_unsigned(16).ne(0).bits();
            count += (have_masks & first_lanes(length - start)).count_ones() as usize;
        }
        count
    }

    /// Leaves room to read the last of them as a whole vector.
    #[inline(always)]
    pub fn replace(&mut self, blocks: &[u32]) {
        self.renew(blocks.len()).copy_from_slice(bytemuck::cast_slice(blocks));
    }

    /// The same, with blocks that hold anything.
    #[inline(always)]
    pub fn renew(&mut self, count: usize) -> &mut [Block] {
        self.0.clear();
        self.0.spare(count + LANES);
        bytemuck::cast_slice_mut(self.0.extend(count))
    }
}

/// Lists blocks for the first of the `live` shapes, and returns those that it did not get to.
pub fn find_blocks<S: Isa>(job: &Job, shapes: &Shapes, live: u16, list: &mut BlockList) -> u16 {
    kernel!(S, {
        list.0.clear();
        let [first, last] = unrolled!(2, |i| (I32::<S>::load(&shapes.bounds[i]) >> 2) & 0xF_000F);
        if ((last - first) & 0xE_000E).ne(0).bits() & live == 0 {
            small(first, last - first, live, list);
            return 0;
        }
        let has_edges = matches!(job.command.kind, Kind::Triangles | Kind::Lines);
        for shape in set_bits(live) {
            match has_edges {
                true => large::<S, true>(shapes, shape % LANES, list),
                false => large::<S, false>(shapes, shape % LANES, list),
            }
            if list.0.len() >= LONG_ENOUGH {
                return live & (0xFFFE << shape);
            }
        }
        0
    })
}

/// Shapes of at most two blocks each way take all of them, with no branch to mispredict.
#[inline(always)]
fn small<S: Isa>(first: I32<S>, extent: I32<S>, live: u16, list: &mut BlockList) {
    let base = ((first | first >> 12) & 0xFF) | I32::iota() << 8;
    let (live, absent) = (Mask::<S>::from_bits(live), I32::splat(-1));
    let (wide, tall) = (live & (extent & 1).ne(0), live & (extent >> 16).ne(0));
    let corners =
        unrolled!(4, |i| [live, wide, tall, wide & tall][i].select(base + [0, 1, 16, 17][i], absent));
    let mut records = [[0u32; 4]; LANES];
    I32::store_records(corners, &mut records);
    for lanes in records.as_flattened().as_chunks().0 {
        let blocks = I32::<S>::load(lanes);
        list.0.push_lanes(blocks, blocks.ge(0).bits());
    }
}

/// Tries the blocks of a shape's bounding box sixteen at a time.
#[inline(always)]
fn large<S: Isa, const EDGES: bool>(shapes: &Shapes, shape: usize, list: &mut BlockList) {
    let [low, high] = unrolled!(2, |i| shapes.bounds[i][shape]);
    let (left, bottom, right, top) = (low & 0xFFFF, low >> 16, high & 0xFFFF, high >> 16);
    let mut window_y = bottom & !3;
    while window_y <= top {
        let (y, mut window_x) = ((pixel_y::<S>(0) << 2) + window_y, left & !3);
        while window_x <= right {
            let x = (pixel_x::<S>(0) << 2) + window_x;
            // All of these are tested by their sign alone.
            let mut touched = (I32::splat(right) - x) | (I32::splat(top) - y);
            let mut inside =
                (x - left) | (y - bottom) | (I32::splat(right - 3) - x) | (I32::splat(top - 3) - y);
            if EDGES {
                for edge in &shapes.edges {
                    let value = x * edge.dx[shape] + y * edge.dy[shape];
                    touched = touched | (value + edge.block_most[shape]);
                    inside = inside | (value + edge.block_least[shape]);
                }
            }
            let blocks = x >> 2 | y << 2 | (shape << 8) as i32 | (!(inside >> 31) & !0xFFFF);
            list.0.push_lanes(blocks, touched.ge(0).bits());
            window_x += 16;
        }
        window_y += 16;
    }
}
