//! The blending equations (OpenGL 2.1, section 4.1.8).

use ferrogl_sampler::Color;
use ferrogl_simd::Isa;

use crate::state::{Blend, BlendEquation, BlendFactor, BlendFunction};

#[inline(always)]
pub fn blend<S: Isa, C: Color<S>>(blend: &Blend, source: C, destination: C, constant: C) -> C {
    let color = apply(blend.color, source, destination, constant);
    if blend.alpha == blend.color {
        color
    } else {
        color.with_alpha_of(apply(blend.alpha, source, destination, constant))
    }
}

#[inline(always)]
pub fn apply<S: Isa, C: Color<S>>(function: BlendFunction, source: C, destination: C, constant: C) -> C {
    let from_source = weigh(source, function.source, source, destination, constant);
    let from_destination = weigh(destination, function.destination, source, destination, constant);
    match function.equation {
        BlendEquation::Add => from_source.add(from_destination),
        BlendEquation::Subtract => from_source.sub(from_destination),
        BlendEquation::ReverseSubtract => from_destination.sub(from_source),
        BlendEquation::Min => source.min(destination),
        BlendEquation::Max => source.max(destination),
    }
}

#[inline(always)]
fn weigh<S: Isa, C: Color<S>>(color: C, factor: BlendFactor, source: C, destination: C, constant: C) -> C {
    use BlendFactor::*;
    color.mul(match factor {
        Zero => return C::gray(0.0),
        One => return color,
        SrcColor => source,
        OneMinusSrcColor => source.one_minus(),
        DstColor => destination,
        OneMinusDstColor => destination.one_minus(),
        SrcAlpha => source.alpha(),
        OneMinusSrcAlpha => source.alpha().one_minus(),
        DstAlpha => destination.alpha(),
        OneMinusDstAlpha => destination.alpha().one_minus(),
        ConstantColor => constant,
        OneMinusConstantColor => constant.one_minus(),
        ConstantAlpha => constant.alpha(),
        OneMinusConstantAlpha => constant.alpha().one_minus(),
        SrcAlphaSaturate => source.alpha().min(destination.alpha().one_minus()).with_alpha_of(C::gray(1.0)),
    })
}
