//! Counts the iterations of each invocation, so that one which loops without end costs the others nothing.

use ferrogl_ir::limits::TOTAL_ITERATIONS;
use ferrogl_simd::{I32, Isa, Lanes, Mask, kernel, set_bits};

use super::flow::groups_of;
use crate::program::Register;

pub struct Budget<'a> {
    counts: &'a mut Register,
    /// Of all lanes together, which no lane's count exceeds.
    total: u32,
    /// The latest iterations, not yet in `counts`, and the lanes that made every one of them.
    pending: i32,
    lanes: Lanes<i32>,
}

impl<'a> Budget<'a> {
    pub fn new(counts: &'a mut Register) -> Self {
        counts.fill(Lanes::default());
        Self { counts, total: 0, pending: 0, lanes: Lanes::default() }
    }

    /// Counts an iteration of `lanes`, and gives those of them that may not repeat.
    #[inline(always)]
    pub fn spend<S: Isa>(&mut self, lanes: I32<S>) -> Option<I32<S>> {
        if lanes.ne(I32::load(&self.lanes)).any() {
            self.settle::<S>();
            self.lanes = lanes.lanes();
        }
        (self.pending, self.total) = (self.pending + 1, self.total.saturating_add(1));
        if self.total < TOTAL_ITERATIONS { None } else { Some(lanes & I32::load(&self.exhausted::<S>())) }
    }

    fn settle<S: Isa>(&mut self) {
        kernel!(S, {
            let pending = std::mem::take(&mut self.pending);
            for group in set_bits(groups_of(I32::<S>::load(&self.lanes))) {
                let added = Mask::<S>::from_bits(self.lanes[group] as u16).to_i32() & pending;
                (I32::load(&self.counts[group]) + added).store(&mut self.counts[group]);
            }
        })
    }

    fn exhausted<S: Isa>(&mut self) -> Lanes<i32> {
        self.settle::<S>();
        kernel!(S, {
            let mut lanes = Lanes::default();
            for group in set_bits(groups_of(I32::<S>::load(&self.lanes))) {
                lanes[group] = I32::<S>::load(&self.counts[group]).ge(TOTAL_ITERATIONS as i32).bits().into();
            }
            lanes
        })
    }
}
