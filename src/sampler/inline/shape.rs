//! What machine code knows of a texture: its shape when it is compiled, and its numbers when it runs.

use std::any::Any;

use ferrogl_exec::{Form, Lod, Reading, Sample};
use ferrogl_image::{Channels, Depth, Format, Image, Number, Swizzle};
use ferrogl_jit::{ROOM, Reader, SOURCE_WORDS, Source, Vector};
use ferrogl_simd::unrolled;

use super::record::{BORDER, Recorder, STEPS};
use crate::coding::{Coding, Way};
use crate::comparison::Compare;
use crate::lod;
use crate::mip::Mip;
use crate::sampler::Sampler;
use crate::texture::{Filter, Sampling, TexelBuffer, Texture, TextureKind, Wrap};

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    kind: TextureKind,
    format: Format,
    channels: Channels,
    srgb: bool,
    swizzle: Swizzle,
    compare: Option<Compare>,
    samples: u8,
    /// None for fetching.
    filter: Option<Filter>,
    /// None where every look-up takes the first texel.
    wraps: [Option<Wrap>; 3],
}

pub struct Inlining {
    fetching: Shape,
    /// For each `Filter`.
    filtering: [Shape; 2],
}

fn wraps(image: &Mip) -> [Option<Wrap>; 3] {
    image.axes.map(|axis| (axis.last > 0 || axis.ends_in_border()).then_some(axis.wrap))
}

impl Inlining {
    /// A buffer has no `base`.
    pub fn new(
        texture: &Texture,
        format: Format,
        sampling: &Sampling,
        coding: &Coding,
        base: Option<&Mip>,
    ) -> Option<Self> {
        let is_rare = coding.srgb && coding.way != Way::Srgb8
            || coding.depth == Some(Depth::Bits32)
            || coding.packing.number == Number::SharedExponent;
        if is_rare || texture.border || texture.kind.is_cube() || base.is_some_and(|base| base.is_vast) {
            return None;
        }
        let fetching = Shape {
            kind: texture.kind,
            format,
            channels: texture.channels,
            srgb: coding.srgb,
            swizzle: sampling.swizzle,
            compare: coding.depth.and(sampling.compare),
            samples: texture.levels.first().map_or(1, Image::samples) as u8,
            filter: None,
            wraps: [None; 3],
        };
        let wraps = base.map_or([None; 3], wraps);
        let filtering =
            [Filter::Nearest, Filter::Linear].map(|filter| Shape { filter: Some(filter), wraps, ..fetching });
        Some(Self { fetching, filtering })
    }

    #[inline]
    pub fn open<'a>(&'a self, sampler: &'a Sampler, reading: Reading) -> Option<(&'a dyn Form, Source<'a>)> {
        let (shape, image) = match (reading, &sampler.buffer) {
            (Reading::Fetch(_), _) if self.fetching.compare.is_some() => return None,
            (Reading::Fetch(_), Some(buffer)) => return Some((&self.fetching, of_buffer(buffer)?)),
            (Reading::Fetch(level), None) => (&self.fetching, sampler.images.get(level as usize)?),
            (Reading::Filter(lod), _) => {
                let (level, filter) = lod::only_choice(sampler, lod)?;
                let (shape, image) = (&self.filtering[filter as usize], sampler.images.get(level)?);
                let is_rare = sampler.is_solid
                    || sampler.kind == TextureKind::D1Array
                    || image.axes[2].ends_in_border();
                (shape, (!is_rare && shape.wraps == wraps(image)).then_some(image)?)
            }
        };
        let (mut words, bytes) = ([0; SOURCE_WORDS], image.size.bytes());
        words[..STEPS].copy_from_slice(unrolled!(3, |axis| image.axes[axis].words()).as_flattened());
        words[STEPS..BORDER]
            .copy_from_slice(&[image.stride, image.layer_stride].map(|step| (step * bytes) as u32));
        words[BORDER..].copy_from_slice(&sampler.coding.border.to_array().map(f32::to_bits));
        Some((shape, Source::new(image.view().all(), image.stride * bytes, &words)?))
    }
}

/// Its only word is the first of an axis: the last texel.
fn of_buffer(buffer: &TexelBuffer) -> Option<Source<'_>> {
    let mut words = [0; SOURCE_WORDS];
    words[0] = (buffer.texel_count() as u32).checked_sub(1)?;
    let length = words[0] as usize * buffer.format.bytes_per_pixel() + ROOM;
    Source::new(buffer.bytes.and_spare()[buffer.range.start..].get(..length)?, 0, &words)
}

impl Form for Shape {
    fn is(&self, other: &dyn Form) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn boxed(&self) -> Box<dyn Form> {
        Box::new(*self)
    }

    fn cost(&self) -> usize {
        let filtered = self.wraps[..self.kind.axes()].iter().flatten().count();
        let texels = if self.filter == Some(Filter::Linear) { 1 << filtered } else { 1 };
        40 + texels * (18 + self.format.bytes_per_pixel() + 25 * usize::from(self.srgb))
    }

    fn record<'a>(
        &self,
        sample: &Sample,
        source: Reader<'a>,
        read: &dyn Fn(u16) -> Vector<'a>,
    ) -> [Vector<'a>; 4] {
        let Self { kind, format, channels, srgb, swizzle, compare, samples, filter, wraps } = *self;
        let texture = Texture { srgb, ..Texture::new(kind, Vec::new(), channels) };
        let sampling = Sampling { swizzle, compare, ..Sampling::new(Filter::Nearest, [Wrap::Repeat; 3]) };
        let recorder =
            Recorder::new(Coding::new(format, &texture, &sampling), compare, read(sample.reference), source);
        let coords = sample.coords.map(read);
        let value = match filter {
            Some(filter) => recorder.filter(kind, filter == Filter::Linear, wraps, coords, sample.offset),
            None if kind.is_multisample() => {
                let (zero, [x, y, layer, _]) = (source.builder().constant(0), coords);
                let number = if let Lod::Explicit(number) = sample.lod { read(number) } else { zero };
                recorder.fetch(&[x, y, if kind.is_array() { slice(layer, number, samples) } else { number }])
            }
            None => recorder.fetch(&coords[..kind.coordinates()]),
        };
        recorder.results(sample, &value)
    }
}

/// Of a sample of a layer. Anything out of range becomes a slice that does not exist.
fn slice<'a>(layer: Vector<'a>, sample: Vector<'a>, samples: u8) -> Vector<'a> {
    let is_within = |number: Vector<'a>, last: u32| number.umin(last).ieq(number);
    let exists = is_within(sample, u32::from(samples) - 1) & is_within(layer, i16::MAX as u32);
    layer.imul(u32::from(samples)).iadd(sample) | !exists
}
