//! The pass that draws are being added to.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ferrogl_base::pool;
use ferrogl_image::tile_counts;
use ferrogl_simd::{FloatMode, Level, dispatch, for_each_index};

use super::pass;
use super::pass::Background;
use super::slot::{Loss, Slot, Tally};
use crate::geometry::{Batch, PIECE, Span, spans};
use crate::pipeline::Pipeline;
use crate::state::{Draw, Target};

/// A batch is handed to the workers once it costs this much.
const BATCH_COST: u64 = 1024;
/// The tiles are rendered once the queue holds this much, so that it stays bounded and in cache.
const QUEUE_BYTES: usize = 12 << 20;
/// Built batches' sizes are known late, so their number is bounded too.
const QUEUE_BATCHES: usize = 512;
/// Batches are kept for their memory, unless an outsize draw has swollen them.
const KEPT_BATCH_BYTES: usize = 2 << 20;
/// Idle workers start on the tiles when work has waited this long. Any sooner, and loading and storing the
/// tiles once more costs a quick program more than it gains.
const LONGEST_WAIT: Duration = Duration::from_micros(700);

pub struct Queue {
    target: Target,
    pub level: Level,
    open: Batch,
    closed: Vec<Arc<Slot>>,
    /// The slots before this one have been claimed.
    first_unclaimed: usize,
    /// When the first of `closed` was handed over.
    waiting_since: Option<Instant>,
    background: Option<Arc<Background>>,
    /// Draws sample the target, so what they see must not depend on when workers are idle.
    samples_target: bool,
    spare: Vec<Batch>,
    tally: Arc<Tally>,
}

impl Queue {
    pub fn new(level: Level) -> Self {
        let (target, open, closed, waiting_since, background, spare, tally) = Default::default();
        let (first_unclaimed, samples_target) = (0, false);
        Self {
            target,
            level,
            open,
            closed,
            first_unclaimed,
            waiting_since,
            background,
            samples_target,
            spare,
            tally,
        }
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    pub fn set_target(&mut self, target: Target) {
        self.finish();
        (self.target, self.samples_target) = (target, false);
    }

    /// Call this before taking a snapshot of one of the target's images for a draw.
    pub fn prepare_to_sample_target(&mut self) {
        if !std::mem::replace(&mut self.samples_target, true) {
            self.finish();
        }
    }

    /// Why work has been dropped since the last call, if any has.
    pub fn take_loss(&self) -> Option<Loss> {
        self.tally.take_loss()
    }

    /// Counts memory that queued work keeps alive.
    pub fn count_bytes(&self, bytes: usize) {
        self.tally.bytes.fetch_add(bytes, Ordering::Relaxed);
    }

    /// Records a call in the open batch.
    #[inline]
    pub fn add(&mut self, record: impl FnOnce(&mut Batch)) {
        if !self.tally.attempt(|| record(&mut self.open)) {
            self.open = Batch::default();
        }
        if self.open.cost >= BATCH_COST {
            self.hand_over();
            if self.waiting_since.get_or_insert_with(Instant::now).elapsed() > LONGEST_WAIT {
                self.render_in_background();
            }
        }
    }

    fn hand_over(&mut self) {
        const BACKLOG: usize = 8;
        let slot = self.close();
        let offered = pool::offer(slot, 1);
        // With no workers, or workers that fall behind, building now finds the batch still in cache.
        if !offered || self.closed.len() > self.first_unclaimed + BACKLOG {
            let unclaimed = self.closed[self.first_unclaimed..].iter().position(|slot| !slot.is_claimed());
            self.first_unclaimed = unclaimed.map_or(self.closed.len(), |index| self.first_unclaimed + index);
            if !offered || self.closed.len() > self.first_unclaimed + BACKLOG {
                let _mode = FloatMode::enter();
                self.closed.last().into_iter().for_each(|slot| pool::Task::run(&**slot));
            }
        }
        self.finish_if_full();
    }

    fn close(&mut self) -> Arc<Slot> {
        let batch = std::mem::replace(&mut self.open, self.spare.pop().unwrap_or_default());
        let tiles = tile_counts(self.target.width, self.target.height);
        let slot = Arc::new(Slot::new(batch, self.level, tiles, self.tally.clone()));
        self.closed.push(slot.clone());
        slot
    }

    fn take_closed(&mut self) -> Vec<Arc<Slot>> {
        (self.first_unclaimed, self.waiting_since) = (0, None);
        std::mem::take(&mut self.closed)
    }

    fn recycle(&mut self, slots: &[Arc<Slot>]) {
        for slot in slots.iter().rev() {
            let mut batch = std::mem::take(&mut *slot.batch());
            if batch.bytes() < KEPT_BATCH_BYTES {
                batch.clear();
                self.spare.push(batch);
            }
        }
    }

    fn render_in_background(&mut self) {
        let is_busy = self.background.as_ref().is_some_and(|pass| !pass.is_done());
        if is_busy || self.samples_target || self.closed.is_empty() || !pool::keeps_up() {
            return;
        }
        self.join_background();
        self.tally.bytes.store(0, Ordering::Relaxed);
        let slots = self.take_closed();
        self.background = Some(Background::start(self.level, self.target.clone(), slots, self.tally.clone()));
    }

    fn join_background(&mut self) {
        if let Some(pass) = self.background.take() {
            pass.join();
            self.recycle(&pass.slots);
        }
    }

    pub fn finish_if_full(&mut self) {
        if self.tally.bytes.load(Ordering::Relaxed) > QUEUE_BYTES || self.closed.len() > QUEUE_BATCHES {
            self.finish();
        }
    }

    /// Builds a large draw where it lies, on all threads, before returning.
    pub fn add_in_place(&mut self, pipeline: &Arc<Pipeline>, draw: &Draw, primitives: u64) {
        let _mode = FloatMode::enter();
        if !self.open.is_empty() {
            self.hand_over();
        }
        let threads = pool::thread_count();
        let size = match pipeline.raster.line_stipple {
            // The stipple counter runs through a whole strip.
            Some(_) => u64::MAX,
            None => {
                (primitives / (4 * threads as u64)).clamp(u64::from(PIECE) / 4, 2 * u64::from(PIECE)) & !1
            }
        };
        let mut spans = spans(draw, size).peekable();
        while spans.peek().is_some() {
            let round: Vec<_> = spans.by_ref().take(16 * threads).map(|span| (span, self.close())).collect();
            for_each_index(round.len(), &|index| {
                let (span, slot) = &round[index];
                slot.build_with(|batch| {
                    dispatch!(
                        slot.level,
                        Batch::build_span as fn(&mut Batch, &Arc<Pipeline>, &Draw, Span, [usize; 2])
                    )(batch, pipeline, draw, *span, slot.tiles)
                });
            });
            self.finish_if_full();
        }
    }

    /// Renders everything.
    pub fn finish(&mut self) {
        if self.open.is_empty() && self.closed.is_empty() && self.background.is_none() {
            return;
        }
        let _mode = FloatMode::enter();
        if !self.open.is_empty() {
            self.close();
        }
        self.join_background();
        let slots = self.take_closed();
        if !slots.is_empty() {
            pass::render(self.level, &self.target, &slots, &self.tally, None);
            self.recycle(&slots);
        }
        self.tally.bytes.store(0, Ordering::Relaxed);
    }
}
