//! Holds the quick ways of sampling to the general one.

use std::sync::Arc;

use ferrogl_exec::{Lod, Register, Sample, Textures};
use ferrogl_image::{
    Channels, Class, Conversion, Encoding, Format, Image, PixelFormat, Pixels, Rect, Serial, convert,
};
use ferrogl_ir::{Access, Scalar};
use ferrogl_simd::{I32, Isa, Level, dispatch};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::cube::Edges;
use crate::place::Pick;
use crate::texel::with_decoder;
use crate::within::texel_by_texel;
use crate::*;

pub const WRAPS: [Wrap; 6] = [
    Wrap::Repeat,
    Wrap::MirroredRepeat,
    Wrap::Clamp,
    Wrap::ClampToEdge,
    Wrap::ClampToBorder,
    Wrap::MirrorClampToEdge,
];

fn filtered_formats() -> Vec<Format> {
    Format::ALL.iter().copied().filter(|format| format.class() != Class::Index).collect()
}

/// Base formats that a format can hold.
fn channels(format: Format) -> Vec<Channels> {
    use Channels::*;
    match format.elements() {
        1 => vec![Red, Alpha, Luminance, Intensity],
        2 => vec![Rg, LuminanceAlpha],
        3 => vec![Rgb],
        _ if format == Format::Bgra8 => vec![Rgba],
        _ => vec![Rgba, Rgb],
    }
}

pub fn texture(kind: TextureKind, levels: Vec<Image>, choice: usize, srgb: bool) -> Texture {
    let (format, channels) = (levels[0].format(), channels(levels[0].format()));
    let srgb = srgb
        && matches!(format, Format::R8 | Format::Rg8 | Format::Bgra8)
        && !matches!(channels[choice % channels.len()], Channels::Alpha | Channels::Rg);
    Texture { srgb, ..Texture::new(kind, levels, channels[choice % channels.len()]) }
}

/// Of finite values.
pub fn image(format: Format, [width, height, layers]: [u32; 3]) -> Image {
    let mut pixels = Pixels::new(format, width, height, layers).unwrap();
    for (index, word) in (1u32..).zip(pixels.data_mut()) {
        let random = index.wrapping_mul(0x9E37_79B9).rotate_left(index);
        *word = match PixelFormat::from(format).encoding {
            Encoding::F32 => (random as f32 / if format.depth().is_some() { 5e9 } else { 1e9 }).to_bits(),
            Encoding::F16 => random & !0x4000_4000,
            Encoding::SmallFloats => random & !0x8020_0400,
            Encoding::StoredDepth => random >> 8,
            _ => random,
        };
    }
    pixels.into()
}

fn agree<S: Isa>(sampler: &Sampler, pick: Pick, place: &Place) -> bool {
    let ([mut quick, mut general], mut corners): ([Colors; 2], _) =
        (bytemuck::Zeroable::zeroed(), bytemuck::Zeroable::zeroed());
    with_decoder!(sampler.coding.way, D => {
        squares::sample::<S, D>(sampler, pick, place, &mut corners, &mut quick);
        texel_by_texel::<S, D>(sampler, pick, place, &mut general);
    });
    bytemuck::bytes_of(&quick) == bytemuck::bytes_of(&general)
}

fn sample_wide<S: Isa>(sampler: &Sampler, place: Place, Lookup { scratch, result, .. }: &mut Lookup) {
    sampler.sample::<S, Wide<S>>(place, &[!0; 16], scratch, result);
}

fn colors(level: Level, sampler: &Sampler, [s, t]: [&Register; 2]) -> Colors {
    let mut lookup: Box<Lookup> = bytemuck::zeroed_box();
    dispatch!(level, sample_wide as fn(&Sampler, Place, &mut Lookup))(
        sampler,
        Place::new([s, t, t], t),
        &mut lookup,
    );
    lookup.result
}

/// Transfers have their own tests against the specification's formulas.
#[test]
fn every_format_samples_as_it_reads_back() {
    let centres = [1, 16].map(|step| -> Register {
        bytemuck::cast(std::array::from_fn::<f32, 256, _>(|lane| ((lane / step % 16) as f32 + 0.5) / 16.0))
    });
    for format in filtered_formats().into_iter().filter(|format| format.class() == Class::Color) {
        for (choice, level) in (0..channels(format).len())
            .flat_map(|choice| Level::all_testable().into_iter().map(move |level| (choice, level)))
        {
            let texture = texture(TextureKind::D2, vec![image(format, [16, 16, 1])], choice, false);
            let (pixels, mut floats) = (
                texture.levels[0].snapshot(Rect::EVERYTHING),
                Pixels::new(Format::RgbaF32, 16, 16, 1).unwrap(),
            );
            let conversion = Conversion { before: texture.channels.expansion(), ..Conversion::COPY };
            convert(
                pixels.view().cast(format.holding(texture.channels)),
                floats.view_mut(),
                &conversion,
                &Serial,
            );
            for (filter, is_vast) in
                [(Filter::Nearest, false), (Filter::Linear, false), (Filter::Linear, true)]
            {
                let mut sampler = Sampler::new(
                    &texture,
                    Sampling::new(filter, [Wrap::Repeat; 3]),
                    Image::snapshot_to_sample,
                );
                sampler.images[0].is_vast = is_vast;
                let (sampled, tolerance) =
                    (colors(level, &sampler, centres.each_ref()), if format.is_deep() { 1e-7 } else { 5e-5 });
                for (texel, channel) in (0..256).flat_map(|texel| (0..4).map(move |channel| (texel, channel)))
                {
                    let (ours, expected) = (
                        sampled[channel][texel / 16][texel % 16],
                        floats.row::<[f32; 4]>(texel as u32 / 16, 0)[texel % 16][channel],
                    );
                    assert!(
                        (ours - expected).abs() <= tolerance && (expected != 1.0 || ours == 1.0),
                        "{format:?} as {:?}: {ours} for {expected}",
                        texture.channels
                    );
                }
            }
        }
    }
}

/// The place on the cube of a texel's centre, by the specification's table of faces, in half texels.
fn centre(face: i32, [x, y]: [i32; 2], side: i32) -> [i32; 3] {
    let [s, t] = [x, y].map(|texel| 2 * texel + 1 - side);
    [[side, -t, -s], [-side, -t, s], [s, side, t], [s, -side, -t], [s, -t, side], [-s, -t, -side]]
        [face as usize]
}

#[test]
fn the_texel_over_an_edge_touches_the_one_before_it() {
    fn over<S: Isa>(face: i32, [x, y]: [i32; 2], side: i32) -> [i32; 3] {
        let found = Edges::<S>::new(I32::splat(face), side - 1).texel([I32::splat(x), I32::splat(y)]);
        [found.face, found.place[0], found.place[1]].map(|number| number.lanes()[0])
    }
    let over = dispatch!(Level::selected(), over as fn(i32, [i32; 2], i32) -> [i32; 3]);
    for (face, side) in (0..6).flat_map(|face| [(face, 1), (face, 5)]) {
        for outside in (0..side).flat_map(|along| [[-1, along], [side, along], [along, -1], [along, side]]) {
            let [other, x, y] = over(face, outside, side);
            let inside = centre(face, outside.map(|texel| texel.clamp(0, side - 1)), side);
            let distance: i32 =
                inside.iter().zip(centre(other, [x, y], side)).map(|(a, b)| (a - b).pow(2)).sum();
            assert!(other != face && distance == 2, "{outside:?} of face {face} is {x}, {y} of {other}");
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 4096, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn squares_hold_the_same_texels(
        size in [1..34u32, 1..34, 1..6], kind in select(&[TextureKind::D1, TextureKind::D2, TextureKind::D3, TextureKind::D1Array, TextureKind::D2Array]), wrap in prop::array::uniform3(select(&WRAPS)),
        format in select(filtered_formats()), choice in 0..4usize, srgb: bool, compares: bool,
        is_linear: bool, at_centres: [bool; 3], spread in select(&[1.0f32, 0.2, 0.05]), level in select(Level::all_testable()),
        coords in prop::collection::vec(prop_oneof![9 => -1.5f32..2.5, 1 => select(&[0.0, 1.0, 1e30, f32::NAN])], 4 * 256),
    ) {
        let image = image(format, std::array::from_fn(|axis| if axis < kind.coordinates() { size[axis] } else { 1 }));
        let texture = texture(kind, vec![image], choice, srgb);
        let (compare, border_color) = (compares.then_some(Compare::Less), [0.3, 0.9, 0.1, 0.5].map(f32::to_bits));
        let sampler = Sampler::new(&texture, Sampling { compare, border_color, ..Sampling::new(Filter::Linear, wrap) }, Image::snapshot_to_sample);
        let coords: Vec<f32> = coords.chunks(16).flat_map(|group| group.iter().map(|lane| group[0] + lane * spread * spread)).collect();
        let mut coords: [Register; 4] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&coords));
        for axis in (0..kind.axes()).filter(|&axis| at_centres[axis]) {
            let (lanes, size) = (bytemuck::cast_slice_mut::<_, f32>(&mut coords[axis]), size[axis] as f32);
            lanes.iter_mut().for_each(|lane| *lane = ((*lane * size).floor() + 0.5) / size);
            lanes.chunks_mut(4).for_each(|row| row.sort_by(f32::total_cmp));
        }
        if kind.is_array() {
            let layers = bytemuck::cast_slice_mut::<_, f32>(&mut coords[kind.axes()]);
            layers.iter_mut().for_each(|layer| *layer = (*layer * 2.0).floor().clamp(0.0, 9.0) + 0.5);
        }
        let [s, t, r, reference] = &coords;
        let place = Place::new([s, t, r], reference);
        let pick = Pick { level: &sampler.images[0], is_linear: is_linear && !format.is_integer(), groups: !0 };
        prop_assert!(dispatch!(level, agree as fn(&Sampler, Pick, &Place) -> bool)(&sampler, pick, &place));
    }

    /// The second texture repeats the look-up in the first, whose geometry it may have.
    #[test]
    fn the_ladder_takes_the_same_texels(
        size in [1..70u32, 1..70], wrap in prop::array::uniform3(select(&WRAPS)), srgb: [bool; 2], is_alike: bool,
        mip_filter in select(&[Filter::Nearest, Filter::Linear]), max_anisotropy in select(&[1.0f32, 1.0, 4.0]),
        level in select(Level::all_testable()), live in prop::array::uniform16(prop_oneof![Just(0), Just(!0), any::<u16>()]),
        // For each group: where it starts, its steps along x and y, and how much they grow.
        groups in prop::array::uniform16(([-1.5f32..2.5, -1.5f32..2.5], -9.0f32..1.0, [-1.0f32..1.0, -1.0f32..1.0], select(&[0.0f32, 0.1, 1.0, 3.0]))),
    ) {
        let mut registers = [0, 1, 1, 1, 1, 1].map(|axis| -> Register {
            bytemuck::cast(std::array::from_fn::<f32, 256, _>(|lane| {
                let ((start, scale, slope, growth), [x, y]) = (groups[lane / 16], [lane % 4, lane / 4 % 4].map(|at| at as f32));
                start[axis] + ([x, y][axis] + slope[axis] * [y, x][axis]) * (scale + growth * y).exp2()
            }))
        });
        let mut results = |takes_ladder: bool| {
            let mut samplers = Samplers::default();
            for (unit, srgb) in srgb.into_iter().enumerate() {
                let levels = (0..=size[0].max(size[1]).ilog2()).map(|level| image(Format::Bgra8, [(size[0] >> level).max(1), (size[1] >> level).max(1), 1]));
                let lod_bias = if is_alike { 0.0 } else { unit as f32 };
                let sampling = Sampling { mip_filter: Some(mip_filter), max_anisotropy, lod_bias, ..Sampling::new(Filter::Linear, wrap) };
                let mut sampler = Sampler::new(&texture(TextureKind::D2, levels.collect(), 0, srgb), sampling, Image::snapshot_to_sample);
                sampler.geometry.take_if(|_| !takes_ladder);
                samplers.set(unit, Arc::new(Binding::of(sampler)));
            }
            let mut lookup: Box<Lookup> = bytemuck::zeroed_box();
            let textures = ProgramTextures::new(level, &samplers, &mut lookup, true);
            [0, 1].map(|unit| {
                let sample = Sample {
                    unit, access: Access::Filter, scalar: Scalar::Float, coords: [0, 1, 1, 1], reference: 1, lod: Lod::Implicit,
                    offset: [0; 3], result: [2, 3, 4, 5].map(Some), repeats: unit == 1,
                };
                textures.sample(&sample, &mut registers, &live);
                let words = bytemuck::cast_slice::<_, u32>(&registers[2..]).iter().enumerate();
                Vec::from_iter(words.filter(|(index, _)| live[index / 16 % 16] >> (index % 16) & 1 != 0).map(|(_, &word)| word))
            })
        };
        prop_assert!(results(true) == results(false));
    }

    #[test]
    fn edges_stay_wrapped_through_edits(
        size in [1..20u32, 1..20, 1..4], format in select(Format::ALL),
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
        format in select(filtered_formats()), srgb: bool, blemish in prop::option::of(0..64u32),
        word in prop_oneof![any::<u32>(), select(&[0, 1 << 31, 0x7F80_0000])],
        coords in prop::collection::vec(-1.5f32..2.5, 2 * 256),
    ) {
        let mut levels = [size, [1; 2]].map(|[width, height]| Pixels::new(format, width, height, 1).unwrap());
        levels.iter_mut().for_each(|pixels| pixels.data_mut().fill(word));
        if let Some(place) = blemish {
            let pixels = &mut levels[place as usize % 2];
            let row = pixels.row_mut::<u8>(place % pixels.height(), 0);
            row[place as usize / 2 % row.len()] ^= 1 << 6;
        }
        let texture = texture(TextureKind::D2, levels.map(Image::from).into(), word as usize, srgb);
        let sampling = Sampling { mip_filter: Some(Filter::Linear), lod_bias: -2.0, ..Sampling::new(Filter::Linear, [wrap[0], wrap[1], Wrap::Repeat]) };
        let sampler = || Sampler::new(&texture, sampling, Image::snapshot_to_sample);
        let coords: &[Register; 2] = &bytemuck::pod_read_unaligned(bytemuck::cast_slice(&coords));
        let [quick, general] = [sampler(), Sampler { is_solid: false, ..sampler() }].map(|sampler| colors(level, &sampler, coords.each_ref()));
        prop_assert!(bytemuck::bytes_of(&quick) == bytemuck::bytes_of(&general));
    }
}
