//! Which lanes are at the current step.
//!
//! Arithmetic runs on whole groups, so only effects and the ways out of loops need masks. A set of lanes is
//! one vector, whose lane `g` has a bit for each lane of group `g`.

use ferrogl_simd::{I32, Isa, Lanes};

use crate::routine::{Frame, Region};

/// The lanes with the rest of their 2x2 quads, which derivatives read.
#[inline(always)]
pub fn whole_quads<S: Isa>(lanes: I32<S>) -> I32<S> {
    let rows = lanes | lanes >> 1;
    let corners = (rows | rows >> 4) & 0x0505;
    let rows = corners | corners << 1;
    rows | rows << 4
}

/// A bit for each group that has one of the lanes.
#[inline(always)]
pub fn groups_of<S: Isa>(lanes: I32<S>) -> u16 {
    lanes.ne(0).bits()
}

pub struct Flow<'a, S: Isa> {
    /// The lanes whose results are used.
    pub live: I32<S>,
    /// The lanes that have reached this step: the live ones, and the helpers beside them.
    pub active: I32<S>,
    /// Those, and the lanes that did not come this way but meet its condition next to one that did. A derivative
    /// may read them, and must find the same whatever else is in the group.
    pub wanted: I32<S>,
    /// Since the branch or loop began.
    discarded: I32<S>,
    pub region: Region,
    pub iterations: u32,
    frames: &'a mut [Frame],
    depth: usize,
}

impl<'a, S: Isa> Flow<'a, S> {
    #[inline(always)]
    pub fn new(live: I32<S>, region: Region, frames: &'a mut [Frame]) -> Self {
        let active = if region.has_helpers { whole_quads(live) } else { live };
        Self {
            live,
            active,
            wanted: active,
            discarded: I32::splat(0),
            region,
            iterations: 0,
            frames,
            depth: 0,
        }
    }

    /// False, and nothing changes, if no lane enters.
    #[inline(always)]
    pub fn enter_branch(&mut self, region: Region, holds: I32<S>) -> bool {
        let active = self.entering(region) & holds;
        self.enter(region, active, if region.has_helpers { whole_quads(self.wanted) & holds } else { active })
    }

    #[inline(always)]
    pub fn enter_loop(&mut self, region: Region) -> bool {
        self.enter(region, self.entering(region), self.entering(region))
    }

    #[inline(always)]
    fn entering(&self, region: Region) -> I32<S> {
        if region.has_helpers { self.active } else { self.active & self.live }
    }

    #[inline(always)]
    fn enter(&mut self, region: Region, active: I32<S>, wanted: I32<S>) -> bool {
        if groups_of(wanted) == 0 {
            return false;
        }
        let frame = &mut self.frames[self.depth];
        self.active.store(&mut frame[0]);
        self.wanted.store(&mut frame[1]);
        self.discarded.store(&mut frame[2]);
        frame[3][..3].copy_from_slice(&[self.region.end, self.region.has_helpers.into(), self.iterations]);
        (self.active, self.wanted, self.discarded) = (active, wanted, I32::splat(0));
        (self.region, self.iterations, self.depth) = (region, 0, self.depth + 1);
        true
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.depth -= 1;
        let [active, wanted, discarded, Lanes([end, has_helpers, iterations, ..])] = &self.frames[self.depth];
        (self.region, self.iterations) = (Region { end: *end, has_helpers: *has_helpers != 0 }, *iterations);
        (self.active, self.wanted) = (I32::load(active), I32::load(wanted));
        self.discarded = self.discarded | I32::load(discarded);
        self.drop_the_discarded();
    }

    #[inline(always)]
    pub fn discard(&mut self, holds: I32<S>) {
        let gone = self.active & holds;
        (self.live, self.discarded) = (self.live & !gone, self.discarded | gone);
        self.drop_the_discarded();
    }

    #[inline(always)]
    fn drop_the_discarded(&mut self) {
        let needed = if self.region.has_helpers { whole_quads(self.live) } else { self.live };
        (self.active, self.wanted) = (self.active & needed, self.wanted & needed);
    }

    /// The lanes that leave the loop where `holds`. A helper that was discarded in it goes with the last of its
    /// quad, since the discard may have been its only way out.
    #[inline(always)]
    pub fn leaving(&self, holds: I32<S>) -> I32<S> {
        let kept = self.active & !holds & !self.discarded;
        self.active & (holds | !whole_quads(kept))
    }

    #[inline(always)]
    pub fn remove(&mut self, lanes: I32<S>) {
        self.active = self.active & !lanes;
        self.wanted = self.active;
    }
}
