//! A pass over the tiles that batches touch.

use ferrogl_base::pool;
use ferrogl_image::tile_counts;
use ferrogl_simd::{I32, Isa, Level, Mask, dispatch, first_lanes, for_each_index_inviting, kernel};

use super::{clear, prefetch};
use crate::fragment;
use crate::geometry::{Batch, Kind};
use crate::raster::{Buffers, Job, Shapes, Surfaces, find_blocks, set_up, with_surfaces};
use crate::scratch::{Kept, Zeroed, adopt_kept, with_kept};
use crate::state::Target;

thread_local!(static SCRATCH: Kept<Scratch> = const { Kept::new(None) });

pub fn adopt_thread() {
    adopt_kept(&SCRATCH);
}

#[derive(Default)]
struct Scratch {
    buffers: Buffers,
    shapes: Zeroed<Shapes>,
    fragment: fragment::Scratch,
}

pub fn render(level: Level, target: &Target, batches: &[&Batch], invitation: Option<&pool::Invitation>) {
    let [across, up] = tile_counts(target.width, target.height);
    let mut totals = vec![0u32; across * up + 1];
    for batch in batches {
        totals
            .iter_mut()
            .zip(&batch.scene.starts)
            .for_each(|(total, start)| *total = total.wrapping_add(*start));
    }
    let tiles: Vec<usize> = (0..across * up).filter(|&tile| totals[tile] != totals[tile + 1]).collect();
    with_surfaces(target, |surfaces| {
        for_each_index_inviting(tiles.len(), invitation, &|turn| {
            let tile = tiles[turn];
            // SAFETY: each tile is listed once, and each turn is taken once.
            let surfaces = unsafe { surfaces.of_tile(tile % across, tile / across) };
            with_kept(&SCRATCH, |scratch| {
                dispatch!(level, render_tile as fn(usize, &Target, &[&Batch], &Surfaces, &mut Scratch))(
                    tile, target, batches, &surfaces, scratch,
                );
            });
        });
    });
}

fn render_tile<S: Isa>(
    tile: usize,
    target: &Target,
    batches: &[&Batch],
    surfaces: &Surfaces,
    scratch: &mut Scratch,
) {
    kernel!(S, {
        scratch.buffers.begin();
        let mut later = batches.iter().copied().filter(|batch| !batch.scene.entries_in(tile).is_empty());
        let mut coming = [(); 4].map(|()| later.next());
        while let [Some(batch), ahead @ ..] = coming {
            prefetch::ahead(ahead, tile);
            coming = [ahead[0], ahead[1], ahead[2], later.next()];
            let scene = &batch.scene;
            let (mut next, end) = (scene.starts[tile] as usize, scene.starts[tile + 1] as usize);
            let mut commands = &scene.commands[..];
            while next < end {
                let entries = scene.entries.lanes_at(next);
                commands = &commands[commands.partition_point(|command| command.end <= entries[0])..];
                let command = &commands[0];
                let live = first_lanes(end - next) & I32::<S>::load(entries).lt(command.end as i32).bits();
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
        }
        scratch.buffers.finish::<S>(surfaces);
    })
}
