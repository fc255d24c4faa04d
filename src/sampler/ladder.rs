//! The commonest mipmapped look-up: linear, in a two-dimensional texture of `Bgra8`.
//!
//! Each group climbs from the finest level that its lanes want to the coarsest, and all groups take a rung together,
//! whichever level it is for them. Where they went is kept, for other textures of the same `Geometry`.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{
    F32, I16, I32, Isa, Lanes, Mask, Part, Scattered, close_groups, kernel, prefetch, unrolled,
};

use crate::color::{Colors, Filtered, Narrow};
use crate::locate::Windows;
use crate::lod::Choices;
use crate::mip::Mip;
use crate::place::{Place, each_group};
use crate::sampler::Sampler;
use crate::squares::{APART, CLOSE, LOW_WINDOW, TALL_WINDOW};
use crate::texel::Decoder;
use crate::texture::{Filter, Wrap};

const MOST_RUNGS: usize = 4;
/// A level with no more stays in the second-level cache.
const CACHED_TEXELS: usize = 32 << 10;

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Ladder {
    rungs: [Rung; MOST_RUNGS],
    /// The groups whose lanes lie too many levels apart.
    pub left_out: u16,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Rung {
    /// For each group.
    levels: Lanes<u32>,
    positions: [Register; 2],
    offsets: [Lanes<u32>; GROUPS],
    windows: Windows,
    /// The weight of this level against the rungs before, or less than zero where it replaces them.
    shares: Register,
    /// The groups that have it, those of them whose texels are near each other, and those that need a tall window.
    groups: u16,
    near: u16,
    tall: u16,
}

impl Ladder {
    pub fn place<S: Isa>(&mut self, sampler: &Sampler, place: &Place, choices: &Choices, live: &[u16]) {
        kernel!(S, {
            let share = if sampler.sampling.mip_filter == Some(Filter::Linear) { !0 } else { 0 };
            let wanted = &mut self.rungs[0].shares;
            for (group, into) in wanted.iter_mut().enumerate() {
                let level = I32::<S>::load(&choices.image[group]) >> 1;
                let has_next =
                    (I32::<S>::load(&choices.next_share[group]) & share).min_unsigned(I32::splat(1));
                let lanes = Mask::from_bits(live.get(group).copied().unwrap_or(0));
                lanes.select((level + has_next) << 16 | level, I32::splat(i16::MAX.into())).store(into);
            }
            let [least, greatest] = I16::<S>::bounds_of_each(wanted);
            let (first, last) = (least.as_i32() & 0xFFFF, greatest.as_i32() >> 16);
            self.left_out = (last - first).ge(MOST_RUNGS as i32).bits();
            for (step, rung) in (0..).zip(&mut self.rungs) {
                rung.groups = (first + step).le(last).bits() & !self.left_out;
                if rung.groups == 0 {
                    break;
                }
                (first + step).store(&mut rung.levels);
                let wraps = unrolled!(2, |i| sampler.images[0].axes[i].wrap);
                match wraps {
                    [Wrap::Repeat, Wrap::Repeat] => rung.place::<S>(sampler, place, [Wrap::Repeat; 2]),
                    _ => rung.place::<S>(sampler, place, wraps),
                }
                for group in each_group(if step == 0 { 0 } else { rung.groups }) {
                    let above =
                        I32::splat(rung.levels[group] as i32) - (I32::<S>::load(&choices.image[group]) >> 1);
                    let share =
                        above.eq(1).select(I32::load(&choices.next_share[group]) & share, I32::splat(0));
                    above.eq(0).select(I32::splat(-1), share).store(&mut rung.shares[group]);
                }
            }
        })
    }

    #[inline(always)]
    pub fn climb<S: Isa, D: Decoder<S, Value = Narrow<S>>>(&self, sampler: &Sampler, into: &mut Colors) {
        self.rungs[0].prefetch::<S>(sampler);
        for (step, rung) in self.rungs.iter().take_while(|rung| rung.groups != 0).enumerate() {
            let &Rung { groups, near, tall, .. } = rung;
            if const { S::HAS_WINDOWS } {
                rung.filter::<S, D, LOW_WINDOW>(sampler, near & !tall, step == 0, into);
                rung.filter::<S, D, TALL_WINDOW>(sampler, near & tall, step == 0, into);
            } else if const { S::GATHERS_CLOSE } {
                rung.filter::<S, D, CLOSE>(sampler, near, step == 0, into);
            }
            rung.filter::<S, D, APART>(sampler, groups & !near, step == 0, into);
        }
    }
}

impl Rung {
    /// A level with one texel along an axis has a wrap mode of its own, but the base level's gives the same.
    #[inline(always)]
    fn place<S: Isa>(&mut self, sampler: &Sampler, place: &Place, wraps: [Wrap; 2]) {
        let (mut strides, mut tops, coords) = ([0; GROUPS], [0; GROUPS], place.coords);
        for group in each_group(self.groups) {
            let level @ &Mip { stride, top_window, .. } = &sampler.images[self.levels[group] as usize];
            let [x, y] = unrolled!(2, |i| {
                let axis = level.axes[i].wrapping(wraps[i]);
                let position = axis.position(F32::<S>::load(&coords[i][group]), true);
                position.store(&mut self.positions[i][group]);
                axis.texel_before(position)
            });
            let texels = y << 16 | x;
            (texels.as_i16().dot(1, stride as i16) << 2).store(&mut self.offsets[group]);
            if S::HAS_WINDOWS {
                texels.store(&mut self.windows.texels[group]);
                (strides[group], tops[group]) = (stride as i32, top_window);
            }
        }
        [self.near, self.tall] = match (S::HAS_WINDOWS, S::GATHERS_CLOSE) {
            (true, _) => {
                self.windows.find_in::<S>(I32::load(&strides), I32::load(&tops), I32::splat(0), true)
            }
            (_, true) => [close_groups::<S>(&self.offsets, self.groups), 0],
            _ => [0; 2],
        };
        self.near &= self.groups;
    }

    /// The texels of each group's corners, which mostly share their cache lines with the others.
    #[inline(always)]
    fn prefetch<S: Isa>(&self, sampler: &Sampler) {
        let cached = sampler.images.iter().take_while(|level| level.layer_stride > CACHED_TEXELS).count();
        for group in each_group(self.groups & I32::<S>::load(&self.levels).lt(cached as i32).bits()) {
            let texels = sampler.images[self.levels[group] as usize].view();
            unrolled!(4, |corner| {
                let offset = self.offsets[group][[0, 3, 12, 15][corner]] as usize;
                unrolled!(2, |row| prefetch::<u8>(texels.all(), offset + row * 4 * texels.stride));
            });
        }
    }

    #[inline(always)]
    fn filter<S: Isa, D: Decoder<S, Value = Narrow<S>>, const WAY: usize>(
        &self,
        sampler: &Sampler,
        groups: u16,
        is_first: bool,
        into: &mut Colors,
    ) {
        if groups == 0 {
            return;
        }
        kernel!(S, {
            let (images, coding, zero) = (&sampler.images[..], &sampler.coding, F32::splat(0.0));
            for group in each_group(groups) {
                let texels = images[self.levels[group] as usize].view();
                let rows = match WAY {
                    APART | CLOSE => {
                        Scattered::of_group::<S>(texels.all(), 4 * texels.stride, &self.offsets[group])
                    }
                    _ => None,
                };
                for part in Part::each::<S>(D::VALUES) {
                    let [x, y] = unrolled!(2, |i| I32::load_part(&self.positions[i][group], part));
                    let square = match rows {
                        _ if const { WAY >= LOW_WINDOW } => {
                            let from_corner = &texels.all()[self.windows.starts[group] as usize..];
                            let index = self.windows.index(group, part);
                            let [a, b, c, d] =
                                I32::squares_in_window::<u32, WAY>(from_corner, texels.stride, index);
                            [[a, b], [c, d]]
                        }
                        Some(rows) if WAY == CLOSE => unrolled!(2, |i| rows[i].close_pairs(0, part)),
                        Some(rows) => unrolled!(2, |i| rows[i].pairs(0, part)),
                        None => unreachable!("the texels lie in the image"),
                    };
                    let rows =
                        unrolled!(2, |row| D::across(coding, unrolled!(2, |i| [square[row][i]; 4]), zero, x));
                    let mut value = D::between(coding, rows, y);
                    if !is_first {
                        let before = Narrow(unrolled!(2, |i| I32::load_part(&into[i][group], part).as_i16()));
                        let share = I32::load_part(&self.shares[group], part);
                        value = Narrow::select(share.lt(0), value, before.lerp(value, Narrow::weight(share)));
                    }
                    value.store_part(into, group, part);
                }
            }
        })
    }
}
