//! Look-ups on behalf of programs.

use std::cell::RefCell;
use std::marker::PhantomData;

use ferrogl_simd::{Isa, LANES, Lanes, kernel};

use super::{LodSource, Lookup, Operands, Sampler, Samplers};
use crate::color::Wide;
use crate::{GROUPS, Lod, Register, Sample, Textures};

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
    fn load(
        &self,
        sampler: &Sampler,
        sample: &Sample,
        registers: &[Register],
        groups: usize,
        into: &mut Operands,
    ) -> LodSource {
        let load = |register: u16, into: &mut Register| {
            into[..groups].copy_from_slice(&registers[usize::from(register)][..groups])
        };
        sample
            .coords
            .iter()
            .zip(&mut into.place.coords)
            .take(2 + usize::from(sampler.uses_r()))
            .for_each(|(&from, to)| load(from, to));
        if sampler.compares() {
            load(sample.reference, &mut into.place.reference);
        }
        match sample.lod {
            Lod::Implicit if self.has_neighbours => LodSource::Neighbours,
            Lod::Implicit => {
                into.lod = bytemuck::Zeroable::zeroed();
                LodSource::Given
            }
            Lod::Bias(register) | Lod::Explicit(register) => {
                load(register, &mut into.lod);
                let is_bias = self.has_neighbours && matches!(sample.lod, Lod::Bias(_));
                if is_bias { LodSource::NeighboursAndBias } else { LodSource::Given }
            }
            Lod::Gradients { dx, dy } => {
                dx.iter()
                    .chain(&dy)
                    .zip(into.gradients.as_flattened_mut())
                    .for_each(|(&from, to)| load(from, to));
                LodSource::Gradients
            }
        }
    }
}

impl<S: Isa> Textures for ProgramTextures<'_, S> {
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]) {
        kernel!(S, {
            let (groups, Lookup { operands, result }) =
                (live.len().min(GROUPS), &mut **self.lookup.borrow_mut());
            if let Some(sampler) = self.samplers.get(sample.unit.into()) {
                let source = self.load(sampler, sample, registers, groups, operands);
                let mut wanted = [0; GROUPS];
                for (wanted, &live) in wanted.iter_mut().zip(live) {
                    *wanted = if self.has_neighbours { whole_quads(live) } else { live };
                }
                sampler.sample::<S, Wide<S>>(operands, source, &wanted[..groups], result);
            } else {
                for (channel, register) in result.iter_mut().enumerate() {
                    register[..groups].fill(Lanes([(channel / 3) as f32; LANES]));
                }
            }
            for (channel, register) in result.iter().zip(sample.result) {
                if let Some(register) = register {
                    registers[usize::from(register)][..groups].copy_from_slice(&channel[..groups]);
                }
            }
        })
    }
}

/// A result may become the coordinate of another look-up, whose derivatives need the whole 2x2 quad.
#[inline(always)]
fn whole_quads(live: u16) -> u16 {
    let corners = (live | live >> 1 | live >> 4 | live >> 5) & 0x0505;
    corners * 0x33
}
