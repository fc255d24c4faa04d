//! The fragment path: stages chosen by the state, each run over a list of blocks so that choosing
//! costs little.

mod blend;
mod depth_stencil;
mod effects;
mod interpolate;
mod merge;
mod program;
mod tex_env;

use std::sync::atomic::Ordering;

use depth_stencil::{Depths, Pass};
use ferrogl_image::Format;
use ferrogl_simd::{I32, Isa, LANES, kernel};

use crate::arena::first_lanes;
use crate::color::{Color, Colors, Narrow, Wide};
use crate::geometry::Kind;
use crate::sampler::Lookup;
use crate::scratch::Zeroed;
use crate::tile::{self, Block, BlockList, Buffers, Job, Shapes};
use crate::{GROUPS, PixelRect, Register, SAMPLES, TEXTURE_UNITS, Varying};

#[derive(Default)]
pub struct Scratch {
    /// The blocks to shade. A mask has the pixels with any live sample.
    pixels: BlockList,
    /// On a multisampled target, the same blocks with each sample's mask.
    samples: [BlockList; SAMPLES],
    values: Zeroed<Values>,
    registers: Vec<Register>,
}

/// What the stages hand on to each other, for up to `GROUPS` blocks.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Values {
    /// Of the second and third vertices, corrected for perspective.
    weights: [Register; 2],
    color: Colors,
    /// The primary colour, then the secondary.
    interpolated: Colors,
    lookup: Lookup,
    depth: Register,
    centroid_weights: [Register; 2],
    texels: [Colors; TEXTURE_UNITS],
}

/// Blocks on their way through shading.
#[derive(Clone, Copy)]
struct Fragments<'a> {
    job: &'a Job<'a>,
    shapes: &'a Shapes,
    blocks: &'a [Block],
    /// The lists of each sample's masks, and where `blocks` starts in them.
    samples: (&'a [BlockList; SAMPLES], usize),
}

impl Fragments<'_> {
    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (usize, Block)> {
        (0..GROUPS).zip(self.blocks.iter().copied())
    }

    #[inline(always)]
    fn groups(&self) -> std::ops::Range<usize> {
        0..self.blocks.len().min(GROUPS)
    }
}

impl<'a> Job<'a> {
    #[inline(always)]
    fn pixel_rectangle(&self) -> Option<&'a PixelRect> {
        let Kind::Pixels(index) = self.command.kind else { return None };
        self.batch.pixel_rects.get(index as usize)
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
        if pipeline.shades() || job.tests_late() {
            scratch.compact::<S>(job);
            match pipeline.wide {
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

fn shade_and_merge<S: Isa, C: Color<S>>(
    job: &Job,
    shapes: &Shapes,
    buffers: &mut Buffers,
    scratch: &mut Scratch,
) {
    kernel!(S, {
        let (pipeline, state, count) = (job.pipeline, &*job.pipeline.fragment, scratch.pixels.0.len());
        let Scratch { pixels, samples, values, registers } = scratch;
        pixels.0.spare(LANES);
        for start in (0..count).step_by(GROUPS) {
            let range = start..count.min(start + GROUPS);
            let mut live = pixels.0.lanes_at(start).map(|block| (block >> 16) as u16);
            let (live, fragments) = (
                &mut live[..range.len()],
                Fragments { job, shapes, blocks: &pixels.blocks()[range.clone()], samples: (samples, start) },
            );
            if pipeline.shades() {
                shade::<S, C>(&fragments, live, values, registers);
            }
            if let Some(rectangle) = job.depth_rectangle().filter(|_| !pipeline.program_writes_depth) {
                interpolate::rectangle_depths::<S>(&fragments, rectangle, &mut values.depth);
            }

            let lists = if job.target.multisampled { &mut samples[..] } else { std::slice::from_mut(pixels) };
            if pipeline.multisample && state.coverage.alpha_to_coverage {
                for (sample, list) in lists.iter_mut().enumerate() {
                    effects::alpha_to_coverage::<S, C>(
                        sample,
                        &values.color,
                        &mut list.blocks()[range.clone()],
                    );
                }
            }
            if pipeline.multisample && state.coverage.alpha_to_one {
                effects::alpha_to_one::<S, C>(range.len(), &mut values.color);
            }
            if job.tests_late() {
                if let Some(test) = state.alpha_test {
                    effects::alpha_test::<S, C>(job, test, &values.color, live);
                }
                let depths =
                    if job.has_own_depth() { Depths::Given(&values.depth) } else { Depths::OfShapes };
                for (sample, list) in lists.iter_mut().enumerate() {
                    let blocks = &mut list.blocks()[range.clone()];
                    blocks.iter_mut().zip(&*live).for_each(|(block, live)| block.mask &= live);
                    depth_stencil::run::<S>(job, shapes, Pass::Final(depths), buffers, sample, blocks);
                }
            }
            for (buffer, attachment) in job.target.color.iter().enumerate().filter(|_| pipeline.writes_color)
            {
                let Some(attachment) = attachment else { continue };
                if buffer > 0
                    && !program::load_buffer_color::<S, C>(
                        job,
                        buffer,
                        registers,
                        range.len(),
                        &mut values.color,
                    )
                {
                    continue;
                }
                for (sample, list) in lists.iter_mut().enumerate() {
                    if let Some(planes) = buffers.planes(buffer, sample) {
                        merge::run::<S, C>(
                            pipeline,
                            attachment,
                            &values.color,
                            &list.blocks()[range.clone()],
                            planes,
                        );
                    }
                }
            }
        }
    })
}

/// Leaves the fragments' colours in `values.color`, and clears the bits of those that a program discards.
#[inline(always)]
fn shade<S: Isa, C: Color<S>>(
    fragments: &Fragments,
    live: &mut [u16],
    values: &mut Values,
    registers: &mut Vec<Register>,
) {
    let (pipeline, state) = (fragments.job.pipeline, &*fragments.job.pipeline.fragment);
    interpolate::weights::<S>(fragments, &mut values.weights);
    match &state.program {
        Some(program) => program::run::<S, C>(&**program, fragments, live, values, registers),
        None if pipeline.environments == 0 => {
            interpolate::primary_color::<S, C>(fragments, &values.weights, &mut values.color)
        }
        None => {
            interpolate::primary_color::<S, C>(fragments, &values.weights, &mut values.interpolated);
            tex_env::run::<S, C>(fragments, live, values);
        }
    }
    if state.color_sum && state.program.is_none() {
        interpolate::color::<S, C>(
            fragments,
            Varying::SecondaryColor,
            &values.weights,
            &mut values.interpolated,
        );
        effects::color_sum::<S, C>(live.len(), &values.interpolated, &mut values.color);
    }
    if let Some(fog) = &state.fog {
        effects::fog::<S, C>(fragments, fog, &values.weights, &mut values.color);
    }
    if effects::has_partial_coverage(fragments.job) {
        effects::antialias::<S, C>(fragments, &mut values.color);
    }
}
