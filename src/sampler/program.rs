//! Look-ups on behalf of programs.

use std::cell::RefCell;
use std::marker::PhantomData;

use ferrogl_exec::{GROUPS, Lod, Register, Sample, Textures};
use ferrogl_simd::{F32, Isa, LANES, Lanes, kernel, unrolled};

use crate::color::{Color, Narrow};
use crate::lookup::Lookup;
use crate::place::{LodSource, Place};
use crate::units::Samplers;

static ZEROS: Register = [Lanes([0.0; LANES]); GROUPS];

pub struct ProgramTextures<'a, S> {
    samplers: &'a Samplers,
    lookup: RefCell<&'a mut Lookup>,
    /// Groups are blocks of pixels rather than unrelated vertices.
    has_neighbours: bool,
    isa: PhantomData<S>,
}

impl<'a, S: Isa> ProgramTextures<'a, S> {
    pub fn new(samplers: &'a Samplers, lookup: &'a mut Lookup, has_neighbours: bool) -> Self {
        Self { samplers, lookup: RefCell::new(lookup), has_neighbours, isa: PhantomData }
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

impl<S: Isa> Textures for ProgramTextures<'_, S> {
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]) {
        kernel!(S, {
            let (groups, Lookup { scratch, result }) =
                (live.len().min(GROUPS), &mut **self.lookup.borrow_mut());
            let sampler = self.samplers.get(sample.unit.into());
            if let Some(sampler) = sampler {
                let register = |index: u16| registers.get(usize::from(index)).unwrap_or(&ZEROS);
                let place =
                    Place { coords: sample.coords.map(register), reference: register(sample.reference) };
                sampler.filter::<S>(&place, &self.lod_source(sample.lod, registers), live, scratch, result);
            }
            unrolled!(4, |channel| if let Some(register) = sample.result[channel] {
                let into = (0..groups).zip(&mut registers[usize::from(register)]);
                match sampler {
                    Some(sampler) if sampler.is_narrow() => {
                        for (group, into) in into {
                            Narrow::<S>::load(result, group).to_floats()[channel].store(into);
                        }
                    }
                    Some(_) => {
                        for (group, into) in into {
                            F32::<S>::load(&result[channel][group]).store(into);
                        }
                    }
                    None => into.for_each(|(_, into)| *into = Lanes([(channel / 3) as f32; LANES])),
                }
            });
        })
    }
}
