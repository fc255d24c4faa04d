//! Where each lane's square of texels lies in an image that has no border.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::MAX_SIZE;
use ferrogl_simd::{F32, I16, I32, Isa, Lanes, Mask, Part, kernel, unrolled};

use crate::mip::{Axis, FRACTION_BITS};
use crate::place::{Pick, Place, each_group};
use crate::texture::Wrap;

const _: () = assert!(MAX_SIZE + 16 <= i16::MAX as _, "places and strides are halves of a word");

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Corners {
    pub positions: [Register; 3],
    /// Of the lower left texel, in bytes; then in the next slice, if two are blended.
    pub offsets: [[Lanes<u32>; GROUPS]; 2],
    pub windows: Windows,
}

/// For an instruction set that has windows.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Windows {
    /// The lower left texel, y over x.
    pub texels: Register,
    /// For each group, where its first lane's slice starts in memory.
    slices: Lanes<u32>,
    /// For each group, the lower left texel of its window, y over x, and where that is in memory.
    corners: Lanes<u32>,
    pub starts: Lanes<u32>,
}

/// What the squares of some groups need.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// For each axis, whether a lane lies between two texels.
    pub blends: [bool; 3],
    /// The groups that meet the border colour.
    pub bordering: u16,
    /// Those whose lanes take different slices.
    pub scattered: u16,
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

/// Within a slice. `fraction` has the bits of a position that count.
#[inline(always)]
pub fn locate<S: Isa>(pick: Pick, place: &Place, fraction: i32, corners: &mut Corners) -> Needs {
    if pick.is_linear {
        between_texels::<S>(pick, place, fraction, corners)
    } else {
        nearest::<S>(pick, place, corners)
    }
}

fn between_texels<S: Isa>(pick: Pick, place: &Place, fraction: i32, corners: &mut Corners) -> Needs {
    kernel!(S, {
        let coords = place.coords;
        between_texels_at::<S>(
            pick,
            each_group(pick.groups),
            #[inline(always)]
            |group| unrolled!(2, |i| F32::load(&coords[i][group])),
            fraction,
            corners,
        )
    })
}

#[inline(always)]
pub fn between_texels_at<S: Isa>(
    pick: Pick,
    groups: impl Iterator<Item = usize>,
    mut coords: impl FnMut(usize) -> [F32<S>; 2],
    fraction: i32,
    corners: &mut Corners,
) -> Needs {
    let (steps, mut bordering, mut fractions) = (steps(pick), 0, [I32::<S>::splat(0); 2]);
    with_axes!(pick.level, |axes| for group in groups {
        let coords = coords(group);
        let positions = unrolled!(2, |i| axes[i].position(coords[i], true));
        fractions = unrolled!(2, |i| fractions[i] | positions[i]);
        bordering |= corners.set_positions(&axes, steps, group, positions);
    });
    let [x, y] = unrolled!(2, |i| (fractions[i] & fraction).ne(0).any());
    Needs { blends: [x, y, false], bordering, scattered: 0 }
}

fn nearest<S: Isa>(pick: Pick, place: &Place, corners: &mut Corners) -> Needs {
    kernel!(S, {
        let (coords, steps, mut bordering) = (place.coords, steps(pick), 0);
        with_axes!(pick.level, |axes| for group in each_group(pick.groups) {
            let coords = unrolled!(2, |i| F32::<S>::load(&coords[i][group]));
            if axes[0].wrap == Wrap::ClampToBorder || axes[1].wrap == Wrap::ClampToBorder {
                let positions = unrolled!(2, |i| axes[i].position(coords[i], false));
                bordering |= corners.set_positions(&axes, steps, group, positions);
            } else {
                corners.set_texels(steps, group, unrolled!(2, |i| axes[i].nearest_texel(coords[i])));
            }
        });
        Needs { bordering, ..Needs::default() }
    })
}

/// Adds the slices to what `locate` has found.
pub fn locate_slices<S: Isa>(
    pick: Pick,
    place: &Place,
    fraction: i32,
    corners: &mut Corners,
    needs: &mut Needs,
) {
    kernel!(S, {
        corners.windows.find_offsets::<S>(pick, &mut corners.offsets[0]);
        let (axis, coords, mut fractions) = (pick.level.axes[2], place.coords[2], I32::<S>::splat(0));
        let (stride, mut bordering, mut scattered) =
            ((pick.level.layer_stride * pick.level.size.bytes()) as i32, 0, 0);
        for group in each_group(pick.groups) {
            let (position, within) = (
                axis.position(F32::<S>::load(&coords[group]), pick.is_linear),
                I32::load(&corners.offsets[0][group]),
            );
            let taps = unrolled!(2, |step| axis.tap((position >> FRACTION_BITS) + step as i32));
            position.store(&mut corners.positions[2][group]);
            unrolled!(2, |step| (taps[step].index * stride + within)
                .store(&mut corners.offsets[step][group]));
            fractions = fractions | position;
            if axis.ends_in_border() {
                bordering |= u16::from((taps[0].outside | taps[1].outside).any()) << group;
            }
            if S::HAS_WINDOWS {
                let first = taps[0].index.lanes()[0];
                corners.windows.slices[group] = (first as usize * pick.level.layer_stride) as u32;
                scattered |= u16::from(taps[0].index.ne(first).any()) << group;
            }
        }
        (needs.blends[2], needs.scattered) = ((fractions & fraction).ne(0).any(), scattered);
        needs.bordering |= bordering;
    })
}

/// In bytes, from one texel to the next along each axis.
#[inline(always)]
fn steps(Pick { level, .. }: Pick) -> [i32; 2] {
    [level.size.bytes() as i32, (level.size.bytes() * level.stride) as i32]
}

impl Corners {
    /// Returns the group's bit if it may meet the border colour.
    #[inline(always)]
    fn set_positions<S: Isa>(
        &mut self,
        axes: &[Axis; 2],
        steps: [i32; 2],
        group: usize,
        positions: [I32<S>; 2],
    ) -> u16 {
        unrolled!(2, |i| positions[i].store(&mut self.positions[i][group]));
        self.set_texels(steps, group, unrolled!(2, |i| axes[i].texel_before(positions[i])));
        if !axes[0].ends_in_border() && !axes[1].ends_in_border() {
            return 0;
        }
        let [[left, right], [lower, upper]] = unrolled!(2, |i| axes[i].outside(positions[i]));
        u16::from((left | right | lower | upper).any()) << group
    }

    #[inline(always)]
    fn set_texels<S: Isa>(&mut self, steps: [i32; 2], group: usize, [x, y]: [I32<S>; 2]) {
        match S::HAS_WINDOWS {
            true => (y << 16 | x).store(&mut self.windows.texels[group]),
            false => (x.as_i16().dot(steps[0] as i16, 0) + y * steps[1]).store(&mut self.offsets[0][group]),
        }
    }
}

impl Windows {
    /// Where there are windows, `locate` leaves the offsets out, since most groups never need them.
    #[inline(always)]
    pub fn find_offsets<S: Isa>(&self, pick: Pick, offsets: &mut [Lanes<u32>; GROUPS]) {
        let (stride, size) = (pick.level.stride as i16, pick.level.size.bytes() as i32);
        for group in each_group(if S::HAS_WINDOWS { pick.groups } else { 0 }) {
            (I32::<S>::load(&self.texels[group]).as_i16().dot(1, stride) * size).store(&mut offsets[group]);
        }
    }

    /// Returns the groups whose squares all lie in a window of 8x8 texels, as those of a magnified or
    /// mipmapped image nearly always do, and the groups that need more than four rows.
    #[inline(always)]
    pub fn find<S: Isa>(&mut self, Pick { level, is_linear, .. }: Pick, has_slices: bool) -> [u16; 2] {
        let slices = if has_slices { I32::load(&self.slices) } else { I32::splat(0) };
        self.find_in::<S>(I32::splat(level.stride as i32), I32::splat(level.top_window), slices, is_linear)
    }

    /// The same with a stride, a top window and the start of a slice for each group.
    #[inline(always)]
    pub fn find_in<S: Isa>(
        &mut self,
        strides: I32<S>,
        tops: I32<S>,
        slices: I32<S>,
        is_linear: bool,
    ) -> [u16; 2] {
        let [least, greatest] = I16::<S>::bounds_of_each(&self.texels);
        // Near the top, a window starts lower, so as to end within the image.
        let least = least.min((tops << 16 | i32::from(i16::MAX)).as_i16());
        least.as_i32().store(&mut self.corners);
        ((least.as_i32() >> 16) * strides + (least.as_i32() & 0xFFFF) + slices).store(&mut self.starts);
        let extent = (greatest - least).as_i32() + i32::from(is_linear) * 0x1_0001;
        [(extent & !0x7_0007).eq(0), extent.ge(4 << 16)].map(Mask::bits)
    }

    /// Counts eight to a row.
    #[inline(always)]
    pub fn index<S: Isa>(&self, group: usize, part: Part) -> I32<S> {
        (I32::load_part(&self.texels[group], part) - self.corners[group] as i32).as_i16().dot(1, 8)
    }
}
