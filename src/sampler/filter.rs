//! Filtering between levels, and along a line for anisotropy.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Mask, kernel, unrolled};

use crate::coding::Way;
use crate::color::{Colors, Filtered, fraction};
use crate::ladder::Ladder;
use crate::lod::Choices;
use crate::place::{Pick, Place, each_group, live_groups};
use crate::sampler::Sampler;
use crate::texel::{Bgra8, Decoder, Srgb8};
use crate::texture::{Filter, MAX_ANISOTROPY};
use crate::within;

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch {
    pub rounds: Rounds,
    probe: [Register; 2],
    probed: Colors,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Rounds {
    pub within: within::Scratch,
    next_level: Colors,
    later_round: Colors,
    ladder: Ladder,
}

#[inline(always)]
pub fn run<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    place: &Place,
    choices: &Choices,
    live: &[u16],
    scratch: &mut Scratch,
    into: &mut Colors,
) {
    if sampler.ignores_lod {
        base_level::<S, D>(sampler, sampler.sampling.mag_filter, place, choices, live, scratch, into);
    } else if sampler.anisotropic {
        along_line::<S, D>(sampler, place, choices, live, scratch, into);
    } else {
        mipmapped::<S, D>(sampler, place, choices, live, &mut scratch.rounds, into);
    }
}

#[inline(always)]
fn mipmapped<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    place: &Place,
    choices: &Choices,
    live: &[u16],
    rounds: &mut Rounds,
    into: &mut Colors,
) {
    if const { D::SIZE.is_none() } || !sampler.takes_ladder(place) {
        return chosen_levels::<S, D>(sampler, place, choices, live, rounds, into);
    }
    rounds.ladder.place::<S>(sampler, place, choices, live);
    climb::<S, D>(sampler, place, choices, live, rounds, into);
}

/// Along the ladder that was placed last, in this texture or in one of the same geometry.
#[inline(always)]
pub fn climb<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    place: &Place,
    choices: &Choices,
    live: &[u16],
    rounds: &mut Rounds,
    into: &mut Colors,
) {
    match sampler.coding.way {
        Way::Srgb8 => rounds.ladder.climb::<S, Srgb8>(sampler, into),
        _ => rounds.ladder.climb::<S, Bgra8>(sampler, into),
    }
    if rounds.ladder.left_out != 0 {
        let mut rest = [0; GROUPS];
        each_group(rounds.ladder.left_out).for_each(|group| rest[group] = live[group]);
        chosen_levels::<S, D>(sampler, place, choices, &rest, rounds, into);
    }
}

/// Only a cube map needs `choices`, which name its faces with this filter.
#[inline(always)]
pub fn base_level<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    filter: Filter,
    place: &Place,
    choices: &Choices,
    live: &[u16],
    scratch: &mut Scratch,
    into: &mut Colors,
) {
    if sampler.faces > 1 {
        return chosen_levels::<S, D>(sampler, place, choices, live, &mut scratch.rounds, into);
    }
    let pick = Pick {
        level: &sampler.images[0],
        is_linear: filter == Filter::Linear,
        groups: live_groups::<S>(live),
    };
    within::sample::<S, D>(sampler, pick, place, &mut scratch.rounds.within, into);
}

/// Each round takes one image for each group. A group's lanes nearly always agree on their image, so
/// later rounds have little to do.
fn chosen_levels<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    place: &Place,
    choices: &Choices,
    live: &[u16],
    rounds: &mut Rounds,
    into: &mut Colors,
) {
    kernel!(S, {
        let Rounds { within, later_round, next_level, .. } = rounds;
        let between_levels = sampler.sampling.mip_filter == Some(Filter::Linear);
        let (mut remaining, mut groups, mut is_first) = ([0; GROUPS], live_groups::<S>(live), true);
        remaining.iter_mut().zip(live).for_each(|(remaining, &live)| *remaining = live);
        while groups != 0 {
            let (round, mut images, mut lanes, mut with_share) =
                (groups, Lanes::<u32>::default(), [0; GROUPS], 0);
            for group in each_group(round) {
                let (wanted, remaining) = (&choices.image[group], &mut remaining[group]);
                images[group] = wanted[remaining.trailing_zeros() as usize % LANES].to_bits();
                lanes[group] = I32::<S>::load(wanted).eq(images[group] as i32).bits() & *remaining;
                if between_levels {
                    let has_share =
                        I32::<S>::load(&choices.next_share[group]).ne(0).bits() & lanes[group] != 0;
                    with_share |= u16::from(has_share) << group;
                }
                *remaining &= !lanes[group];
                groups &= !(u16::from(*remaining == 0) << group);
            }
            let (colors, mut left) = (if is_first { &mut *into } else { &mut *later_round }, round);
            while left != 0 {
                let image = images[left.trailing_zeros() as usize % GROUPS];
                let alike = I32::<S>::load(&images).eq(image as i32).bits() & left;
                for (step, groups, colors) in
                    [(0, alike, &mut *colors), (1, alike & with_share, &mut *next_level)]
                {
                    if groups != 0 {
                        let level = &sampler.images[(image >> 1) as usize + step * sampler.faces];
                        let pick = Pick { level, is_linear: image & 1 != 0, groups };
                        within::sample::<S, D>(sampler, pick, place, within, colors);
                    }
                }
                left &= !alike;
            }
            for group in each_group(with_share) {
                let share = D::Value::weight(I32::load(&choices.next_share[group]));
                D::Value::load(colors, group)
                    .lerp(D::Value::load(next_level, group), share)
                    .store(colors, group);
            }
            for group in each_group(if is_first { 0 } else { round }) {
                let lanes = Mask::from_bits(lanes[group]);
                D::Value::select(lanes, D::Value::load(later_round, group), D::Value::load(into, group))
                    .store(into, group);
            }
            is_first = false;
        }
    })
}

/// Keeps a running mean of probes spread along the footprint's longer axis.
fn along_line<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    place: &Place,
    choices: &Choices,
    live: &[u16],
    scratch: &mut Scratch,
    into: &mut Colors,
) {
    kernel!(S, {
        for probe in 0..MAX_ANISOTROPY as usize {
            let (mut wanted, mut any) = ([0; GROUPS], 0);
            for (group, &live) in (0..GROUPS).zip(live) {
                wanted[group] = live & F32::<S>::load(&choices.probes[group]).gt(probe as f32).bits();
                any |= wanted[group];
            }
            if probe > 0 && any == 0 {
                break;
            }
            let [s, t, r] = place.coords;
            for group in (0..GROUPS).take(live.len()) {
                let along = F32::splat(probe as f32 + 0.5) / F32::<S>::load(&choices.probes[group]) - 0.5;
                unrolled!(2, |axis| {
                    let step = F32::load(&choices.line[axis][group]).clamp(-1e6, 1e6) * along;
                    (F32::load(&[s, t][axis][group]) + step).store(&mut scratch.probe[axis][group]);
                });
            }
            let place = Place { coords: [&scratch.probe[0], &scratch.probe[1], r], ..*place };
            let found = if probe == 0 { &mut *into } else { &mut scratch.probed };
            mipmapped::<S, D>(sampler, &place, choices, &wanted[..live.len()], &mut scratch.rounds, found);
            let weight = D::Value::weight(fraction(F32::splat(1.0 / (probe + 1) as f32)));
            for (group, &wanted) in wanted.iter().enumerate().take(if probe == 0 { 0 } else { live.len() }) {
                let (mean, found) = (D::Value::load(into, group), D::Value::load(&scratch.probed, group));
                D::Value::select(Mask::from_bits(wanted), mean.lerp(found, weight), mean).store(into, group);
            }
        }
    })
}
