//! One pass of some batches over a target's tiles.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ferrogl_base::pool;
use ferrogl_simd::Level;

use super::slot::{Slot, Tally};
use crate::geometry::Batch;
use crate::state::Target;
use crate::tile;

/// Never unwinds.
pub fn render(
    level: Level,
    target: &Target,
    slots: &[Arc<Slot>],
    tally: &Tally,
    invitation: Option<&pool::Invitation>,
) {
    let _mode = ferrogl_simd::FloatMode::enter();
    tally.attempt(|| {
        // Workers start from the oldest.
        slots.iter().rev().for_each(|slot| pool::Task::run(&**slot));
        slots.iter().for_each(|slot| slot.wait());
        let guards: Vec<_> = slots.iter().map(|slot| slot.batch()).collect();
        let batches: Vec<&Batch> =
            guards.iter().map(|batch| &**batch).filter(|batch| !batch.scene.entries.is_empty()).collect();
        tile::render(level, target, &batches, invitation);
    });
}

/// A pass that the workers make while the program goes on.
pub struct Background {
    level: Level,
    target: Target,
    pub slots: Vec<Arc<Slot>>,
    tally: Arc<Tally>,
    claimed: AtomicBool,
    done: AtomicBool,
    invitation: pool::Invitation,
}

impl Background {
    pub fn start(level: Level, target: Target, slots: Vec<Arc<Slot>>, tally: Arc<Tally>) -> Arc<Self> {
        let (claimed, done, invitation) = Default::default();
        let pass = Arc::new(Self { level, target, slots, tally, claimed, done, invitation });
        pool::offer(pass.clone(), 1);
        pass
    }

    pub fn is_done(&self) -> bool {
        self.done.load(Ordering::Acquire)
    }

    /// Takes a share of what is left, and returns when all is done.
    pub fn join(&self) {
        pool::Task::run(self);
        self.slots.iter().for_each(|slot| pool::Task::run(&**slot));
        pool::wait_until(|| self.is_done());
    }
}

impl pool::Task for Background {
    fn run(&self) {
        if !self.claimed.swap(true, Ordering::Acquire) {
            render(self.level, &self.target, &self.slots, &self.tally, Some(&self.invitation));
            self.done.store(true, Ordering::Release);
        }
    }
}
