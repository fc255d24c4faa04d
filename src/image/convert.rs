//! Copying pixels from any format to any other, through the transfer operations.

use std::sync::OnceLock;

use ferrogl_simd::swizzle::Reordering;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Level, dispatch, kernel, unrolled};

use crate::color::SPAN;
use crate::conversion::Kind;
use crate::copy::Band;
use crate::direct::Direct;
use crate::{
    Components, Conversion, Encoding, Format, Layout, Number, Packing, PixelFormat, Rgba, Size, Store, View,
    ViewMut, Workers, scalar, with_size,
};

/// Fills `target` from `source`, which is as large.
///
/// If only one of them is `DepthStencil`, the other says which half is converted.
pub fn convert(source: View, target: ViewMut, conversion: &Conversion, workers: &dyn Workers) {
    debug_assert_eq!(source.size(), target.size());
    let converter = RowConverter::new(&source.layout, &target.layout, conversion);
    let cost = match converter.direct {
        Some(Direct::Copy) => return source.copy_to(target, workers),
        Some(_) => 2,
        None => 8,
    };
    let shrinks = source.layout.format.bits_per_pixel().div_ceil(target.layout.format.bits_per_pixel());
    if let Some(Direct::Shuffle(reordering)) = &converter.direct {
        let reorder = dispatch!(Level::selected(), reorder as fn(&Reordering, Band));
        return source.for_each_band(target, workers, cost * shrinks, |band| reorder(reordering, band));
    }
    target.for_each_costly_row(workers, cost * shrinks, |y, z, row| converter.convert(source.row(y, z), row));
}

fn reorder<S: Isa>(reordering: &Reordering, band: Band) {
    kernel!(S, {
        let reordering = *reordering;
        band.for_each_pair(
            #[inline(always)]
            move |from, to| reordering.apply_with::<S>(from, to),
        )
    })
}

pub(crate) struct RowConverter<'a> {
    source: Layout,
    target: Layout,
    conversion: Conversion<'a>,
    kind: Kind,
    pub(crate) direct: Option<Direct>,
    /// For colours: the source's after `Conversion::before`, and the target's.
    packings: OnceLock<[Packing; 2]>,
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
            Kind::Color if source.format.is_integer => false,
            Kind::Color => transfer.changes_colors() || !source.format.components.is_color(),
            Kind::Depth => transfer.changes_depths(),
            Kind::Index { stencil } => transfer.changes_indices(stencil),
        });
        conversion.sum_luminance &= components.is_luminance();
        // Nothing need be clamped that is within the range already, or that encoding clamps.
        let is_unit = |layout: &Layout| layout.format.number() == Number::Unsigned;
        conversion.clamp &= !(is_unit(target)
            || source.format.is_integer
            || is_unit(source) && conversion.transfer.is_none() && !conversion.sum_luminance);
        let direct = Direct::choose(source, target, kind, &conversion)
            .or_else(|| index_table(source, target, &conversion));
        Self { source: *source, target: *target, conversion, kind, direct, packings: OnceLock::new() }
    }

    pub(crate) fn convert(&self, source: &[u8], target: &mut [u8]) {
        match (&self.direct, self.kind) {
            (Some(direct), _) => direct.convert(source, target),
            (None, Kind::Color) => dispatch!(
                Level::selected(),
                convert_colors as fn(&RowConverter, &[u8], &mut [u8])
            )(self, source, target),
            (None, Kind::Depth) => self.convert_depths(source, target),
            (None, Kind::Index { stencil }) => self.convert_indices(source, target, stencil),
        }
    }

    fn for_each_span<T: Copy + Default>(&self, mut convert: impl FnMut(usize, &mut [T])) {
        let mut buffer = [T::default(); SPAN];
        let width = self.target.size()[0] as usize;
        (0..width).step_by(SPAN).for_each(|x| convert(x, &mut buffer[..SPAN.min(width - x)]));
    }

    /// Those of up to sixteen indices, from `x` on.
    fn colors_of_indices(&self, source: &[u8], x: usize, count: usize) -> [Rgba; LANES] {
        let (mut indices, mut colors) = ([0.0; LANES], [[0.0; 4]; LANES]);
        scalar::decode_indices(&self.source, source, x, &mut indices[..count]);
        self.conversion.transfer.inspect(|transfer| transfer.indices_to_colors(&mut indices, &mut colors));
        colors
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

/// Vectors of pixels that go through each step together, so that choosing the step costs little.
const GROUPS: usize = 8;

/// Four words or components of each.
type Span = [[Lanes<u32>; GROUPS]; 4];

/// Zero, and one as an integer and as a float.
static CONSTANTS: [[Lanes<u32>; GROUPS]; 3] =
    [[Lanes([0; LANES]); GROUPS], [Lanes([1; LANES]); GROUPS], [Lanes([1f32.to_bits(); LANES]); GROUPS]];

fn convert_colors<S: Isa>(converter: &RowConverter, source: &[u8], target: &mut [u8]) {
    kernel!(S, {
        let RowConverter { source: layout, target: other, conversion, packings, .. } = converter;
        let [from, to] = packings
            .get_or_init(|| [layout.format.expanded().then(conversion.before), other.format.packing()]);
        let [mut words, mut colors]: [Span; 2] = bytemuck::Zeroable::zeroed();
        for (first, pixels) in
            (0..).step_by(GROUPS * LANES).zip(target.chunks_mut(GROUPS * LANES * to.size.bytes()))
        {
            let count = pixels.len() / to.size.bytes();
            let groups = count.div_ceil(LANES).min(GROUPS);
            if converter.source.format.components.is_color() {
                let bytes = &source[first * from.size.bytes()..][..count * from.size.bytes()];
                with_size!(from.size, N => load::<S, N>(bytes, &mut words));
                swap_bytes::<S>(&converter.source, &mut words);
                for (field, component) in from.fields.into_iter().zip(&mut colors) {
                    for (word, value) in words[field.word()].iter().zip(component).take(groups) {
                        field.decode(from.number, I32::<S>::load(word)).as_i32().store(value);
                    }
                }
            } else {
                for (group, start) in (0..count).step_by(LANES).enumerate() {
                    let looked_up =
                        converter.colors_of_indices(source, first + start, LANES.min(count - start));
                    let color = I32::<S>::load_records(&looked_up);
                    unrolled!(4, |i| color[i].store(&mut colors[i][group]));
                }
            }
            let transfer = conversion.transfer.filter(|_| converter.source.format.components.is_color());
            for group in
                (0..groups).filter(|_| transfer.is_some() || conversion.sum_luminance || conversion.clamp)
            {
                let mut color = unrolled!(4, |i| I32::<S>::load(&colors[i][group]).as_f32());
                if let Some(transfer) = &transfer {
                    color = transfer.colors(color);
                }
                if conversion.sum_luminance {
                    color[0] = sum_of(from.number, [color[0], color[1], color[2]]);
                }
                unrolled!(4, |i| if conversion.clamp { color[i].clamp(0.0, 1.0) } else { color[i] }
                    .as_i32()
                    .store(&mut colors[i][group]));
            }
            match_signs::<S>(from.number, to.number, &mut colors);
            let one = &CONSTANTS[if to.number.is_integer() { 1 } else { 2 }];
            let picked = conversion
                .after
                .pick(colors.each_ref(), &CONSTANTS[0], one)
                .map(|component| &component[..groups]);
            to.encode_groups::<S>(picked, words.each_mut().map(|word| &mut word[..]));
            swap_bytes::<S>(&converter.target, &mut words);
            with_size!(to.size, N => store::<S, N>(&words, pixels));
        }
    })
}

/// Integers saturate.
#[inline(always)]
fn sum_of<S: Isa>(number: Number, [r, g, b]: [F32<S>; 3]) -> F32<S> {
    if !number.is_integer() {
        return r + (g + b);
    }
    let [r, g, b] = unrolled!(3, |i| [r, g, b][i].as_i32());
    let carry = ((r & 0xFFFF) + (g & 0xFFFF) + (b & 0xFFFF)) >> 16;
    let sum = if number == Number::Uint {
        let upper = r.shr_unsigned(16) + g.shr_unsigned(16) + b.shr_unsigned(16) + carry;
        (r + g + b) | upper.gt(0xFFFF).to_i32()
    } else {
        let upper = (r >> 16) + (g >> 16) + (b >> 16) + carry;
        upper.clamp(-0x8000, 0x7FFF).eq(upper).select(r + g + b, (upper >> 31) ^ i32::MAX)
    };
    sum.as_f32()
}

/// Brings integers into the range of the other signedness.
#[inline(always)]
fn match_signs<S: Isa>(from: Number, to: Number, colors: &mut Span) {
    for lanes in colors.as_flattened_mut().iter_mut().filter(|_| from.is_integer() && from != to) {
        let value = I32::<S>::load(lanes);
        value.select_by_sign(I32::splat(if to == Number::Int { i32::MAX } else { 0 }), value).store(lanes);
    }
}

fn load<S: Isa, const BYTES: usize>(bytes: &[u8], span: &mut Span) {
    kernel!(S, {
        let (size, mut padded) = (Size::holding(BYTES), [0; 16 * LANES]);
        for (group, mut bytes) in (0..GROUPS).zip(bytes.chunks(LANES * BYTES)) {
            if bytes.len() < LANES * BYTES {
                padded[..bytes.len()].copy_from_slice(bytes);
                bytes = &padded;
            }
            let words = size.load::<S>(bytes);
            unrolled!(4, |i| if i < size.words() {
                words[i].store(&mut span[i][group])
            });
        }
    })
}

fn store<S: Isa, const BYTES: usize>(span: &Span, bytes: &mut [u8]) {
    kernel!(S, {
        let mut padded = [0; 16 * LANES];
        for (group, bytes) in (0..GROUPS).zip(bytes.chunks_mut(LANES * BYTES)) {
            let is_whole = bytes.len() == LANES * BYTES;
            Size::holding(BYTES).store(
                unrolled!(4, |i| I32::<S>::load(&span[i][group])),
                if is_whole { &mut *bytes } else { &mut padded },
            );
            if !is_whole {
                bytes.copy_from_slice(&padded[..bytes.len()]);
            }
        }
    })
}

#[inline(always)]
fn swap_bytes<S: Isa>(layout: &Layout, span: &mut Span) {
    for lanes in span.as_flattened_mut().iter_mut().filter(|_| layout.swap_bytes) {
        let word = I32::<S>::load(lanes);
        let halves = (word.shr_unsigned(8) & 0x00FF_00FF) | (word & 0x00FF_00FF) << 8;
        if layout.format.encoding.bytes() == 2 { halves } else { halves.shr_unsigned(16) | halves << 16 }
            .store(lanes);
    }
}

/// For many bytes that are indices, converting all 256 is quicker.
fn index_table(source: &Layout, target: &Layout, conversion: &Conversion) -> Option<Direct> {
    let (from, to, [width, height, _]) = (source.format, target.format, target.size());
    let fits = !from.components.is_color()
        && from.encoding == Encoding::U8
        && to == Format::Bgra8.into()
        && !target.swap_bytes;
    if !fits || u64::from(width) * u64::from(height) <= 512 {
        return None;
    }
    let (indices, mut table): ([u8; 256], _) =
        (std::array::from_fn(|index| index as u8), Box::new([[0; 4]; 256]));
    RowConverter::new(&row_of(from, 256), &row_of(to, 256), conversion)
        .convert(&indices, table.as_flattened_mut());
    Some(Direct::LookUp(table))
}

fn row_of(format: PixelFormat, width: u32) -> Layout {
    Layout::new(format, [width, 1, 1], &Store::TIGHT).expect("a row of an image that exists fits in memory")
}

/// Takes rows of any colour format to floats and back, for arithmetic that has no fast path.
pub(crate) struct FloatRows {
    decoder: RowConverter<'static>,
    encoder: RowConverter<'static>,
}

impl FloatRows {
    pub(crate) fn new(format: PixelFormat) -> Self {
        let [stored, floats] = [format, PixelFormat::RGBA_F32].map(|format| row_of(format, 1));
        let converter = |from, to| RowConverter::new(from, to, &Conversion::COPY);
        Self { decoder: converter(&stored, &floats), encoder: converter(&floats, &stored) }
    }

    pub(crate) fn decode(&self, row: &[u8]) -> Vec<Rgba> {
        let mut colors = vec![[0.0; 4]; row.len() / self.decoder.source.format.size().bytes()];
        self.decoder.convert(row, bytemuck::cast_slice_mut(&mut colors));
        colors
    }

    pub(crate) fn encode(&self, colors: &[Rgba], row: &mut [u8]) {
        self.encoder.convert(bytemuck::cast_slice(colors), row);
    }
}
