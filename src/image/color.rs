//! Single values between memory and floating point, in loops that the compiler vectorises.

use ferrogl_simd::comparable;

use crate::Layout;

pub type Rgba = [f32; 4];

/// Pixels that these loops convert at a time, on the stack.
pub(crate) const SPAN: usize = 128;

/// Limits to [0, 1]; NaN becomes 0.
#[inline(always)]
pub fn saturate(value: f32) -> f32 {
    let value = comparable(value);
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

/// `c / max`, but at least -1.
#[inline(always)]
pub(crate) fn from_signed(value: i32, max: i32) -> f64 {
    f64::from(value.max(-max)) / f64::from(max)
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

/// The rounded mean of each byte.
#[inline(always)]
pub(crate) fn average(pixels: [u32; 4]) -> u32 {
    const EVEN: u32 = 0x00FF_00FF;
    let mean = |shift: u32| {
        let [a, b, c, d] = pixels.map(|pixel| pixel >> shift & EVEN);
        (a + b + c + d + 0x0002_0002) >> 2 & EVEN
    };
    mean(0) | mean(8) << 8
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
        buffer = [0; SPAN * size_of::<u64>()];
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
