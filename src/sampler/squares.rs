//! Filtering within an image that has no border. Its edges are wrapped into its padding, so under every
//! wrap mode a lane's four texels make a square in memory.
//!
//! Placing and fetching are separate loops: as one, they are a chain of dependent instructions too long
//! for the processor to overlap with the next group's.

use ferrogl_exec::Register;
use ferrogl_image::{MAX_SIZE, Size};
use ferrogl_simd::{Element, F32, I16, I32, Isa, Lanes, Mask, kernel, unrolled};

use crate::coding::Coding;
use crate::color::{Colors, Filtered};
use crate::mip::{Axis, FRACTION_BITS, Texels};
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::texel::Decoder;
use crate::texture::{TextureKind, Wrap};

const _: () = assert!(MAX_SIZE + 16 <= i16::MAX as _, "places and strides are halves of a word");

/// Where each lane's square is.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Corners {
    positions: [Register; 2],
    /// The lower left texel, y over x.
    texels: Register,
    /// Where each slice starts in memory, if the image has slices and each lane takes one.
    slices: Register,
    /// For each group, the lower left texel of its window, likewise, and where that is in memory.
    windows: [Lanes<u32>; 2],
}

#[inline(always)]
pub fn sample<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &mut Corners,
    into: &mut Colors,
) {
    // Fetching larger texels takes so long that the rest is not worth a kernel of its own.
    let is_plain = D::FITS_WORD
        && !(sampler.kind == TextureKind::D3 && pick.is_linear)
        && !pick.level.axes.iter().any(|axis| axis.ends_in_border());
    match (pick.is_linear, is_plain) {
        (true, _) => locate::<S, true>(pick, place, corners),
        (false, false) => locate::<S, false>(pick, place, corners),
        (false, true) => locate_nearest::<S>(pick, place, corners),
    }
    if !D::FITS_WORD || !is_plain {
        return filter::<S, D, false, 0>(sampler, pick, place, corners, into);
    }
    let in_one_slice =
        if sampler.has_slices() { locate_slices::<S>(pick, place, corners) } else { pick.groups };
    let mut far = pick.groups;
    if S::HAS_WINDOWS && D::FITS_WORD {
        let [near, tall] = find_windows::<S>(pick, corners).map(|groups| groups & in_one_slice);
        for group in each_group(if sampler.has_slices() { near } else { 0 }) {
            corners.windows[1][group] += corners.slices[group][0].to_bits();
        }
        let near = Pick { groups: near, ..pick };
        far &= !near.groups;
        match (pick.is_linear, near.groups & tall != 0) {
            _ if near.groups == 0 => {}
            (true, true) => filter::<S, D, true, 8>(sampler, near, place, corners, into),
            (true, false) => filter::<S, D, true, 4>(sampler, near, place, corners, into),
            (false, true) => nearest_in_windows::<S, D, 8>(sampler, near, place, corners, into),
            (false, false) => nearest_in_windows::<S, D, 4>(sampler, near, place, corners, into),
        }
    }
    if D::FITS_WORD && far != 0 {
        filter::<S, D, true, 0>(sampler, Pick { groups: far, ..pick }, place, corners, into);
    }
}

/// Repeats a loop for the commonest wrap modes, which then has nothing left to decide.
macro_rules! with_axes {
    ($level:expr, |$axes:ident| $body:expr) => {{
        let $axes = unrolled!(2, |i| $level.axes[i]);
        match unrolled!(2, |i| $axes[i].wrap) {
            [Wrap::Repeat, Wrap::Repeat] => $body,
            [Wrap::ClampToEdge, Wrap::ClampToEdge] => $body,
            _ => $body,
        }
    }};
}

/// With no weights and no border colour to find, the positions are not needed.
fn locate_nearest<S: Isa>(pick: Pick, place: &Place, corners: &mut Corners) {
    kernel!(S, {
        let coords = place.coords;
        with_axes!(pick.level, |axes| for group in each_group(pick.groups) {
            let [x, y] = unrolled!(2, |i| axes[i].nearest_texel(F32::<S>::load(&coords[i][group])));
            (y << 16 | x).store(&mut corners.texels[group]);
        })
    })
}

fn locate<S: Isa, const LINEAR: bool>(pick: Pick, place: &Place, corners: &mut Corners) {
    kernel!(S, {
        let coords = place.coords;
        with_axes!(pick.level, |axes| for group in each_group(pick.groups) {
            let positions = unrolled!(2, |i| axes[i].position(F32::<S>::load(&coords[i][group]), LINEAR));
            unrolled!(2, |i| positions[i].store(&mut corners.positions[i][group]));
            let [x, y] = unrolled!(2, |i| axes[i].texel_before(positions[i]));
            (y << 16 | x).store(&mut corners.texels[group]);
        })
    })
}

/// Returns the groups whose lanes all take the same.
fn locate_slices<S: Isa>(pick: Pick, place: &Place, corners: &mut Corners) -> u16 {
    kernel!(S, {
        let (axis, stride, mut alike) = (pick.level.axes[2], pick.level.layer_stride as i32, 0);
        for group in each_group(pick.groups) {
            let start = axis.nearest_texel(F32::<S>::load(&place.coords[2][group])) * stride;
            start.store(&mut corners.slices[group]);
            alike |= u16::from(S::HAS_WINDOWS && start.eq(start.lanes()[0]).all()) << group;
        }
        alike
    })
}

/// Returns the groups whose squares all lie in a window of 8x8 texels, as those of a magnified or
/// mipmapped image nearly always do, and the groups that need more than four rows.
#[inline(always)]
fn find_windows<S: Isa>(Pick { level, is_linear, .. }: Pick, corners: &mut Corners) -> [u16; 2] {
    let [least, greatest] = I16::<S>::bounds_of_each(&corners.texels);
    // Near the top, a window starts lower, so as to end within the image.
    let least = least.min(I32::splat(level.top_window << 16 | i32::from(i16::MAX)).as_i16());
    let (first, extent) =
        (least.dot(1, level.stride as i16), (greatest - least).as_i32() + i32::from(is_linear) * 0x1_0001);
    unrolled!(2, |i| [least.as_i32(), first][i].store(&mut corners.windows[i]));
    [(extent & !0x7_0007).eq(0), extent.ge(4 << 16)].map(Mask::bits)
}

impl Corners {
    #[inline(always)]
    fn index_in_window<S: Isa>(&self, group: usize) -> I32<S> {
        (I32::load(&self.texels[group]) - self.windows[0][group] as i32).as_i16().dot(1, 8)
    }
}

/// The words of a group's squares, for texels of at most four bytes. With `ROWS`, they lie in a window so tall.
#[inline(always)]
fn square_words<S: Isa, D: Decoder<S>, const ROWS: usize>(
    texels: &Texels,
    window: usize,
    index: I32<S>,
) -> [I32<S>; 4] {
    #[inline(always)]
    fn of<S: Isa, T: Element, const ROWS: usize>(
        texels: &Texels,
        window: usize,
        index: I32<S>,
    ) -> [I32<S>; 4] {
        match ROWS {
            0 => I32::gather_squares::<T>(texels.all(), texels.stride, index),
            4 => I32::squares_in_window::<T, 4>(&texels.all()[window..], texels.stride, index),
            _ => I32::squares_in_window::<T, 8>(&texels.all()[window..], texels.stride, index),
        }
    }
    match D::SIZE.unwrap_or(texels.size) {
        Size::B1 => of::<S, u8, ROWS>(texels, window, index),
        Size::B2 => of::<S, u16, ROWS>(texels, window, index),
        _ => of::<S, u32, ROWS>(texels, window, index),
    }
}

fn nearest_in_windows<S: Isa, D: Decoder<S>, const ROWS: usize>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &Corners,
    into: &mut Colors,
) {
    kernel!(S, {
        let (texels, coding) = (pick.level.view(), sampler.coding);
        for group in each_group(pick.groups) {
            let [word, ..] = square_words::<S, D, ROWS>(
                &texels,
                corners.windows[1][group] as usize,
                corners.index_in_window(group),
            );
            D::decode(&coding, [word; 4], F32::load(&place.reference[group])).store(into, group);
        }
    })
}

/// A `PLAIN` look-up stays in one slice, and meets no border colour. With `ROWS`, the groups have windows so tall.
fn filter<S: Isa, D: Decoder<S>, const PLAIN: bool, const ROWS: usize>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &Corners,
    into: &mut Colors,
) {
    kernel!(S, {
        // Copies, which the compiler knows that the stores leave alone.
        let (texels, axes, coding) = (pick.level.view(), pick.level.axes, sampler.coding);
        let (is_linear, has_slices) = (ROWS != 0 || pick.is_linear, sampler.has_slices());
        let (is_volume, slices) =
            (!PLAIN && has_slices, 1 + i32::from(is_linear && sampler.kind == TextureKind::D3));
        let has_border = !PLAIN && axes.iter().any(Axis::ends_in_border);
        for group in each_group(pick.groups) {
            let mut square = Square {
                coding: &coding,
                texels: &texels,
                is_linear,
                axes: has_border.then_some(&axes),
                window: corners.windows[1][group] as usize,
                index: match ROWS {
                    0 => I32::<S>::load(&corners.texels[group]).as_i16().dot(1, texels.stride as i16),
                    _ => corners.index_in_window(group),
                },
                position: unrolled!(2, |i| I32::load(&corners.positions[i][group])),
                reference: F32::load(&place.reference[group]),
            };
            if PLAIN && ROWS == 0 && has_slices {
                square.index = square.index + I32::load(&corners.slices[group]);
            }
            let z = if is_volume {
                axes[2].position(F32::load(&place.coords[2][group]), is_linear)
            } else {
                I32::splat(0)
            };
            let mut value = D::Value::zero();
            for step in 0..if PLAIN { 1 } else { slices } {
                let (mut square, mut outside) = (square, Mask::splat(false));
                if is_volume {
                    let layer = axes[2].tap((z >> FRACTION_BITS) + step);
                    (square.index, outside) =
                        (square.index + layer.index * pick.level.layer_stride as i32, layer.outside);
                }
                let in_layer = square.filter::<D, ROWS>(outside);
                value = if step == 0 { in_layer } else { D::between(&coding, [value, in_layer], z) };
            }
            value.store(into, group);
        }
    })
}

#[derive(Clone, Copy)]
struct Square<'a, S: Isa> {
    coding: &'a Coding,
    texels: &'a Texels<'a>,
    /// If the border colour can be met.
    axes: Option<&'a [Axis; 3]>,
    window: usize,
    is_linear: bool,
    index: I32<S>,
    position: [I32<S>; 2],
    reference: F32<S>,
}

impl<S: Isa> Square<'_, S> {
    #[inline(always)]
    fn filter<D: Decoder<S>, const ROWS: usize>(self, layer_outside: Mask<S>) -> D::Value {
        let Self { coding, texels, index, position, reference, .. } = self;
        let mut values = if D::FITS_WORD && self.is_linear {
            let words = square_words::<S, D, ROWS>(texels, self.window, index);
            unrolled!(4, |i| D::decode(coding, [words[i]; 4], reference))
        } else if !D::FITS_WORD && !D::IS_LONG && self.is_linear {
            let rows = unrolled!(2, |row| {
                let pair = texels.gather_pairs(index + (row * texels.stride) as i32);
                unrolled!(2, |i| D::decode(coding, pair[i], reference))
            });
            unrolled!(4, |i| rows[i / 2][i % 2])
        } else if D::IS_LONG {
            let (mut values, count) = ([D::Value::zero(); 4], 1 + usize::from(self.is_linear));
            for row in 0..count {
                let pair = texels.gather_pairs(index + (row * texels.stride) as i32);
                for (value, words) in values[2 * row..].iter_mut().zip(&pair).take(count) {
                    *value = D::decode(coding, *words, reference);
                }
            }
            values
        } else {
            let zero = D::Value::zero();
            [D::decode(coding, D::gather(texels, index), reference), zero, zero, zero]
        };
        if let Some(axes) = self.axes {
            let [columns, rows] = unrolled!(2, |i| axes[i].outside(position[i]));
            let outside = unrolled!(4, |i| columns[i % 2] | rows[i / 2] | layer_outside);
            if (outside[0] | outside[3]).any() {
                let border = D::border(coding, reference);
                values = unrolled!(4, |i| D::Value::select(outside[i], border, values[i]));
            }
        }
        if !self.is_linear {
            return values[0];
        }
        let rows =
            unrolled!(2, |row| D::between(coding, [values[2 * row], values[2 * row + 1]], position[0]));
        D::between(coding, rows, position[1])
    }
}
