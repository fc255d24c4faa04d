//! Opaque fragments wait between their tests and their shading, so that those which later ones cover are never shaded.

use std::ops::Range;

use arrayvec::ArrayVec;
use ferrogl_image::SAMPLES;
use ferrogl_simd::{Isa, kernel, set_bits};

use super::scratch::Scratch;
use super::stage;
use crate::raster::{BlockList, Buffers, Job, Shapes, Surfaces};
use crate::scratch::Zeroed;

/// Of sets of shapes, and of their blocks. Together they stay in the second-level cache.
const MOST_SETS: usize = 64;
const MOST_BLOCKS: usize = 8192;

/// A thread's memory for them.
#[derive(Default)]
pub struct Store {
    shapes: Vec<Zeroed<Shapes>>,
    /// One for each sample.
    lists: [BlockList; SAMPLES],
}

/// Those of one tile. They all replace the same buffers.
pub struct Deferred<'a> {
    store: &'a mut Store,
    /// For each of the store's sets of shapes, with its blocks.
    jobs: ArrayVec<(Job<'a>, Range<usize>), MOST_SETS>,
}

impl<'a> Deferred<'a> {
    #[inline(always)]
    pub fn new(store: &'a mut Store) -> Self {
        store.lists.iter_mut().for_each(|list| list.0.clear());
        Self { store, jobs: ArrayVec::new() }
    }

    /// Whether the job's fragments can wait behind those that already do.
    #[inline(always)]
    pub fn admits(&self, job: &Job) -> bool {
        let is_alike = |first: &Job| first.pipeline.written_buffers == job.pipeline.written_buffers;
        job.pipeline.is_opaque
            && !job.has_own_depth()
            && self.jobs.first().map_or(job.pipeline.is_dear(), |first| is_alike(&first.0))
    }

    /// Where the next job's are set up.
    #[inline(always)]
    pub fn shapes(&mut self) -> &mut Shapes {
        if self.store.shapes.len() == self.jobs.len() {
            self.store.shapes.push(Zeroed::default());
        }
        &mut self.store.shapes[self.jobs.len()]
    }

    /// Takes blocks of the next job that have been tested.
    #[inline(always)]
    pub fn keep<S: Isa>(&mut self, job: &Job, scratch: &mut Scratch) {
        scratch.compact::<S>(job);
        for (kept, list) in self.store.lists.iter_mut().zip(scratch.sample_lists(job)) {
            kept.0.extend(list.0.len()).copy_from_slice(&list.0);
        }
    }

    /// Ends the job whose blocks have been kept. Returns whether there is room for another.
    #[inline(always)]
    pub fn add(&mut self, job: Job<'a>) -> bool {
        let blocks = self.jobs.last().map_or(0, |last| last.1.end)..self.store.lists[0].0.len();
        if !blocks.is_empty() {
            self.jobs.push((job, blocks.clone()));
        }
        !self.jobs.is_full() && blocks.end < MOST_BLOCKS
    }

    #[inline(always)]
    pub fn shade<S: Isa>(&mut self, buffers: &mut Buffers, surfaces: &Surfaces, scratch: &mut Scratch) {
        if !self.jobs.is_empty() {
            self.shade_visible::<S>(buffers, surfaces, scratch);
        }
    }

    fn shade_visible<S: Isa>(&mut self, buffers: &mut Buffers, surfaces: &Surfaces, scratch: &mut Scratch) {
        kernel!(S, {
            let Store { shapes, lists } = self.store;
            let covers_tile = match self.jobs[0].0.target.multisampled {
                true => drop_covered(lists),
                false => drop_covered::<1>(lists.first_chunk_mut().expect("there is a sample")),
            };
            for buffer in set_bits(self.jobs[0].0.pipeline.written_buffers) {
                match covers_tile {
                    true => buffers.replace::<S>(buffer, surfaces),
                    false => buffers.load::<S>(buffer, true, surfaces),
                }
            }
            for ((job, blocks), shapes) in self.jobs.iter().zip(shapes) {
                for (list, kept) in scratch.sample_lists(job).iter_mut().zip(&*lists) {
                    list.replace(&kept.0[blocks.clone()]);
                }
                if job.target.multisampled {
                    scratch.pixels.0.clear();
                    scratch.pixels.0.extend(blocks.len()).fill(0);
                }
                stage::shade::<S>(job, shapes, buffers, scratch);
            }
            self.jobs.clear();
            lists.iter_mut().for_each(|list| list.0.clear());
        })
    }
}

/// A pixel goes only if later blocks have all its samples, since those that are left decide where a centroid is.
/// Returns whether they have every sample of the tile.
#[inline(always)]
fn drop_covered<const LISTS: usize>(lists: &mut [BlockList; LISTS]) -> bool {
    let (mut covered, mut lists) = ([[0u16; LISTS]; 256], lists.each_mut().map(BlockList::blocks));
    for index in (0..lists[0].len()).rev() {
        let covered = &mut covered[usize::from(lists[0][index].at)];
        let hidden = covered.iter().fold(!0, |hidden, sample| hidden & sample);
        for (covered, list) in covered.iter_mut().zip(&mut lists) {
            *covered |= list[index].mask;
            list[index].mask &= !hidden;
        }
    }
    covered.as_flattened().iter().fold(!0, |all, mask| all & mask) == !0
}
