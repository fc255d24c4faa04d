//! Blending into float and unsigned buffers by factors that only the source gives, as light and translucency are summed.
//!
//! Each channel then stands alone, so a word of the pixel at a time fits the processor's registers. The general way
//! holds whole colours, and takes three times as long.

use std::ops::Range;

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::{Channels, Format, Number, Packing, Size, Texel};
use ferrogl_simd::{F32, I32, Isa, kernel, unrolled};
use glam::Vec4;

use super::merge::{Merging, masked};
use crate::raster::{Block, BlockList, Buffers, Plane};
use crate::state::{BlendEquation, BlendFactor};

/// Floats.
type Sources<'a> = &'a [&'a Register; 4];

/// A factor, with the sign that the equation gives it.
#[derive(Clone, Copy)]
enum Weight {
    Zero,
    Constant(f32),
    /// `offset + scale * source[channel]`
    Linear(f32, f32, u8),
}

impl Weight {
    #[inline(always)]
    fn new(factor: BlendFactor, sign: f32, channel: usize, constant: Vec4) -> Option<Self> {
        use BlendFactor::*;
        Some(match factor {
            Zero => Self::Zero,
            One => Self::Constant(sign),
            SrcColor => Self::Linear(0.0, sign, channel as u8),
            OneMinusSrcColor => Self::Linear(sign, -sign, channel as u8),
            SrcAlpha => Self::Linear(0.0, sign, 3),
            OneMinusSrcAlpha => Self::Linear(sign, -sign, 3),
            ConstantColor => Self::Constant(sign * constant[channel]),
            ConstantAlpha => Self::Constant(sign * constant.w),
            _ => return None,
        })
    }

    #[inline(always)]
    fn times<S: Isa, const CLAMPS: bool>(self, value: F32<S>, colors: Sources, group: usize) -> F32<S> {
        match self {
            Self::Zero => F32::splat(0.0),
            Self::Constant(factor) => value * factor,
            Self::Linear(offset, scale, channel) => {
                value * (load::<S, CLAMPS>(colors[usize::from(channel) % 4], group) * scale + offset)
            }
        }
    }
}

#[inline(always)]
fn load<S: Isa, const CLAMPS: bool>(register: &Register, group: usize) -> F32<S> {
    let value = F32::load(&register[group]);
    if CLAMPS { value.clamp(0.0, 1.0) } else { value }
}

#[derive(Clone, Copy)]
struct Channel<'a> {
    source: &'a Register,
    /// Of the source and of the destination.
    weights: [Weight; 2],
    colors: Sources<'a>,
}

impl Channel<'_> {
    /// The same, with weights that the compiler knows, if both are one.
    #[inline(always)]
    fn as_sum(self) -> Option<Self> {
        const ONE: Weight = Weight::Constant(1.0);
        matches!(self.weights, [Weight::Constant(1.0), Weight::Constant(1.0)])
            .then_some(Self { weights: [ONE; 2], ..self })
    }

    /// Likewise, if it only multiplies the destination by one minus the source's alpha.
    #[inline(always)]
    fn as_product(self) -> Option<Self> {
        matches!(self.weights, [Weight::Zero, Weight::Linear(1.0, -1.0, 3)])
            .then_some(Self { weights: [Weight::Zero, Weight::Linear(1.0, -1.0, 3)], ..self })
    }

    #[inline(always)]
    fn blend<S: Isa, const CLAMPS: bool>(&self, destination: F32<S>, group: usize) -> F32<S> {
        self.weights[0].times::<S, CLAMPS>(load::<S, CLAMPS>(self.source, group), self.colors, group)
            + self.weights[1].times::<S, CLAMPS>(destination, self.colors, group)
    }
}

pub struct Accumulation<'a> {
    /// For each channel.
    weights: [[Weight; 2]; 4],
    packing: &'a Packing,
}

impl<'a> Accumulation<'a> {
    /// `None` if the state needs the general way.
    #[inline(always)]
    pub fn new(merging: &Merging<'a>) -> Option<Self> {
        let blend = merging.blend?;
        let codec = &merging.attachment.codec;
        let is_in_order =
            matches!(codec.channels, Channels::Rgba | Channels::Rgb | Channels::Rg | Channels::Red);
        let constant = match codec.packing.number {
            _ if !is_in_order || codec.srgb || merging.attachment.format == Format::Bgra8 => return None,
            Number::Half | Number::Float if !merging.state.clamps_color => merging.state.blend_color,
            Number::Unsigned if codec.packing.fields[3].bits == 0 || codec.channels.has_alpha() => {
                merging.state.blend_color.max(Vec4::ZERO).min(Vec4::ONE)
            }
            _ => return None,
        };
        let weights = unrolled!(4, |channel| {
            let function = if channel == 3 { blend.alpha } else { blend.color };
            let signs = match function.equation {
                BlendEquation::Add => [1.0, 1.0],
                BlendEquation::Subtract => [1.0, -1.0],
                BlendEquation::ReverseSubtract => [-1.0, 1.0],
                BlendEquation::Min | BlendEquation::Max => return None,
            };
            let factors = [function.source, function.destination];
            unrolled!(2, |i| Weight::new(factors[i], signs[i], channel, constant)?)
        });
        Some(Self { weights, packing: &codec.packing })
    }

    #[inline(always)]
    fn channel<'b>(&self, colors: Sources<'b>, index: usize) -> Channel<'b> {
        Channel { source: colors[index % 4], weights: self.weights[index % 4], colors }
    }

    /// Blends into a range of each sample's blocks.
    #[inline(always)]
    pub fn run<S: Isa>(
        &self,
        merging: &Merging,
        colors: Sources,
        (lists, range): (&mut [BlockList], Range<usize>),
        buffers: &mut Buffers,
    ) {
        let bits = merging.attachment.written_bits(merging.mask);
        for (sample, list) in lists.iter_mut().enumerate() {
            if let Some(planes) = buffers.planes(merging.place, sample) {
                self.run_on_sample::<S>(colors, bits, &list.blocks()[range.clone()], planes);
            }
        }
    }

    /// `bits` are those of the pixel that change.
    fn run_on_sample<S: Isa>(&self, colors: Sources, bits: Texel, blocks: &[Block], planes: &mut [Plane]) {
        kernel!(S, {
            if self.packing.number == Number::Unsigned {
                return self.run_on_fields::<S>(colors, bits, blocks, planes);
            }
            let is_half = self.packing.number == Number::Half;
            for ((word, plane), bits) in
                planes.iter_mut().enumerate().zip(bits).filter(|(_, bits)| *bits != 0)
            {
                let [low, high] =
                    unrolled!(2, |i| self.channel(colors, if is_half { 2 * word + i } else { word }));
                // Sums, and an alpha that multiplies transparencies, get loops with nothing left to decide.
                let is_whole = bits == !0 || self.packing.size == Size::B2;
                match (low.as_sum(), high.as_sum(), high.as_product()) {
                    (Some(low), ..) if is_whole && (!is_half || bits != !0) => {
                        each_word::<S, 1>(is_half, [low], !0, blocks, plane)
                    }
                    (Some(low), Some(high), _) if is_whole => {
                        each_word::<S, 2>(true, [low, high], !0, blocks, plane)
                    }
                    (Some(low), _, Some(high)) if is_whole => {
                        each_word::<S, 2>(true, [low, high], !0, blocks, plane)
                    }
                    _ if is_half && bits >> 16 != 0 => {
                        each_word::<S, 2>(true, [low, high], bits, blocks, plane)
                    }
                    _ => each_word::<S, 1>(is_half, [low], bits, blocks, plane),
                }
            }
        })
    }

    #[inline(always)]
    fn run_on_fields<S: Isa>(&self, colors: Sources, bits: Texel, blocks: &[Block], planes: &mut [Plane]) {
        for (index, field) in self.packing.fields.into_iter().enumerate() {
            let channel = self.channel(colors, index);
            let bits = bits[field.word()] & field.mask();
            let Some(plane) = planes.get_mut(field.word()).filter(|_| bits != 0) else { continue };
            for (group, block) in (0..GROUPS).zip(blocks) {
                let stored = &mut plane[usize::from(block.at)];
                let old = I32::<S>::load(stored);
                let new = channel.blend::<S, true>(field.decode(Number::Unsigned, old), group);
                masked(*block, bits, field.encode(Number::Unsigned, new), old).store(stored);
            }
        }
    }
}

/// For a plane whose words hold a float, or one or two halves.
#[inline(always)]
fn each_word<S: Isa, const N: usize>(
    is_half: bool,
    channels: [Channel; N],
    bits: u32,
    blocks: &[Block],
    plane: &mut Plane,
) {
    let [low, high] = [channels[0], channels[N - 1]];
    macro_rules! each {
        (|$old:ident, $group:ident| $new:expr) => {
            for ($group, block) in (0..GROUPS).zip(blocks) {
                let stored = &mut plane[usize::from(block.at)];
                let $old = I32::<S>::load(stored);
                masked(*block, bits, $new, $old).store(stored);
            }
        };
    }
    match (is_half, N) {
        (false, _) => each!(|old, group| low.blend::<S, false>(old.as_f32(), group).as_i32()),
        (true, 1) => each!(|old, group| low.blend::<S, false>(F32::from_half(old), group).to_half()),
        (true, _) => each!(|old, group| low.blend::<S, false>(F32::from_half(old), group).to_half()
            | high.blend::<S, false>(F32::from_half(old.shr_unsigned(16)), group).to_half() << 16),
    }
}
