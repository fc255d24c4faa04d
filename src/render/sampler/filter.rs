//! Filtering within an image, between levels, and along a line for anisotropy.

use ferrogl_simd::{F32, I32, Isa, LANES, Mask, kernel, unrolled};

use super::level::{FRACTION_BITS, Level};
use super::{Operands, Sampler, texel};
use crate::color::{Color, Colors, fraction};
use crate::{Filter, GROUPS, MAX_ANISOTROPY, TextureKind};

const FRACTION: i32 = (1 << FRACTION_BITS) - 1;

#[inline(always)]
pub fn run<S: Isa, C: Color<S>>(sampler: &Sampler, operands: &mut Operands, live: &[u16], into: &mut Colors) {
    match (sampler.ignores_lod, sampler.anisotropic) {
        (true, _) => base_level::<S, C>(sampler, operands, live, into),
        (_, false) => chosen_levels::<S, C>(sampler, operands, live, into),
        (_, true) => along_line::<S, C>(sampler, operands, live, into),
    }
}

fn base_level<S: Isa, C: Color<S>>(sampler: &Sampler, operands: &Operands, live: &[u16], into: &mut Colors) {
    kernel!(S, {
        let (level, linear) = (&sampler.images[0], sampler.texture.mag_filter == Filter::Linear);
        for (group, &live) in (0..GROUPS).zip(live) {
            Place::<S>::new(sampler, operands, group)
                .sample::<C>(level, linear, Mask::from_bits(live))
                .store(into, group);
        }
    })
}

/// The lanes of a group nearly always agree on their image, so the loop over images seldom turns twice.
fn chosen_levels<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    operands: &Operands,
    live: &[u16],
    into: &mut Colors,
) {
    kernel!(S, {
        let between_levels = sampler.texture.mip_filter == Some(Filter::Linear);
        for (group, &live) in (0..GROUPS).zip(live) {
            let place = Place::<S>::new(sampler, operands, group);
            let (choices, share) = (&operands.choice[group], I32::<S>::load(&operands.next_share[group]));
            let (mut remaining, mut result) = (live, C::gray(0.0));
            while remaining != 0 {
                let choice = choices[remaining.trailing_zeros() as usize % LANES].to_bits();
                let lanes = I32::load(choices).eq(choice as i32) & Mask::from_bits(remaining);
                let (image, linear) = ((choice >> 1) as usize, choice & 1 != 0);
                let mut color = place.sample::<C>(&sampler.images[image], linear, lanes);
                if between_levels && (lanes & share.ne(0)).any() {
                    color = color.lerp(
                        place.sample(&sampler.images[image + sampler.faces], linear, lanes),
                        C::weight(share),
                    );
                }
                result = C::select(lanes, color, result);
                remaining &= !lanes.bits();
            }
            result.store(into, group);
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
        operands.centre.copy_from_slice(&operands.coords[..2]);
        for probe in 0..MAX_ANISOTROPY as usize {
            let mut wanted = [0; GROUPS];
            for (group, &live) in (0..GROUPS).zip(live) {
                let probes = F32::<S>::load(&operands.probes[group]);
                wanted[group] = live & probes.gt(probe as f32).bits();
                let along = F32::splat(probe as f32 + 0.5) / probes - 0.5;
                unrolled!(2, |axis| {
                    let step = F32::load(&operands.line[axis][group]).clamp(-1e6, 1e6) * along;
                    (F32::load(&operands.centre[axis][group]) + step)
                        .store(&mut operands.coords[axis][group]);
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

/// Where one group samples.
#[derive(Clone, Copy)]
struct Place<'a, S: Isa> {
    sampler: &'a Sampler,
    operands: &'a Operands,
    group: usize,
    folded: [F32<S>; 2],
}

impl<'a, S: Isa> Place<'a, S> {
    #[inline(always)]
    fn new(sampler: &'a Sampler, operands: &'a Operands, group: usize) -> Self {
        let folded =
            unrolled!(2, |axis| sampler.images[0].axes[axis].fold(F32::load(&operands.coords[axis][group])));
        Self { sampler, operands, group, folded }
    }

    /// Away from the edges of a flat 8-bit image, the four texels are neighbours in memory.
    #[inline(always)]
    fn sample<C: Color<S>>(&self, level: &Level, linear: bool, live: Mask<S>) -> C {
        let [x, y] = unrolled!(2, |axis| level.axes[axis].position(self.folded[axis], linear));
        let near_edge = (level.axes[0].margin(x) | level.axes[1].margin(y)).lt(0) & live;
        if !C::NARROW || self.sampler.texture.kind == TextureKind::D3 || near_edge.any() {
            return anywhere::<S, C>(self.sampler, self.operands, self.group, level, [x, y], linear);
        }
        let texels =
            I32::gather_squares(level.words(), level.stride, x >> FRACTION_BITS, y >> FRACTION_BITS, live);
        let [a, b, c, d] = unrolled!(4, |i| C::unpack(texels[i]));
        if !linear {
            return a;
        }
        let (across, up) = (C::weight(x & FRACTION), C::weight(y & FRACTION));
        a.lerp(b, across).lerp(c.lerp(d, across), up)
    }
}

fn anywhere<S: Isa, C: Color<S>>(
    sampler: &Sampler,
    operands: &Operands,
    group: usize,
    level: &Level,
    [x, y]: [I32<S>; 2],
    linear: bool,
) -> C {
    kernel!(S, {
        let (kind, [columns, rows, layers]) = (sampler.texture.kind, &level.axes);
        let z = layers.position(layers.fold(F32::load(&operands.coords[2][group])), linear);
        let reference = F32::load(&operands.reference[group]);
        let taps = |is_filtered: bool| 0..1 + i32::from(linear && is_filtered);
        let mut volume = C::gray(0.0);
        for step_z in taps(kind == TextureKind::D3) {
            let (layer, mut square) = (layers.tap((z >> FRACTION_BITS) + step_z), volume);
            for step_y in taps(kind != TextureKind::D1) {
                let (row, mut line) = (rows.tap((y >> FRACTION_BITS) + step_y), square);
                let start = layer.index * level.layer_stride as i32 + row.index * level.stride as i32;
                for step_x in taps(true) {
                    let column = columns.tap((x >> FRACTION_BITS) + step_x);
                    let outside = layer.outside | row.outside | column.outside;
                    let texel =
                        texel::fetch::<S, C>(sampler, level, start + column.index, outside, reference);
                    line = if step_x == 0 { texel } else { line.lerp(texel, C::weight(x & FRACTION)) };
                }
                square = if step_y == 0 { line } else { square.lerp(line, C::weight(y & FRACTION)) };
            }
            volume = if step_z == 0 { square } else { volume.lerp(square, C::weight(z & FRACTION)) };
        }
        volume
    })
}
