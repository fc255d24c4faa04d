//! What machine code knows of a texture: its shape when it is compiled, and its numbers when it runs.

use std::any::Any;

use ferrogl_exec::{Form, Sample};
use ferrogl_image::{Channels, Depth, Format, Number, Swizzle};
use ferrogl_jit::{Reader, SOURCE_WORDS, Source, Vector};

use super::record::{BORDER, Recorder, STEPS};
use crate::coding::{Coding, Way};
use crate::comparison::Compare;
use crate::mip::Mip;
use crate::texture::{Filter, Sampling, Texture, TextureKind, Wrap};

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    kind: TextureKind,
    format: Format,
    channels: Channels,
    srgb: bool,
    swizzle: Swizzle,
    compare: Option<Compare>,
    /// None for fetching.
    filter: Option<Filter>,
    /// None where every look-up takes the first texel.
    wraps: [Option<Wrap>; 3],
}

pub struct Inlining {
    /// For filtering, then for fetching.
    shapes: [Option<Shape>; 2],
    words: [u32; SOURCE_WORDS],
}

impl Inlining {
    /// `filter` is the one that every look-up takes to `base`, if there is one.
    pub fn new(
        texture: &Texture,
        sampling: &Sampling,
        coding: &Coding,
        base: &Mip,
        filter: Option<Filter>,
    ) -> Option<Self> {
        let (kind, format) = (texture.kind, texture.levels[0].format());
        let is_rare = coding.srgb && coding.way != Way::Srgb8
            || coding.depth == Some(Depth::Bits32)
            || coding.packing.number == Number::SharedExponent;
        if is_rare || texture.border || kind.is_cube() || kind.is_multisample() || base.is_vast {
            return None;
        }
        let fetching = Shape {
            kind,
            format,
            channels: texture.channels,
            srgb: coding.srgb,
            swizzle: sampling.swizzle,
            compare: coding.depth.and(sampling.compare),
            filter: None,
            wraps: [None; 3],
        };
        let wraps = base.axes.map(|axis| (axis.last > 0 || axis.ends_in_border()).then_some(axis.wrap));
        let filters = filter.is_some() && kind != TextureKind::D1Array && !base.axes[2].ends_in_border();
        let mut words = [0; SOURCE_WORDS];
        words[..STEPS].copy_from_slice(base.axes.map(|axis| axis.words()).as_flattened());
        words[STEPS..BORDER]
            .copy_from_slice(&[base.stride, base.layer_stride].map(|step| (step * base.size.bytes()) as u32));
        words[BORDER..].copy_from_slice(&coding.border.to_array().map(f32::to_bits));
        let shapes = [
            filters.then_some(Shape { filter, wraps, ..fetching }),
            fetching.compare.is_none().then_some(fetching),
        ];
        Some(Self { shapes, words })
    }

    #[inline]
    pub fn open<'a>(&'a self, base: &'a Mip, fetches: bool) -> Option<(&'a dyn Form, Source<'a>)> {
        let shape = self.shapes[usize::from(fetches)].as_ref()?;
        Some((shape, Source::new(base.view().all(), base.stride * base.size.bytes(), &self.words)?))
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
        let Self { kind, format, channels, srgb, swizzle, compare, filter, wraps } = *self;
        let texture = Texture { srgb, ..Texture::new(kind, Vec::new(), channels) };
        let sampling = Sampling { swizzle, compare, ..Sampling::new(Filter::Nearest, [Wrap::Repeat; 3]) };
        let recorder =
            Recorder::new(Coding::new(format, &texture, &sampling), compare, read(sample.reference), source);
        let coords = sample.coords.map(read);
        let value = match filter {
            Some(filter) => recorder.filter(kind, filter == Filter::Linear, wraps, coords, sample.offset),
            None => recorder.fetch(&coords[..kind.coordinates()]),
        };
        recorder.results(sample, &value)
    }
}
