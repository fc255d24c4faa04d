//! Machine code gives the bits that the interpreter gets from the rest of the crate.

use std::sync::Arc;

use ferrogl_base::Bytes;
use ferrogl_exec::{Binder, Executable, GROUPS, Program, Register, Sources, Tier};
use ferrogl_image::{Format, Image, Rect, Swizzle};
use ferrogl_ir::{
    Access, Builder, Code, Input, Lod, Op, Output, Sample, SamplerType, Scalar, Stage, Value, Varying, prune,
};
use ferrogl_simd::{FloatMode, LANES, Lanes, Level};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::tests::{WRAPS, image, texture};
use crate::*;

const KINDS: [TextureKind; 12] = {
    use TextureKind::*;
    [D1, D2, D2, D2, D2, D3, Rectangle, D1Array, D2Array, Multisample, MultisampleArray, Buffer]
};
const COMPARES: [Compare; 8] = {
    use Compare::*;
    [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always]
};

/// Looks up at its first three inputs, with the fourth for a reference or a sample, and again with an offset.
fn shader(sampler: SamplerType, access: Access, offset: [i8; 3], level: Option<f32>) -> Code {
    let mut b = Builder::new(Stage::Fragment);
    let inputs = [0, 1, 2, 3].map(|component| b.input(Input::Varying(Varying::TexCoord(0), component)));
    let coords =
        inputs.map(|input| if access == Access::Fetch { b.convert(input, Scalar::Int) } else { input });
    let reference = if sampler.shadow { inputs[3] } else { Value::ZERO };
    let lod = match level.filter(|_| sampler.target.has_mipmaps()) {
        _ if sampler.target.is_multisample() => {
            let spread = b.scale(inputs[3], 4.0);
            Lod::Explicit(b.convert(spread, Scalar::Int))
        }
        Some(level) if access == Access::Fetch => Lod::Explicit(b.constant(level as i32)),
        Some(level) => Lod::Explicit(b.constant(level)),
        None => Lod::Implicit,
    };
    for (output, mut offset) in (0..).zip([[0; 3], offset]) {
        offset[if access == Access::Fetch { 0 } else { sampler.target.axes() }..].fill(0);
        let texel = b.sample(Sample {
            access,
            reference,
            offset,
            lod,
            ..Sample::new(sampler, Value::INT_ZERO, &coords)
        });
        for (component, mut value) in (0..).zip(texel) {
            if sampler.scalar == Scalar::Uint {
                value = b.apply_exactly(Op::UintAsFloat, [value, Value::ZERO, Value::ZERO]);
            }
            b.code.outputs.push((Output::FragData(output, component), value));
        }
    }
    prune(&b.finish())
}

/// Of as many levels as it can have, if it `has_levels`.
fn texture_of(
    kind: TextureKind,
    format: Format,
    size: [u32; 3],
    has_levels: bool,
    (choice, srgb): (usize, bool),
) -> Texture {
    let sides = |level: u32| {
        std::array::from_fn(|axis| if axis < kind.axes() { (size[axis] >> level).max(1) } else { size[axis] })
    };
    let last =
        if has_levels && kind.has_mipmaps() { size[..kind.axes()].iter().max().unwrap().ilog2() } else { 0 };
    let mut texture =
        texture(kind, (0..=last).map(|level| image(format, sides(level))).collect(), choice, srgb);
    if kind.is_multisample() {
        let (pixels, samples) = (
            image(format, [size[0], size[1], 4 * size[2]]).snapshot(Rect::EVERYTHING),
            Image::new(format, size, 4).unwrap(),
        );
        samples.write(Rect::EVERYTHING).unwrap().data_mut::<u8>().copy_from_slice(pixels.data());
        texture.levels = vec![samples];
    } else if kind == TextureKind::Buffer {
        let (pixels, bytes) = (texture.levels.remove(0).snapshot(Rect::EVERYTHING), format.bytes_per_pixel());
        let (bytes, range) =
            (Bytes::copied(pixels.row(0, 0)).unwrap().into(), choice % 2 * bytes..size[0] as usize * bytes);
        texture.buffer = Some(TexelBuffer { bytes, range, format });
    }
    texture
}

fn results_of_each_tier(code: Code, binding: Binding, inputs: &[Register; 4]) -> Vec<(Tier, Vec<u32>)> {
    let (_mode, mut samplers) = (FloatMode::enter(), Samplers::default());
    binding.take_pixels(Image::snapshot_to_sample);
    samplers.set(0, Arc::new(binding));
    let mut lookup: Box<Lookup> = bytemuck::zeroed_box();
    let textures = ProgramTextures::new(Level::selected(), &samplers, &mut lookup, true);
    let bound = Binder::default().bind(&Executable::new(code).unwrap(), &Sources::default(), None);
    let interface = bound.program.interface();
    let run = |tier| {
        let mut registers = vec![[Lanes([f32::NAN; LANES]); GROUPS]; interface.registers];
        for &(input, register) in &interface.inputs {
            let Input::Varying(_, component) = input else { unreachable!("it has no others") };
            registers[usize::from(register)] = inputs[usize::from(component)];
        }
        bound.program.run_in(
            tier,
            &bound.uniforms.get(),
            &mut registers,
            &mut [!0; GROUPS],
            (&textures, &samplers),
        );
        let words = interface
            .outputs
            .iter()
            .flat_map(|output| bytemuck::cast::<_, [u32; 256]>(registers[usize::from(output.1)]));
        (tier, words.collect())
    };
    Tier::all().into_iter().map(run).collect()
}

proptest! {
    #![proptest_config(Config { cases: 2500, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_tier_samples_alike(
        size in [1..24u32, 1..24, 1..5], kind in select(&KINDS), wrap in prop::array::uniform3(select(&WRAPS)),
        format in prop_oneof![select(Format::ALL), select(&[Format::Bgra8, Format::R16, Format::RgbaF16, Format::Depth24, Format::DepthF32])],
        (choice, srgb) in (0..4usize, any::<bool>()), compare in prop::option::of(select(&COMPARES)),
        swizzle in prop::option::of([0..6u8, 0..6, 0..6, 0..6]), offset in [-8..8i8, -8..8, -8..8],
        filter in select(&[None, Some(Filter::Nearest), Some(Filter::Linear), Some(Filter::Linear)]),
        (level, mip_filter, lod_bias, max_lod) in (
            prop::option::of(select(&[-1.0f32, 0.0, 0.5, 0.51, 1.0, 2.0, 9.0, f32::NAN])),
            select(&[Filter::Nearest, Filter::Linear]), select(&[0.0f32, 1.0, -0.5]), select(&[1000.0f32, 1.0]),
        ),
        // For each four groups, which run together at most: where they start, and their steps in texels.
        blocks in prop::array::uniform4(([-3..20i8, -3..20, -1..5, 0..12], prop::array::uniform4(select(&[0.0f32, 0.0, 1.0, 0.3, -2.7])), any::<bool>())),
        odd in prop::collection::vec((0..1024usize, select(&[1e30, -1e-30, f32::NAN, f32::INFINITY])), 0..3),
    ) {
        let size: [u32; 3] = std::array::from_fn(|axis| if axis < kind.coordinates() { size[axis] } else { 1 });
        let is_integer = format.is_integer() || format.class() == ferrogl_image::Class::Index;
        let filter = filter.filter(|_| kind.is_filtered());
        let (texture, compare) = (texture_of(kind, format, size, level.is_some(), (choice, srgb)), format.depth().and(compare).filter(|_| filter.is_some()));
        let sampling = Sampling {
            compare,
            mip_filter: level.map(|_| if is_integer { Filter::Nearest } else { mip_filter }),
            lod_bias,
            max_lod,
            swizzle: swizzle.map_or(Swizzle::IDENTITY, Swizzle),
            border_color: [0.3, 0.9, 0.1, 0.5].map(f32::to_bits),
            ..Sampling::new(filter.filter(|_| !is_integer).unwrap_or(Filter::Nearest), wrap)
        };
        let sampling = Sampling { min_filter: if level.is_some() && srgb { Filter::Nearest } else { sampling.min_filter }, ..sampling };
        let mut inputs: [f32; 1024] = std::array::from_fn(|index| {
            let (axis, (starts, steps, is_slanted)) = (index / 256, blocks[index / 64 % 4]);
            let along = if is_slanted { index % 4 + index / 4 % 4 } else { (index >> (2 * axis)) % 4 };
            let texels = f32::from(starts[axis]) + 0.5 + steps[axis] * along as f32;
            let is_normalized = filter.is_some() && axis < kind.axes() && kind != TextureKind::Rectangle;
            if axis == 3 { texels / 10.0 } else if is_normalized { texels / size[axis] as f32 } else { texels }
        });
        odd.into_iter().for_each(|(index, value)| inputs[index] = value);
        let scalar = if is_integer { Scalar::Uint } else { Scalar::Float };
        let access = match (filter, compare) {
            (None, _) => Access::Fetch,
            (_, Some(_)) if srgb => Access::Compare,
            _ => Access::Filter,
        };
        let code = shader(SamplerType { target: kind, shadow: compare.is_some(), scalar }, access, offset, level);
        let results = results_of_each_tier(code, Binding::new(Arc::new(texture), sampling), &bytemuck::cast(inputs));
        for (tier, words) in &results {
            let difference = words.iter().zip(&results[0].1).enumerate().find(|(_, (word, expected))| word != expected);
            prop_assert!(difference.is_none(), "{tier:?}: {difference:X?}");
        }
    }
}
