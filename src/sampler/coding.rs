//! What a texture's texels mean, worked out once.

use ferrogl_image::{Channels, Depth, Field, Format, Number, Packing};
use glam::Vec4;

use crate::color::NARROW_ONE;
use crate::comparison::Comparison;

use crate::texture::{Sampling, Texture};

/// The ways of decoding, each of which has kernels of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Bgra8,
    /// Other colours of up to eight bits a component.
    Small,
    Srgb8,
    /// One value, or a depth.
    One,
    /// Floats of 16 or of 32 bits, in the order of R, G, B and A.
    Halves,
    Floats,
    Any,
}

#[derive(Clone, Copy)]
pub struct Coding {
    pub way: Way,
    /// Decodes to the colour that the texture stands for.
    pub packing: Packing,
    pub channels: Channels,
    pub srgb: bool,
    pub depth: Option<Depth>,
    pub comparison: Option<Comparison>,
    /// Expanded as the texels are.
    pub border: Vec4,
    /// Which component is the value of a texel that has only one.
    pub only: usize,
    pub small: [SmallPair; 2],
}

/// How the fields of a small texel become two halves of a `Narrow` colour, the low one first.
#[derive(Clone, Copy, Default)]
pub struct SmallPair {
    /// Each brings a field's top bit to the top of a half, below its sign.
    pub shifts: [u32; 2],
    pub masks: [i32; 2],
    /// The fractions that the fields then fall short of `NARROW_ONE` by.
    pub shortfalls: i32,
    pub constants: i32,
}

impl SmallPair {
    fn new(fields: [Field; 2]) -> Self {
        let mut pair = Self::default();
        for (half, field) in fields.into_iter().enumerate() {
            if field.bits == 0 {
                pair.constants |= i32::from(field == Field::ONE) * (i32::from(NARROW_ONE) << (16 * half));
                continue;
            }
            let most = ((1 << field.bits) - 1) << (15 - field.bits);
            pair.shifts[half] = 31 - field.shift - field.bits;
            pair.masks[half] = most << (16 * half);
            pair.shortfalls |= ((((i32::from(NARROW_ONE) - most) << 15) + most / 2) / most) << (16 * half);
        }
        pair
    }
}

impl Coding {
    pub fn new(format: Format, &Texture { channels, srgb, .. }: &Texture, sampling: &Sampling) -> Self {
        let (packing, depth) = (format.packing(channels).then(channels.expansion()), format.depth());
        let way = match format {
            Format::Bgra8 if srgb => Way::Srgb8,
            Format::Bgra8 => Way::Bgra8,
            _ if format.elements() == 1 => Way::One,
            _ if !format.is_deep() && !srgb => Way::Small,
            _ if channels == Channels::LuminanceAlpha => Way::Any,
            _ => match packing.number {
                Number::Half => Way::Halves,
                Number::Float => Way::Floats,
                _ => Way::Any,
            },
        };
        let given = if format.is_float() {
            sampling.border_color
        } else {
            sampling.border_color.map(ferrogl_image::saturate)
        };
        let [r, g, b, a] = packing.fields;
        Self {
            way,
            packing,
            channels,
            srgb,
            depth,
            comparison: depth.and(sampling.compare).map(Comparison::new),
            border: if depth.is_some() {
                Vec4::splat(given.x)
            } else {
                channels.expand(given.to_array(), 0.0, 1.0).into()
            },
            only: if channels == Channels::Alpha { 3 } else { 0 },
            small: if way == Way::Small { [[b, r], [g, a]].map(SmallPair::new) } else { Default::default() },
        }
    }
}
