//! Filtering between levels, and along a line for anisotropy.

use ferrogl_simd::{F32, I32, Isa, LANES, Mask, kernel, set_bits, unrolled};

use super::within::{self, Pick, Picks};
use super::{Operands, Sampler};
use crate::arena::first_lanes;
use crate::color::{Color, Colors, fraction};
use crate::{Filter, GROUPS, MAX_ANISOTROPY};

#[inline(always)]
pub fn run<S: Isa, C: Color<S>>(sampler: &Sampler, operands: &mut Operands, live: &[u16], into: &mut Colors) {
    if sampler.ignores_lod {
        let choice = u16::from(sampler.texture.mag_filter == Filter::Linear);
        let mut picks = Picks { groups: first_lanes(live.len()), ..Picks::default() };
        picks.each.iter_mut().zip(live).for_each(|(pick, &lanes)| *pick = Pick { choice, lanes });
        within::sample::<S, C>(sampler, &picks, &operands.place, &mut operands.taps, into);
    } else if sampler.anisotropic {
        along_line::<S, C>(sampler, operands, live, into);
    } else {
        chosen_levels::<S, C>(sampler, operands, live, into);
    }
}

/// Each round takes one image for each group. A group's lanes nearly always agree on their image, so
/// later rounds have little to do.
fn chosen_levels<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    operands: &mut Operands,
    live: &[u16],
    into: &mut Colors,
) {
    kernel!(S, {
        let Operands { place, taps, choice, next_share, later_round, next_level, .. } = operands;
        let between_levels = sampler.texture.mip_filter == Some(Filter::Linear);
        let (mut remaining, mut groups, mut is_first) = ([0; GROUPS], first_lanes(live.len()), true);
        remaining.iter_mut().zip(live).for_each(|(remaining, &live)| *remaining = live);
        while groups != 0 {
            let (mut picks, mut next_picks) = (Picks { groups, ..Picks::default() }, Picks::default());
            for group in set_bits(groups) {
                let (choices, remaining) = (&choice[group % GROUPS], &mut remaining[group % GROUPS]);
                let choice = choices[remaining.trailing_zeros() as usize % LANES].to_bits();
                let lanes = I32::<S>::load(choices).eq(choice as i32).bits() & *remaining;
                picks.each[group % GROUPS] = Pick { choice: choice as u16, lanes };
                next_picks.each[group % GROUPS] =
                    Pick { choice: choice as u16 + 2 * sampler.faces as u16, lanes };
                let has_share = I32::<S>::load(&next_share[group % GROUPS]).ne(0).bits() & lanes != 0;
                next_picks.groups |= u16::from(between_levels && has_share) << group;
                *remaining &= !lanes;
                groups &= !(u16::from(*remaining == 0) << group);
            }
            let colors = if is_first { &mut *into } else { &mut *later_round };
            within::sample::<S, C>(sampler, &picks, place, taps, colors);
            if next_picks.groups != 0 {
                within::sample::<S, C>(sampler, &next_picks, place, taps, next_level);
                for group in set_bits(next_picks.groups) {
                    let (group, share) = (group % GROUPS, C::weight(I32::load(&next_share[group % GROUPS])));
                    C::load(colors, group).lerp(C::load(next_level, group), share).store(colors, group);
                }
            }
            for group in set_bits(if is_first { 0 } else { picks.groups }) {
                let lanes = Mask::from_bits(picks.each[group].lanes);
                C::select(lanes, C::load(later_round, group), C::load(into, group)).store(into, group);
            }
            is_first = false;
        }
    })
}

/// Keeps a running mean of probes spread along the footprint's longer axis.
fn along_line<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    operands: &mut Operands,
    live: &[u16],
    into: &mut Colors,
) {
    kernel!(S, {
        operands.centre.copy_from_slice(&operands.place.coords[..2]);
        for probe in 0..MAX_ANISOTROPY as usize {
            let mut wanted = [0; GROUPS];
            for (group, &live) in (0..GROUPS).zip(live) {
                let probes = F32::<S>::load(&operands.probes[group]);
                wanted[group] = live & probes.gt(probe as f32).bits();
                let along = F32::splat(probe as f32 + 0.5) / probes - 0.5;
                unrolled!(2, |axis| {
                    let step = F32::load(&operands.line[axis][group]).clamp(-1e6, 1e6) * along;
                    (F32::load(&operands.centre[axis][group]) + step)
                        .store(&mut operands.place.coords[axis][group]);
                });
            }
            if probe > 0 && wanted == [0; GROUPS] {
                break;
            }
            chosen_levels::<S, C>(sampler, operands, &wanted[..live.len()], into);
            let weight = C::weight(fraction(F32::splat(1.0 / (probe + 1) as f32)));
            for (group, &wanted) in wanted.iter().enumerate().take(live.len()) {
                let (before, mut mean) = (C::load(&operands.mean, group), C::load(into, group));
                if probe > 0 {
                    mean = C::select(Mask::from_bits(wanted), before.lerp(mean, weight), before);
                }
                mean.store(&mut operands.mean, group);
                mean.store(into, group);
            }
        }
    })
}
