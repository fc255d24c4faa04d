//! Writing fragments to a colour buffer: blending or a logic operation, then masks.

use ferrogl_exec::GROUPS;
use ferrogl_image::{Channels, Format, Packing};
use ferrogl_sampler::{Color, Colors, Filtered, Narrow, Wide, join_bytes, split_bytes};
use ferrogl_simd::{F32, I32, Isa, Mask, kernel, unrolled};

use super::blend;
use crate::pipeline::Pipeline;
use crate::raster::{Block, Plane};
use crate::state::{BlendEquation, BlendFactor, BlendFunction, ColorAttachment};

const fn adding(source: BlendFactor, destination: BlendFactor) -> Option<BlendFunction> {
    Some(BlendFunction { equation: BlendEquation::Add, source, destination })
}

/// The functions that get a loop of their own, with nothing left to decide in it.
const COMMON: [Option<BlendFunction>; 6] = [
    None,
    adding(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha),
    adding(BlendFactor::One, BlendFactor::One),
    adding(BlendFactor::SrcAlpha, BlendFactor::One),
    adding(BlendFactor::One, BlendFactor::OneMinusSrcAlpha),
    adding(BlendFactor::DstColor, BlendFactor::Zero),
];

#[inline(always)]
pub fn run<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    attachment: &ColorAttachment,
    colors: &Colors,
    blocks: &[Block],
    planes: &mut [Plane],
) {
    let (Format::Bgra8, [plane]) = (attachment.format, &mut *planes) else {
        return by_fields::<S, C>(pipeline, attachment, colors, blocks, planes);
    };
    let opaque = opaque_bits(attachment);
    match common_function(pipeline, attachment) {
        Some(0) => common::<S, 0>(opaque, colors, blocks, plane),
        Some(1) => common::<S, 1>(opaque, colors, blocks, plane),
        Some(2) => common::<S, 2>(opaque, colors, blocks, plane),
        Some(3) => common::<S, 3>(opaque, colors, blocks, plane),
        Some(4) => common::<S, 4>(opaque, colors, blocks, plane),
        Some(5) => common::<S, 5>(opaque, colors, blocks, plane),
        _ => bytes::<S, C>(pipeline, attachment, opaque, colors, blocks, plane),
    }
}

/// The bits that are set in every pixel.
#[inline(always)]
pub fn opaque_bits(attachment: &ColorAttachment) -> i32 {
    if attachment.channels.has_alpha() { 0 } else { 0xFF << 24 }
}

/// Which of `COMMON` is all that there is to merging: 0 for no blending, and 1 for the usual kind.
#[inline(always)]
pub fn common_function(pipeline: &Pipeline, attachment: &ColorAttachment) -> Option<usize> {
    let (state, opaque) = (&*pipeline.fragment, opaque_bits(attachment));
    let is_plain = !pipeline.wide
        && attachment.format == Format::Bgra8
        && state.logic_op.is_none()
        && matches!(attachment.channels, Channels::Rgba | Channels::Rgb)
        && state.color_mask | opaque as u32 == !0
        && state.blend.is_none_or(|blend| blend.alpha == blend.color || opaque != 0);
    COMMON.iter().position(|&common| is_plain && common == state.blend.map(|blend| blend.color))
}

fn common<S: Isa, const WHICH: usize>(opaque: i32, colors: &Colors, blocks: &[Block], plane: &mut Plane) {
    kernel!(S, {
        for (group, &block) in (0..GROUPS).zip(blocks) {
            common_block::<S, WHICH>(opaque, Narrow::load(colors, group), block, plane);
        }
    })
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
    if let Some(function) = COMMON[WHICH] {
        color = blend::apply(function, color, Narrow::unpack(old), color).min(Narrow::gray(1.0));
    }
    Mask::from_bits(block.mask).select(color.pack() | opaque, old).store(stored);
}

fn bytes<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    attachment: &ColorAttachment,
    opaque: i32,
    colors: &Colors,
    blocks: &[Block],
    plane: &mut Plane,
) {
    kernel!(S, {
        let (logic_op, channels) = (pipeline.fragment.logic_op, attachment.channels);
        let index_mode = !C::NARROW && pipeline.vertex.state.index_mode;
        let blend = pipeline.fragment.blend.filter(|_| logic_op.is_none() && !index_mode);
        let constant = C::splat(blend.map(|blend| blend.constant).unwrap_or_default()).clamp();
        let write_mask = attachment.write_mask(pipeline.fragment.color_mask) as i32;
        for (group, block) in (0..GROUPS).zip(blocks) {
            let stored = &mut plane[usize::from(block.at)];
            let (color, old) = (C::load(colors, group), I32::load(stored));
            let mut new = match &blend {
                Some(blend) => {
                    blend::blend(blend, color.clamp(), C::unpack(old | opaque), constant).clamp().pack()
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
            Mask::from_bits(block.mask)
                .select(old ^ ((old ^ (new | opaque)) & write_mask), old)
                .store(stored);
        }
    })
}

/// Serves every format. Floats are not clamped, and logic operations do not apply to them.
fn by_fields<S: Isa, C: Color<S>>(
    pipeline: &Pipeline,
    attachment: &ColorAttachment,
    colors: &Colors,
    blocks: &[Block],
    planes: &mut [Plane],
) {
    kernel!(S, {
        let (state, channels, packing @ Packing { number, fields, .. }) =
            (&*pipeline.fragment, attachment.channels, attachment.packing);
        let (zero, one, is_float) = (F32::<S>::splat(0.0), F32::splat(1.0), packing.is_float());
        let (blend, logic_op) =
            (state.blend.filter(|_| state.logic_op.is_none()), state.logic_op.filter(|_| !is_float));
        let (written, constant) = (
            attachment.written(state.color_mask),
            Wide::splat(blend.map(|blend| blend.constant).unwrap_or_default()),
        );
        for (group, block) in (0..GROUPS).zip(blocks) {
            let (at, live, mut color) = (
                usize::from(block.at),
                Mask::from_bits(block.mask),
                Wide(C::load(colors, group).to_floats()),
            );
            if let Some(blend) = &blend {
                let old =
                    unrolled!(4, |i| fields[i].decode(number, I32::<S>::load(&planes[fields[i].word()][at])));
                let [source, constant] =
                    if is_float { [color, constant] } else { [color.clamp(), constant.clamp()] };
                color = blend::blend(blend, source, Wide(channels.expand(old, zero, one)), constant);
            }
            let color = channels.expand(color.0, zero, one);
            unrolled!(4, |i| if written[i] && fields[i].bits != 0 {
                let stored = &mut planes[fields[i].word()][at];
                let (old, mut new) = (I32::<S>::load(stored), fields[i].encode(number, color[i]));
                if let Some(table) = logic_op {
                    new = combine_bits(table, new, old);
                }
                live.select(old ^ ((old ^ new) & fields[i].mask() as i32), old).store(stored);
            });
        }
    })
}

#[inline(always)]
fn combine_bits<S: Isa>(table: u8, new: I32<S>, old: I32<S>) -> I32<S> {
    let [both, only_new, only_old, neither] = unrolled!(4, |bit| -i32::from(table >> bit & 1));
    (new & ((old & both) | (!old & only_new))) | (!new & ((old & only_old) | (!old & neither)))
}
