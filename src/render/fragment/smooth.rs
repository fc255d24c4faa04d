//! Antialiasing: the share of its pixel that a fragment covers.

use std::f32::consts::FRAC_1_SQRT_2;

use ferrogl_exec::Register;
use ferrogl_sampler::{Color, Colors, fraction};
use ferrogl_simd::{F32, Isa, kernel, unrolled};

use super::fragments::Fragments;
use crate::geometry::Kind;
use crate::raster::{Block, Job, Shapes};

/// Whether fragments' alpha depends on how much of their pixel is covered, or on a point's fading.
#[inline(always)]
pub fn has_partial_coverage(job: &Job) -> bool {
    let (raster, multisample) = (&job.pipeline.raster, job.pipeline.multisample);
    match job.command.kind {
        Kind::Triangles => raster.polygon_smooth && !multisample,
        Kind::Lines => raster.line_smooth && !multisample,
        Kind::Points => multisample || (raster.point_smooth && raster.point_sprite.is_none()),
        _ => false,
    }
}

/// The share of a pixel that lies between `low` and `high`, measured from its centre.
#[inline(always)]
fn overlap<S: Isa>(low: F32<S>, high: F32<S>) -> F32<S> {
    (high.min(F32::splat(0.5)) - low.max(F32::splat(-0.5))).max(F32::splat(0.0))
}

/// How much of their pixels a job's shapes cover.
#[derive(Clone, Copy)]
enum Smoothing {
    Triangles,
    Lines { half_width: f32 },
    FadingPoints,
    RoundPoints,
}

/// Repeats a loop for each kind of `Smoothing`, which then has nothing left to decide.
macro_rules! with_smoothing {
    ($job:expr, |$smoothing:ident| $body:expr) => {
        match $job.command.kind {
            Kind::Triangles => with_smoothing!(@ $smoothing = Smoothing::Triangles, $body),
            Kind::Lines => with_smoothing!(@ $smoothing = Smoothing::Lines { half_width: $job.pipeline.line_width() / 2.0 }, $body),
            _ if $job.pipeline.multisample => with_smoothing!(@ $smoothing = Smoothing::FadingPoints, $body),
            _ => with_smoothing!(@ $smoothing = Smoothing::RoundPoints, $body),
        }
    };
    (@ $smoothing:ident = $value:expr, $body:expr) => {{
        let $smoothing = $value;
        $body
    }};
}

impl Smoothing {
    #[inline(always)]
    fn coverage<S: Isa>(self, shapes: &Shapes, shape: usize, offset @ [x, y]: [F32<S>; 2]) -> F32<S> {
        let [a, b, c] = unrolled!(3, |i| shapes.distances[i].at(shape, offset));
        match self {
            Self::Triangles => {
                (a + 0.5).clamp(0.0, 1.0) * (b + 0.5).clamp(0.0, 1.0) * (c + 0.5).clamp(0.0, 1.0)
            }
            Self::Lines { half_width } => overlap(a - half_width, a + half_width) * overlap(-b, c),
            Self::FadingPoints => F32::splat(f32::from_bits(shapes.records[2][shape])),
            Self::RoundPoints => {
                // The edge fades over one pixel, or less if that would dim the pixel that holds the centre.
                let rim = f32::from_bits(shapes.records[1][shape]) / 2.0 + 0.5;
                let steepness = 1.0 / (rim - FRAC_1_SQRT_2).min(1.0);
                ((-(x * x + y * y).sqrt() + rim) * steepness).clamp(0.0, 1.0)
            }
        }
    }
}

/// Applies coverage (OpenGL 2.1, section 3.12). Two short loops overlap their turns better than a long one.
pub fn antialias<S: Isa, C: Color<S>>(fragments: &Fragments, shares: &mut Register, colors: &mut Colors) {
    find_coverage::<S>(fragments, shares);
    kernel!(S, {
        let index_mode = !C::NARROW && fragments.job.pipeline.vertex.state.index_mode;
        for group in fragments.groups() {
            let (color, coverage) = (C::load(colors, group), F32::<S>::load(&shares[group]));
            let covered = if index_mode {
                let [index, g, b, a] = color.to_floats();
                let index = ((index * 255.0).round_to_int() & !15) | (coverage * 15.0).round_to_int();
                C::from_floats([index.to_f32() / 255.0, g, b, a])
            } else {
                color.with_alpha_of(color.lerp(C::gray(0.0), C::weight(fraction(-coverage + 1.0))))
            };
            covered.store(colors, group);
        }
    })
}

fn find_coverage<S: Isa>(fragments: &Fragments, shares: &mut Register) {
    kernel!(S, {
        let fragments = *fragments;
        with_smoothing!(fragments.job, |smoothing| for (group, block) in fragments.each() {
            let offset = fragments.offset::<S>(group, block);
            smoothing.coverage(fragments.shapes, block.shape(), offset).store(&mut shares[group]);
        })
    })
}

/// A pixel with no coverage makes no fragment, and so leaves no depth behind.
pub fn drop_uncovered<S: Isa>(job: &Job, shapes: &Shapes, blocks: &mut [Block]) {
    kernel!(S, {
        with_smoothing!(job, |smoothing| for block in blocks {
            let offset = shapes.offset::<S>(block.shape(), block.at);
            block.mask &= smoothing.coverage(shapes, block.shape(), offset).gt(0.0).bits();
        })
    })
}
