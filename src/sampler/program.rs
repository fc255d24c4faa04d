//! Look-ups on behalf of programs.

use std::cell::RefCell;

use ferrogl_exec::{GROUPS, Lod, Register, Sample, Textures};
use ferrogl_image::Swizzle;
use ferrogl_simd::{F32, Isa, LANES, Lanes, Level, dispatch, kernel, unrolled};

use crate::coding::{Coding, Way};
use crate::color::{Color, Colors, Filtered, Narrow};
use crate::lookup::Lookup;
use crate::place::{LodSource, Place};
use crate::units::Samplers;

static ZEROS: Register = [Lanes([0.0; LANES]); GROUPS];

pub struct ProgramTextures<'a> {
    level: Level,
    samplers: &'a Samplers,
    lookup: RefCell<&'a mut Lookup>,
    /// Groups are blocks of pixels rather than unrelated vertices.
    has_neighbours: bool,
}

impl<'a> ProgramTextures<'a> {
    #[inline]
    pub fn new(level: Level, samplers: &'a Samplers, lookup: &'a mut Lookup, has_neighbours: bool) -> Self {
        Self { level, samplers, lookup: RefCell::new(lookup), has_neighbours }
    }

    #[inline(always)]
    fn lod_source<'r>(&self, lod: Lod, registers: &'r [Register]) -> LodSource<'r> {
        let register = |index: u16| &registers[usize::from(index)];
        match lod {
            Lod::Implicit if self.has_neighbours => LodSource::Neighbours,
            Lod::Implicit => LodSource::Given(&ZEROS),
            Lod::Bias(bias) if self.has_neighbours => LodSource::NeighboursAndBias(register(bias)),
            Lod::Bias(lod) | Lod::Explicit(lod) => LodSource::Given(register(lod)),
            Lod::Gradients { dx, dy } => LodSource::Gradients([dx.map(register), dy.map(register)]),
        }
    }
}

impl Textures for ProgramTextures<'_> {
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]) {
        let Lookup { scratch, result } = &mut **self.lookup.borrow_mut();
        let sampler = self.samplers.get(sample.unit.into());
        if let Some(sampler) = sampler {
            let register = |index: u16| registers.get(usize::from(index)).unwrap_or(&ZEROS);
            let place = Place {
                coords: [0, 1, 2].map(|axis| register(sample.coords[axis])),
                reference: register(sample.reference),
            };
            sampler.filter(
                self.level,
                &place,
                &self.lod_source(sample.lod, registers),
                live,
                scratch,
                result,
            );
        }
        let deliver =
            dispatch!(self.level, deliver as fn(Option<&Coding>, &Colors, usize, &Sample, &mut [Register]));
        deliver(sampler.map(|sampler| &sampler.coding), result, live.len().min(GROUPS), sample, registers);
    }
}

/// Copies the channels that a program wants to its registers.
fn deliver<S: Isa>(
    coding: Option<&Coding>,
    result: &Colors,
    groups: usize,
    sample: &Sample,
    registers: &mut [Register],
) {
    kernel!(S, {
        let is_narrow = coding.is_some_and(|coding| matches!(coding.way, Way::Bgra8 | Way::Small));
        let sources = match coding {
            Some(coding) if coding.way == Way::One => {
                Swizzle(coding.channels.expand([0; 4], Swizzle::ZERO, Swizzle::ONE))
            }
            Some(_) => Swizzle::IDENTITY,
            None => Swizzle([Swizzle::ZERO, Swizzle::ZERO, Swizzle::ZERO, Swizzle::ONE]),
        };
        unrolled!(4, |channel| if let Some(register) = sample.result[channel] {
            let (into, source) = ((0..groups).zip(&mut registers[usize::from(register)]), sources.0[channel]);
            match result.get(usize::from(source)) {
                _ if is_narrow => {
                    for (group, into) in into {
                        Narrow::<S>::load(result, group).to_floats()[channel].store(into);
                    }
                }
                Some(values) => {
                    for (group, into) in into {
                        F32::<S>::load(&values[group]).store(into);
                    }
                }
                None => {
                    for (_, into) in into {
                        F32::<S>::splat(f32::from(source == Swizzle::ONE)).store(into);
                    }
                }
            }
        });
    })
}
