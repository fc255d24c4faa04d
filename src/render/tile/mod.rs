//! Rendering: one thread takes a tile through all its primitives, in order.

mod blocks;
mod buffers;
mod clear;
mod cover;
mod prefetch;
mod setup;
mod shapes;
mod surface;

pub use blocks::{Block, BlockList, pixel_centres, pixel_x, pixel_y};
pub use buffers::{Buffers, Plane};
pub use clear::ClearValues;
pub use cover::{cover, inside_bounds, inside_edges};
use ferrogl_simd::{I32, Isa, Level, Mask, dispatch, kernel};
pub use shapes::Shapes;
use surface::Surfaces;

use crate::arena::first_lanes;
use crate::batch::Batch;
use crate::geometry::{Command, Kind};
use crate::image::tile_counts;
use crate::pipeline::Pipeline;
use crate::pool::Invitation;
use crate::scratch::{self, Zeroed};
use crate::{Rect, SAMPLES, Target, fragment};

/// A rotated grid, in subpixels from the pixel's centre.
pub const SAMPLE_OFFSETS: [[i32; 2]; SAMPLES] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];

#[derive(Default)]
pub struct Scratch {
    buffers: Buffers,
    shapes: Zeroed<Shapes>,
    fragment: fragment::Scratch,
}

/// Primitives of one command in one tile.
pub struct Job<'a> {
    pub target: &'a Target,
    pub batch: &'a Batch,
    pub command: &'a Command,
    pub pipeline: &'a Pipeline,
    /// The tile, in the target.
    pub rect: Rect,
}

pub fn render(level: Level, target: &Target, batches: &[&Batch], invitation: Option<&Invitation>) {
    let [across, up] = tile_counts(target.width, target.height);
    let mut totals = vec![0u32; across * up + 1];
    for batch in batches {
        totals
            .iter_mut()
            .zip(&batch.scene.starts)
            .for_each(|(total, start)| *total = total.wrapping_add(*start));
    }
    let tiles: Vec<usize> = (0..across * up).filter(|&tile| totals[tile] != totals[tile + 1]).collect();
    surface::with_surfaces(target, |surfaces| {
        ferrogl_simd::for_each_index_inviting(tiles.len(), invitation, &|turn| {
            let tile = tiles[turn];
            // SAFETY: each tile is listed once, and each turn is taken once.
            let surfaces = unsafe { surfaces.of_tile(tile % across, tile / across) };
            scratch::with(|scratch| {
                let scratch = &mut **scratch.tile.get_or_insert_default();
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
                    batch.clears[index as usize].apply::<S>(surfaces, &mut scratch.buffers);
                    continue;
                }
                let pipeline = &batch.pipelines[command.pipeline as usize];
                let job = Job { target, batch, command, pipeline, rect: surfaces.rect };
                let entries =
                    Mask::from_bits(live).select(I32::<S>::load(entries), I32::splat(entries[0] as i32));
                let mut shapes = live & setup::run(&job, entries, &mut scratch.shapes);
                if shapes != 0 {
                    scratch.buffers.prepare::<S>(pipeline, surfaces);
                }
                while shapes != 0 {
                    shapes = blocks::find::<S>(&job, &scratch.shapes, shapes, scratch.fragment.blocks());
                    fragment::run::<S>(&job, &scratch.shapes, &mut scratch.buffers, &mut scratch.fragment);
                }
            }
        }
        scratch.buffers.finish::<S>(surfaces);
    })
}
