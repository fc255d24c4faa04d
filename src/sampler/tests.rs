//! Holds the quick ways of sampling to the general one.

use std::sync::Arc;

use ferrogl_exec::Register;
use ferrogl_image::{Channels, Format, Image, Pixels, Rect};
use ferrogl_simd::{Isa, Level, dispatch};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::place::Pick;
use crate::within::texel_by_texel;
use crate::*;

const WRAPS: [Wrap; 5] =
    [Wrap::Repeat, Wrap::MirroredRepeat, Wrap::Clamp, Wrap::ClampToEdge, Wrap::ClampToBorder];

fn linear(wrap: [Wrap; 2]) -> Texture {
    Texture {
        kind: TextureKind::D2,
        levels: Vec::new(),
        border: false,
        srgb: false,
        wrap: [wrap[0], wrap[1], Wrap::Repeat],
        mag_filter: Filter::Linear,
        min_filter: Filter::Linear,
        mip_filter: None,
        border_color: glam::Vec4::ONE,
        min_lod: -1000.0,
        max_lod: 1000.0,
        lod_bias: 0.0,
        max_anisotropy: 1.0,
        depth_mode: Channels::Luminance,
        compare: None,
    }
}

fn image(format: Format, [width, height, layers]: [u32; 3]) -> Image {
    let mut pixels = Pixels::new(format, width, height, layers).unwrap();
    for (index, word) in (1u32..).zip(pixels.data_mut()) {
        let random = index.wrapping_mul(0x9E37_79B9).rotate_left(index);
        *word = match format {
            Format::RgbaF32 => (random as f32 / 1e9).to_bits(),
            Format::Depth24 => random >> 8,
            _ => random,
        };
    }
    pixels.into()
}

fn agree<S: Isa>(sampler: &Sampler, pick: Pick, place: &Place) -> bool {
    match sampler.is_narrow() {
        true => agree_at::<S, Narrow<S>>(sampler, pick, place),
        false => agree_at::<S, Wide<S>>(sampler, pick, place),
    }
}

fn sample_wide<S: Isa>(sampler: &Sampler, place: Place, Lookup { scratch, result }: &mut Lookup) {
    sampler.sample::<S, Wide<S>>(place, &[!0; 16], scratch, result);
}

fn agree_at<S: Isa, C: Color<S>>(sampler: &Sampler, pick: Pick, place: &Place) -> bool {
    let ([mut quick, mut general], mut corners): ([Colors; 2], _) =
        (bytemuck::Zeroable::zeroed(), bytemuck::Zeroable::zeroed());
    squares::sample::<S, C>(sampler, pick, place, &mut corners, &mut quick);
    texel_by_texel::<S, C>(sampler, pick, place, &mut general);
    bytemuck::bytes_of(&quick) == bytemuck::bytes_of(&general)
}

proptest! {
    #![proptest_config(Config { cases: 512, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn squares_hold_the_same_texels(
        size in [1..34u32, 1..34, 1..6], dimensions in 1..=3usize, wrap in prop::array::uniform3(select(&WRAPS)),
        format in select(&[Format::Bgra8, Format::RgbaF32, Format::Depth24]), srgb: bool, compares: bool,
        is_linear: bool, spread in select(&[1.0f32, 0.2, 0.05]), level in select(Level::all_testable()),
        coords in prop::collection::vec(prop_oneof![9 => -1.5f32..2.5, 1 => select(&[0.0, 1.0, 1e30, f32::NAN])], 4 * 256),
    ) {
        let texture = Texture {
            kind: [TextureKind::D1, TextureKind::D2, TextureKind::D3][dimensions - 1],
            levels: vec![image(format, std::array::from_fn(|axis| if axis < dimensions { size[axis] } else { 1 }))],
            wrap,
            srgb: srgb && format == Format::Bgra8,
            compare: compares.then_some(Compare::Less),
            border_color: glam::Vec4::new(0.3, 0.9, 0.1, 0.5),
            ..linear([wrap[0]; 2])
        };
        let sampler = Sampler::new(&Arc::new(texture), 0.0, Image::snapshot_to_sample);
        let coords: Vec<f32> = coords.chunks(16).flat_map(|group| group.iter().map(|lane| group[0] + lane * spread * spread)).collect();
        let [s, t, r, reference]: &[Register; 4] = &bytemuck::pod_read_unaligned(bytemuck::cast_slice(&coords));
        let place = Place { coords: [s, t, r], reference };
        let pick = Pick { level: &sampler.images[0], is_linear, groups: !0 };
        prop_assert!(dispatch!(level, agree as fn(&Sampler, Pick, &Place) -> bool)(&sampler, pick, &place));
    }

    #[test]
    fn edges_stay_wrapped_through_edits(
        size in [1..20u32, 1..20, 1..4], format in select(&[Format::Bgra8, Format::RgbaF32, Format::Stencil8]),
        edits in prop::collection::vec((any::<[[u8; 2]; 3]>(), any::<[bool; 2]>()), 1..8),
    ) {
        let (image, [width, height, depth]) = (image(format, size), size);
        let bytes = format.bytes_per_pixel();
        image.snapshot_to_sample();
        for (value, (corners, [overwrites, is_sampled])) in (1..).zip(edits) {
            let [columns, rows, layers] = [0, 1, 2].map(|axis| {
                let [a, b] = corners[axis].map(|at| u32::from(at) % size[axis]);
                a.min(b)..a.max(b) + 1
            });
            let rect = Rect::new(columns.start as i32, rows.start as i32, columns.len() as u32, rows.len() as u32);
            let mut pixels = if overwrites { image.overwrite(rect, layers.clone()) } else { image.write(rect) }.unwrap();
            for (y, z) in rows.flat_map(|y| layers.clone().map(move |z| (y, z))) {
                pixels.row_mut::<u8>(y, z)[columns.start as usize * bytes..columns.end as usize * bytes].fill(value);
            }
            drop(pixels);
            is_sampled.then(|| image.snapshot_to_sample());
        }
        let pixels = image.snapshot_to_sample();
        let texel = |x: u32, y: u32, z: u32| {
            let index = z as usize * pixels.layer_stride() + y as usize * pixels.stride() + x as usize;
            &pixels.data::<u8>()[index * bytes..][..bytes]
        };
        for z in 0..depth {
            prop_assert!((0..height).all(|y| texel(width, y, z) == texel(0, y, z)));
            prop_assert!((0..=width).all(|x| texel(x, height, z) == texel(x, 0, z)));
        }
    }

    #[test]
    fn a_solid_texture_gives_what_filtering_would(
        size in [1..9u32, 1..9], wrap in [select(&WRAPS), select(&WRAPS)], level in select(Level::all_testable()),
        format in select(&[Format::Bgra8, Format::RgbaF32]), srgb: bool, blemish in prop::option::of(0..64u32),
        word in prop_oneof![any::<u32>(), select(&[0, 1 << 31, 0x7F80_0000])],
        coords in prop::collection::vec(-1.5f32..2.5, 2 * 256),
    ) {
        let mut levels = [size, [1; 2]].map(|[width, height]| Pixels::new(format, width, height, 1).unwrap());
        levels.iter_mut().for_each(|pixels| pixels.data_mut().fill(word));
        if let Some(place) = blemish {
            let pixels = &mut levels[place as usize % 2];
            let row = pixels.row_mut::<u32>(place % pixels.height(), 0);
            row[place as usize / 2 % row.len()] ^= 1 << 22;
        }
        let texture = Texture {
            levels: levels.map(Image::from).into(),
            mip_filter: Some(Filter::Linear),
            srgb: srgb && format == Format::Bgra8,
            ..linear(wrap)
        };
        let quick = Sampler::new(&Arc::new(texture), -2.0, Image::snapshot_to_sample);
        let general = Sampler { is_solid: false, ..Sampler::new(&quick.texture, -2.0, Image::snapshot_to_sample) };
        let [s, t]: &[Register; 2] = &bytemuck::pod_read_unaligned(bytemuck::cast_slice(&coords));
        let [quick, general] = [quick, general].map(|sampler| {
            let mut lookup: Box<Lookup> = bytemuck::zeroed_box();
            let place = Place { coords: [s, t, t], reference: t };
            dispatch!(level, sample_wide as fn(&Sampler, Place, &mut Lookup))(&sampler, place, &mut lookup);
            bytemuck::bytes_of(&lookup.result).to_vec()
        });
        prop_assert!(quick == general);
    }
}
