//! Colours between memory and floating point (OpenGL 2.1, tables 2.9 and 4.7).

use ferrogl_simd::vectorized;
use half::f16;

use crate::{Encoding, Layout, Packed, Swizzle};

pub type Rgba = [f32; 4];

/// Pixels that the general paths convert at a time, on the stack.
pub(crate) const SPAN: usize = 128;

/// Limits to [0, 1]; NaN becomes 0.
#[inline(always)]
pub fn saturate(value: f32) -> f32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// The nearest of the integers from 0 to `max`, which is below 2^23.
#[inline(always)]
pub fn quantize(value: f32, max: u32) -> u32 {
    // The sum's mantissa is the rounded product. Unlike a saturating cast, this vectorises.
    (saturate(value) * max as f32 + 8_388_608.0).to_bits() & 0x7F_FFFF
}

/// As `quantize`, for any `max`.
#[inline(always)]
pub(crate) fn quantize_wide(value: f64, max: u32) -> u32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    let unit = if positive < 1.0 { positive } else { 1.0 };
    (unit * f64::from(max) + 4_503_599_627_370_496.0).to_bits() as u32
}

/// `(2c + 1) / max`.
#[inline(always)]
pub(crate) fn from_signed(value: i32, max: u32) -> f64 {
    (2.0 * f64::from(value) + 1.0) / f64::from(max)
}

/// `(max f - 1) / 2`, rounded.
#[inline(always)]
pub(crate) fn to_signed(value: f64, max: u32) -> i32 {
    libm::floor(value.clamp(-1.0, 1.0) * f64::from(max) / 2.0) as i32
}

#[inline(always)]
pub fn pack_bgra8(color: Rgba) -> u32 {
    let [r, g, b, a] = color.map(|component| quantize(component, 255));
    a << 24 | r << 16 | g << 8 | b
}

#[inline(always)]
pub fn unpack_bgra8(pixel: u32) -> Rgba {
    [16, 8, 0, 24].map(|shift| (pixel >> shift & 255) as f32 / 255.0)
}

/// Converts each `N`-byte element of `bytes`.
#[inline(always)]
pub(crate) fn load<const N: usize, T>(bytes: &[u8], values: &mut [T], convert: impl Fn([u8; N]) -> T) {
    for (value, element) in values.iter_mut().zip(bytes.as_chunks().0) {
        *value = convert(*element);
    }
}

#[inline(always)]
pub(crate) fn store<const N: usize, T: Copy>(values: &[T], bytes: &mut [u8], convert: impl Fn(T) -> [u8; N]) {
    for (element, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
        *element = convert(*value);
    }
}

pub(crate) fn swap_bytes(bytes: &mut [u8], element_size: usize) {
    match element_size {
        2 => bytes.as_chunks_mut::<2>().0.iter_mut().for_each(|element| element.reverse()),
        4 => bytes.as_chunks_mut::<4>().0.iter_mut().for_each(|element| element.reverse()),
        _ => {}
    }
}

/// Calls `read` with the bytes of `count` pixels from `x` on, in the machine's byte order.
pub(crate) fn read_span(layout: &Layout, row: &[u8], x: usize, count: usize, read: impl FnOnce(&[u8])) {
    let size = layout.format.bits_per_pixel() / 8;
    let mut bytes = &row[x * size..][..count * size];
    let mut buffer;
    if layout.swap_bytes {
        buffer = [0; SPAN * size_of::<Rgba>()];
        let swapped = &mut buffer[..bytes.len()];
        swapped.copy_from_slice(bytes);
        swap_bytes(swapped, layout.format.encoding.bytes());
        bytes = swapped;
    }
    read(bytes);
}

/// Lets `write` change the bytes of `count` pixels from `x` on, in the machine's byte order.
pub(crate) fn write_span(
    layout: &Layout,
    row: &mut [u8],
    x: usize,
    count: usize,
    write: impl FnOnce(&mut [u8]),
) {
    let size = layout.format.bits_per_pixel() / 8;
    let bytes = &mut row[x * size..][..count * size];
    let swapped_size = if layout.swap_bytes { layout.format.encoding.bytes() } else { 1 };
    swap_bytes(bytes, swapped_size);
    write(bytes);
    swap_bytes(bytes, swapped_size);
}

/// Reads at most `SPAN` pixels from `x` on. `swizzle` leads from their elements to the result.
pub(crate) fn decode(layout: &Layout, row: &[u8], x: usize, swizzle: Swizzle, colors: &mut [Rgba]) {
    let format = layout.format;
    let mut elements = format.components.count();
    read_span(layout, row, x, colors.len(), |bytes| match format.encoding {
        Encoding::Packed(packed) => {
            decode_packed(packed, format.encoding.bytes(), bytes, colors);
            elements = 4;
        }
        encoding => decode_elements(encoding, bytes, colors.as_flattened_mut()),
    });
    if elements == 4 && swizzle == Swizzle::IDENTITY {
        return;
    }
    // Last first, because the pixels spread out in place.
    for index in (0..colors.len()).rev() {
        let pixel = &colors.as_flattened()[index * elements..][..4];
        colors[index] = swizzle.apply([pixel[0], pixel[1], pixel[2], pixel[3]]);
    }
}

/// Writes at most `SPAN` pixels from `x` on. `swizzle` leads from `colors` to their elements.
pub(crate) fn encode(layout: &Layout, colors: &mut [Rgba], swizzle: Swizzle, row: &mut [u8], x: usize) {
    let format = layout.format;
    let elements = if matches!(format.encoding, Encoding::Packed(_)) { 4 } else { format.components.count() };
    if elements != 4 || swizzle != Swizzle::IDENTITY {
        for index in 0..colors.len() {
            let pixel = swizzle.apply(colors[index]);
            colors.as_flattened_mut()[index * elements..][..4].copy_from_slice(&pixel);
        }
    }
    write_span(layout, row, x, colors.len(), |bytes| match format.encoding {
        Encoding::Packed(packed) => encode_packed(packed, format.encoding.bytes(), colors, bytes),
        encoding => encode_elements(encoding, colors.as_flattened(), bytes),
    });
}

pub(crate) fn decode_elements(encoding: Encoding, bytes: &[u8], values: &mut [f32]) {
    let signed = |value: i32, max: u32| from_signed(value, max) as f32;
    vectorized(
        #[inline(always)]
        || match encoding {
            Encoding::U8 => load(bytes, values, |[byte]| f32::from(byte) / 255.0),
            Encoding::I8 => load(bytes, values, |e| signed(i8::from_ne_bytes(e).into(), 0xFF)),
            Encoding::U16 => load(bytes, values, |e| f32::from(u16::from_ne_bytes(e)) / 65535.0),
            Encoding::I16 => load(bytes, values, |e| signed(i16::from_ne_bytes(e).into(), 0xFFFF)),
            Encoding::U32 => {
                load(bytes, values, |e| (f64::from(u32::from_ne_bytes(e)) / f64::from(u32::MAX)) as f32)
            }
            Encoding::I32 => load(bytes, values, |e| signed(i32::from_ne_bytes(e), u32::MAX)),
            Encoding::F16 => load(bytes, values, |e| f16::from_ne_bytes(e).to_f32_const()),
            _ => load(bytes, values, f32::from_ne_bytes),
        },
    );
}

pub(crate) fn encode_elements(encoding: Encoding, values: &[f32], bytes: &mut [u8]) {
    vectorized(
        #[inline(always)]
        || match encoding {
            Encoding::U8 => store(values, bytes, |v| [quantize(v, 0xFF) as u8]),
            Encoding::I8 => store(values, bytes, |v| [to_signed(v.into(), 0xFF) as u8]),
            Encoding::U16 => store(values, bytes, |v| (quantize(v, 0xFFFF) as u16).to_ne_bytes()),
            Encoding::I16 => store(values, bytes, |v| (to_signed(v.into(), 0xFFFF) as i16).to_ne_bytes()),
            Encoding::U32 => store(values, bytes, |v| quantize_wide(v.into(), u32::MAX).to_ne_bytes()),
            Encoding::I32 => store(values, bytes, |v| to_signed(v.into(), u32::MAX).to_ne_bytes()),
            Encoding::F16 => store(values, bytes, |v| f16::from_f32_const(v).to_ne_bytes()),
            _ => store(values, bytes, f32::to_ne_bytes),
        },
    );
}

fn decode_packed(packed: Packed, size: usize, bytes: &[u8], colors: &mut [Rgba]) {
    let fields = packed.fields();
    let split =
        |word: u32| fields.map(|(shift, max)| (word >> shift & max) as i32 as f32 / max.max(1) as f32);
    vectorized(
        #[inline(always)]
        || match size {
            1 => load(bytes, colors, |[byte]| split(byte.into())),
            2 => load(bytes, colors, |e| split(u16::from_ne_bytes(e).into())),
            _ => load(bytes, colors, |e| split(u32::from_ne_bytes(e))),
        },
    );
}

fn encode_packed(packed: Packed, size: usize, colors: &[Rgba], bytes: &mut [u8]) {
    let fields = packed.fields();
    let join = |color: Rgba| (0..4).fold(0, |word, i| word | quantize(color[i], fields[i].1) << fields[i].0);
    vectorized(
        #[inline(always)]
        || match size {
            1 => store(colors, bytes, |color| [join(color) as u8]),
            2 => store(colors, bytes, |color| (join(color) as u16).to_ne_bytes()),
            _ => store(colors, bytes, |color| join(color).to_ne_bytes()),
        },
    );
}
