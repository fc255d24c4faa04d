//! Fetching the next batches' primitives while a tile works on this one's.
//!
//! Scattered primitives leave a few in each of many batches. Each few would wait for memory four times in
//! a row: for their entries, their records, their positions and their varyings.

use ferrogl_simd::{LANES, prefetch};

use super::visits::Visit;
use crate::geometry::{Batch, Kind};

/// Primitives that lie closer together in their batch than this share cache lines.
const LEAST_SPREAD: usize = 8;

/// Takes each of the visits that come next one step further.
#[inline(always)]
pub fn ahead(coming: &[Visit]) {
    if let Some(visit) = coming.get(2) {
        let entries = visit.entries();
        (0..entries.len().min(4 * LANES)).step_by(LANES).for_each(|index| prefetch(entries, index));
        prefetch(&visit.batch.scene.commands, 0);
    }
    if let Some(visit) = coming.get(1) {
        scattered(visit).iter().for_each(|&entry| prefetch(&visit.batch.scene.primitives, entry as usize));
    }
    if let Some(visit) = coming.first() {
        vertices(visit.batch, scattered(visit));
    }
}

#[inline(always)]
fn scattered<'a>(visit: &Visit<'a>) -> &'a [u32] {
    match visit.entries() {
        entries @ [first, .., last] if (last - first) as usize > LEAST_SPREAD * entries.len() => entries,
        _ => &[],
    }
}

/// A primitive's other vertices are mostly its neighbours' first.
#[inline(always)]
fn vertices(batch: &Batch, entries: &[u32]) {
    let (scene, Some(&first)) = (&batch.scene, entries.first()) else { return };
    let command = &scene.commands[scene.commands.partition_point(|command| command.end <= first)];
    if matches!(command.kind, Kind::Clear(_)) {
        return;
    }
    let rows = batch.pipelines[command.pipeline as usize].layout.rows;
    for &entry in entries {
        let vertex = scene.primitives[entry as usize][0] as usize;
        let first_row = (vertex / LANES * rows).wrapping_add_signed(command.origin as isize);
        prefetch(scene.positions.as_flattened(), vertex);
        prefetch(&scene.varyings, first_row);
        prefetch(&scene.varyings, first_row.wrapping_add(1));
    }
}
