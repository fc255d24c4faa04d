//! The batches that wait for a target, and the threads that build them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ferrogl_simd::{FloatMode, Level, dispatch};

use crate::batch::Batch;
use crate::geometry::{PIECE, spans};
use crate::image::tile_counts;
use crate::pipeline::Pipeline;
use crate::{Draw, Target, pool, tile};

/// A batch is handed to the workers once it costs this much.
const BATCH_COST: u64 = 1024;
/// The tiles are rendered once the queue holds this much, so that it stays bounded and in cache.
const QUEUE_BYTES: usize = 12 << 20;
/// Built batches' sizes are known late, so their number is bounded too.
const QUEUE_BATCHES: usize = 512;
/// Batches are kept for their memory, unless an outsize draw has swollen them.
const KEPT_BATCH_BYTES: usize = 2 << 20;

/// A batch that is built by whichever thread claims it first.
struct Slot {
    batch: Mutex<Batch>,
    claimed: AtomicBool,
    built: AtomicBool,
    level: Level,
    tiles: [usize; 2],
    queued_bytes: Arc<AtomicUsize>,
}

impl Slot {
    fn batch(&self) -> MutexGuard<'_, Batch> {
        self.batch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn build_with(&self, build: impl FnOnce(&mut Batch)) {
        /// Waiting ends even if building panics.
        struct Built<'a>(&'a AtomicBool);
        impl Drop for Built<'_> {
            fn drop(&mut self) {
                self.0.store(true, Ordering::Release);
            }
        }
        let _built = Built(&self.built);
        let mut batch = self.batch();
        build(&mut batch);
        self.queued_bytes.fetch_add(batch.bytes(), Ordering::Relaxed);
    }
}

impl pool::Task for Slot {
    fn run(&self) {
        if !self.claimed.load(Ordering::Relaxed) && !self.claimed.swap(true, Ordering::Acquire) {
            self.build_with(|batch| dispatch!(self.level, S => batch.build::<S>(self.tiles)));
        }
    }
}

pub struct Queue {
    pub target: Target,
    pub level: Level,
    open: Batch,
    closed: Vec<Arc<Slot>>,
    /// The slots before this one have been claimed.
    first_unclaimed: usize,
    spare: Vec<Batch>,
    bytes: Arc<AtomicUsize>,
}

impl Queue {
    pub fn new(level: Level) -> Self {
        let (target, open, bytes) = Default::default();
        Self { target, level, open, closed: Vec::new(), first_unclaimed: 0, spare: Vec::new(), bytes }
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.closed.is_empty()
    }

    /// Counts memory that queued work keeps alive.
    pub fn count_bytes(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
    }

    /// Records a call in the open batch.
    #[inline]
    pub fn add(&mut self, record: impl FnOnce(&mut Batch)) {
        record(&mut self.open);
        if self.open.cost >= BATCH_COST {
            self.hand_over();
        }
    }

    fn hand_over(&mut self) {
        const BACKLOG: usize = 8;
        let slot = self.close(false);
        let offered = pool::offer(slot, 1);
        // With no workers, or workers that fall behind, building now finds the batch still in cache.
        if !offered || self.closed.len() > self.first_unclaimed + BACKLOG {
            let unclaimed = self.closed[self.first_unclaimed..]
                .iter()
                .position(|slot| !slot.claimed.load(Ordering::Relaxed));
            self.first_unclaimed = unclaimed.map_or(self.closed.len(), |index| self.first_unclaimed + index);
            if !offered || self.closed.len() > self.first_unclaimed + BACKLOG {
                let _mode = FloatMode::enter();
                self.closed.last().into_iter().for_each(|slot| pool::Task::run(&**slot));
            }
        }
        self.finish_if_full();
    }

    fn close(&mut self, claimed: bool) -> Arc<Slot> {
        let slot = Arc::new(Slot {
            batch: Mutex::new(std::mem::replace(&mut self.open, self.spare.pop().unwrap_or_default())),
            claimed: AtomicBool::new(claimed),
            built: AtomicBool::new(false),
            level: self.level,
            tiles: tile_counts(self.target.width, self.target.height),
            queued_bytes: self.bytes.clone(),
        });
        self.closed.push(slot.clone());
        slot
    }

    pub fn finish_if_full(&mut self) {
        if self.bytes.load(Ordering::Relaxed) > QUEUE_BYTES || self.closed.len() > QUEUE_BATCHES {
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
            let round: Vec<_> =
                spans.by_ref().take(16 * threads).map(|span| (span, self.close(true))).collect();
            pool::for_each_index(round.len(), &|index| {
                let (span, slot) = &round[index];
                slot.build_with(|batch| dispatch!(slot.level, S => batch.build_span::<S>(pipeline, draw, *span, slot.tiles)));
            });
            self.finish_if_full();
        }
    }

    /// Renders everything.
    pub fn finish(&mut self) {
        if self.is_empty() {
            return;
        }
        let _mode = FloatMode::enter();
        if !self.open.is_empty() {
            self.close(false);
        }
        let slots = std::mem::take(&mut self.closed);
        self.first_unclaimed = 0;
        // Workers start from the oldest.
        slots.iter().rev().for_each(|slot| pool::Task::run(&**slot));
        slots.iter().for_each(|slot| pool::wait_until(|| slot.built.load(Ordering::Acquire)));
        self.bytes.store(0, Ordering::Relaxed);

        let mut guards: Vec<_> = slots.iter().map(|slot| slot.batch()).collect();
        let batches: Vec<&Batch> =
            guards.iter().map(|batch| &**batch).filter(|batch| !batch.scene.entries.is_empty()).collect();
        tile::render(self.level, &self.target, &batches);
        for batch in guards.iter_mut().rev().filter(|batch| batch.bytes() < KEPT_BATCH_BYTES) {
            batch.clear();
            self.spare.push(std::mem::take(&mut **batch));
        }
    }
}
