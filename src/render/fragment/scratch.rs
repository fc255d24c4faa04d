//! A thread's lists and values for the fragments in hand.

use ferrogl_exec::Register;
use ferrogl_image::SAMPLES;
use ferrogl_sampler::Colors;
use ferrogl_simd::{I32, Isa, LANES, first_lanes};

use super::fragments::{Spans, Values};
use super::quads;
use crate::arena::Arena;
use crate::raster::{BlockList, Job};
use crate::scratch::Zeroed;

#[derive(Default)]
pub struct Scratch {
    /// The blocks to shade. A mask has the pixels with any live sample.
    pub(super) pixels: BlockList,
    /// On a multisampled target, the same blocks with each sample's mask.
    pub(super) samples: [BlockList; SAMPLES],
    pub(super) values: Zeroed<Values>,
    pub(super) registers: Vec<Register>,
    pub(super) packed: Zeroed<quads::Packed>,
    pub(super) spans: Arena<Spans>,
    pub(super) spread: Zeroed<Colors>,
}

impl Scratch {
    /// Where `run` expects its blocks.
    pub fn blocks(&mut self) -> &mut BlockList {
        &mut self.pixels
    }

    /// The lists that are tested and merged, one for each sample.
    #[inline(always)]
    pub(super) fn sample_lists(&mut self, job: &Job) -> &mut [BlockList] {
        if job.target.multisampled { &mut self.samples } else { std::slice::from_mut(&mut self.pixels) }
    }

    /// Drops the blocks that have no live sample.
    #[inline(always)]
    pub(super) fn compact<S: Isa>(&mut self, job: &Job) {
        let (count, mut kept) = (self.pixels.0.len(), 0);
        let samples = if job.target.multisampled { &mut self.samples[..] } else { &mut [] };
        self.pixels.0.spare(LANES);
        for start in (0..count).step_by(LANES) {
            let mut blocks = I32::<S>::load(self.pixels.0.lanes_at(start));
            for list in samples.iter() {
                blocks = blocks | I32::load(list.0.lanes_at(start));
            }
            let live = blocks.shr_unsigned(16).ne(0).bits() & first_lanes(count - start);
            blocks.compress(live, self.pixels.0.lanes_at_mut(kept));
            for list in samples.iter_mut() {
                I32::<S>::load(list.0.lanes_at(start)).compress(live, list.0.lanes_at_mut(kept));
            }
            kept += live.count_ones() as usize;
        }
        samples.iter_mut().for_each(|list| list.0.truncate(kept));
        self.pixels.0.truncate(kept);
    }
}
