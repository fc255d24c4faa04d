//! From the textured colour to the tests: colour sum, fog, and what alpha decides.

use std::f32::consts::LOG2_E;
use std::ops::Range;

use ferrogl_exec::{GROUPS, Register};
use ferrogl_ir::Varying;
use ferrogl_sampler::{Color, Colors, Comparison, fraction};
use ferrogl_simd::{F32, I32, Isa, kernel};

use super::fragments::Fragments;
use super::interpolate::{Row, Weights, load_weights};
use crate::raster::{BlockList, Job};
use crate::state::{AlphaTest, Coverage, Fog, FogMode};

pub fn color_sum<S: Isa, C: Color<S>>(clamps: bool, groups: usize, secondary: &Colors, colors: &mut Colors) {
    kernel!(S, {
        for group in 0..groups.min(GROUPS) {
            let color = C::load(colors, group);
            let sum = color.add(C::load(secondary, group));
            if C::NARROW || clamps { sum.clamp() } else { sum }.with_alpha_of(color).store(colors, group);
        }
    })
}

/// As one loop, this would be a chain of dependent instructions too long to overlap with the next group's.
pub fn fog<S: Isa, C: Color<S>>(
    fragments: &Fragments,
    fog: &Fog,
    weights: &Weights,
    factors: &mut Register,
    colors: &mut Colors,
) {
    kernel!(S, {
        let (pipeline, fog_color, mode) = (fragments.job.pipeline, C::splat(fog.color), fog.mode);
        let row = Row::new(fragments.job, &fragments.shapes.corners, pipeline.layout.row(Varying::FogCoord));
        let keep = if pipeline.vertex.fog_is_absolute() { i32::MAX } else { !0 };
        for (group, block) in fragments.each() {
            let distance =
                (row.at::<S>(block.shape(), load_weights(weights, group)).as_i32() & keep).as_f32();
            let factor_or_exponent = match mode {
                FogMode::Linear { start, end } => {
                    (-distance + end) * if end == start { 1.0 } else { 1.0 / (end - start) }
                }
                FogMode::Exp { density } => distance * (-density * LOG2_E),
                FogMode::Exp2 { density } => distance * distance * (-density * density * LOG2_E),
            };
            factor_or_exponent.store(&mut factors[group]);
        }
        for group in fragments.groups().filter(|_| !matches!(mode, FogMode::Linear { .. })) {
            F32::<S>::load(&factors[group]).exp2().store(&mut factors[group]);
        }
        for group in fragments.groups() {
            let clear = F32::<S>::load(&factors[group]);
            let color = C::load(colors, group);
            let fogged = if !C::NARROW && pipeline.vertex.state.index_mode {
                let [index, g, b, a] = color.to_floats();
                C::from_floats([index + (-clear.clamp(0.0, 1.0) + 1.0) * (fog.color.x / 255.0), g, b, a])
            } else {
                color.lerp(fog_color.with_alpha_of(color), C::weight(fraction(-clear + 1.0)))
            };
            fogged.store(colors, group);
        }
    })
}

/// Alpha to coverage, and alpha to one (OpenGL 2.1, section 4.1.3), for a range of each sample's blocks.
pub fn cover_by_alpha<S: Isa, C: Color<S>>(
    job: &Job,
    colors: &mut Colors,
    lists: &mut [BlockList],
    range: Range<usize>,
) {
    kernel!(S, {
        let coverage = &job.pipeline.fragment.coverage;
        for (sample, list) in lists.iter_mut().enumerate().filter(|_| coverage.alpha_to_coverage) {
            for (group, block) in (0..GROUPS).zip(&mut list.blocks()[range.clone()]) {
                block.mask &= C::load(colors, group).to_floats()[3].gt(Coverage::threshold(sample)).bits();
            }
        }
        for group in (0..range.len().min(GROUPS)).filter(|_| coverage.alpha_to_one) {
            C::load(colors, group).with_alpha_of(C::gray(1.0)).store(colors, group);
        }
    })
}

/// Compares at the precision of the first colour buffer.
pub fn alpha_test<S: Isa, C: Color<S>>(job: &Job, test: AlphaTest, colors: &Colors, live: &mut [u16]) {
    kernel!(S, {
        let first = job.target.color.iter().flatten().next();
        let as_floats = !C::NARROW
            && (!job.pipeline.fragment.clamps_color || first.is_some_and(|color| color.format.is_deep()));
        let (comparison, reference) =
            (Comparison::new(test.func), C::splat(glam::Vec4::splat(test.reference)));
        let clamps = job.pipeline.fragment.clamps_color;
        let reference = comparable_alpha::<S, C>(reference, as_floats, clamps);
        for (group, live) in (0..GROUPS).zip(live) {
            *live &= comparison
                .passes(comparable_alpha(C::load(colors, group), as_floats, clamps), reference)
                .bits();
        }
    })
}

#[inline(always)]
fn comparable_alpha<S: Isa, C: Color<S>>(color: C, as_floats: bool, clamps: bool) -> I32<S> {
    if !as_floats {
        return color.pack().shr_unsigned(24);
    }
    let bits = if clamps { color.clamp() } else { color }.to_floats()[3].as_i32();
    // From sign and magnitude to two's complement.
    ((bits & i32::MAX) ^ (bits >> 31)) - (bits >> 31)
}
