//! From blocks that have passed the early tests to the buffers, sixteen groups at a time.

use std::ops::Range;

use arrayvec::ArrayVec;
use ferrogl_exec::{GROUPS, Interface, Opened, Register};
use ferrogl_ir::Varying;
use ferrogl_ir::limits::DRAW_BUFFERS;
use ferrogl_sampler::{Color, Colors};
use ferrogl_simd::{I32, Isa, kernel, set_bits, unrolled};

use super::accumulate::Accumulation;
use super::depth::Depths;
use super::depth_stencil::Pass;
use super::fragments::{Fragments, Values};
use super::merge::Merging;
use super::scratch::Scratch;
use super::{
    depth_stencil, effects, interpolate, merge, merge_any, outputs, program, quads, replace, smooth, spans,
    tex_env,
};
use crate::raster::{BlockList, Buffers, Job, Shapes};
use crate::state::Blend;

/// Whether the blocks are empty enough, and their shading dear enough, to gain by packing.
#[inline(always)]
pub fn is_worth_packing<S: Isa>(job: &Job, list: &BlockList) -> bool {
    let pipeline = job.pipeline;
    let sixteenths = match &pipeline.fragment.program {
        // Floats have twice the words to move back.
        Some(program) if pipeline.wide && is_short(program.interface()) => 8,
        Some(_) => 13,
        None if pipeline.textures_read != 0 => 11,
        None => return false,
    };
    let coverage = &pipeline.fragment.coverage;
    let looks_at_samples =
        pipeline.multisample && (coverage.alpha_to_coverage || pipeline.inputs.has_centroid());
    let has_only_colors = !job.has_own_depth() && !pipeline.fragment.blends[0].is_some_and(Blend::is_dual);
    has_only_colors
        && !looks_at_samples
        && job.pixel_rectangle().is_none()
        && 4 * quads::count::<S>(list) < sixteenths * list.0.len()
}

#[inline(always)]
fn is_short(interface: &Interface) -> bool {
    const MOST_ADDITIONS: usize = 48;
    interface.cost <= MOST_ADDITIONS && interface.texture_units.is_empty()
}

/// How colours reach a buffer. Only the general way needs them in `Values`.
enum Way<'a> {
    Replace,
    Accumulate(Accumulation<'a>),
    General,
}

pub fn shade_and_merge<S: Isa, C: Color<S>>(
    job: &Job,
    shapes: &Shapes,
    buffers: &mut Buffers,
    scratch: &mut Scratch,
) {
    kernel!(S, {
        let (pipeline, count) = (job.pipeline, scratch.pixels.0.len());
        let Scratch { pixels, samples, values, registers, packed, spans, spread } = scratch;
        let flat_colors = C::NARROW && interpolate::has_flat_colors(job, shapes, pixels.blocks());
        let (packs, mut start) = (is_worth_packing::<S>(job, pixels), 0);
        let spans = spans::collect::<S>(job, shapes, pixels.blocks(), spans);
        let state = &*pipeline.fragment;
        let changes_colors = state.fog.is_some()
            || state.alpha_test.is_some()
            || state.coverage.alpha_to_one
            || smooth::has_partial_coverage(job);
        let mut opened = Opened::default();
        if let Some(program) = &state.program {
            program.open(&job.uniforms(), job.samplers(), &mut opened);
        }
        let mut mergings = ArrayVec::<_, DRAW_BUFFERS>::new();
        for place in set_bits(pipeline.written_buffers) {
            if let Some(Some(attachment)) = job.target.color.get(place) {
                let merging = Merging::new(pipeline, attachment, place);
                let way = match replace::applies(pipeline, &merging) {
                    true if packs || !C::NARROW => Way::Replace,
                    _ if C::NARROW => Way::General,
                    _ => Accumulation::new(&merging).map_or(Way::General, Way::Accumulate),
                };
                mergings.push((merging, way));
            }
        }
        // Floats can go from a program's registers straight to their blocks, which spares the cache a copy.
        let takes_registers = || {
            !job.has_own_depth()
                && !state.coverage.alpha_to_coverage
                && mergings.iter().all(|(_, way)| !matches!(way, Way::General))
        };
        let direct = state.program.is_some() && !changes_colors && (packs && !C::NARROW || takes_registers());
        while start < count {
            let taken = if packs { packed.fill::<S>(pixels, start) } else { GROUPS.min(count - start) };
            let (mut live, words) =
                ([0; GROUPS], if packs { packed.words() } else { pixels.0.lanes_at(start) });
            I32::<S>::load(words).shr_unsigned(16).store_halves(&mut live);
            let blocks = if packs { packed.groups() } else { &pixels.blocks()[start..start + taken] };
            let (live, range) = (&mut live[..blocks.len()], start..start + taken);
            let places = packs.then_some(&packed.pixels);
            let fragments = Fragments {
                job,
                shapes,
                blocks,
                opened: &opened,
                samples: (samples, start),
                pixels: places,
                spans,
                flat_colors,
                copies_color: !direct,
            };
            if pipeline.shades() {
                shade::<S, C>(&fragments, live, values, registers);
            }
            if let Some(rectangle) = job.depth_rectangle().filter(|_| !pipeline.program_writes_depth) {
                interpolate::rectangle_depths::<S>(&fragments, rectangle, &mut values.depth);
            }

            let lists = if job.target.multisampled { &mut samples[..] } else { std::slice::from_mut(pixels) };
            let Values { color, depth, interpolated: spare, .. } = &mut **values;
            if pipeline.multisample {
                effects::cover_by_alpha::<S, C>(job, color, lists, range.clone());
            }
            if let Some(test) = pipeline.fragment.alpha_test {
                effects::alpha_test::<S, C>(job, test, color, live);
            }
            for list in lists.iter_mut().filter(|_| pipeline.discards) {
                let blocks = &mut list.blocks()[range.clone()];
                match packs {
                    true => packed.discard(live, blocks),
                    false => blocks.iter_mut().zip(&*live).for_each(|(block, live)| block.mask &= live),
                }
            }
            for (sample, list) in lists.iter_mut().enumerate().filter(|_| job.tests_late()) {
                let depths = if job.has_own_depth() { Depths::Given(depth) } else { Depths::OfShapes };
                let blocks = &mut list.blocks()[range.clone()];
                depth_stencil::run::<S>(job, shapes, Pass::Final(depths), buffers, sample, blocks);
            }
            for (merging, way) in &mergings {
                let &Merging { attachment, place, .. } = merging;
                if attachment.draw_buffer(place) > 0 && !direct {
                    outputs::load_buffer_color::<S, C>(pipeline, merging, registers, live.len(), color);
                }
                if !C::NARROW && merging.is_dual() {
                    outputs::load_second_source::<S, C>(pipeline, registers, live.len(), spare);
                }
                let words = match direct {
                    true => outputs::color_registers(
                        &pipeline.outputs.colors[attachment.draw_buffer(place)],
                        registers,
                    ),
                    false => color.each_ref(),
                };
                if let Way::Replace = way {
                    let (groups, packed) = (live.len(), packs.then_some(&**packed));
                    let source = replace::Source { words, are_floats: direct, groups, packed };
                    replace::run::<S, C>(merging, (source, spare), (lists, range.clone()), buffers);
                    continue;
                }
                let wanted = if C::NARROW { 0b11 } else { merging.channels_read() };
                for first in range.clone().step_by(GROUPS) {
                    if packs {
                        packed.spread::<S>(
                            unrolled!(4, |i| (wanted >> i & 1 != 0).then_some(words[i])),
                            first - start,
                            spread,
                        );
                    }
                    let blocks = (&mut *lists, first..range.end.min(first + GROUPS));
                    match way {
                        Way::Accumulate(accumulation) if !C::NARROW => accumulation.run::<S>(
                            merging,
                            &if packs { spread.each_ref() } else { words },
                            blocks,
                            buffers,
                        ),
                        _ => write_colors::<S, C>(
                            job,
                            merging,
                            (if packs { spread } else { color }, spare),
                            blocks,
                            buffers,
                        ),
                    }
                }
            }
            start = range.end;
        }
    })
}

/// Merges a range of each sample's blocks into one buffer.
#[inline(always)]
fn write_colors<S: Isa, C: Color<S>>(
    job: &Job,
    merging: &Merging,
    (colors, spare): (&Colors, &mut Colors),
    (lists, range): (&mut [BlockList], Range<usize>),
    buffers: &mut Buffers,
) {
    if !merging.is_in_bytes::<S, C>() {
        return merge_any::run::<S, C>(merging, (colors, spare), (lists, range), buffers);
    }
    if let (Some(0), Some(lists), Some(planes)) =
        (merging.common, lists.first_chunk_mut(), buffers.of_samples(merging.place))
    {
        let blocks = lists.each_mut().map(|list| &list.blocks()[range.clone()]);
        return merge::replace_samples::<S>(merging.opaque, colors, blocks, planes);
    }
    for (sample, list) in lists.iter_mut().enumerate() {
        if let Some([plane]) = buffers.planes(merging.place, sample) {
            merge::run::<S, C>(job.pipeline, merging, colors, &list.blocks()[range.clone()], plane);
        }
    }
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
    let blends = match state.program {
        Some(_) => {
            pipeline.inputs.has_usual_weights(fragments.job.command.kind.corners()) || state.fog.is_some()
        }
        None => !fragments.flat_colors || !pipeline.layout.has_only_colors(),
    };
    if blends {
        interpolate::weights::<S>(fragments, &mut values.weights);
    }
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
        effects::color_sum::<S, C>(state.clamps_color, live.len(), &values.interpolated, &mut values.color);
    }
    if let Some(fog) = &state.fog {
        effects::fog::<S, C>(fragments, fog, &values.weights, &mut values.coords[0], &mut values.color);
    }
    if smooth::has_partial_coverage(fragments.job) {
        smooth::antialias::<S, C>(fragments, &mut values.coords[0], &mut values.color);
    }
}
