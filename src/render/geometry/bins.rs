//! Which primitives each tile has. Only the tiles that have any are kept.

use std::ops::Range;

use ferrogl_base::or_unwind;
use ferrogl_image::{Rect, TILE, tile_counts};
use ferrogl_simd::{I32, Isa, LANES, Lanes, first_lanes, unrolled};

use crate::arena::Arena;
use crate::state::Target;

/// Once this many entries have come from primitives that span tiles, the rest of a scene's primitives are spilled.
const MOST_SPREAD_ENTRIES: usize = 1 << 16;

/// How a target is cut into tiles. They are numbered row by row, and layer by layer.
#[derive(Clone, Copy, Default)]
pub struct Grid {
    pub across: usize,
    pub up: usize,
    pub layers: usize,
}

impl Grid {
    /// For primitives that are wanted for themselves.
    pub const ONE_TILE: Self = Self { across: 1, up: 1, layers: 1 };

    pub fn of(target: &Target) -> Self {
        let [across, up] = tile_counts(target.width, target.height);
        Self { across, up, layers: target.layers as usize }
    }

    #[inline(always)]
    pub fn first_tile_of(self, layer: u32) -> usize {
        layer as usize * self.across * self.up
    }

    /// A tile's column, row and layer.
    pub fn place(self, tile: usize) -> [usize; 3] {
        [tile % self.across, tile / self.across % self.up, tile / self.across / self.up]
    }
}

pub struct Bin {
    pub tile: u32,
    pub entries: Range<u32>,
}

#[derive(Default)]
pub struct Bins {
    /// Lists of primitives, one tile's after another's, and padded to be read by lanes.
    pub entries: Arena<u32>,
    pub bins: Vec<Bin>,
    /// Primitives that come after all those in `entries`. Each is listed once and found by every tile for itself,
    /// so that large ones take no more memory than small: its number, its first and last tile, and their columns.
    spilled: [Arena<u32>; 5],
}

impl Bins {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.bins.clear();
        self.spilled.iter_mut().for_each(Arena::clear);
    }

    pub fn bytes(&self) -> usize {
        // A pass lists each bin once more.
        size_of_val(&*self.entries) + 3 * size_of_val(&*self.bins) + 5 * size_of_val(&*self.spilled[0])
    }

    #[inline(always)]
    pub fn has_spilled(&self) -> bool {
        !self.spilled[0].is_empty()
    }

    /// Lists the spilled primitives that may touch a tile, padded to be read by lanes.
    #[inline(always)]
    pub fn find_spilled<S: Isa>(&self, tile: usize, column: usize, into: &mut Arena<u32>) {
        let (count, tile, column) = (self.spilled[0].len(), tile as i32, column as i32);
        into.clear();
        for start in (0..count).step_by(LANES) {
            let [primitive, first, last, left, right] = &self.spilled;
            let [first, last, left, right] =
                unrolled!(4, |i| I32::<S>::load([first, last, left, right][i].lanes_at(start)));
            let inside = first.le(tile) & last.ge(tile) & left.le(column) & right.ge(column);
            into.push_lanes(
                I32::<S>::load(primitive.lanes_at(start)),
                inside.bits() & first_lanes(count - start),
            );
        }
        into.spare(LANES);
    }
}

/// A thread's lists while it fills them.
#[derive(Default)]
pub struct Binner {
    grid: Grid,
    pub lists: Vec<Arena<u32>>,
    /// Only the lists from the first of these tiles to the last may have entries.
    touched: Option<[usize; 2]>,
    spread_entries: usize,
    /// In selection, the least and the greatest depth that each lane has met.
    pub depths: [Lanes<f32>; 2],
    spilled: [Arena<u32>; 5],
}

impl Binner {
    /// Must be followed by `seal`, unless nothing is added.
    pub fn begin(&mut self, grid: Grid) {
        let missing = grid.first_tile_of(grid.layers as u32).saturating_sub(self.lists.len());
        or_unwind(self.lists.try_reserve(missing));
        self.lists.extend(std::iter::repeat_with(Arena::default).take(missing));
        (self.grid, self.spread_entries) = (grid, 0);
    }

    #[inline(always)]
    pub fn grid(&self) -> Grid {
        self.grid
    }

    #[inline(always)]
    pub fn depth_range(&self) -> [f32; 2] {
        let [mut near, mut far] = [self.depths[0].0, self.depths[1].0];
        for half in [8, 4, 2, 1] {
            for lane in 0..half {
                near[lane] = if near[lane + half] < near[lane] { near[lane + half] } else { near[lane] };
                far[lane] = if far[lane + half] > far[lane] { far[lane + half] } else { far[lane] };
            }
        }
        [near[0], far[0]]
    }

    /// Whether only `add_rect` may be used from here on.
    #[inline(always)]
    pub fn spills(&self) -> bool {
        self.spread_entries >= MOST_SPREAD_ENTRIES
    }

    /// Call this before adding to the lists from `first` to `last`.
    #[inline(always)]
    pub fn touch(&mut self, first: usize, last: usize) {
        let [low, high] = self.touched.unwrap_or([first, last]);
        self.touched = Some([low.min(first), high.max(last)]);
    }

    /// Adds a primitive to the tiles that `rect` touches, which must be within the target and not empty.
    #[inline(always)]
    pub fn add_rect(&mut self, rect: Rect, layer: u32, primitive: u32) {
        let [left, bottom, right, top] =
            [rect.left, rect.bottom, rect.right - 1, rect.top - 1].map(|side| side as usize / TILE);
        let tile =
            |column: usize, row: usize| self.grid.first_tile_of(layer) + row * self.grid.across + column;
        let (first, last, across) = (tile(left, bottom), tile(right, top), self.grid.across);
        if self.spills() {
            let values = [primitive as usize, first, last, left, right];
            return self.spilled.iter_mut().zip(values).for_each(|(list, value)| list.push(value as u32));
        }
        self.spread_entries += (right + 1 - left) * (top + 1 - bottom) - 1;
        self.touch(first, last);
        for row in self.lists[first..last + 1].chunks_mut(across) {
            row[..right + 1 - left].iter_mut().for_each(|list| list.push(primitive));
        }
    }

    /// Moves the lists into `bins`, and leaves them empty.
    pub fn seal(&mut self, bins: &mut Bins) {
        let [_, firsts, lasts, ..] = &self.spilled;
        let reach =
            firsts.iter().min().zip(lasts.iter().max()).map_or(0..0, |(&first, &last)| first..last + 1);
        if !reach.is_empty() {
            self.touch(reach.start as usize, reach.end as usize - 1);
        }
        let touched = self.touched.take().map_or(0..0, |[first, last]| first as u32..last as u32 + 1);
        for tile in touched {
            let (list, start) = (&mut self.lists[tile as usize], bins.entries.len() as u32);
            if !list.is_empty() || reach.contains(&tile) {
                bins.entries.extend(list.len()).copy_from_slice(list);
                or_unwind(bins.bins.try_reserve(1));
                bins.bins.push(Bin { tile, entries: start..bins.entries.len() as u32 });
                list.clear();
            }
        }

        bins.entries.spare(LANES);
        if !reach.is_empty() {
            std::mem::swap(&mut bins.spilled, &mut self.spilled);
            bins.spilled.iter_mut().for_each(|list| _ = list.spare(LANES));
        }
    }
}
