//! For each tile of a pass, the batches that have something in it.

use std::ops::Range;

use ferrogl_base::or_unwind;
use ferrogl_image::{Rect, TILE, zeroed_vec};

use crate::geometry::{Batch, Bin, Grid};

#[derive(Clone)]
pub struct Visit<'a> {
    pub batch: &'a Batch,
    pub entries: Range<u32>,
}

impl<'a> Visit<'a> {
    #[inline(always)]
    pub fn entries(&self) -> &'a [u32] {
        &self.batch.scene.bins.entries[self.entries.start as usize..self.entries.end as usize]
    }
}

#[derive(Default)]
pub struct Visits<'a> {
    /// Sorted by tile, and then in the order of the batches.
    visits: Vec<Visit<'a>>,
    /// The tiles that have any, and which they have.
    tiles: Vec<(usize, Range<usize>)>,
}

impl<'a> Visits<'a> {
    pub fn new(batches: &[&'a Batch], grid: Grid) -> Self {
        let Some(&batch) = batches.first() else { return Self::default() };
        let mut next: Vec<u32> = or_unwind(zeroed_vec(grid.first_tile_of(grid.layers as u32)));
        batches.iter().flat_map(|batch| &batch.scene.bins.bins).for_each(|bin| next[bin.tile as usize] += 1);
        let (mut tiles, mut total) = (Vec::new(), 0);
        for (tile, next) in next.iter_mut().enumerate().filter(|(_, count)| **count != 0) {
            let start = total;
            total += std::mem::replace(next, start as u32) as usize;
            tiles.push((tile, start..total));
        }
        let mut visits = Vec::new();
        or_unwind(visits.try_reserve_exact(total));
        visits.resize(total, Visit { batch, entries: 0..0 });
        for &batch in batches {
            for Bin { tile, entries } in &batch.scene.bins.bins {
                visits[next[*tile as usize] as usize] = Visit { batch, entries: entries.clone() };
                next[*tile as usize] += 1;
            }
        }
        Self { visits, tiles }
    }

    pub fn tile_count(&self) -> usize {
        self.tiles.len()
    }

    /// Has the rows of every tile.
    pub fn rows(&self, grid: Grid) -> Rect {
        let rows = || self.tiles.iter().map(|(tile, _)| (tile / grid.across % grid.up * TILE) as i32);
        let ends = rows().next().zip(rows().next_back()).filter(|_| grid.layers == 1);
        ends.map_or(Rect::EVERYTHING, |(bottom, last)| Rect {
            bottom,
            top: last + TILE as i32,
            ..Rect::EVERYTHING
        })
    }

    /// No two turns have the same tile.
    pub fn of_turn(&self, turn: usize) -> (usize, &[Visit<'a>]) {
        let (tile, range) = self.tiles[turn].clone();
        (tile, &self.visits[range])
    }
}
