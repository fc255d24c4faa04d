//! The conversions that need no RGBA floats in between. Each gives the values that the general path would,
//! and a copy also keeps which of its encodings a value has.

use ferrogl_simd::swizzle::{self, Reordering};
use ferrogl_simd::vectorized;

use crate::color::{SPAN, load, quantize, saturate, store};
use crate::conversion::Kind;
use crate::shortcut::Shortcut;
use crate::{Conversion, Encoding, Format, Layout, Number, Packed, Swizzle};

pub(crate) enum Direct {
    Copy,
    /// Both sides have a byte for each component.
    Shuffle(Reordering),
    /// From floats to bytes, which are then shuffled.
    FromFloats(Reordering),
    /// From shuffled bytes to floats.
    ToFloats(Reordering),
    /// From 16-bit packed pixels to four bytes.
    Widen {
        fields: [Field; 4],
    },
    /// The same from packed bytes.
    WidenBytes {
        fields: [Field; 4],
    },
    /// Between the usual encodings of depths, and of stencil values.
    Scalar(Shortcut),
    /// From floats to floats from 0 to 1.
    Saturate,
    /// From `Bgra8` to a byte of R + G + B.
    SumToLuminance,
    /// From a byte that is an index to four bytes.
    LookUp(Box<[[u8; 4]; 256]>),
}

fn reordering([from, to]: [usize; 2], map: Swizzle) -> Reordering {
    let order = map.0.map(|from| match from {
        Swizzle::ZERO => swizzle::ZERO,
        Swizzle::ONE => swizzle::FULL,
        byte => byte,
    });
    Reordering::new(from, &order[..to])
}

/// Makes the byte `((word >> shift & max) * scale + offset) >> 16`.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    shift: u32,
    max: u32,
    scale: u32,
    offset: u32,
}

/// If each element is a byte, the swizzle between elements and bytes, which is its own inverse.
fn byte_order(layout: &Layout) -> Option<Swizzle> {
    match layout.format.encoding {
        Encoding::U8 => Some(Swizzle::IDENTITY),
        Encoding::Packed(Packed { widths: [8, 8, 8, 8], reversed }) => {
            let in_order = reversed ^ layout.swap_bytes ^ cfg!(target_endian = "big");
            Some(if in_order { Swizzle::IDENTITY } else { Swizzle([3, 2, 1, 0]) })
        }
        _ => None,
    }
}

impl Direct {
    pub(crate) fn choose(
        source: &Layout,
        target: &Layout,
        kind: Kind,
        conversion: &Conversion,
    ) -> Option<Self> {
        let (from, to) = (source.format, target.format);
        let alike = from.encoding == to.encoding
            && from.components.count() == to.components.count()
            && source.swap_bytes == target.swap_bytes;
        let unsigned = to.number() == Number::Unsigned && to.encoding != Encoding::Bitmap;
        if kind != Kind::Color {
            let direct = match to.encoding {
                Encoding::F32 if kind == Kind::Depth && !target.swap_bytes => Some(Self::Saturate),
                _ => unsigned.then_some(Self::Copy),
            };
            let shortcut = || Shortcut::choose(source, target, kind == Kind::Depth).map(Self::Scalar);
            return direct
                .filter(|_| alike && from == to)
                .or_else(shortcut)
                .filter(|_| conversion.transfer.is_none());
        }
        let (source_size, target_size) = (from.bits_per_pixel() / 8, to.bits_per_pixel() / 8);
        if !from.components.is_color() || conversion.transfer.is_some() {
            return None;
        }
        let unpacking = from.components.unpacking().then(conversion.before);
        if conversion.sum_luminance {
            let stored = from == Format::Bgra8.into() && !source.swap_bytes;
            let plain = conversion.before == Swizzle::IDENTITY && conversion.after == Swizzle::IDENTITY;
            let to_byte = to.encoding == Encoding::U8 && !to.is_integer && target_size == 1;
            return (stored && plain && to_byte).then_some(Self::SumToLuminance);
        }
        let elements = unpacking.then(conversion.after).then(to.components.packing());
        let count = to.components.count();
        let unchanged = |map: Swizzle| map.0[..count] == Swizzle::IDENTITY.0[..count];
        if alike && unchanged(elements) && !conversion.clamp {
            return Some(Self::Copy);
        }
        // A shuffle's constant one is a full byte.
        if to.is_integer && (!alike || elements.0[..count].contains(&Swizzle::ONE)) {
            return None;
        }
        let has_floats = |layout: &Layout| layout.format.encoding == Encoding::F32 && !layout.swap_bytes;
        if has_floats(target) {
            return Some(Self::ToFloats(reordering(
                [source_size, count],
                byte_order(source)?.then(elements),
            )));
        }
        let map = elements.then(byte_order(target)?);
        if let Some(order) = byte_order(source) {
            let map = order.then(map);
            let copies = source_size == target_size && unchanged(map);
            return Some(if copies {
                Self::Copy
            } else {
                Self::Shuffle(reordering([source_size, target_size], map))
            });
        }
        match from.encoding {
            Encoding::Packed(packed) if source_size <= 2 && target_size == 4 && !source.swap_bytes => {
                let fields = Self::fields(packed, map);
                Some(if source_size == 2 { Self::Widen { fields } } else { Self::WidenBytes { fields } })
            }
            _ => has_floats(source)
                .then(|| Self::FromFloats(reordering([from.components.count(), target_size], map))),
        }
    }

    fn fields(packed: Packed, map: Swizzle) -> [Field; 4] {
        map.0.map(|element| match packed.fields().get(usize::from(element)) {
            Some(&(shift, max)) => Field { shift, max, scale: (255 << 16) / max, offset: 0x8000 },
            None => {
                Field { shift: 0, max: 0, scale: 0, offset: u32::from(element == Swizzle::ONE) * (255 << 16) }
            }
        })
    }

    pub(crate) fn convert(&self, source: &[u8], target: &mut [u8]) {
        match *self {
            Self::Copy => target.copy_from_slice(source),
            Self::Shuffle(shuffle) => shuffle.apply(source, target),
            Self::FromFloats(shuffle) => {
                let [from, to] = shuffle.sizes();
                let mut bytes = [0; 4 * SPAN];
                for (floats, target) in source.chunks(SPAN * from * 4).zip(target.chunks_mut(SPAN * to)) {
                    let bytes = &mut bytes[..floats.len() / 4];
                    vectorized(
                        #[inline(always)]
                        || load(floats, bytes, |float| quantize(f32::from_ne_bytes(float), 255) as u8),
                    );
                    shuffle.apply(bytes, target);
                }
            }
            Self::ToFloats(shuffle) => {
                let [from, to] = shuffle.sizes();
                let mut bytes = [0; 4 * SPAN];
                for (source, floats) in source.chunks(SPAN * from).zip(target.chunks_mut(SPAN * to * 4)) {
                    let bytes = &mut bytes[..floats.len() / 4];
                    shuffle.apply(source, bytes);
                    vectorized(
                        #[inline(always)]
                        || store(bytes, floats, |byte| (f32::from(byte) / 255.0).to_ne_bytes()),
                    );
                }
            }
            Self::Widen { fields } => widen(fields, source, target, |pixel| u16::from_ne_bytes(pixel).into()),
            Self::WidenBytes { fields } => widen(fields, source, target, |[pixel]| pixel.into()),
            Self::Scalar(shortcut) => shortcut.convert(source, target),
            Self::Saturate => vectorized(
                #[inline(always)]
                || {
                    store(source.as_chunks().0, target, |float| {
                        saturate(f32::from_ne_bytes(float)).to_ne_bytes()
                    })
                },
            ),
            Self::SumToLuminance => vectorized(
                #[inline(always)]
                || {
                    load(source, target, |pixel| {
                        let word = u32::from_ne_bytes(pixel);
                        ((word & 255) + (word >> 8 & 255) + (word >> 16 & 255)).min(255) as u8
                    });
                },
            ),
            Self::LookUp(ref table) => store(source, target, |index| table[usize::from(index)]),
        }
    }
}

fn widen<const N: usize>(
    fields: [Field; 4],
    source: &[u8],
    target: &mut [u8],
    word: impl Fn([u8; N]) -> u32,
) {
    vectorized(
        #[inline(always)]
        || {
            store(source.as_chunks().0, target, |pixel| {
                let [a, b, c, d] =
                    fields.map(|f| ((word(pixel) >> f.shift & f.max) * f.scale + f.offset) >> 16);
                (a | b << 8 | c << 16 | d << 24).to_le_bytes()
            });
        },
    );
}
