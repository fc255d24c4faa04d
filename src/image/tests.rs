//! Seeded properties: the direct paths equal the general one, and conversions obey their formulas.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::convert::RowConverter;
use crate::*;

const fn packed(widths: [u8; 4], reversed: bool) -> Encoding {
    Encoding::Packed(Packed { widths, reversed })
}

fn color_formats() -> Vec<PixelFormat> {
    use Components::*;
    let mut formats = Vec::new();
    for components in [Red, Green, Blue, Alpha, Rg, Rgb, Bgr, Rgba, Bgra, Abgr, Luminance, LuminanceAlpha] {
        let mut encodings = vec![Encoding::U8, Encoding::U8, Encoding::U16, Encoding::I8];
        encodings.extend([Encoding::I16, Encoding::U32, Encoding::I32, Encoding::F16, Encoding::F32]);
        for reversed in [false, true] {
            let widths: &[_] = match components.count() {
                3 => &[[5, 6, 5, 0], [3, 3, 2, 0]],
                4 => &[[8; 4], [4; 4], [5, 5, 5, 1], [10, 10, 10, 2]],
                _ => &[],
            };
            encodings.extend(widths.iter().map(|&widths| packed(widths, reversed)));
        }
        if components == Rgb {
            encodings.extend([Encoding::SmallFloats, Encoding::SharedExponent]);
        }
        formats.extend(encodings.into_iter().map(|encoding| PixelFormat::new(components, encoding)));
    }
    formats.extend([PixelFormat::from(Format::Bgra8); 40]);
    formats
}

fn integer_formats() -> Vec<PixelFormat> {
    let formats = color_formats().into_iter().filter(|format| !format.number().is_float());
    formats.map(|format| PixelFormat { is_integer: true, ..format }).collect()
}

/// Each element's value and range.
fn integers(format: PixelFormat, pixel: &[u8]) -> Vec<(i64, [i64; 2])> {
    if format.number() == Number::Uint {
        let scaled = |(bits, unit): (u32, f64)| {
            ((unit * ((1i64 << bits) - 1) as f64).round() as i64, [0, (1 << bits) - 1])
        };
        return elements(format, pixel).into_iter().map(scaled).collect();
    }
    let (size, half) = (format.encoding.bytes(), 1i64 << (8 * format.encoding.bytes() - 1));
    let unsigned = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | i64::from(byte));
    pixel.chunks(size).map(|bytes| ((unsigned(bytes) ^ half) - half, [-half, half - 1])).collect()
}

fn swizzles() -> impl Strategy<Value = Swizzle> {
    use Channels::*;
    let channels =
        select(vec![Rgba, Rgba, Rgba, Rgba, Rgb, Rg, Red, Alpha, Luminance, LuminanceAlpha, Intensity]);
    (channels, any::<bool>()).prop_map(|(c, reading)| if reading { c.reading() } else { c.expansion() })
}

fn layout(format: PixelFormat, size: [u32; 3], swap_bytes: bool) -> Layout {
    Layout::new(format, size, &Store { swap_bytes, ..Store::TIGHT }).unwrap()
}

pub(crate) fn noise(seed: u32, length: usize) -> Vec<u8> {
    let states =
        std::iter::successors(Some(seed), |s| Some(s.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    states.skip(1).map(|state| (state >> 24) as u8).take(length).collect()
}

fn converted(source: View, target: Layout, conversion: &Conversion) -> Vec<u8> {
    let mut bytes = vec![0; target.extent()];
    convert(source, ViewMut { layout: target, bytes: &mut bytes }, conversion, &Serial);
    bytes
}

fn assert_paths_agree(source: Layout, target: Layout, conversion: &Conversion, seed: u32) {
    let mut bytes = noise(seed, source.extent());
    // A copy keeps a signalling NaN, which arithmetic makes quiet.
    for half in bytes.chunks_mut(2).filter(|_| source.format.encoding == Encoding::F16) {
        let high = &mut half[usize::from(source.swap_bytes == cfg!(target_endian = "big"))];
        *high |= u8::from(*high & 0x7C == 0x7C) << 1;
    }
    let mut general = RowConverter::new(&source, &target, conversion);
    let is_copy = matches!(general.direct.take(), Some(crate::direct::Direct::Copy));
    let mut expected = vec![0; target.extent()];
    general.convert(&bytes, &mut expected);
    // It also keeps all 32 bits of an integer, which a float cannot, and which of its encodings a value has.
    let is_kept = source.format.encoding == Encoding::U32
        || matches!(source.format.number(), Number::Signed | Number::SmallFloat | Number::SharedExponent);
    if is_copy && is_kept {
        expected.copy_from_slice(&bytes);
    }
    assert_eq!(converted(View { layout: source, bytes: &bytes }, target, conversion), expected);
}

fn noisy_image(format: Format, [width, height, layers]: [u32; 3], seed: u32) -> Pixels {
    let mut pixels = Pixels::new(format, width, height, layers).unwrap();
    let bytes = noise(seed, pixels.data::<u8>().len());
    pixels.data_mut().copy_from_slice(&bytes);
    pixels
}

/// Each element's bits and its value, by the formulas of OpenGL 3.3, sections 2.1.2 to 2.1.5 and 3.7.2.
fn elements(format: PixelFormat, pixel: &[u8]) -> Vec<(u32, f64)> {
    let integer = |bytes: &[u8]| bytes.iter().rev().fold(0u64, |sum, &byte| sum << 8 | u64::from(byte));
    if let Some(packed) = format.encoding.packed().filter(|_| format.number().is_float()) {
        let value = |(shift, max): (u32, u32)| {
            let (field, bits) = ((integer(pixel) >> shift) as u32 & max, max.count_ones());
            let (exponent, fraction) =
                (field >> (bits - 5), f64::from(field & max >> 5) / f64::from((max >> 5) + 1));
            match exponent {
                _ if bits == 9 => (bits, f64::from(field) * 2f64.powi((integer(pixel) >> 27) as i32 - 24)),
                0 => (bits, fraction * 2f64.powi(-14)),
                31 => (bits, if fraction == 0.0 { f64::INFINITY } else { f64::NAN }),
                _ => (bits, (1.0 + fraction) * 2f64.powi(exponent as i32 - 15)),
            }
        };
        return packed.fields().into_iter().take(3).map(value).collect();
    }
    if let Encoding::Packed(packed) = format.encoding {
        let fields = packed.fields().into_iter().take(packed.count());
        return fields
            .map(|(shift, max)| {
                (max.count_ones(), (integer(pixel) >> shift & u64::from(max)) as f64 / f64::from(max))
            })
            .collect();
    }
    let bits = 8 * format.encoding.bytes() as u32;
    let value = |word: u64| match format.encoding {
        Encoding::F16 => half::f16::from_bits(word as u16).to_f64(),
        Encoding::F32 => f32::from_bits(word as u32).into(),
        Encoding::I8 | Encoding::I16 | Encoding::I32 => {
            (((word << (64 - bits)) as i64 >> (64 - bits)) as f64 / ((1u64 << (bits - 1)) - 1) as f64)
                .max(-1.0)
        }
        _ => word as f64 / ((1u64 << bits) - 1) as f64,
    };
    pixel.chunks(format.encoding.bytes()).map(|bytes| (bits, value(integer(bytes)))).collect()
}

#[test]
fn every_stored_format_keeps_its_bits_and_takes_its_own_size() {
    for &format in Format::ALL
        .iter()
        .filter(|format| matches!(format.class(), Class::Color | Class::Integer) && !format.is_float())
    {
        let (mut stored, size) = (noisy_image(format, [45, 1, 1], 3), [45, 1, 1]);
        // The least signed number is a second -1.
        stored.data_mut::<u8>().iter_mut().filter(|byte| **byte == 0x80).for_each(|byte| *byte += 1);
        let widest = match format.number() {
            Number::Uint => Format::RgbaU32,
            Number::Int => Format::RgbaI32,
            _ => Format::RgbaF32,
        };
        let floats = layout(widest.into(), size, false);
        let bytes = converted(stored.view(), floats, &Conversion::COPY);
        let back = converted(
            View { layout: floats, bytes: &bytes },
            layout(format.into(), size, false),
            &Conversion::COPY,
        );
        assert_eq!(back, stored.row::<u8>(0, 0), "{format:?}");
        assert_eq!(
            format.packing(Channels::Rgba).fields.iter().map(|field| field.bits as usize).sum::<usize>(),
            8 * format.bytes_per_pixel()
        );
    }
}

#[test]
fn every_format_halves_to_the_mean_of_its_boxes() {
    for &format in Format::ALL.iter().filter(|format| format.class() == Class::Color) {
        let (bytes, mut source) =
            (noisy_image(Format::Rgba16, [38, 2, 1], 5), Pixels::new(format, 38, 2, 1).unwrap());
        convert(bytes.view(), source.view_mut(), &Conversion::COPY, &Serial);
        let level = next_level(&source, 3, [0; 3], (Channels::Rgba, false), &Serial).unwrap();
        let at = |pixels: &Pixels, x: usize, y: u32| {
            elements(
                format.into(),
                &pixels.row::<u8>(y, 0)[x * format.bytes_per_pixel()..][..format.bytes_per_pixel()],
            )
        };
        for (x, element) in (0..19).flat_map(|x| (0..format.elements()).map(move |element| (x, element))) {
            let mean = (0..4).map(|i| at(&source, 2 * x + i % 2, i as u32 / 2)[element].1).sum::<f64>() / 4.0;
            let (bits, ours) = at(&level, x, 0)[element];
            let bits = match format.number() {
                Number::Half | Number::Float => bits * 2 / 3,
                Number::SmallFloat => bits - 4,
                Number::Signed => bits - 1,
                _ => bits,
            };
            let step = 1.0 / ((1u64 << bits) - 1) as f64;
            assert!((ours - mean).abs() <= 0.51 * step, "{format:?}: {ours} for {mean}");
        }
    }
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(6000))]

    #[test]
    fn colors_convert_by_the_formulas(from in select(color_formats()), to in select(color_formats()), width in 1..40u32, seed: u32) {
        let [source, target] = [from, to].map(|format| layout(format, [width, 1, 1], false));
        let bytes = noise(seed, source.extent());
        let ours = converted(View { layout: source, bytes: &bytes }, target, &Conversion::COPY);
        for (given, ours) in bytes.chunks(from.size().bytes()).zip(ours.chunks(to.size().bytes())) {
            let given = elements(from, given);
            let color = from.components.unpacking().pick(std::array::from_fn(|i| given.get(i).map_or(0.0, |it| it.1)), 0.0, 1.0);
            for ((bits, ours), value) in elements(to, ours).into_iter().zip(to.components.packing().pick(color, 0.0, 1.0)) {
                let step = 1.0 / ((1u64 << bits) - 1) as f64;
                let (expected, error) = match to.encoding {
                    Encoding::SmallFloats => {
                        let (step, most) = (1.0 / f64::from(1 << (bits - 5)), 65536.0);
                        let value = value.clamp(0.0, most - most * step / 2.0);
                        (value, value.max(1.0 / 16384.0) * step / 2.0)
                    }
                    Encoding::SharedExponent if color.iter().any(|it| it.is_nan()) => continue,
                    Encoding::SharedExponent => {
                        let greatest = color[..3].iter().fold(1.0 / 65536.0, |most, it| it.max(most));
                        (value.clamp(0.0, 65408.0), greatest.min(65408.0) / 511.0)
                    }
                    Encoding::F16 if value.abs() > 65504.0 => continue,
                    Encoding::F16 => (value, value.abs() / 2048.0 + 3e-8),
                    Encoding::F32 => (value, 0.0),
                    Encoding::I8 | Encoding::I16 | Encoding::I32 => (value.clamp(-1.0, 1.0), 0.5 / ((1u64 << (bits - 1)) - 1) as f64),
                    _ => (value.clamp(0.0, 1.0), step / 2.0),
                };
                // The way leads through a float.
                prop_assert!(!value.is_finite() || (ours - expected).abs() <= 1.001 * error + 2e-7 * expected.abs(), "{ours} for {expected}");
            }
        }
    }

    #[test]
    fn integers_saturate(from in select(integer_formats()), to in select(integer_formats()), sum_luminance: bool, width in 1..40u32, seed: u32) {
        let [source, target] = [from, to].map(|format| layout(format, [width, 1, 1], false));
        let bytes = noise(seed, source.extent());
        let ours = converted(View { layout: source, bytes: &bytes }, target, &Conversion { sum_luminance, ..Conversion::COPY });
        for (given, ours) in bytes.chunks(from.size().bytes()).zip(ours.chunks(to.size().bytes())) {
            let given = integers(from, given);
            let mut color = from.components.unpacking().pick(std::array::from_fn(|i| given.get(i).map_or(0, |it| it.0)), 0, 1);
            if sum_luminance && to.components.is_luminance() {
                let [least, most] = if from.number() == Number::Int { [i32::MIN, i32::MAX].map(i64::from) } else { [0, u32::MAX.into()] };
                color[0] = (color[0] + color[1] + color[2]).clamp(least, most);
            }
            for ((ours, [least, most]), value) in integers(to, ours).into_iter().zip(to.components.packing().pick(color, 0, 1)) {
                prop_assert_eq!(ours, value.clamp(least, most));
            }
        }
    }

    #[test]
    fn direct_paths_equal_the_general_path(
        from in select(color_formats()),
        to in select(color_formats()),
        (before, after) in (swizzles(), swizzles()),
        [swap_source, swap_target, sum_luminance, clamp] in any::<[bool; 4]>(),
        width in 1..150u32,
        seed: u32,
    ) {
        let conversion = Conversion { before, after, sum_luminance, clamp, transfer: None };
        let size = [width, 1, 1];
        assert_paths_agree(layout(from, size, swap_source), layout(to, size, swap_target), &conversion, seed);
    }
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn index_table_equals_the_general_path(index_shift in -3..4, index_offset in -9..9, seed: u32) {
        let modes = TransferModes { index_shift, index_offset, ..TransferModes::IDENTITY };
        let map = |component: usize| noise(seed ^ component as u32, 64).into_iter().map(|v| f64::from(v) / 255.0).collect();
        let maps = PixelMaps { index_to_color: std::array::from_fn(map), ..PixelMaps::default() };
        let conversion = Conversion { transfer: Some(Transfer { modes: &modes, maps: &maps }), ..Conversion::COPY };
        let indices = PixelFormat::new(Components::ColorIndex, Encoding::U8);
        let size = [600, 1, 1];
        assert_paths_agree(layout(indices, size, false), layout(Format::Bgra8.into(), size, false), &conversion, seed);
    }

    #[test]
    fn storage_modes_place_pixels_as_specified(
        [width, height, depth] in [1..6u32, 1..6u32, 1..4u32],
        [skip_pixels, skip_rows, skip_images, longer, higher] in [0..4u32, 0..4u32, 0..3u32, 0..4u32, 0..4u32],
        alignment in select(vec![1, 2, 4, 8]),
        seed: u32,
    ) {
        let (row_length, image_height) = (width + longer, height + higher);
        let store = Store { row_length, image_height, skip_pixels, skip_rows, skip_images, alignment, ..Store::TIGHT };
        let (format, size) = (PixelFormat::new(Components::Rgb, Encoding::U8), [width, height, depth]);
        let source = Layout::new(format, size, &store).unwrap();
        let bytes = noise(seed, source.extent());
        let stride = (3 * row_length).next_multiple_of(alignment);
        let rows = (0..depth).flat_map(|z| (0..height).map(move |y| (z + skip_images) * image_height + y + skip_rows));
        let expected: Vec<u8> = rows
            .flat_map(|row| bytes[(row * stride + 3 * skip_pixels) as usize..][..3 * width as usize].to_vec())
            .collect();
        let tight = converted(View { layout: source, bytes: &bytes }, layout(format, size, false), &Conversion::COPY);
        prop_assert_eq!(tight, expected);
    }

    #[test]
    fn depths_survive_every_wide_encoding(
        depths in prop::collection::vec(prop_oneof![0..=0xFF_FFFFu32, Just(0), Just(0xFF_FFFF)], 1..200),
        encoding in select(vec![Encoding::U32, Encoding::I32, Encoding::F32, Encoding::Depth24Stencil8, Encoding::Depth32Stencil8]),
        swap_bytes: bool,
    ) {
        let size = [depths.len() as u32, 1, 1];
        let stored = layout(Format::Depth24.into(), size, false);
        let client = layout(PixelFormat::new(Components::Depth, encoding), size, swap_bytes);
        let original = bytemuck::cast_slice(&depths);
        let bytes = converted(View { layout: stored, bytes: original }, client, &Conversion::COPY);
        prop_assert_eq!(converted(View { layout: client, bytes: &bytes }, stored, &Conversion::COPY), original);
    }

    #[test]
    fn an_even_level_is_the_mean_of_its_boxes([width, height] in [1..40u32, 1..6u32], solid: bool, seed: u32) {
        let layers = 1 + u32::from(solid);
        let source = noisy_image(Format::Bgra8, [2 * width, 2 * height, layers], seed);
        let level = next_level(&source, 3, [0; 3], (Channels::Rgba, false), &Serial).unwrap();
        for y in 0..height {
            for (index, &byte) in level.row::<u8>(y, 0).iter().enumerate() {
                let left = index / 4 * 8 + index % 4;
                let rows = (0..2 * layers).map(|row| source.row::<u8>(2 * y + row % 2, row / 2));
                let sum: u32 = rows.map(|row| u32::from(row[left]) + u32::from(row[left + 4])).sum();
                prop_assert_eq!(u32::from(byte), (sum + 2 * layers) / (4 * layers));
            }
        }
    }

    #[test]
    fn a_level_of_any_size_keeps_the_mean([width, height, layers] in [1..12u32, 1..12u32, 1..6u32], seed: u32) {
        let mean = |pixels: &Pixels| {
            let rows = (0..pixels.layers()).flat_map(|z| (0..pixels.height()).map(move |y| pixels.row::<u8>(y, z)));
            let bytes: Vec<f64> = rows.flatten().map(|&byte| f64::from(byte)).collect();
            bytes.iter().sum::<f64>() / bytes.len() as f64
        };
        let source = noisy_image(Format::Bgra8, [width, height, layers], seed);
        prop_assert!((mean(&next_level(&source, 3, [0; 3], (Channels::Rgba, false), &Serial).unwrap()) - mean(&source)).abs() <= 0.501);
    }
}

#[test]
fn bands_cover_a_large_image_once() {
    let source = noisy_image(Format::Bgra8, [333, 401, 1], 7);
    let bytes = converted(
        source.view().flipped(),
        layout(PixelFormat::new(Components::Rgba, Encoding::U8), [333, 401, 1], false),
        &Conversion::COPY,
    );
    let rows = (0..401).rev().flat_map(|y| source.row::<[u8; 4]>(y, 0));
    assert!(bytes.into_iter().eq(rows.flat_map(|&[b, g, r, a]| [r, g, b, a])));
}

#[test]
fn sizes_that_overflow_are_refused() {
    assert!(Pixels::new(Format::RgbaF32, u32::MAX, u32::MAX, u32::MAX).is_err());
    assert!(Layout::new(PixelFormat::RGBA_F32, [i32::MAX as u32; 3], &Store::TIGHT).is_none());
}

#[test]
fn an_empty_image_needs_no_memory_whatever_it_skips() {
    for (size, skip_pixels) in [([0, 3, 1], 8), ([0, 3, 1], 3), ([5, 0, 1], 8), ([5, 3, 0], 0)] {
        let store = Store { row_length: 40, skip_pixels, skip_rows: 2, ..Store::default() };
        let view = View { layout: Layout::new(PixelFormat::BITMAP, size, &store).unwrap(), bytes: &[] };
        assert_eq!(view.to_tight(), Ok(Vec::new()));
    }
}
