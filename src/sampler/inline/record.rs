//! Records a look-up, with a way for each case that lets it read fewer texels or read them faster.

use ferrogl_exec::Sample;
use ferrogl_image::Size;
use ferrogl_jit::{Places, Reader, Vector, Vectors};

use super::along::{Along, Spot};
use super::texel::{Decoder, bits_of};
use crate::coding::Coding;
use crate::comparison::Compare;
use crate::mip::AXIS_WORDS;
use crate::texture::{TextureKind, Wrap};

/// After the axes, a source's words are the bytes of a row and of a slice, then the border colour.
pub const STEPS: usize = 3 * AXIS_WORDS;
pub const BORDER: usize = STEPS + 2;

pub struct Recorder<'a> {
    decoder: Decoder<'a>,
    source: Reader<'a>,
}

/// Up to four texels of one slice for each lane.
#[derive(Clone, Copy)]
struct Square<'a> {
    places: Places<'a>,
    /// Whether each four lanes' texels lie in one record.
    is_close: bool,
    /// For each axis that is blended along.
    weights: [Option<Vector<'a>>; 2],
    /// For each axis that meets the border.
    inside: [Option<[Vector<'a>; 2]>; 2],
}

impl<'a> Recorder<'a> {
    pub fn new(coding: Coding, compare: Option<Compare>, reference: Vector<'a>, source: Reader<'a>) -> Self {
        Self { decoder: Decoder::new(coding, compare, reference), source }
    }

    pub fn filter(
        &self,
        kind: TextureKind,
        is_linear: bool,
        wraps: [Option<Wrap>; 3],
        coords: [Vector<'a>; 4],
        offset: [i8; 3],
    ) -> Vectors<'a> {
        let along = |axis: usize| wraps[axis].map(|wrap| Along::new(self.source, axis, wrap));
        let spot = |axis: usize| along(axis).map(|along| along.spot(coords[axis], offset[axis], is_linear));
        let spots = [0, 1].map(spot);
        let offsets = |slice| self.offsets([spots[0].map(|x| x.texel), spots[1].map(|y| y.texel), slice]);
        match (along(2), (!kind.is_array()).then(|| spot(2)).flatten()) {
            (Some(along), Some(Spot { texel, position: Some(position), .. })) => {
                // Neighbouring rays seldom stay in one row of one slice.
                let [near, far] = [texel, along.next_texel(position)]
                    .map(|slice| self.in_slice(offsets(Some(slice)), spots, false));
                let [near, far] = [near, far].map(|value| self.decoder.unpacked(value));
                self.decoder.between(&near, &far, self.decoder.weight(position))
            }
            (_, Some(spot)) => self.in_slice(offsets(Some(spot.texel)), spots, true),
            (along, None) => self.in_slice(offsets(along.map(|along| along.layer(coords[2]))), spots, true),
        }
    }

    pub fn fetch(&self, coords: &[Vector<'a>]) -> Vectors<'a> {
        let limited = |axis: usize| {
            coords.get(axis).map(|given| given.umin(Along::new(self.source, axis, Wrap::ClampToEdge).last))
        };
        let texels = [0, 1, 2].map(limited);
        let exists =
            texels.iter().flatten().zip(coords).map(|(texel, &given)| texel.ieq(given)).reduce(|a, b| a & b);
        let value = self.in_slice(self.offsets(texels), [None; 2], true);
        value.into_iter().map(|word| word & exists.expect("there is a coordinate")).collect()
    }

    pub fn results(&self, sample: &Sample, value: &[Vector<'a>]) -> [Vector<'a>; 4] {
        let sources = self.decoder.coding.swizzle_for(sample.access).0;
        let result = |source| match usize::from(source) {
            channel @ 0..4 => self.decoder.channel(value, channel),
            constant => self.source.builder().constant([0, sample.one()][constant - 4]),
        };
        self.source.builder().at_a_stretch(|| sources.map(result))
    }

    fn size(&self) -> Size {
        self.decoder.coding.packing.size
    }

    fn offsets(&self, [x, y, z]: [Option<Vector<'a>>; 3]) -> Vector<'a> {
        let bytes = self.size().bytes() as u32;
        let x = x.map(|x| match bytes {
            1 => x,
            _ if bytes.is_power_of_two() => x << bytes.ilog2(),
            _ => x.imul(bytes),
        });
        let [y, z] = [(y, STEPS), (z, STEPS + 1)]
            .map(|(texel, step)| texel.map(|texel| texel.imul(self.source.word(step))));
        [x, y, z].into_iter().flatten().reduce(Vector::iadd).unwrap_or(self.source.builder().constant(0))
    }

    fn in_slice(&self, offsets: Vector<'a>, spots: [Option<Spot<'a>>; 2], may_be_close: bool) -> Vectors<'a> {
        let weights = spots.map(|spot| spot?.position.map(|position| self.decoder.weight(position)));
        let (places, inside) = (self.source.at(offsets), spots.map(|spot| spot?.inside));
        if may_be_close {
            places.prefetch(1 + u8::from(weights[1].is_some()));
        }
        let apart = Square { places, is_close: false, weights, inside: [None; 2] };
        let all_inside = inside.into_iter().flatten().flatten().reduce(|a, b| a & b);
        // Every way must leave its value in the same words.
        let is_blended = all_inside.is_some() || weights.iter().any(Option::is_some);
        let take = |square| {
            self.source.builder().at_a_stretch(|| {
                let value = self.square(square);
                if is_blended { self.decoder.unpacked(value) } else { value }
            })
        };
        let close_bits = match self.size() {
            Size::B1 | Size::B2 => Some(7),
            Size::B4 => Some(12),
            _ => None,
        };
        self.source.builder().choose(|choice| {
            if let Some(all_inside) = all_inside {
                choice.when(!all_inside, !0, || take(Square { inside, ..apart }));
            }
            if !may_be_close {
                return take(apart);
            }
            if let Some(close_bits) = close_bits {
                choice.when(places.distances(), !close_bits, || take(apart));
            }
            // A picture that is drawn at its own size needs no blending, and a pass of a blur needs it along one axis.
            let with_x = |x| {
                let near = Square { is_close: close_bits.is_some(), ..apart };
                if let Some(y) = weights[1] {
                    choice.when(y, !0, || take(Square { weights: [x, Some(y)], ..near }));
                }
                take(Square { weights: [x, None], ..near })
            };
            if let Some(x) = weights[0] {
                choice.when(x, !0, || with_x(Some(x)));
            }
            with_x(None)
        })
    }

    fn square(&self, square @ Square { weights, inside, .. }: Square<'a>) -> Vectors<'a> {
        let texel = |words, [x, y]: [usize; 2]| {
            let value = self.decoder.decode(words);
            let masks = [inside[0].map(|masks| masks[x]), inside[1].map(|masks| masks[y])];
            let Some(is_inside) = masks.into_iter().flatten().reduce(|a, b| a & b) else { return value };
            let border = self.decoder.border(std::array::from_fn(|i| self.source.word(BORDER + i)));
            self.decoder
                .unpacked(value)
                .into_iter()
                .zip(border)
                .map(|(word, border)| is_inside.select(word, border))
                .collect()
        };
        let blend = |weight: Option<_>, value: &dyn Fn(usize) -> Vectors<'a>| match weight {
            Some(weight) => self.decoder.between(&value(0), &value(1), weight),
            None => value(0),
        };
        let rows = self.pairs(square);
        blend(weights[1], &|y| match (weights[0], inside) {
            (Some(weight), [None, None]) => self.decoder.across(rows[y], weight),
            (weight, _) => blend(weight, &|x| texel(rows[y][x], [x, y])),
        })
    }

    /// For each row, the words of the left texel and of the right one. What is not used is never read.
    fn pairs(&self, Square { places, is_close, weights, .. }: Square<'a>) -> Vec<[[Vector<'a>; 4]; 2]> {
        let (rows, bytes) = (1 + u8::from(weights[1].is_some()), self.size().bytes());
        let left = match is_close {
            true => {
                (0..rows).map(|row| [0, 4, 0, 0].map(|skipped| places.close_word(row, skipped))).collect()
            }
            false => places.records(rows, 0),
        };
        let in_one = |words @ [a, b, c, d]: [Vector<'a>; 4]| match self.size() {
            Size::B1 | Size::B2 => {
                [0, 1].map(|texel| [bits_of(a, texel * 8 * bytes as u32, 8 * bytes as u32); 4])
            }
            Size::B4 => [[a; 4], [b; 4]],
            _ => [words, [c, d, d, d]],
        };
        match self.size() {
            Size::B1 | Size::B2 | Size::B4 | Size::B8 => left.into_iter().map(in_one).collect(),
            _ => left.into_iter().zip(places.records(rows, bytes)).map(Into::into).collect(),
        }
    }
}
