//! A pass over the tiles that batches touch.

use std::ops::Range;

use ferrogl_base::pool;
use ferrogl_image::TILE;
use ferrogl_simd::{I32, Isa, Level, Mask, dispatch, first_lanes, for_each_index_inviting, kernel};

use super::clear;
use super::prefetch::Ahead;
use super::visits::{Visit, Visits};
use crate::arena::Arena;
use crate::fragment::{self, Deferred};
use crate::geometry::{Batch, Grid, Kind};
use crate::pipeline::ClearValues;
use crate::raster::{Buffers, Job, Shapes, Surfaces, find_blocks, set_up, with_surfaces};
use crate::scratch::{Zeroed, kept};
use crate::state::Target;

kept!(SCRATCH: Scratch);

pub fn adopt_thread() {
    SCRATCH.adopt();
}

#[derive(Default)]
struct Scratch {
    buffers: Buffers,
    shapes: Zeroed<Shapes>,
    fragment: fragment::Scratch,
    deferred: fragment::Store,
    spilled: Arena<u32>,
}

pub fn render(level: Level, target: &Target, batches: &[&Batch], invitation: &pool::Invitation) {
    let grid = Grid::of(target);
    if let [batch] = batches
        && batch.pipelines.is_empty()
        && clear::note_all(&batch.clears, target)
    {
        return;
    }
    let visits = Visits::new(batches, grid);
    if visits.tile_count() == 0 {
        return;
    }
    let render_tile = dispatch!(level, render_tile as fn(usize, &Target, &[Visit], &Surfaces, &mut Scratch));
    with_surfaces(target, visits.rows(grid), |surfaces| {
        let surfaces = &*surfaces;
        for_each_index_inviting(visits.tile_count(), Some(invitation), &|turn| {
            let (tile, visits) = visits.of_turn(turn);
            // SAFETY: the grid is the target's, each turn has another tile, and each turn is taken once.
            let surfaces = unsafe { surfaces.of_tile(grid.place(tile)) };
            SCRATCH.with(|scratch| render_tile(tile, target, visits, &surfaces, scratch));
        });
    });
}

/// A thread's state while it takes one tile through its primitives.
struct Tile<'a> {
    target: &'a Target,
    surfaces: &'a Surfaces<'a>,
    buffers: &'a mut Buffers,
    shapes: &'a mut Shapes,
    fragment: &'a mut fragment::Scratch,
    deferred: Deferred<'a>,
    ahead: Ahead<'a>,
}

fn render_tile<S: Isa>(
    index: usize,
    target: &Target,
    visits: &[Visit],
    surfaces: &Surfaces,
    scratch: &mut Scratch,
) {
    kernel!(S, {
        let Scratch { buffers, shapes, fragment, deferred, spilled } = scratch;
        buffers.begin();
        if let Some(clear) = only_clear(visits) {
            clear::apply::<S>(clear, surfaces, buffers);
            return buffers.finish::<S>(surfaces);
        }
        let mut tile = Tile {
            target,
            surfaces,
            buffers,
            shapes,
            fragment,
            deferred: Deferred::new(deferred),
            ahead: Ahead::new(visits),
        };
        for Visit { batch, entries } in visits {
            let bins = &batch.scene.bins;
            tile.draw::<S>(batch, &bins.entries, entries.start as usize..entries.end as usize);
            if bins.has_spilled() {
                bins.find_spilled::<S>(index, surfaces.rect.left as usize / TILE, spilled);
                tile.draw::<S>(batch, spilled, 0..spilled.len());
            }
        }
        tile.deferred.shade::<S>(tile.buffers, surfaces, tile.fragment);
        tile.buffers.finish::<S>(surfaces);
    })
}

/// That is all that the background has.
#[inline(always)]
fn only_clear<'a>(visits: &[Visit<'a>]) -> Option<&'a ClearValues> {
    let [visit] = visits else { return None };
    let (scene, &[entry]) = (&visit.batch.scene, visit.entries()) else { return None };
    match scene.command_of(entry).kind {
        Kind::Clear(index) if !scene.bins.has_spilled() => Some(&visit.batch.clears[index as usize]),
        _ => None,
    }
}

impl<'a> Tile<'a> {
    /// Draws the batch's primitives that a range of `list` names.
    fn draw<S: Isa>(&mut self, batch: &'a Batch, list: &Arena<u32>, range: Range<usize>) {
        kernel!(S, {
            let Self { target, surfaces, buffers, shapes: own_shapes, fragment, deferred, ahead } = self;
            let (mut commands, mut next) = (&batch.scene.commands[..], range.start);
            while next < range.end {
                ahead.step();
                let entries = list.lanes_at(next);
                commands = &commands[commands.partition_point(|command| command.end <= entries[0])..];
                let command = &commands[0];
                let live =
                    first_lanes(range.end - next) & I32::<S>::load(entries).lt(command.end as i32).bits();
                next += live.count_ones() as usize;
                if let Kind::Clear(index) = command.kind {
                    deferred.shade::<S>(buffers, surfaces, fragment);
                    clear::apply::<S>(&batch.clears[index as usize], surfaces, buffers);
                    continue;
                }
                let pipeline = &batch.pipelines[command.pipeline as usize];
                let job = Job { target, batch, command, pipeline, rect: surfaces.rect };
                let waits = deferred.admits(&job);
                if !waits && pipeline.writes_color {
                    deferred.shade::<S>(buffers, surfaces, fragment);
                }
                let entries =
                    Mask::from_bits(live).select(I32::<S>::load(entries), I32::splat(entries[0] as i32));
                let mut left =
                    live & set_up(&job, entries, if waits { deferred.shapes() } else { own_shapes });
                if left != 0 {
                    buffers.prepare::<S>(pipeline, !waits, surfaces);
                }
                while left != 0 {
                    let shapes = if waits { deferred.shapes() } else { &mut **own_shapes };
                    left = find_blocks::<S>(&job, shapes, left, fragment.blocks());
                    if waits {
                        fragment::test::<S>(&job, shapes, buffers, fragment);
                        deferred.keep::<S>(&job, fragment);
                    } else {
                        fragment::run::<S>(&job, shapes, buffers, fragment);
                    }
                }
                if waits && !deferred.add(job) {
                    deferred.shade::<S>(buffers, surfaces, fragment);
                }
            }
        })
    }
}
