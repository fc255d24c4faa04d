//! Copying pixels from any format to any other, through the transfer operations.

use crate::color::{self, SPAN, saturate};
use crate::direct::Direct;
use crate::{
    Components, Encoding, Format, Layout, Rgba, Store, Swizzle, Transfer, View, ViewMut, Workers, scalar,
};

/// What happens to pixels on their way, in the order of the fields.
#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    pub before: Swizzle,
    /// Colour indices need it to become colours.
    pub transfer: Option<Transfer<'a>>,
    pub after: Swizzle,
    /// A luminance is R + G + B, as ReadPixels has it, rather than R.
    pub sum_luminance: bool,
    /// Colours are limited to [0, 1] even if the target could hold others.
    pub clamp: bool,
}

impl Conversion<'_> {
    pub const COPY: Self = Self {
        before: Swizzle::IDENTITY,
        transfer: None,
        after: Swizzle::IDENTITY,
        sum_luminance: false,
        clamp: false,
    };
}

/// What the pixels being converted are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Color,
    Depth,
    Index { stencil: bool },
}

/// Fills `target` from `source`, which is as large.
///
/// If only one of them is `DepthStencil`, the other says which half is converted.
pub fn convert(source: View, target: ViewMut, conversion: &Conversion, workers: &dyn Workers) {
    debug_assert_eq!(source.size(), target.size());
    let converter = RowConverter::new(&source.layout, &target.layout, conversion);
    target.for_each_row(workers, &|y, z, row| converter.convert(source.row(y, z), row));
}

pub(crate) struct RowConverter<'a> {
    source: Layout,
    target: Layout,
    conversion: Conversion<'a>,
    kind: Kind,
    pub(crate) direct: Option<Direct>,
    /// Without that, a direct way for the last part: from RGBA floats to the target.
    pub(crate) encoder: Option<Direct>,
}

impl<'a> RowConverter<'a> {
    pub(crate) fn new(source: &Layout, target: &Layout, conversion: &Conversion<'a>) -> Self {
        let components = match target.format.components {
            Components::DepthStencil => source.format.components,
            components => components,
        };
        let kind = match components {
            Components::Depth | Components::DepthStencil => Kind::Depth,
            Components::Stencil => Kind::Index { stencil: true },
            Components::ColorIndex => Kind::Index { stencil: false },
            _ => Kind::Color,
        };
        let mut conversion = *conversion;
        conversion.transfer = conversion.transfer.filter(|transfer| match kind {
            Kind::Color => transfer.changes_colors() || !source.format.components.is_color(),
            Kind::Depth => transfer.changes_depths(),
            Kind::Index { stencil } => transfer.changes_indices(stencil),
        });
        conversion.sum_luminance &= components.is_luminance();
        let direct = Direct::choose(source, target, kind, &conversion);
        let floats = Layout::new(Format::RgbaF32.into(), [SPAN as u32, 1, 1], &Store::TIGHT);
        let encoding = Conversion { after: conversion.after, clamp: conversion.clamp, ..Conversion::COPY };
        let encoder = floats
            .filter(|_| direct.is_none() && kind == Kind::Color)
            .and_then(|floats| Direct::choose(&floats, target, kind, &encoding));
        Self { source: *source, target: *target, conversion, kind, direct, encoder }
    }

    pub(crate) fn convert(&self, source: &[u8], target: &mut [u8]) {
        match (&self.direct, self.kind) {
            (Some(direct), _) => direct.convert(source, target),
            (None, Kind::Color) => self.convert_colors(source, target),
            (None, Kind::Depth) => self.convert_depths(source, target),
            (None, Kind::Index { stencil }) => self.convert_indices(source, target, stencil),
        }
    }

    fn for_each_span<T: Copy + Default>(&self, mut convert: impl FnMut(usize, &mut [T])) {
        let mut buffer = [T::default(); SPAN];
        let width = self.target.size()[0] as usize;
        (0..width).step_by(SPAN).for_each(|x| convert(x, &mut buffer[..SPAN.min(width - x)]));
    }

    fn convert_colors(&self, source: &[u8], target: &mut [u8]) {
        let Conversion { before, transfer, after, sum_luminance, clamp } = self.conversion;
        let mut unpacking = self.source.format.components.unpacking().then(before);
        let mut packing = after.then(self.target.format.components.packing());
        let only_swizzles =
            transfer.is_none() && !sum_luminance && self.source.format.components.count() == 4;
        if only_swizzles && self.encoder.is_none() {
            (unpacking, packing) = (Swizzle::IDENTITY, unpacking.then(packing));
        }
        let encoder_clamps =
            matches!(self.target.format.encoding, Encoding::U8 | Encoding::U16 | Encoding::Packed(_));
        self.for_each_span(|x, colors: &mut [Rgba]| {
            if self.source.format.components.is_color() {
                color::decode(&self.source, source, x, unpacking, colors);
                transfer.inspect(|transfer| transfer.colors(colors));
            } else if let Some(transfer) = transfer {
                let indices = &mut [0.0; SPAN][..colors.len()];
                scalar::decode_indices(&self.source, source, x, indices);
                transfer.indices_to_colors(indices, colors);
            }
            if sum_luminance {
                colors.iter_mut().for_each(|color| color[0] += color[1] + color[2]);
            }
            if clamp && !encoder_clamps {
                colors.as_flattened_mut().iter_mut().for_each(|value| *value = saturate(*value));
            }
            let size = self.target.format.bits_per_pixel() / 8;
            match &self.encoder {
                Some(encoder) => encoder
                    .convert(bytemuck::cast_slice(colors), &mut target[x * size..][..colors.len() * size]),
                None => color::encode(&self.target, colors, packing, target, x),
            }
        });
    }

    fn convert_depths(&self, source: &[u8], target: &mut [u8]) {
        self.for_each_span(|x, depths| {
            scalar::decode_depths(&self.source, source, x, depths);
            self.conversion.transfer.inspect(|transfer| transfer.depths(depths));
            scalar::encode_depths(&self.target, depths, target, x);
        });
    }

    fn convert_indices(&self, source: &[u8], target: &mut [u8], stencil: bool) {
        self.for_each_span(|x, indices| {
            scalar::decode_indices(&self.source, source, x, indices);
            self.conversion.transfer.inspect(|transfer| transfer.indices(indices, stencil));
            scalar::encode_indices(&self.target, indices, target, x);
        });
    }
}
