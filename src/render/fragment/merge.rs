//! Writing fragments to a `Bgra8` buffer: blending or a logic operation, then masks.

use ferrogl_exec::GROUPS;
use ferrogl_image::{Channels, Format, SAMPLES};
use ferrogl_sampler::{Color, Colors, Filtered, Narrow, join_bytes, split_bytes};
use ferrogl_simd::{I32, Isa, Mask, kernel, unrolled};

use super::blend::{self, Sources};
use crate::pipeline::Pipeline;
use crate::raster::{Block, Plane};
use crate::state::{Blend, BlendEquation, BlendFactor, BlendFunction, ColorAttachment, FragmentState};

/// A colour buffer, and the state that applies to it.
pub struct Merging<'a> {
    pub state: &'a FragmentState,
    pub attachment: &'a ColorAttachment,
    /// Among the target's colour buffers.
    pub place: usize,
    pub blend: Option<Blend>,
    pub mask: u32,
    /// The bits that are set in every pixel.
    pub opaque: i32,
    /// Which of `COMMON` is all that there is to it: 0 for no blending, and 1 for the usual kind.
    pub common: Option<usize>,
}

impl<'a> Merging<'a> {
    #[inline(always)]
    pub fn new(pipeline: &'a Pipeline, attachment: &'a ColorAttachment, place: usize) -> Self {
        let (state, buffer) = (&*pipeline.fragment, attachment.draw_buffer(place));
        let (blend, mask) =
            (state.blends[buffer].filter(|_| state.logic_op.is_none()), state.color_masks[buffer]);
        let opaque = if attachment.codec.channels.has_alpha() { 0 } else { 0xFF << 24 };
        let is_plain =
            !pipeline.wide && attachment.is_plain() && state.logic_op.is_none() && mask | opaque as u32 == !0;
        let effect =
            blend.map(|blend| if opaque != 0 { Blend { alpha: blend.color, ..blend } } else { blend });
        let common = COMMON.iter().position(|&common| is_plain && common == effect);
        Self { state, attachment, place, blend, mask, opaque, common }
    }

    /// Whether this module can do it.
    #[inline(always)]
    pub fn is_in_bytes<S: Isa, C: Color<S>>(&self) -> bool {
        self.attachment.format == Format::Bgra8
            && (C::NARROW || !self.attachment.codec.srgb && !self.is_dual())
    }

    /// A bit for each of the source's channels that has an effect.
    #[inline(always)]
    pub fn channels_read(&self) -> u8 {
        use BlendFactor::*;
        let takes_alpha = |factor| matches!(factor, SrcAlpha | OneMinusSrcAlpha | SrcAlphaSaturate);
        let alpha = self
            .blend
            .is_some_and(|blend| takes_alpha(blend.color.source) || takes_alpha(blend.color.destination));
        match self.attachment.codec.channels {
            Channels::Red => 0b0001 | u8::from(alpha) << 3,
            Channels::Rg => 0b0011 | u8::from(alpha) << 3,
            _ => 0b1111,
        }
    }

    #[inline(always)]
    pub fn is_dual(&self) -> bool {
        self.blend.is_some_and(Blend::is_dual)
    }
}

const fn function(source: BlendFactor, destination: BlendFactor) -> BlendFunction {
    BlendFunction { equation: BlendEquation::Add, source, destination }
}

const fn adding(source: BlendFactor, destination: BlendFactor) -> Option<Blend> {
    Some(Blend { color: function(source, destination), alpha: function(source, destination) })
}

/// The functions that get a loop of their own, with nothing left to decide in it.
const COMMON: [Option<Blend>; 7] = [
    None,
    adding(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha),
    adding(BlendFactor::One, BlendFactor::One),
    adding(BlendFactor::SrcAlpha, BlendFactor::One),
    adding(BlendFactor::One, BlendFactor::OneMinusSrcAlpha),
    adding(BlendFactor::DstColor, BlendFactor::Zero),
    Some(Blend {
        color: function(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha),
        alpha: function(BlendFactor::One, BlendFactor::OneMinusSrcAlpha),
    }),
];

/// Evaluates an expression with a constant that is an index into `COMMON`, or else another.
macro_rules! with_common {
    ($common:expr, $which:ident => $body:expr, _ => $other:expr) => {
        with_common!(@ $common, $which, $body, $other, 0 1 2 3 4 5 6)
    };
    (@ $common:expr, $which:ident, $body:expr, $other:expr, $($index:literal)*) => {
        match $common {
            $(Some($index) => {
                const $which: usize = $index;
                $body
            })*
            _ => $other,
        }
    };
}
pub(super) use with_common;

#[inline(always)]
pub fn run<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    merging: &Merging,
    colors: &Colors,
    blocks: &[Block],
    plane: &mut Plane,
) {
    let opaque = merging.opaque;
    with_common!(
        merging.common,
        WHICH => common::<S, WHICH>(opaque, colors, blocks, plane),
        _ => bytes::<S, C>(pipeline, merging, opaque, colors, blocks, plane)
    )
}

fn common<S: Isa, const WHICH: usize>(opaque: i32, colors: &Colors, blocks: &[Block], plane: &mut Plane) {
    kernel!(S, {
        for (group, &block) in (0..GROUPS).zip(blocks) {
            common_block::<S, WHICH>(opaque, Narrow::load(colors, group), block, plane);
        }
    })
}

/// With no blending, a colour is packed once for all samples.
pub fn replace_samples<S: Isa>(
    opaque: i32,
    colors: &Colors,
    blocks: [&[Block]; SAMPLES],
    planes: &mut [Plane; SAMPLES],
) {
    kernel!(S, {
        for group in (0..GROUPS).take(blocks[0].len()) {
            write_samples(Narrow::<S>::load(colors, group).pack() | opaque, blocks, group, planes);
        }
    })
}

/// Gives a word to the live samples of the block at `index` of each list.
#[inline(always)]
pub fn write_samples<S: Isa>(
    new: I32<S>,
    lists: [&[Block]; SAMPLES],
    index: usize,
    planes: &mut [Plane; SAMPLES],
) {
    let blocks = unrolled!(4, |sample| lists[sample][index]);
    unrolled!(4, |sample| {
        let stored = &mut planes[sample][usize::from(blocks[0].at)];
        Mask::from_bits(blocks[sample].mask).select(new, I32::load(stored)).store(stored);
    });
}

/// `old`, with these bits of `new` in the block's live lanes.
#[inline(always)]
pub fn masked<S: Isa>(block: Block, bits: u32, new: I32<S>, old: I32<S>) -> I32<S> {
    Mask::from_bits(block.mask).select(old ^ ((old ^ new) & bits as i32), old)
}

#[inline(always)]
pub fn common_block<S: Isa, const WHICH: usize>(
    opaque: i32,
    mut color: Narrow<S>,
    block: Block,
    plane: &mut Plane,
) {
    let stored = &mut plane[usize::from(block.at)];
    let old = I32::load(stored);
    if let Some(blend) = &COMMON[WHICH] {
        let sources = Sources { first: color, second: color, constant: color };
        color = blend::blend(blend, sources, Narrow::unpack(old));
    }
    Mask::from_bits(block.mask).select(color.pack() | opaque, old).store(stored);
}

fn bytes<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    merging: &Merging,
    opaque: i32,
    colors: &Colors,
    blocks: &[Block],
    plane: &mut Plane,
) {
    kernel!(S, {
        let (logic_op, channels) = (merging.state.logic_op, merging.attachment.codec.channels);
        let index_mode = !C::NARROW && pipeline.vertex.state.index_mode;
        let blend = merging.blend.filter(|_| !index_mode);
        let constant = C::splat(merging.state.blend_color).clamp();
        let write_mask = merging.attachment.write_mask(merging.mask);
        for (group, block) in (0..GROUPS).zip(blocks) {
            let stored = &mut plane[usize::from(block.at)];
            let (color, old) = (C::load(colors, group), I32::load(stored));
            let mut new = match &blend {
                Some(blend) => {
                    let sources = Sources { first: color.clamp(), second: constant, constant };
                    blend::blend(blend, sources, C::unpack(old | opaque)).pack()
                }
                None if index_mode => {
                    ((color.to_floats()[0] * 255.0).round_to_int() & 255) << 16 | 0xFF << 24
                }
                None => color.pack(),
            };
            if let Some(table) = logic_op {
                new = combine_bits(table, new, old);
            }
            if !matches!(channels, Channels::Rgba | Channels::Rgb) {
                new = join_bytes(channels.expand(split_bytes(new), I32::splat(0), I32::splat(255)));
            }
            masked(*block, write_mask, new | opaque, old).store(stored);
        }
    })
}

#[inline(always)]
pub fn combine_bits<S: Isa>(table: u8, new: I32<S>, old: I32<S>) -> I32<S> {
    let [both, only_new, only_old, neither] = unrolled!(4, |bit| -i32::from(table >> bit & 1));
    (new & ((old & both) | (!old & only_new))) | (!new & ((old & only_old) | (!old & neither)))
}
