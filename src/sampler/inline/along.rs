//! Where a look-up lies along one axis, as `Axis` has it.

use ferrogl_jit::{Reader, Vector};

use crate::mip::{AXIS_WORDS, FRACTION_BITS};
use crate::texture::Wrap;

#[derive(Clone, Copy)]
pub struct Along<'a> {
    wrap: Wrap,
    pub last: Vector<'a>,
    scale: Vector<'a>,
    linear: [Vector<'a>; 2],
    nearest: [Vector<'a>; 2],
    fine_scale: Vector<'a>,
    centre: Vector<'a>,
}

#[derive(Clone, Copy)]
pub struct Spot<'a> {
    /// The texel at or before it.
    pub texel: Vector<'a>,
    /// Of linear filtering.
    pub position: Option<Vector<'a>>,
    /// Where that texel, and the next, do not give way to the border colour, if they can.
    pub inside: Option<[Vector<'a>; 2]>,
}

impl<'a> Along<'a> {
    pub fn new(source: Reader<'a>, axis: usize, wrap: Wrap) -> Self {
        let [last, scale, low, high, first, end, fine_scale, centre]: [_; AXIS_WORDS] =
            std::array::from_fn(|word| source.word(axis * AXIS_WORDS + word));
        Self { wrap, last, scale, linear: [low, high], nearest: [first, end], fine_scale, centre }
    }

    pub fn spot(self, coordinate: Vector<'a>, offset: i8, is_linear: bool) -> Spot<'a> {
        let folded = self.fold(match offset {
            0 => coordinate,
            _ => coordinate + self.scale.and_also(f32::from(offset)) / self.scale,
        });
        if is_linear { self.between_texels(folded) } else { self.nearest(folded) }
    }

    /// The one of an array's layers that is nearest to a coordinate.
    pub fn layer(self, coordinate: Vector<'a>) -> Vector<'a> {
        (coordinate + 0.5).max(0.0).min(self.nearest[1]).truncate_to_int()
    }

    /// The texel after a position, where there is no border.
    pub fn next_texel(self, position: Vector<'a>) -> Vector<'a> {
        let next = (position >> FRACTION_BITS).iadd(1);
        if self.wrap == Wrap::Repeat { next.without(next.igt(self.last)) } else { next.imin(self.last) }
    }

    fn fold(self, coordinate: Vector<'a>) -> Vector<'a> {
        match self.wrap {
            Wrap::Repeat => coordinate - coordinate.floor(),
            Wrap::MirroredRepeat => (coordinate - (coordinate * 0.5 + 0.5).floor() * 2.0).abs(),
            Wrap::MirrorClampToEdge => coordinate.abs(),
            _ => coordinate,
        }
    }

    fn nearest(self, folded: Vector<'a>) -> Spot<'a> {
        let (scaled, [first, end]) = (folded * self.scale, self.nearest);
        if self.wrap != Wrap::ClampToBorder {
            return Spot { texel: scaled.max(0.0).min(end).truncate_to_int(), position: None, inside: None };
        }
        let wanted = scaled.floor().max(first).min(end).round_to_int();
        let texel = wanted.umin(self.last);
        Spot { texel, position: None, inside: Some([texel.ieq(wanted); 2]) }
    }

    fn between_texels(self, folded: Vector<'a>) -> Spot<'a> {
        let (exact, [low, high]) = (folded * self.fine_scale - self.centre, self.linear);
        let position =
            if self.wrap == Wrap::Repeat { exact } else { exact.max(low).min(high) }.round_to_int();
        let wanted = position >> FRACTION_BITS;
        let texel = if self.wrap.overhang() == 0.0 { wanted } else { wanted.umin(self.last) };
        let inside = self.wrap.ends_in_border().then(|| [texel.ieq(wanted), self.last.igt(wanted)]);
        Spot { texel, position: Some(position), inside }
    }
}
