//! What machine code knows of a texture when it is compiled.

use std::any::Any;

use ferrogl_exec::{Form, Lod, Sample};
use ferrogl_image::{Channels, Depth, Format, Image, Number, Swizzle};
use ferrogl_jit::{Reader, Vector};

use super::record::Recorder;
use crate::coding::{Coding, Way};
use crate::comparison::Compare;
use crate::mip::Mip;
use crate::texture::{Filter, Sampling, Texture, TextureKind, Wrap};

#[derive(Clone, Copy, PartialEq)]
pub struct Shape {
    kind: TextureKind,
    format: Format,
    channels: Channels,
    srgb: bool,
    swizzle: Swizzle,
    pub compare: Option<Compare>,
    samples: u8,
    /// None for fetching.
    filter: Option<Filter>,
    /// None where every look-up takes the first texel.
    pub wraps: [Option<Wrap>; 3],
}

pub struct Inlining {
    pub fetching: Shape,
    /// For each `Filter`.
    pub filtering: [Shape; 2],
}

pub fn wraps(image: &Mip) -> [Option<Wrap>; 3] {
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
