//! Closing the gaps between a batch's fragments, for a program that costs more than moving its inputs and outputs.
//!
//! Triangles of 30 pixels leave half the lanes idle even in packed quads, and those of three pixels five sixths.

use ferrogl_exec::{GROUPS, Interface, Register};
use ferrogl_sampler::Samplers;
use ferrogl_simd::{I32, Isa, LANES, Lanes, Mask, first_lanes, kernel};

/// Of one register of one group, in additions.
const MOVING_COST: usize = 10;

/// The lanes of each group that are kept.
pub struct Dense {
    kept: [u16; GROUPS],
    groups: usize,
    lanes: usize,
}

impl Dense {
    /// None if it would not pay.
    #[inline(always)]
    pub fn of(live: &[u16], interface: &Interface, samplers: &Samplers) -> Option<Self> {
        let moving = MOVING_COST * (interface.inputs.len() + interface.outputs.len() + 1) * live.len();
        let pays = |lanes: usize| (live.len() - lanes.div_ceil(LANES)) * interface.cost > moving;
        let count = |masks: &[u16]| masks.iter().map(|mask| mask.count_ones() as usize).sum();
        if interface.cost * live.len() <= moving || !pays(count(live)) {
            return None;
        }
        let needs_quads = interface.takes_derivatives
            || interface.takes_levels && samplers.any_needs_lod(interface.texture_units);
        // Half a group is two whole quads.
        let halves =
            |lanes: u16| u16::from_le_bytes(lanes.to_le_bytes().map(|half| u8::from(half != 0) * 0xFF));
        let mut kept = [0; GROUPS];
        kept.iter_mut()
            .zip(live)
            .for_each(|(kept, &live)| *kept = if needs_quads { halves(live) } else { live });
        let lanes = count(&kept);
        // Groups of several primitives take more levels of a texture, which eats up a small gain.
        let is_much = !needs_quads || 4 * lanes <= 3 * LANES * live.len();
        (is_much && pays(lanes)).then_some(Self { kept, groups: live.len(), lanes })
    }

    /// Calls `program` with the lanes that are live once they have been moved together.
    pub fn run<S: Isa>(
        &self,
        interface: &Interface,
        registers: &mut [Register],
        live: &mut [u16],
        program: &mut dyn FnMut(&mut [Register], &mut [u16]),
    ) {
        kernel!(S, {
            for &(_, register) in &interface.inputs {
                self.close::<S>(&mut registers[usize::from(register)]);
            }
            let (mut masks, mut dense) = ([Lanes::default(); GROUPS], [0; GROUPS]);
            let dense = &mut dense[..self.lanes.div_ceil(LANES)];
            for (mask, &live) in masks.iter_mut().zip(&*live) {
                Mask::<S>::from_bits(live).to_i32().store(mask);
            }
            self.close::<S>(&mut masks);
            for (group, (live, mask)) in dense.iter_mut().zip(&masks).enumerate() {
                *live = I32::<S>::load(mask).lt(0).bits() & first_lanes(self.lanes - LANES * group);
            }

            program(registers, dense);

            for (index, &(_, register)) in interface.outputs.iter().enumerate() {
                if interface.outputs[..index].iter().all(|earlier| earlier.1 != register) {
                    self.open::<S>(&mut registers[usize::from(register)]);
                }
            }
            if interface.discards {
                for (mask, &live) in masks.iter_mut().zip(&*dense) {
                    Mask::<S>::from_bits(live).to_i32().store(mask);
                }
                self.open::<S>(&mut masks);
                for (live, mask) in live.iter_mut().zip(&masks) {
                    *live &= I32::<S>::load(mask).lt(0).bits();
                }
            }
        })
    }

    #[inline(always)]
    fn close<S: Isa>(&self, register: &mut Register) {
        let mut next = 0;
        for (group, &kept) in self.kept.iter().enumerate().take(self.groups) {
            I32::<S>::load(&register[group]).compress(kept, lanes_from(register, next));
            next += kept.count_ones() as usize;
        }
    }

    #[inline(always)]
    fn open<S: Isa>(&self, register: &mut Register) {
        let mut next = self.lanes;
        for group in (0..self.groups.min(GROUPS)).rev() {
            let kept = self.kept[group];
            next -= kept.count_ones() as usize;
            I32::<S>::expand(lanes_from(register, next), kept).store(&mut register[group]);
        }
    }
}

#[inline(always)]
fn lanes_from(register: &mut Register, first: usize) -> &mut [f32; LANES] {
    bytemuck::cast_slice_mut(register)[first..].first_chunk_mut().expect("lanes only move towards the front")
}
