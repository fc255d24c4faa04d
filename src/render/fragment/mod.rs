//! The fragment path: stages chosen by the state, each run over a list of blocks so that choosing
//! costs little.

mod blend;
mod depth_stencil;
mod effects;
mod fused;
mod interpolate;
mod merge;
mod program;
mod quads;
mod shading;
mod stencil;
mod tex_env;

use std::sync::atomic::Ordering;

use depth_stencil::{Depths, Pass};
use ferrogl_image::Format;
use ferrogl_simd::{I32, Isa, LANES, kernel};
use shading::{Fragments, Values, shade_and_merge};

use crate::arena::first_lanes;
use crate::color::{Narrow, Wide};
use crate::geometry::Kind;
use crate::scratch::Zeroed;
use crate::tile::{self, BlockList, Buffers, Job, Shapes};
use crate::{PixelRect, Register, SAMPLES};

#[derive(Default)]
pub struct Scratch {
    /// The blocks to shade. A mask has the pixels with any live sample.
    pixels: BlockList,
    /// On a multisampled target, the same blocks with each sample's mask.
    samples: [BlockList; SAMPLES],
    values: Zeroed<Values>,
    registers: Vec<Register>,
    packed: Zeroed<quads::Packed>,
    spread: Zeroed<quads::Spread>,
}

impl<'a> Job<'a> {
    #[inline(always)]
    fn pixel_rectangle(&self) -> Option<&'a PixelRect> {
        let Kind::Pixels(index) = self.command.kind else { return None };
        self.batch.pixel_rects.get(index as usize)
    }

    #[inline(always)]
    fn color_rectangle(&self) -> Option<&'a PixelRect> {
        self.pixel_rectangle().filter(|rectangle| rectangle.pixels.format() != Format::Depth24)
    }

    #[inline(always)]
    fn depth_rectangle(&self) -> Option<&'a PixelRect> {
        self.pixel_rectangle().filter(|rectangle| rectangle.pixels.format() == Format::Depth24)
    }

    /// Whether depths come from a program or an image rather than from the shapes.
    #[inline(always)]
    fn has_own_depth(&self) -> bool {
        self.pipeline.program_writes_depth || self.depth_rectangle().is_some()
    }

    /// Whether the depth and stencil tests must wait for shading.
    #[inline(always)]
    fn tests_late(&self) -> bool {
        self.pipeline.discards || self.has_own_depth()
    }
}

impl Scratch {
    /// Where `run` expects its blocks.
    pub fn blocks(&mut self) -> &mut BlockList {
        &mut self.pixels
    }

    /// The lists that are tested and merged, one for each sample.
    #[inline(always)]
    fn sample_lists(&mut self, job: &Job) -> &mut [BlockList] {
        if job.target.multisampled { &mut self.samples } else { std::slice::from_mut(&mut self.pixels) }
    }

    /// Drops the blocks that have no live sample.
    #[inline(always)]
    fn compact<S: Isa>(&mut self, job: &Job) {
        let (count, mut kept) = (self.pixels.0.len(), 0);
        let samples = if job.target.multisampled { &mut self.samples[..] } else { &mut [] };
        self.pixels.0.spare(LANES);
        for start in (0..count).step_by(LANES) {
            let mut blocks = I32::<S>::load(self.pixels.0.lanes_at(start));
            for list in samples.iter() {
                blocks = blocks | I32::load(list.0.lanes_at(start));
            }
            let live = blocks.shr_unsigned(16).ne(0).bits() & first_lanes(count - start);
            blocks.compress(live).store(self.pixels.0.lanes_at_mut(kept));
            for list in samples.iter_mut() {
                I32::<S>::load(list.0.lanes_at(start)).compress(live).store(list.0.lanes_at_mut(kept));
            }
            kept += live.count_ones() as usize;
        }
        samples.iter_mut().for_each(|list| list.0.truncate(kept));
        self.pixels.0.truncate(kept);
    }
}

/// Takes the listed blocks from coverage to the buffers.
pub fn run<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, scratch: &mut Scratch) {
    kernel!(S, {
        let pipeline = job.pipeline;
        if !fused::cover_and_test::<S>(job, shapes, buffers, &mut scratch.pixels) {
            cover_and_test::<S>(job, shapes, buffers, scratch);
        }
        if pipeline.shades() || job.tests_late() {
            scratch.compact::<S>(job);
            match pipeline.wide {
                false if fused::color_and_merge::<S>(job, shapes, buffers, scratch.pixels.blocks()) => {}
                true => shade_and_merge::<S, Wide<S>>(job, shapes, buffers, scratch),
                false => shade_and_merge::<S, Narrow<S>>(job, shapes, buffers, scratch),
            }
        }
        if let Some(counter) = &pipeline.fragment.samples_passed {
            let blocks = scratch.sample_lists(job).iter_mut().flat_map(|list| &*list.blocks());
            counter
                .fetch_add(blocks.map(|block| u64::from(block.mask.count_ones())).sum(), Ordering::Relaxed);
        }
    })
}

/// Sets each sample's masks, and makes the tests that need not wait for shading.
#[inline(always)]
fn cover_and_test<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, scratch: &mut Scratch) {
    let pipeline = job.pipeline;
    if job.target.multisampled {
        for list in &mut scratch.samples {
            list.0.clear();
            list.0.extend(scratch.pixels.0.len()).copy_from_slice(&scratch.pixels.0);
            list.0.spare(LANES);
        }
        scratch.pixels.blocks().iter_mut().for_each(|block| block.mask = 0);
    }
    for (sample, list) in scratch.sample_lists(job).iter_mut().enumerate() {
        if pipeline.multisample && pipeline.fragment.coverage.masks_out(sample) {
            list.blocks().iter_mut().for_each(|block| block.mask = 0);
            continue;
        }
        tile::cover::<S>(job, shapes, sample, list.blocks());
        if effects::has_partial_coverage(job) && !pipeline.multisample {
            effects::drop_uncovered::<S>(job, shapes, list.blocks());
        }
        if !job.has_own_depth() {
            let pass = if job.tests_late() { Pass::Preview } else { Pass::Final(Depths::OfShapes) };
            depth_stencil::run::<S>(job, shapes, pass, buffers, sample, list.blocks());
        }
    }
}
