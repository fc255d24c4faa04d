//! Colours that replace what a buffer holds. They are encoded first, so that fewer words go to their blocks.

use std::ops::Range;

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::{Format, Number, Texel};
use ferrogl_sampler::{Color, Colors, Narrow, Wide};
use ferrogl_simd::{F32, I32, Isa, kernel, unrolled};

use super::merge::{Merging, masked, write_samples};
use super::merge_any;
use super::quads::Packed;
use crate::pipeline::Pipeline;
use crate::raster::{Block, BlockList, Buffers, Plane};

/// Whether encoding and storing is all that there is to merging.
#[inline(always)]
pub fn applies(pipeline: &Pipeline, merging: &Merging) -> bool {
    let Merging { attachment, state, blend, .. } = merging;
    if !pipeline.wide {
        return merging.common == Some(0);
    }
    let (codec, number) = (&attachment.codec, attachment.codec.packing.number);
    // Packing would keep the fields that the channels lack, and clamps only what is unsigned.
    let is_whole = codec.packing.fields[3].bits == 0 || codec.channels.has_alpha();
    let is_encoded_plainly = match attachment.format {
        Format::Bgra8 => attachment.is_plain() && !pipeline.vertex.state.index_mode,
        _ => {
            codec.is_only_packing()
                && is_whole
                && (!state.clamps_color || number.is_integer() || number == Number::Unsigned)
        }
    };
    is_encoded_plainly && (blend.is_none() || number.is_integer()) && state.logic_op.is_none()
}

/// Colours for some groups.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub words: [&'a Register; 4],
    /// Otherwise they have the pipeline's precision.
    pub are_floats: bool,
    pub groups: usize,
    /// If the groups are not the blocks themselves.
    pub packed: Option<&'a Packed>,
}

/// Writes a range of each sample's blocks.
pub fn run<S: Isa, C: Color<S>>(
    merging: &Merging,
    (source, spare): (Source, &mut Colors),
    (lists, range): (&mut [BlockList], Range<usize>),
    buffers: &mut Buffers,
) {
    kernel!(S, {
        let (attachment, mut words) = (merging.attachment, source.words);
        let mut bits: Texel = [attachment.write_mask(merging.mask), 0, 0, 0];
        if C::NARROW || attachment.format == Format::Bgra8 {
            into_bytes::<S, C>(source, merging.opaque, &mut spare[0]);
            words[0] = &spare[0];
        } else {
            bits = attachment.written_bits(merging.mask);
            if attachment.codec.packing.fields[0].bits < 32 {
                let color = unrolled!(4, |i| bytemuck::cast_slice(&words[i][..source.groups]));
                attachment
                    .codec
                    .packing
                    .encode_groups::<S>(color, spare.each_mut().map(|word| bytemuck::cast_slice_mut(word)));
                words = spare.each_ref();
            }
        }
        if let (Some(packed), [u32::MAX, ..], Some(lists), Some(planes)) =
            (source.packed, bits, lists.first_chunk_mut(), buffers.of_samples(merging.place))
            && attachment.codec.packing.size.words() == 1
        {
            let lists = lists.each_mut().map(|list| &list.blocks()[range.clone()]);
            for (index, source) in packed.sources().iter().enumerate().take(range.len()) {
                write_samples(source.pick::<S>(words[0]), lists, index, planes);
            }
            return;
        }
        for (sample, list) in lists.iter_mut().enumerate() {
            let Some(planes) = buffers.planes(merging.place, sample) else { continue };
            let blocks = &list.blocks()[range.clone()];
            let Some(packed) = source.packed else {
                merge_any::store::<S>(words, None, bits, blocks, planes);
                continue;
            };
            for ((plane, word), bits) in planes.iter_mut().zip(words).zip(bits) {
                match bits {
                    u32::MAX => store_packed::<S>(packed, word, !0, blocks, plane),
                    _ => store_packed::<S>(packed, word, bits, blocks, plane),
                }
            }
        }
    })
}

#[inline(always)]
fn into_bytes<S: Isa, C: Color<S>>(
    Source { words, are_floats, groups, .. }: Source,
    opaque: i32,
    into: &mut Register,
) {
    macro_rules! each {
        (|$group:ident| $color:expr) => {
            for $group in (0..GROUPS).take(groups) {
                ($color.pack() | opaque).store(&mut into[$group]);
            }
        };
    }
    match (C::NARROW, are_floats) {
        (false, _) => each!(|group| Wide::<S>(unrolled!(4, |i| F32::load(&words[i][group])))),
        (true, true) => {
            each!(|group| Narrow::<S>::from_floats(unrolled!(4, |i| F32::load(&words[i][group]))))
        }
        (true, false) => each!(|group| Narrow::<S>(unrolled!(2, |i| I32::load(&words[i][group]).as_i16()))),
    }
}

#[inline(always)]
fn store_packed<S: Isa>(packed: &Packed, word: &Register, bits: u32, blocks: &[Block], plane: &mut Plane) {
    for (block, source) in blocks.iter().zip(packed.sources()) {
        let stored = &mut plane[usize::from(block.at)];
        let (old, new) = (I32::<S>::load(stored), source.pick::<S>(word));
        masked(*block, bits, new, old).store(stored);
    }
}
