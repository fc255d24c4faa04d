//! What a texture's texels mean, worked out once.

use ferrogl_image::{Channels, Class, Depth, Field, Format, Number, Packing, Swizzle, saturate};
use ferrogl_ir::Access;
use glam::Vec4;

use crate::color::NARROW_ONE;
use crate::comparison::Comparison;
use crate::texture::{Sampling, Texture, TextureKind};

/// The ways of decoding, each of which has kernels of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Bgra8,
    /// Other colours of up to eight bits a component.
    Small,
    Srgb8,
    /// One value, or a depth.
    One,
    /// Floats of 16 bits, or any values of 32, in the order of R, G, B and A.
    Halves,
    Floats,
    Any,
}

impl Way {
    #[inline(always)]
    pub fn is_narrow(self) -> bool {
        matches!(self, Self::Bgra8 | Self::Small | Self::Srgb8)
    }
}

#[derive(Clone, Copy)]
pub struct Coding {
    pub way: Way,
    /// Decodes to the colour that the texture stands for.
    pub packing: Packing,
    /// From what the decoder gives to the result.
    pub swizzle: Swizzle,
    /// The same for the one result of a comparison.
    pub compared: u8,
    /// Whether the decoder gives the result as it is.
    pub is_complete: bool,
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

/// The nearest value to a border colour's that a component can hold.
fn representable(bits: u32, field: Field, number: Number) -> f32 {
    let (value, spare) = (f32::from_bits(bits), (32 - field.bits) % 32);
    match number {
        Number::Unsigned => saturate(value),
        Number::Signed => value.clamp(-1.0, 1.0),
        Number::Half | Number::Float => value,
        Number::SmallFloat | Number::SharedExponent => ferrogl_simd::comparable(value).max(0.0),
        Number::Uint => f32::from_bits(bits.min(u32::MAX >> spare)),
        Number::Int => f32::from_bits((bits as i32).clamp(i32::MIN >> spare, i32::MAX >> spare) as u32),
    }
}

impl Coding {
    /// From what the decoder gives to the results of a program's look-up.
    #[inline]
    pub fn swizzle_for(&self, access: Access) -> Swizzle {
        if access == Access::Compare { Swizzle([self.compared; 4]) } else { self.swizzle }
    }

    pub fn new(format: Format, texture: &Texture, sampling: &Sampling) -> Self {
        let (channels, srgb) = (texture.channels, texture.srgb && sampling.decodes_srgb);
        let (mut packing, depth) = (format.packing(channels).then(channels.expansion()), format.depth());
        if format.class() == Class::Index {
            packing.number = Number::Uint;
        }
        let way = match format {
            Format::Bgra8 if srgb => Way::Srgb8,
            Format::Bgra8 => Way::Bgra8,
            _ if format.elements() == 1 => Way::One,
            _ if !format.is_deep() && !srgb => Way::Small,
            _ if channels == Channels::LuminanceAlpha => Way::Any,
            _ if packing.number == Number::Half => Way::Halves,
            _ if packing.fields[0].bits == 32 => Way::Floats,
            _ => Way::Any,
        };
        let decoded = match way {
            Way::One => Swizzle([0; 4]),
            Way::Bgra8 if texture.kind == TextureKind::Buffer => Swizzle([2, 1, 0, 3]),
            _ => Swizzle::IDENTITY,
        };
        let swizzle = |channels: Channels| decoded.then(channels.expansion()).then(sampling.swizzle);
        let given = channels.expand(sampling.border_color, 0, 1f32.to_bits());
        let [r, g, b, a] = packing.fields;
        Self {
            way,
            packing,
            swizzle: swizzle(channels),
            compared: swizzle(if channels == Channels::Alpha { Channels::Intensity } else { channels }).0[0],
            is_complete: way != Way::One && sampling.swizzle == Swizzle::IDENTITY,
            srgb,
            depth,
            comparison: depth.and(sampling.compare).map(Comparison::new),
            border: match depth {
                Some(_) => Vec4::splat(saturate(f32::from_bits(sampling.border_color[0]))),
                None => {
                    std::array::from_fn(|i| representable(given[i], packing.fields[i], packing.number)).into()
                }
            },
            only: if channels == Channels::Alpha { 3 } else { 0 },
            small: if way == Way::Small { [[b, r], [g, a]].map(SmallPair::new) } else { Default::default() },
        }
    }
}
