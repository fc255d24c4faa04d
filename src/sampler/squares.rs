//! Filtering within an image that has no border. Its edges are wrapped into its padding, so under every
//! wrap mode a lane's four texels make a square in memory.
//!
//! Placing and fetching are separate loops: as one, they are a chain of dependent instructions too long
//! for the processor to overlap with the next group's.

use ferrogl_exec::Register;
use ferrogl_image::{Format, MAX_SIZE};
use ferrogl_simd::{F32, I16, I32, Isa, Lanes, Mask, kernel, unrolled};

use crate::color::{Color, Colors};
use crate::mip::{FRACTION, FRACTION_BITS, Mip};
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::texel;
use crate::texture::{TextureKind, Wrap};

const _: () = assert!(MAX_SIZE + 16 <= i16::MAX as _, "places and strides are halves of a word");

/// Where each lane's square is.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Corners {
    positions: [Register; 2],
    /// The lower left texel, y over x.
    texels: Register,
    /// For each group, the lower left texel of its window, likewise, and where that is in memory.
    windows: [Lanes<u32>; 2],
}

#[inline(always)]
pub fn sample<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &mut Corners,
    into: &mut Colors,
) {
    let is_plain =
        sampler.texture.kind != TextureKind::D3 && !pick.level.axes.iter().any(|axis| axis.ends_in_border());
    match (pick.is_linear, is_plain) {
        (true, _) => locate::<S, true>(pick, place, corners),
        (false, false) => locate::<S, false>(pick, place, corners),
        (false, true) => locate_nearest::<S>(pick, place, corners),
    }
    if !is_plain {
        return filter::<S, C, false, 0>(sampler, pick, place, corners, into);
    }
    let mut far = pick.groups;
    if S::HAS_WINDOWS && C::NARROW {
        let [near, tall] = find_windows::<S>(pick, corners).map(|groups| groups & pick.groups);
        let near = Pick { groups: near, ..pick };
        far &= !near.groups;
        match (pick.is_linear, near.groups & tall != 0) {
            _ if near.groups == 0 => {}
            (true, true) => filter::<S, C, true, 8>(sampler, near, place, corners, into),
            (true, false) => filter::<S, C, true, 4>(sampler, near, place, corners, into),
            (false, true) => nearest_in_windows::<S, C, 8>(near, corners, into),
            (false, false) => nearest_in_windows::<S, C, 4>(near, corners, into),
        }
    }
    if far != 0 {
        filter::<S, C, true, 0>(sampler, Pick { groups: far, ..pick }, place, corners, into);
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

fn nearest_in_windows<S: Isa, C: Color<S>, const ROWS: usize>(
    pick: Pick,
    corners: &Corners,
    into: &mut Colors,
) {
    kernel!(S, {
        let (words, stride) = (pick.level.words(), pick.level.stride);
        for group in each_group(pick.groups) {
            let window = &words[corners.windows[1][group] as usize..];
            let [texels, ..] =
                I32::<S>::squares_in_window::<u32, ROWS>(window, stride, corners.index_in_window(group));
            C::unpack(texels).store(into, group);
        }
    })
}

/// A `PLAIN` image has one layer, and no border colour around it. With `ROWS`, the groups have windows so tall.
fn filter<S: Isa, C: Color<S>, const PLAIN: bool, const ROWS: usize>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    corners: &Corners,
    into: &mut Colors,
) {
    kernel!(S, {
        let (level, is_linear) = (pick.level, ROWS != 0 || pick.is_linear);
        let (words, stride) = (level.words(), level.stride);
        let is_volume = !PLAIN && sampler.texture.kind == TextureKind::D3;
        for group in each_group(pick.groups) {
            let index = match ROWS {
                0 => I32::<S>::load(&corners.texels[group]).as_i16().dot(1, stride as i16),
                _ => corners.index_in_window(group),
            };
            let square = Square {
                sampler,
                level,
                words: if ROWS == 0 { words } else { &words[corners.windows[1][group] as usize..] },
                stride,
                is_linear,
                index,
                position: unrolled!(2, |i| I32::load(&corners.positions[i][group])),
                reference: if C::NARROW { F32::splat(0.0) } else { F32::load(&place.reference[group]) },
            };
            let z = match is_volume {
                true => level.axes[2].position(F32::load(&place.coords[2][group]), is_linear),
                false => I32::splat(0),
            };
            let mut color = C::gray(0.0);
            for step in 0..1 + i32::from(is_volume && is_linear) {
                let (mut square, mut outside) = (square, Mask::splat(false));
                if is_volume {
                    let layer = level.axes[2].tap((z >> FRACTION_BITS) + step);
                    (square.index, outside) =
                        (square.index + layer.index * level.layer_stride as i32, layer.outside);
                }
                let in_layer = square.filter::<C, PLAIN, ROWS>(outside);
                color = if step == 0 { in_layer } else { color.lerp(in_layer, C::weight(z & FRACTION)) };
            }
            color.store(into, group);
        }
    })
}

#[derive(Clone, Copy)]
struct Square<'a, S: Isa> {
    sampler: &'a Sampler,
    level: &'a Mip,
    /// The level's, from the window on if there is one.
    words: &'a [u32],
    stride: usize,
    is_linear: bool,
    index: I32<S>,
    position: [I32<S>; 2],
    reference: F32<S>,
}

impl<S: Isa> Square<'_, S> {
    #[inline(always)]
    fn filter<C: Color<S>, const PLAIN: bool, const ROWS: usize>(self, layer_outside: Mask<S>) -> C {
        let Self { sampler, level, index, position, reference, .. } = self;
        let [columns, rows] = unrolled!(2, |i| level.axes[i].outside(position[i]));
        let outside = unrolled!(4, |i| match PLAIN {
            true => Mask::splat(false),
            false => columns[i % 2] | rows[i / 2] | layer_outside,
        });
        if !self.is_linear {
            return texel::fetch(sampler, level, index, outside[0], reference);
        }
        let mut texels = if !C::NARROW && sampler.format == Format::RgbaF32 {
            // A neighbour of no weight is left alone, in case it is infinite.
            let [right, up] = unrolled!(2, |i| {
                (position[i] & FRACTION).eq(0).select(I32::splat(0), I32::splat([1, level.stride as i32][i]))
            });
            unrolled!(4, |i| texel::floats::<S, C>(
                level,
                [index, index + right, index + up, index + right + up][i]
            ))
        } else {
            let words = match ROWS {
                0 => I32::gather_squares(self.words, self.stride, index),
                4 => I32::squares_in_window::<u32, 4>(self.words, self.stride, index),
                _ => I32::squares_in_window::<u32, 8>(self.words, self.stride, index),
            };
            unrolled!(4, |i| texel::decode(sampler, words[i], reference))
        };
        if !PLAIN && (outside[0] | outside[3]).any() {
            let border = texel::border(sampler, reference);
            texels = unrolled!(4, |i| C::select(outside[i], border, texels[i]));
        }
        let ([a, b, c, d], [across, up]) = (texels, unrolled!(2, |i| C::weight(position[i] & FRACTION)));
        a.lerp(b, across).lerp(c.lerp(d, across), up)
    }
}
