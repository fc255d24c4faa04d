//! A renderer's passes: the one that calls are added to, and those under way.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ferrogl_base::pool::{self, log};
use ferrogl_image::Image;
use ferrogl_ir::limits::TEXTURE_IMAGE_UNITS;
use ferrogl_simd::{Level, dispatch, for_each_index};

use super::division::{Division, most_bytes};
use super::fence::{Fence, Mark, Timestamp};
use super::pass::Pass;
use super::slot::{Common, Slot};
use super::tally::Loss;
use crate::geometry::{Batch, Grid, Span, spans};
use crate::pipeline::Setup;
use crate::state::{Draw, Target};

/// A batch is handed to the workers once it costs this much.
const BATCH_COST: u64 = 1024;
/// A pass is started once it holds this much, so that it stays bounded and in cache.
const PASS_BYTES: usize = 12 << 20;
/// Built batches' sizes are known late, so their number is bounded too.
const PASS_BATCHES: usize = 512;
/// The caller helps with the oldest pass while those under way hold more than this, or are more than so many.
const PENDING_BYTES: usize = 16 << 20;
const PENDING_PASSES: usize = 64;
/// Idle workers start on the tiles when work has waited this long, over the number of threads. Any sooner, and
/// loading and storing the tiles once more costs a quick program more than it gains.
const LONGEST_WAIT: Duration = Duration::from_micros(1400);

struct Pending {
    mark: Mark,
    work: Arc<pool::Work>,
    /// If it is a pass.
    common: Option<Arc<Common>>,
}

pub struct Queue {
    batch: Batch,
    open: Pass,
    /// That of the open pass.
    mark: Mark,
    /// The open pass's slots before this one have been claimed.
    first_unclaimed: usize,
    /// When its first slot was handed over.
    waiting_since: Option<Instant>,
    pending: VecDeque<Pending>,
}

impl Queue {
    pub fn new(level: Level) -> Self {
        let (batch, first_unclaimed, waiting_since, pending) = Default::default();
        let open = Pass::new(level, Arc::default(), Arc::default());
        Self { batch, open, mark: Mark(1), first_unclaimed, waiting_since, pending }
    }

    pub fn level(&self) -> Level {
        self.open.common.level
    }

    pub fn target(&self) -> &Target {
        &self.open.target
    }

    pub fn set_target(&mut self, target: Target) {
        self.start();
        let bytes = self.open.bytes();
        self.open = Pass::new(self.level(), Arc::new(target), self.open.common.tally.clone());
        self.open.common.bytes.store(bytes, Ordering::Relaxed);
    }

    /// Why work has been dropped since the last call, if any has.
    #[inline]
    pub fn take_loss(&self) -> Option<Loss> {
        self.open.common.tally.take_loss()
    }

    /// Counts memory that queued work may be keeping alive.
    pub fn count_bytes(&mut self, bytes: usize) {
        self.open.common.bytes.fetch_add(bytes.min(PENDING_BYTES), Ordering::Relaxed);
        if self.is_full() {
            self.finish();
            self.open.common.bytes.store(0, Ordering::Relaxed);
        }
    }

    /// Whether the open pass has yet to take the image's pixels for a draw.
    pub fn will_sample(&self, image: &Image) -> bool {
        self.open
            .sampled
            .iter()
            .any(|binding| !binding.has_pixels() && binding.texture.levels.contains(image))
    }

    #[inline(always)]
    fn note_textures(&mut self, setup: Setup) {
        for binding in setup.samplers.bindings().filter(|binding| binding.is_rendered()) {
            let mut recent = self.open.sampled.iter().rev().take(TEXTURE_IMAGE_UNITS);
            if !recent.any(|noted| Arc::ptr_eq(noted, binding)) {
                self.open.sampled.push(binding.clone());
            }
        }
    }

    /// Records a call in the open batch.
    #[inline(always)]
    pub fn add(&mut self, setup: Option<Setup>, record: impl FnOnce(&mut Batch)) {
        setup.inspect(|&setup| self.note_textures(setup));
        if !self.open.common.tally.attempt(|| record(&mut self.batch)) {
            self.batch = Batch::default();
        }
        if self.batch.cost >= BATCH_COST {
            self.pass_batch_on();
        }
    }

    fn pass_batch_on(&mut self) {
        self.hand_over();
        let has_waited = self.waiting_since.get_or_insert_with(Instant::now).elapsed()
            * pool::thread_count() as u32
            > LONGEST_WAIT;
        let are_workers_idle =
            || log::is_on() || self.pending.iter().all(|pass| pass.work.is_done()) && pool::keeps_up();
        if self.is_full() || has_waited && are_workers_idle() {
            self.start();
        }
    }

    fn hand_over(&mut self) {
        const BACKLOG: usize = 8;
        let slot = self.close_batch();
        let (offered, slots) = (pool::offer(slot.clone(), 1), &self.open.slots);
        // With no workers, or workers that fall behind, building now finds the batch still in cache.
        if (!offered || slots.len() > self.first_unclaimed + BACKLOG) && !log::is_on() {
            let unclaimed = slots[self.first_unclaimed..].iter().position(|slot| !slot.is_claimed());
            self.first_unclaimed = unclaimed.map_or(slots.len(), |index| self.first_unclaimed + index);
            if !offered || slots.len() > self.first_unclaimed + BACKLOG {
                slot.build();
            }
        }
    }

    fn close_batch(&mut self) -> Arc<Slot> {
        let batch = std::mem::replace(&mut self.batch, self.open.common.tally.empty_batch());
        let slot = Slot::new(batch, self.open.common.clone());
        self.open.slots.push(slot.clone());
        slot
    }

    fn is_empty(&self) -> bool {
        self.batch.is_empty() && self.open.slots.is_empty()
    }

    fn is_full(&self) -> bool {
        self.open.bytes() > PASS_BYTES || self.open.slots.len() > PASS_BATCHES
    }

    #[inline]
    pub fn add_draw(&mut self, setup: Setup, draw: &Draw, primitives: u64) {
        match Division::of(setup.pipeline, draw, primitives) {
            Division::Whole => {
                self.add(Some(setup), |batch| batch.add_draw(setup, draw, Span::first(primitives)))
            }
            Division::Queued(size) => spans(draw, size)
                .for_each(|span| self.add(Some(setup), |batch| batch.add_draw(setup, draw, span))),
            Division::InPlace(size) => self.add_in_place(setup, draw, size),
        }
    }

    /// Builds a draw where it lies, on all threads, before returning.
    fn add_in_place(&mut self, setup: Setup, draw: &Draw, size: u64) {
        if !self.batch.is_empty() {
            self.hand_over();
        }
        let build = dispatch!(
            self.level(),
            Batch::build_span as fn(&mut Batch, Setup, &Draw, Span, Grid, f32) -> f32
        );
        let (mut spans, mut stipple) = (spans(draw, size).peekable(), 0.0);
        while spans.peek().is_some() {
            self.note_textures(setup);
            let room = PASS_BYTES.saturating_sub(self.open.bytes()) as u64 / most_bytes(setup.pipeline, size);
            let common = &self.open.common;
            let turns: Vec<_> =
                (spans.by_ref().take((room as usize).clamp(4 * pool::thread_count(), 4 * PASS_BATCHES)))
                    .map(|span| (span, Slot::new(common.tally.empty_batch(), common.clone())))
                    .collect();
            let take = |(span, slot): &(Span, Arc<Slot>), mut stipple| {
                slot.claim();
                slot.build_with(|batch| stipple = build(batch, setup, draw, *span, common.grid, stipple));
                stipple
            };
            match setup.pipeline.raster.line_stipple {
                // The counter runs through a whole strip.
                Some(_) => turns.iter().for_each(|turn| stipple = take(turn, stipple)),
                None => for_each_index(turns.len(), &|index| _ = take(&turns[index], 0.0)),
            }
            self.open.slots.extend(turns.into_iter().map(|(_, slot)| slot));
            if self.is_full() {
                self.start();
            }
        }
    }

    /// Ends the open pass, unless it is empty. The result must be started or finished.
    fn schedule(&mut self) -> Option<Arc<pool::Work>> {
        if self.is_empty() {
            return None;
        }
        if !self.batch.is_empty() {
            self.close_batch();
        }
        let next = Pass::new(self.level(), self.open.target.clone(), self.open.common.tally.clone());
        let pass = std::mem::replace(&mut self.open, next);
        let (common, work) = (pass.common.clone(), pass.schedule());
        self.add_pending(work.clone(), Some(common));
        (self.first_unclaimed, self.waiting_since) = (0, None);
        Some(work)
    }

    /// Leaves the open pass to the workers. It waits only if they are far behind.
    pub fn start(&mut self) {
        if let Some(work) = self.schedule() {
            self.start_within_limits(&work);
        }
    }

    /// Starts work that is not a pass, but that later fences and `finish` wait for too. No pass may be open.
    pub fn start_other(&mut self, work: Arc<pool::Work>) {
        self.add_pending(work.clone(), None);
        self.start_within_limits(&work);
    }

    fn add_pending(&mut self, work: Arc<pool::Work>, common: Option<Arc<Common>>) {
        self.pending.retain(|pass| !pass.work.is_done());
        self.pending.push_back(Pending { mark: self.mark, work, common });
        self.mark.0 += 1;
    }

    fn start_within_limits(&mut self, work: &Arc<pool::Work>) {
        work.start();
        let bytes = |pending: &VecDeque<Pending>| {
            pending
                .iter()
                .flat_map(|pass| &pass.common)
                .map(|common| common.bytes.load(Ordering::Relaxed))
                .sum::<usize>()
        };
        while self.pending.len() > PENDING_PASSES
            || self.pending.len() > 1 && bytes(&self.pending) > PENDING_BYTES
        {
            self.pending.pop_front().inspect(|oldest| oldest.work.finish());
        }
    }

    /// Renders the open pass and what it depends on.
    pub fn finish_open(&mut self) {
        self.schedule().inspect(|work| work.finish());
    }

    /// Renders everything.
    pub fn finish(&mut self) {
        self.schedule();
        self.pending.drain(..).for_each(|pass| pass.work.finish());
    }

    /// After all the calls so far.
    pub fn mark(&self) -> Mark {
        Mark(self.mark.0 - u64::from(self.is_empty()))
    }

    /// Starts the passes up to a mark.
    pub fn fence(&mut self, mark: Mark) -> Fence {
        if mark >= self.mark {
            self.start();
        }
        Fence::new(
            self.pending.iter().filter(|pass| pass.mark <= mark).map(|pass| pass.work.clone()).collect(),
        )
    }

    pub fn timestamp(&mut self) -> Timestamp {
        let fence = self.fence(self.mark());
        Timestamp::new(fence, self.pending.iter().filter_map(|pass| pass.common.clone()).collect())
    }

    #[cfg(test)]
    pub fn passes_started(&self) -> u64 {
        self.mark.0 - 1
    }
}

/// Or else a program that makes and drops contexts could leave any amount of work behind.
impl Drop for Queue {
    fn drop(&mut self) {
        self.pending.drain(..).for_each(|pass| pass.work.finish());
    }
}
