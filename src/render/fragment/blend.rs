//! The blending equations (OpenGL 3.3, section 4.1.7).

use ferrogl_sampler::Color;
use ferrogl_simd::Isa;

use crate::state::{Blend, BlendEquation, BlendFactor, BlendFunction};

/// What factors take, beside the destination.
#[derive(Clone, Copy)]
pub struct Sources<C> {
    pub first: C,
    pub second: C,
    pub constant: C,
}

#[inline(always)]
pub fn blend<S: Isa, C: Color<S>>(blend: &Blend, sources: Sources<C>, destination: C) -> C {
    let color = apply(blend.color, sources, destination);
    if blend.alpha == blend.color {
        color
    } else {
        color.with_alpha_of(apply(blend.alpha, sources, destination))
    }
}

#[inline(always)]
pub fn apply<S: Isa, C: Color<S>>(function: BlendFunction, sources: Sources<C>, destination: C) -> C {
    let source = sources.first;
    let from_source = weigh(source, function.source, sources, destination);
    let from_destination = weigh(destination, function.destination, sources, destination);
    match function.equation {
        BlendEquation::Add => from_source.add(from_destination),
        BlendEquation::Subtract => from_source.sub(from_destination),
        BlendEquation::ReverseSubtract => from_destination.sub(from_source),
        BlendEquation::Min => source.min(destination),
        BlendEquation::Max => source.max(destination),
    }
}

#[inline(always)]
fn weigh<S: Isa, C: Color<S>>(color: C, factor: BlendFactor, sources: Sources<C>, destination: C) -> C {
    use BlendFactor::*;
    let Sources { first: source, second, constant } = sources;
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
        Src1Color => second,
        OneMinusSrc1Color => second.one_minus(),
        Src1Alpha => second.alpha(),
        OneMinusSrc1Alpha => second.alpha().one_minus(),
        SrcAlphaSaturate => source.alpha().min(destination.alpha().one_minus()).with_alpha_of(C::gray(1.0)),
    })
}
