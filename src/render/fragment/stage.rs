//! The order of the stages.

use std::sync::atomic::Ordering;

use ferrogl_sampler::{Narrow, Wide};
use ferrogl_simd::{Isa, kernel};

use super::depth::Depths;
use super::depth_stencil::Pass;
use super::scratch::Scratch;
use super::shading::shade_and_merge;
use super::{depth_stencil, fused, smooth, textured};
use crate::raster::{Buffers, Job, Shapes, cover};

/// Takes the listed blocks from coverage to the buffers.
#[inline(always)]
pub fn run<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, scratch: &mut Scratch) {
    test::<S>(job, shapes, buffers, scratch);
    if job.pipeline.shades() || job.tests_late() {
        shade::<S>(job, shapes, buffers, scratch);
    }
}

/// The first half of that.
pub fn test<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, scratch: &mut Scratch) {
    kernel!(S, {
        if !fused::cover_and_test::<S>(job, shapes, buffers, &mut scratch.pixels)
            && !fused::cover_and_test_samples::<S>(job, shapes, buffers, scratch)
        {
            cover_and_test::<S>(job, shapes, buffers, scratch);
        }
        if !job.tests_late() {
            count_samples(job, scratch);
        }
    })
}

/// The second half.
pub fn shade<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, scratch: &mut Scratch) {
    kernel!(S, {
        scratch.compact::<S>(job);
        match job.pipeline.wide {
            _ if scratch.pixels.0.is_empty() => return,
            false if fused::color_and_merge::<S>(job, shapes, buffers, scratch) => {}
            // With few registers it gains too little for its size.
            false
                if const { S::REGISTERS > 4 }
                    && textured::shade_and_merge::<S>(job, shapes, buffers, scratch) => {}
            true => shade_and_merge::<S, Wide<S>>(job, shapes, buffers, scratch),
            false => shade_and_merge::<S, Narrow<S>>(job, shapes, buffers, scratch),
        }
        if job.tests_late() {
            count_samples(job, scratch);
        }
    })
}

#[inline(always)]
fn count_samples(job: &Job, scratch: &mut Scratch) {
    if let Some(counter) = &job.pipeline.fragment.samples_passed {
        let blocks = scratch.sample_lists(job).iter_mut().flat_map(|list| &*list.blocks());
        counter.0.fetch_add(blocks.map(|block| u64::from(block.mask.count_ones())).sum(), Ordering::Relaxed);
    }
}

/// Sets each sample's masks, and makes the tests that need not wait for shading.
#[inline(always)]
fn cover_and_test<S: Isa>(job: &Job, shapes: &Shapes, buffers: &mut Buffers, scratch: &mut Scratch) {
    let pipeline = job.pipeline;
    if job.target.multisampled {
        for list in &mut scratch.samples {
            list.replace(&scratch.pixels.0);
        }
        scratch.pixels.blocks().iter_mut().for_each(|block| block.mask = 0);
    }
    for (sample, list) in scratch.sample_lists(job).iter_mut().enumerate() {
        if pipeline.multisample && pipeline.fragment.coverage.masks_out(sample) {
            list.blocks().iter_mut().for_each(|block| block.mask = 0);
            continue;
        }
        cover::<S>(job, shapes, sample, list.blocks());
        if smooth::has_partial_coverage(job) && !pipeline.multisample {
            smooth::drop_uncovered::<S>(job, shapes, list.blocks());
        }
        if !job.has_own_depth() {
            let pass = if job.tests_late() { Pass::Preview } else { Pass::Final(Depths::OfShapes) };
            depth_stencil::run::<S>(job, shapes, pass, buffers, sample, list.blocks());
        }
    }
}
