//! A pass over the tiles that batches touch.

use ferrogl_base::pool;
use ferrogl_image::TILE;
use ferrogl_simd::{I32, Isa, Level, Mask, dispatch, first_lanes, for_each_index_inviting, kernel};

use super::visits::{Visit, Visits};
use super::{clear, prefetch};
use crate::arena::Arena;
use crate::fragment;
use crate::geometry::{Batch, Grid, Kind};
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
    spilled: Arena<u32>,
}

pub fn render(level: Level, target: &Target, batches: &[&Batch], invitation: &pool::Invitation) {
    let grid = Grid::of(target);
    let visits = Visits::new(batches, grid);
    if visits.tile_count() == 0 {
        return;
    }
    let render_tile = dispatch!(level, render_tile as fn(usize, &Target, &[Visit], &Surfaces, &mut Scratch));
    with_surfaces(target, |surfaces| {
        for_each_index_inviting(visits.tile_count(), Some(invitation), &|turn| {
            let (tile, visits) = visits.of_turn(turn);
            // SAFETY: the grid is the target's, each turn has another tile, and each turn is taken once.
            let surfaces = unsafe { surfaces.of_tile(grid.place(tile)) };
            SCRATCH.with(|scratch| render_tile(tile, target, visits, &surfaces, scratch));
        });
    });
}

fn render_tile<S: Isa>(
    tile: usize,
    target: &Target,
    visits: &[Visit],
    surfaces: &Surfaces,
    scratch: &mut Scratch,
) {
    kernel!(S, {
        scratch.buffers.begin();
        for (index, Visit { batch, entries }) in visits.iter().enumerate() {
            prefetch::ahead(&visits[index + 1..]);
            let bins = &batch.scene.bins;
            draw::<S>(
                target,
                batch,
                &bins.entries,
                entries.start as usize..entries.end as usize,
                surfaces,
                scratch,
            );
            if bins.has_spilled() {
                let mut spilled = std::mem::take(&mut scratch.spilled);
                bins.find_spilled::<S>(tile, surfaces.rect.left as usize / TILE, &mut spilled);
                draw::<S>(target, batch, &spilled, 0..spilled.len(), surfaces, scratch);
                scratch.spilled = spilled;
            }
        }
        scratch.buffers.finish::<S>(surfaces);
    })
}

/// Draws the batch's primitives that a range of `list` names.
fn draw<S: Isa>(
    target: &Target,
    batch: &Batch,
    list: &Arena<u32>,
    range: std::ops::Range<usize>,
    surfaces: &Surfaces,
    scratch: &mut Scratch,
) {
    kernel!(S, {
        let (mut commands, mut next) = (&batch.scene.commands[..], range.start);
        while next < range.end {
            let entries = list.lanes_at(next);
            commands = &commands[commands.partition_point(|command| command.end <= entries[0])..];
            let command = &commands[0];
            let live = first_lanes(range.end - next) & I32::<S>::load(entries).lt(command.end as i32).bits();
            next += live.count_ones() as usize;
            if let Kind::Clear(index) = command.kind {
                clear::apply::<S>(&batch.clears[index as usize], surfaces, &mut scratch.buffers);
                continue;
            }
            let pipeline = &batch.pipelines[command.pipeline as usize];
            let job = Job { target, batch, command, pipeline, rect: surfaces.rect };
            let entries =
                Mask::from_bits(live).select(I32::<S>::load(entries), I32::splat(entries[0] as i32));
            let mut shapes = live & set_up(&job, entries, &mut scratch.shapes);
            if shapes != 0 {
                scratch.buffers.prepare::<S>(pipeline, surfaces);
            }
            while shapes != 0 {
                shapes = find_blocks::<S>(&job, &scratch.shapes, shapes, scratch.fragment.blocks());
                fragment::run::<S>(&job, &scratch.shapes, &mut scratch.buffers, &mut scratch.fragment);
            }
        }
    })
}
