//! Fetching the primitives that come next while a tile works on these.
//!
//! Another thread made them, or this one long ago. Each sixteen would wait for memory four times in a row: for their
//! entries, their records, their positions and their varyings.

use ferrogl_ir::Stage;
use ferrogl_simd::{LANES, prefetch, prefetch_whole, unrolled};

use super::visits::Visit;
use crate::geometry::{Batch, Command, Kind};

/// Primitives that lie closer together in their batch than this share cache lines.
const LEAST_SPREAD: usize = 8;
const MOST_ROWS: usize = 8;
/// Neighbours with no more rows of varyings take so few lines that looking for them costs more than it saves.
const FEW_ROWS: usize = 2;

/// Up to sixteen entries of a batch.
type Set<'a> = Option<(&'a Batch, &'a [u32])>;

pub struct Ahead<'a> {
    visits: &'a [Visit<'a>],
    /// Of the visit before those.
    rest: Set<'a>,
    /// Those whose entries have been asked for.
    listed: Set<'a>,
    /// Those whose records have, with the command of the first.
    recorded: Option<(&'a Batch, &'a [u32], &'a Command)>,
}

impl<'a> Ahead<'a> {
    #[inline(always)]
    pub fn new(visits: &'a [Visit<'a>]) -> Self {
        let mut ahead = Self { visits, rest: None, listed: None, recorded: None };
        (0..3).for_each(|_| ahead.step());
        ahead
    }

    /// Takes each of three sets one step further.
    #[inline(always)]
    pub fn step(&mut self) {
        if let Some((batch, entries, command)) = self.recorded.take() {
            vertices(batch, command, entries);
        }
        if let Some((batch, entries)) = self.listed {
            each_apart(entries, |entry| prefetch(&batch.scene.primitives, entry));
            let command = batch.scene.command_of(entries[0]);
            batch.resources.prefetch_places(command.resources);
            self.recorded = Some((batch, entries, command));
        }
        self.listed = self.next_set();
        if let Some((_, entries)) = self.listed {
            unrolled!(2, |end| prefetch(entries, end * (LANES - 1)));
        }
    }

    #[inline(always)]
    fn next_set(&mut self) -> Set<'a> {
        if self.rest.is_none_or(|(_, entries)| entries.is_empty()) {
            let visit = self.visits.split_off_first()?;
            let commands = &visit.batch.scene.commands;
            (0..commands.len().min(48)).step_by(2).for_each(|index| prefetch(commands, index));
            self.visits.first().inspect(|next| prefetch_whole(&next.batch.scene));
            self.rest = Some((visit.batch, visit.entries()));
        }
        let (batch, entries) = self.rest.as_mut()?;
        Some((*batch, entries.split_off(..entries.len().min(LANES)).filter(|set| !set.is_empty())?))
    }
}

#[inline(always)]
fn are_scattered(entries: &[u32]) -> bool {
    (entries[entries.len() - 1] - entries[0]) as usize > LEAST_SPREAD * entries.len()
}

/// Visits enough of the entries to meet the cache lines of all.
#[inline(always)]
fn each_apart(entries: &[u32], mut visit: impl FnMut(usize)) {
    let step = if are_scattered(entries) { 1 } else { 4 };
    let mut index = 0;
    while let Some(&entry) = entries.get(index) {
        visit(entry as usize);
        index += step;
    }
}

#[inline(always)]
fn vertices(batch: &Batch, command: &Command, entries: &[u32]) {
    if matches!(command.kind, Kind::Clear(_)) {
        return;
    }
    let (scene, pipeline) = (&batch.scene, &batch.pipelines[command.pipeline as usize]);
    let (rows, mut groups) = (pipeline.layout.rows, [usize::MAX; 3]);
    if pipeline.fragment.program.is_some() {
        prefetch(batch.resources.uniforms(command.resources, Stage::Fragment as usize).words, 0);
    }
    prefetch_whole(batch.resources.samplers(command.resources));
    if command.kind == Kind::Bitmaps {
        entries
            .iter()
            .for_each(|&entry| prefetch(&scene.masks, scene.primitives[entry as usize][3] as usize));
    }
    if rows <= FEW_ROWS && !are_scattered(entries) {
        return;
    }
    let (primitives, positions, varyings) =
        (&*scene.primitives, scene.positions.as_flattened(), &*scene.varyings);
    let (corners, origin) = (command.kind.corners(), command.origin as isize);
    let first_row = |group: usize| group.wrapping_mul(rows).wrapping_add_signed(origin);
    if rows <= FEW_ROWS {
        // Asking twice for a line costs less than a wrong guess at whether it has been asked for.
        for &entry in entries {
            for &vertex in primitives[entry as usize].iter().take(corners) {
                prefetch(positions, vertex as usize);
                unrolled!(2, |row| prefetch(varyings, first_row(vertex as usize / LANES).wrapping_add(row)));
            }
        }
        return;
    }
    each_apart(
        entries,
        #[inline(always)]
        |entry| {
            for (&vertex, group) in primitives[entry].iter().zip(&mut groups).take(corners) {
                prefetch(positions, vertex as usize);
                if std::mem::replace(group, vertex as usize / LANES) != *group {
                    (0..rows.min(MOST_ROWS))
                        .for_each(|row| prefetch(varyings, first_row(*group).wrapping_add(row)));
                }
            }
        },
    );
}
