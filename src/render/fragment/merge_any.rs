//! Writing fragments to a colour buffer of any format, through floats or the bits of integers.

use std::ops::Range;

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::{Number, Texel, Words};
use ferrogl_sampler::{Color, Colors, Filtered, Wide};
use ferrogl_simd::{I32, Isa, kernel, unrolled};

use super::blend::{self, Sources};
use super::merge::{Merging, combine_bits, masked};
use crate::raster::{Block, BlockList, Buffers, Plane};
use crate::state::Blend;

/// Merges a range of each sample's blocks. `spare` holds the second source, if blending takes one.
#[inline(always)]
pub fn run<S: Isa, C: Color<S>>(
    merging: &Merging,
    (colors, spare): (&Colors, &mut Colors),
    (lists, range): (&mut [BlockList], Range<usize>),
    buffers: &mut Buffers,
) {
    let Merging { attachment, state, .. } = merging;
    let bits = attachment.written_bits(merging.mask);
    let logic_op = state.logic_op.filter(|_| !attachment.format.is_float() && !attachment.codec.srgb);
    let blend = merging.blend.filter(|_| !attachment.format.is_integer());
    if blend.is_none() {
        encode::<S, C>(merging, colors, range.len(), spare);
    }
    for (sample, list) in lists.iter_mut().enumerate() {
        let Some(planes) = buffers.planes(merging.place, sample) else { continue };
        let blocks = &list.blocks()[range.clone()];
        match blend {
            Some(blend) => blend_into::<S, C>(merging, blend, [colors, spare], bits, blocks, planes),
            None => store::<S>(spare.each_ref(), logic_op, bits, blocks, planes),
        }
    }
}

/// Once for all samples.
fn encode<S: Isa, C: Color<S>>(merging: &Merging, colors: &Colors, groups: usize, into: &mut Colors) {
    kernel!(S, {
        let codec = &merging.attachment.codec;
        let clamps = merging.state.clamps_color && !codec.packing.number.is_integer();
        for group in (0..GROUPS).take(groups) {
            let color = Wide(C::load(colors, group).to_floats());
            let words = codec.encode(if clamps { color.clamp() } else { color }.0);
            unrolled!(4, |i| if i < codec.packing.size.words() {
                words[i].store(&mut into[i][group]);
            });
        }
    })
}

#[inline(always)]
pub fn store<S: Isa>(
    words: [&Register; 4],
    logic_op: Option<u8>,
    bits: Texel,
    blocks: &[Block],
    planes: &mut [Plane],
) {
    for ((plane, words), bits) in planes.iter_mut().zip(words).zip(bits) {
        for (word, block) in words.iter().zip(blocks) {
            let stored = &mut plane[usize::from(block.at)];
            let (old, mut new) = (I32::<S>::load(stored), I32::load(word));
            if let Some(table) = logic_op {
                new = combine_bits(table, new, old);
            }
            masked(*block, bits, new, old).store(stored);
        }
    }
}

fn blend_into<S: Isa, C: Color<S>>(
    merging: &Merging,
    blend: Blend,
    colors: [&Colors; 2],
    bits: Texel,
    blocks: &[Block],
    planes: &mut [Plane],
) {
    kernel!(S, {
        let codec = &merging.attachment.codec;
        // The least value of a fixed-point buffer.
        let least = match codec.packing.number {
            Number::Unsigned => Some(0.0),
            Number::Signed => Some(-1.0),
            _ => None,
        };
        let constant = limited(Wide::<S>::splat(merging.state.blend_color), least);
        let (least, is_dual) = (merging.state.clamps_color.then_some(0.0).or(least), blend.is_dual());
        for (group, block) in (0..GROUPS).zip(blocks) {
            let at = usize::from(block.at);
            let old: Words<S> = unrolled!(4, |i| match planes.get(i) {
                Some(plane) => I32::load(&plane[at]),
                None => I32::splat(0),
            });
            let first = limited(Wide(C::load(colors[0], group).to_floats()), least);
            let second = if is_dual { limited(Wide::load(colors[1], group), least) } else { first };
            let new = blend::blend(&blend, Sources { first, second, constant }, Wide(codec.decode(old)));
            let new = codec.encode(new.0);
            unrolled!(4, |i| if let Some(plane) = planes.get_mut(i) {
                masked(*block, bits[i], new[i], old[i]).store(&mut plane[at]);
            });
        }
    })
}

#[inline(always)]
fn limited<S: Isa>(color: Wide<S>, least: Option<f32>) -> Wide<S> {
    match least {
        Some(least) => Wide(unrolled!(4, |i| color.0[i].clamp(least, 1.0))),
        None => color,
    }
}
