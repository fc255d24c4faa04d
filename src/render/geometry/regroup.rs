//! Sorting a scene of scattered points by tile.
//!
//! As they come, each point that a tile takes lies in cache lines of its own, four of them or more.

use std::sync::Arc;

use ferrogl_simd::{I32, Isa, LANES, kernel};

use super::scene::{Command, Kind, Scene, record};
use crate::pipeline::Pipeline;

/// Fewer points stay in the cache.
const LEAST_POINTS: usize = 512;

/// Leaves any other scene as it is. `spare` lends its memory.
#[inline(always)]
pub fn scattered_points<S: Isa>(
    scene: &mut Scene,
    pipelines: &[Arc<Pipeline>],
    spare: &mut Option<Box<Scene>>,
) {
    if let [pipeline] = pipelines
        && is_scattered(scene, pipeline)
    {
        by_tile::<S>(scene, pipeline.layout.rows, spare.get_or_insert_default());
    }
}

/// Whether the scene is one command of points whose neighbours mostly lie in other tiles.
fn is_scattered(scene: &Scene, pipeline: &Pipeline) -> bool {
    let entries = &scene.bins.entries;
    let is_plain = matches!(scene.commands[..], [Command { kind: Kind::Points, origin: 0, .. }])
        && !pipeline.assembly.is_numbered
        // Corners of polygons take their flat values from another.
        && !pipeline.layout.needs.edge_flag
        && pipeline.vertex.geometry.is_none()
        && !scene.bins.has_spilled()
        && (LEAST_POINTS..2 * scene.primitives.len()).contains(&entries.len());
    is_plain
        && entries[..LEAST_POINTS].windows(2).filter(|pair| pair[1].wrapping_sub(pair[0]) > 8).count()
            > LEAST_POINTS / 2
}

/// Gives each entry a point of its own, in the order of the entries.
fn by_tile<S: Isa>(scene: &mut Scene, rows: usize, spare: &mut Scene) {
    kernel!(S, {
        let count = scene.bins.entries.len();
        let first = scene.bins.entries[0];
        scene.bins.entries.spare(LANES).fill(first);
        spare.clear();
        let positions = spare.positions.extend(count.div_ceil(LANES));
        let varyings = spare.varyings.extend(positions.len() * rows);
        let records = spare.primitives.extend(positions.len() * LANES).as_chunks_mut::<LANES>().0;
        let (old_positions, old_varyings) =
            (scene.positions.as_flattened(), bytemuck::cast_slice::<_, u32>(&scene.varyings));
        for (group, entries) in scene.bins.entries.padded_groups_mut().iter_mut().enumerate() {
            for (lane, entry) in entries.iter_mut().enumerate() {
                let ([vertex, size, fade, provoking], own) =
                    (scene.primitives[*entry as usize], (group * LANES + lane) as u32);
                records[group][lane] = [own, size, fade, provoking & !record::VERTEX | own];
                positions[group][lane] = old_positions[vertex as usize];
                *entry = vertex;
            }
            let vertices = I32::<S>::load(entries);
            let first_words = ((vertices >> 4) * rows as i32) << 4 | (vertices & 15);
            for (row, into) in varyings[group * rows..][..rows].iter_mut().enumerate() {
                I32::gather(old_varyings, first_words + (row * LANES) as i32).store(into);
            }
            (I32::<S>::iota() + (group * LANES) as i32).store(entries);
        }
        std::mem::swap(&mut scene.positions, &mut spare.positions);
        std::mem::swap(&mut scene.varyings, &mut spare.varyings);
        std::mem::swap(&mut scene.primitives, &mut spare.primitives);
        scene.commands[0].end = count as u32;
    })
}
