//! A look-up from start to end.

use ferrogl_simd::{F32, I32, Isa, Mask, kernel};

use crate::color::{Color, Colors, Narrow, Wide, convert};
use crate::place::{LodSource, Place};
use crate::sampler::Sampler;
use crate::{filter, lod, texel};

/// A look-up's working values, for up to `GROUPS` groups.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct LookupScratch {
    choices: lod::Choices,
    filter: filter::Scratch,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Lookup {
    pub scratch: LookupScratch,
    pub(crate) result: Colors,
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
        self.filter::<S>(&place, &LodSource::Neighbours, live, scratch, into);
        match self.is_narrow() {
            true => convert::<S, Narrow<S>, C>(into, live.len()),
            false => convert::<S, Wide<S>, C>(into, live.len()),
        }
    }

    /// The same, leaving the colours at the precision of the texels.
    #[inline(always)]
    pub(crate) fn filter<S: Isa>(
        &self,
        place: &Place,
        source: &LodSource,
        live: &[u16],
        scratch: &mut LookupScratch,
        into: &mut Colors,
    ) {
        if self.is_solid {
            return match self.is_narrow() {
                true => fill_solid::<S, Narrow<S>>(self, live.len(), into),
                false => fill_solid::<S, Wide<S>>(self, live.len(), into),
            };
        }
        let LookupScratch { choices, filter } = scratch;
        if !self.ignores_lod {
            lod::choose::<S>(self, place, source, live.len(), choices);
        }
        let on_face = Place { coords: [&choices.on_face[0], &choices.on_face[1], place.coords[2]], ..*place };
        let place = if self.is_cube() { &on_face } else { place };
        match self.is_narrow() {
            true => filter::run::<S, Narrow<S>>(self, place, choices, live, filter, into),
            false => filter::run::<S, Wide<S>>(self, place, choices, live, filter, into),
        }
    }
}

fn fill_solid<S: Isa, C: Color<S>>(sampler: &Sampler, groups: usize, into: &mut Colors) {
    kernel!(S, {
        let color: C =
            texel::fetch(sampler, &sampler.images[0], I32::splat(0), Mask::splat(false), F32::splat(0.0));
        for group in 0..groups {
            color.store(into, group);
        }
    })
}
