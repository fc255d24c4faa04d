//! A look-up from start to end.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::Swizzle;
use ferrogl_simd::{F32, I32, Isa, Level, dispatch, kernel, unrolled};

use crate::coding::{Coding, Way};
use crate::color::{Color, Colors, Filtered, NARROW_ONE, Narrow, Single, Wide, convert};
use crate::place::{LodSource, Place};
use crate::sampler::{Geometry, Sampler};
use crate::texel::{Bgra8, Decoder, Srgb8, encode_references, with_decoder};
use crate::{filter, lod};

/// A look-up's working values, for up to `GROUPS` groups.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct LookupScratch {
    pub(crate) choices: lod::Choices,
    pub(crate) filter: filter::Scratch,
    references: Register,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Lookup {
    pub scratch: LookupScratch,
    pub(crate) result: Colors,
    /// The results of a gather, which may not overwrite its operands until all are there.
    pub(crate) gathered: Colors,
}

impl Sampler {
    /// Samples the `live` lanes of `live.len()` groups; the other lanes get some colour.
    #[inline(always)]
    pub fn sample<S: Isa, C: Color<S>>(
        &self,
        place: Place,
        live: &[u16],
        scratch: &mut LookupScratch,
        into: &mut Colors,
    ) {
        self.filter(Level::of::<S>(), &place, &LodSource::Neighbours, live, scratch, into);
        match self.coding.way {
            _ if !self.coding.is_complete => rearrange::<S, C>(&self.coding, live.len(), into),
            Way::Bgra8 | Way::Srgb8 | Way::Small => convert::<S, Narrow<S>, C>(into, live.len()),
            _ => convert::<S, Wide<S>, C>(into, live.len()),
        }
    }

    /// The same, leaving the values as their decoder has them. It is not generic, so its kernels are compiled once.
    pub(crate) fn filter(
        &self,
        level: Level,
        place: &Place,
        source: &LodSource,
        live: &[u16],
        scratch: &mut LookupScratch,
        into: &mut Colors,
    ) {
        let filter = dispatch!(
            level,
            filter_with as fn(&Sampler, &Place, &LodSource, &[u16], &mut LookupScratch, &mut Colors)
        );
        filter(self, place, source, live, scratch, into);
    }

    #[inline(always)]
    pub(crate) fn takes_ladder(&self, place: &Place) -> bool {
        self.geometry.is_some() && place.offset == [0; 3]
    }

    /// If `filter` leaves the scratch memory ready for `filter_again`, in textures that give the same.
    #[inline]
    pub(crate) fn kept_geometry(&self, place: &Place) -> Option<&Geometry> {
        self.geometry.as_ref().filter(|_| self.takes_ladder(place) && !self.anisotropic && !self.is_solid)
    }

    /// Like `filter`, with the operands and the lanes of the last look-up.
    pub(crate) fn filter_again(
        &self,
        level: Level,
        place: &Place,
        live: &[u16],
        scratch: &mut LookupScratch,
        into: &mut Colors,
    ) {
        dispatch!(level, again as fn(&Sampler, &Place, &[u16], &mut LookupScratch, &mut Colors))(
            self, place, live, scratch, into,
        );
    }
}

fn rearrange<S: Isa, C: Color<S>>(coding: &Coding, groups: usize, colors: &mut Colors) {
    kernel!(S, {
        let (zero, one) = (F32::splat(0.0), F32::splat(1.0));
        if C::NARROW && coding.way == Way::One {
            let words = |[r, g, b, a]: [i32; 4]| [r << 16 | b, a << 16 | g];
            let kept = words(coding.swizzle.0.map(|source| i32::from(source < Swizzle::ZERO) * 0xFFFF));
            let constants = words(
                coding.swizzle.0.map(|source| i32::from(source == Swizzle::ONE) * i32::from(NARROW_ONE)),
            );
            for group in (0..GROUPS).take(groups) {
                let Narrow([gray, _]) =
                    Narrow::from_floats([zero, zero, Single::<S>::load(colors, group).0, zero]);
                Narrow(unrolled!(2, |i| ((gray.spread_low().as_i32() & kept[i]) | constants[i]).as_i16()))
                    .store(colors, group);
            }
            return;
        }
        for group in 0..groups.min(GROUPS) {
            let [r, g, b, a] = match coding.way {
                Way::Bgra8 | Way::Srgb8 | Way::Small => Narrow::<S>::load(colors, group).to_floats(),
                Way::One => [Single::<S>::load(colors, group).0; 4],
                _ => Wide::<S>::load(colors, group).0,
            };
            let sources = [r, g, b, a, zero, one];
            C::from_floats(unrolled!(4, |i| sources[usize::from(coding.swizzle.0[i])])).store(colors, group);
        }
    })
}

fn filter_with<S: Isa>(
    sampler: &Sampler,
    place: &Place,
    source: &LodSource,
    live: &[u16],
    scratch: &mut LookupScratch,
    into: &mut Colors,
) {
    kernel!(S, {
        if sampler.is_solid {
            return with_decoder!(sampler.coding.way, D => fill_solid::<S, D>(sampler, live.len(), into));
        }
        let LookupScratch { choices, filter, references } = scratch;
        if !sampler.ignores_lod || sampler.is_cube() {
            lod::choose::<S>(sampler, place, source, live.len(), choices);
        }
        if sampler.kind.is_array() && !sampler.is_cube() {
            lod::choose_layers::<S>(sampler, place, live.len(), choices);
        }
        let place = &mut choices.place(sampler, place);
        if let (Some(depth), Some(_)) = (sampler.coding.depth, sampler.coding.comparison) {
            encode_references::<S>(depth, place.reference, live.len(), references);
            place.reference = references;
        }
        with_decoder!(sampler.coding.way, D => filter::run::<S, D>(sampler, place, choices, live, filter, into));
    })
}

fn again<S: Isa>(
    sampler: &Sampler,
    place: &Place,
    live: &[u16],
    scratch: &mut LookupScratch,
    into: &mut Colors,
) {
    let LookupScratch { choices, filter, .. } = scratch;
    match sampler.coding.way {
        Way::Srgb8 => filter::climb::<S, Srgb8>(sampler, place, choices, live, &mut filter.rounds, into),
        _ => filter::climb::<S, Bgra8>(sampler, place, choices, live, &mut filter.rounds, into),
    }
}

fn fill_solid<S: Isa, D: Decoder<S>>(sampler: &Sampler, groups: usize, into: &mut Colors) {
    kernel!(S, {
        let value =
            D::decode(&sampler.coding, D::gather(&sampler.images[0].view(), I32::splat(0)), F32::splat(0.0));
        for group in 0..groups {
            value.store(into, group);
        }
    })
}
