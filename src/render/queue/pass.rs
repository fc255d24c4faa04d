//! One pass of some batches over a target's tiles.

use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use ferrogl_base::pool;
use ferrogl_image::Image;
use ferrogl_sampler::Binding;
use ferrogl_simd::{FloatMode, Level};

use super::slot::{Common, Slot};
use super::tally::Tally;
use crate::geometry::{Batch, Grid};
use crate::state::Target;
use crate::tile;

pub struct Pass {
    pub target: Arc<Target>,
    pub common: Arc<Common>,
    pub slots: Vec<Arc<Slot>>,
    /// The textures that it samples and other passes draw.
    pub sampled: Vec<Arc<Binding>>,
}

impl Pass {
    pub fn new(level: Level, target: Arc<Target>, tally: Arc<Tally>) -> Self {
        let common = Arc::new(Common {
            level,
            grid: Grid::of(&target),
            tally,
            bytes: 0.into(),
            ended: OnceLock::new(),
        });
        Self { target, common, slots: Vec::new(), sampled: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        self.common.bytes.load(Ordering::Relaxed)
    }

    /// Puts the pass after all work that conflicts with it, in any context.
    pub fn schedule(self) -> Arc<pool::Work> {
        let target = self.target.clone();
        let textures: Vec<_> = self.sampled.iter().map(|binding| binding.texture.clone()).collect();
        let written =
            target.attachments().map(|attachment| (attachment.image.timeline(), pool::Access::Write));
        let read = textures
            .iter()
            .flat_map(|texture| &texture.levels)
            .map(|image| (image.timeline(), pool::Access::Read));
        let work = pool::Work::new(written.chain(read).collect(), move |invitation| self.render(invitation));
        target.attachments().for_each(|attachment| attachment.image.note_pass());
        work
    }

    fn render(self, invitation: &pool::Invitation) {
        let (_mode, Common { level, tally, .. }) = (FloatMode::enter(), &*self.common);
        // Workers start from the oldest.
        self.slots.iter().rev().for_each(|slot| slot.build());
        self.slots.iter().for_each(|slot| slot.wait());
        tally.attempt(|| {
            self.sampled.iter().for_each(|binding| binding.take_pixels(Image::snapshot_to_sample));
            let guards: Vec<_> = self.slots.iter().map(|slot| slot.batch()).collect();
            let batches: Vec<&Batch> = guards.iter().map(|batch| &**batch).collect();
            tile::render(*level, &self.target, &batches, invitation);
        });
        // The next pass that draws into a texture of this one's would copy it if a batch still held it.
        self.slots.iter().rev().for_each(|slot| tally.recycle(std::mem::take(&mut *slot.batch())));
        self.common.ended.get_or_init(Instant::now);
    }
}
