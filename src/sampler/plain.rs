//! Look-ups at coordinates that are worked out on the way. In the commonest kind of image they never reach memory.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{F32, Isa, Level, dispatch, first_lanes, unrolled};

use crate::coding::Way;
use crate::color::{Colors, NARROW_FRACTION, Narrow};
use crate::locate::{Corners, Needs, between_texels_at};
use crate::lookup::LookupScratch;
use crate::place::{Pick, Place};
use crate::sampler::Sampler;
use crate::squares::in_slice;
use crate::texel::Bgra8;
use crate::texture::{Filter, TextureKind};

type FilterLocated = fn(&Sampler, Pick, &Place, Needs, &mut Corners, &mut Colors);

impl Sampler {
    /// One flat image of colours in bytes, filtered linearly.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.ignores_lod
            && self.sampling.mag_filter == Filter::Linear
            && matches!(self.kind, TextureKind::D2 | TextureKind::Rectangle)
            && matches!(self.coding.way, Way::Bgra8)
            && self.coding.is_complete
            && !(self.border || self.is_solid || self.images[0].exceeds_offsets())
    }

    /// Like `sample`, for a texture that takes two coordinates, and groups that all have a live lane.
    #[inline(always)]
    pub fn sample_at<S: Isa>(
        &self,
        live: &[u16],
        mut coords: impl FnMut(usize) -> [F32<S>; 2],
        (registers, scratch): (&mut [Register; 3], &mut LookupScratch),
        into: &mut Colors,
    ) {
        let groups = 0..live.len().min(GROUPS);
        if !self.is_plain() {
            for group in groups {
                let coords = coords(group);
                unrolled!(2, |i| coords[i].store(&mut registers[i][group]));
            }
            return self.sample::<S, Narrow<S>>(
                Place::new(registers.each_ref(), &registers[2]),
                live,
                scratch,
                into,
            );
        }
        let pick = Pick { level: &self.images[0], is_linear: true, groups: first_lanes(groups.end) };
        let corners = &mut scratch.filter.rounds.within.squares.corners;
        let needs = between_texels_at::<S>(pick, groups, coords, NARROW_FRACTION, corners);
        self.filter_located(
            Level::of::<S>(),
            pick,
            &Place::new(registers.each_ref(), &registers[2]),
            needs,
            corners,
            into,
        );
    }

    /// It is not generic, so its kernels are compiled once.
    fn filter_located(
        &self,
        level: Level,
        pick: Pick,
        place: &Place,
        needs: Needs,
        corners: &mut Corners,
        into: &mut Colors,
    ) {
        dispatch!(level, filter_located as FilterLocated)(self, pick, place, needs, corners, into);
    }
}

fn filter_located<S: Isa>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    needs: Needs,
    corners: &mut Corners,
    into: &mut Colors,
) {
    let Corners { positions, offsets, windows } = corners;
    in_slice::<S, Bgra8>(sampler, pick, place, (positions, &mut offsets[0], windows), (needs, None), into);
}
