//! Texturing without a program: look-ups, then each unit's combiners (OpenGL 2.1, section 3.8.13).

use ferrogl_exec::{GROUPS, Register};
use ferrogl_ir::{TEXTURE_UNITS, Varying};
use ferrogl_sampler::{Color, Colors, Place, Sampler};
use ferrogl_simd::{F32, Isa, kernel, set_bits, unrolled};

use super::fragments::{Fragments, Values};
use super::interpolate;
use super::interpolate::{Row, Weights, load_weights};
use crate::state::{Argument, Combine, Combiner, Source, TexEnv};

#[inline(always)]
pub fn run<S: Isa, C: Color<S>>(fragments: &Fragments, live: &[u16], values: &mut Values) {
    let pipeline = fragments.job.pipeline;
    let mut sampled = 0u8;
    for unit in set_bits(pipeline.textures_read) {
        if let Some(sampler) = fragments.job.samplers().get(unit) {
            coordinates::<S>(fragments, unit, sampler, &values.weights, &mut values.coords);
            let place = Place::new(values.coords.each_ref(), &values.coords[2]);
            sampler.sample::<S, C>(place, live, &mut values.lookup.scratch, &mut values.texels[unit]);
            sampled |= 1 << unit;
        }
    }
    for (order, unit) in set_bits(pipeline.environments).enumerate() {
        let Some(env) = &pipeline.fragment.tex_env[unit] else { continue };
        let sources =
            Sources { primary: &values.interpolated, texels: &values.texels, sampled, is_first: order == 0 };
        combine::<S, C>(env, pipeline.fragment.clamps_color, sources, live.len(), &mut values.color);
    }
}

#[inline(always)]
fn coordinates<S: Isa>(
    fragments: &Fragments,
    unit: usize,
    sampler: &Sampler,
    weights: &Weights,
    coords: &mut [Register; 3],
) {
    let (job, varying) = (fragments.job, Varying::TexCoord(unit as u8));
    let is_sprite = interpolate::is_sprite_coordinate(job, unit);
    let divides = job.command.traits.projective >> unit & 1 != 0 && !is_sprite && !sampler.is_cube();
    if !is_sprite && !divides && !sampler.uses_r() {
        let first = job.pipeline.layout.row(varying) as u8;
        return interpolate::rows::<S, false>(fragments, &[(first, 0), (first + 1, 1)], weights, coords);
    }
    for (index, register) in coords.iter_mut().enumerate() {
        interpolate::component::<S>(fragments, varying, index, weights, register);
    }
    if divides {
        let q = Row::new(job, &fragments.shapes.corners, job.pipeline.layout.row(varying) + 3);
        for (group, block) in fragments.each() {
            let q = q.at::<S>(block.shape(), load_weights(weights, group));
            unrolled!(3, |i| (F32::load(&coords[i][group]) / q).store(&mut coords[i][group]));
        }
    }
}

#[derive(Clone, Copy)]
struct Sources<'a> {
    primary: &'a Colors,
    texels: &'a [Colors; TEXTURE_UNITS],
    /// A bit for each unit whose texels there are.
    sampled: u8,
    /// The previous colour is the primary one.
    is_first: bool,
}

/// Where an argument comes from.
#[derive(Clone, Copy)]
enum Operand<'a, C> {
    Stored(&'a Colors),
    Previous,
    Uniform(C),
}

impl<'a> Sources<'a> {
    #[inline(always)]
    fn operand<S: Isa, C: Color<S>>(self, source: Source, env: &TexEnv) -> Operand<'a, C> {
        match source {
            Source::Texture(unit) if self.sampled >> unit & 1 != 0 => {
                Operand::Stored(&self.texels[usize::from(unit)])
            }
            Source::Previous if !self.is_first => Operand::Previous,
            Source::Previous | Source::Primary => Operand::Stored(self.primary),
            Source::Constant => Operand::Uniform(C::splat(env.constant)),
            Source::Zero => Operand::Uniform(C::gray(0.0)),
            Source::One | Source::Texture(_) => Operand::Uniform(C::gray(1.0)),
        }
    }
}

#[inline(always)]
fn load<S: Isa, C: Color<S>>(operand: &Operand<C>, previous: &Colors, group: usize) -> C {
    match *operand {
        Operand::Stored(colors) => C::load(colors, group),
        Operand::Previous => C::load(previous, group),
        Operand::Uniform(color) => color,
    }
}

impl Combiner {
    /// Whether this, run on colours, also gives the alpha that `alpha` would.
    #[inline(always)]
    fn serves_for(&self, alpha: &Self) -> bool {
        let alike = |(a, b): (&Argument, &Argument)| (a.source, a.one_minus) == (b.source, b.one_minus);
        self.function == Combine::Dot3Rgba
            || ((self.function, self.scale_shift) == (alpha.function, alpha.scale_shift)
                && self.arguments.iter().zip(&alpha.arguments).take(self.function.arity()).all(alike))
    }
}

fn combine<S: Isa, C: Color<S>>(
    env: &TexEnv,
    clamps: bool,
    sources: Sources,
    groups: usize,
    color: &mut Colors,
) {
    kernel!(S, {
        let groups = 0..groups.min(GROUPS);
        let combiners = &[&env.color, &env.alpha][..if env.color.serves_for(&env.alpha) { 1 } else { 2 }];
        let [a, b, ..] = env.color.arguments;
        let is_plain = env.color.scale_shift == 0 && !(a.alpha || a.one_minus || b.alpha || b.one_minus);
        if combiners.len() == 1 && env.color.function == Combine::Modulate && is_plain {
            match unrolled!(2, |i| sources.operand::<S, C>([a, b][i].source, env)) {
                [Operand::Stored(a), Operand::Stored(b)] => {
                    for group in groups {
                        C::load(a, group).mul(C::load(b, group)).store(color, group);
                    }
                    return;
                }
                [Operand::Previous, Operand::Stored(b)] => {
                    for group in groups {
                        C::load(color, group).mul(C::load(b, group)).store(color, group);
                    }
                    return;
                }
                _ => {}
            }
        }
        let operands = unrolled!(2, |part| {
            unrolled!(4, |i| sources.operand([&env.color, &env.alpha][part].arguments[i].source, env))
        });
        for group in groups {
            let mut result = C::gray(0.0);
            for (part, combiner) in combiners.iter().enumerate() {
                let value = apply::<S, C>(combiner, clamps, &operands[part], color, group);
                result = if part == 0 { value } else { result.with_alpha_of(value) };
            }
            result.store(color, group);
        }
    })
}

#[inline(always)]
fn apply<S: Isa, C: Color<S>>(
    combiner: &Combiner,
    clamps: bool,
    operands: &[Operand<C>; 4],
    previous: &Colors,
    group: usize,
) -> C {
    let (arity, half) = (combiner.function.arity(), C::gray(0.5));
    let [a, b, c, d] = unrolled!(4, |i| {
        let (argument, mut value) = (combiner.arguments[i], half);
        if i < arity {
            value = load(&operands[i], previous, group);
            value = if argument.alpha { value.alpha() } else { value };
            value = if argument.one_minus { value.one_minus() } else { value };
        }
        value
    });
    let mut result = match combiner.function {
        Combine::Replace if combiner.scale_shift == 0 => return a,
        Combine::Replace => a,
        Combine::Modulate => a.mul(b),
        Combine::Add => a.add(b),
        Combine::AddSigned => a.add(b.sub(half)),
        Combine::Interpolate => b.mix(a, c),
        Combine::Subtract => a.sub(b),
        Combine::Dot3Rgb | Combine::Dot3Rgba => {
            let ([ar, ag, ab, _], [br, bg, bb, _]) = (a.sub(half).to_floats(), b.sub(half).to_floats());
            C::from_floats([(ar * br + ag * bg + ab * bb) * 4.0; 4])
        }
        Combine::ModulateAdd => a.mul(c).add(b),
        Combine::ModulateSignedAdd => a.mul(c).add(b.sub(half)),
        Combine::ModulateSubtract => a.mul(c).sub(b),
        Combine::AddProducts => a.mul(b).add(c.mul(d)),
        Combine::AddProductsSigned => a.mul(b).add(c.mul(d).sub(half)),
    };
    for _ in 0..combiner.scale_shift {
        result = result.add(result);
    }
    if C::NARROW || clamps { result.clamp() } else { result }
}
