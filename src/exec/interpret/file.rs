//! The values of a run.

use ferrogl_simd::{I32, Isa, Mask};

use crate::program::Register;
use crate::routine::Operand;

pub struct File<'a> {
    pub registers: &'a mut [Register],
    pub scalars: &'a mut [u32],
}

impl File<'_> {
    #[inline(always)]
    pub fn read<S: Isa>(&self, operand: Operand, group: usize) -> I32<S> {
        match operand {
            Operand::Register(index) => I32::load(&self.registers[usize::from(index)][group]),
            Operand::Scalar(index) => I32::splat(self.scalar(index) as i32),
            Operand::Accumulator => unreachable!("only arithmetic is chained"),
        }
    }

    #[inline(always)]
    pub fn write<S: Isa>(&mut self, register: u16, group: usize, value: I32<S>) {
        value.store(&mut self.registers[usize::from(register)][group]);
    }

    #[inline(always)]
    pub fn write_lanes<S: Isa>(&mut self, register: u16, group: usize, lanes: u16, value: I32<S>) {
        let into = &mut self.registers[usize::from(register)][group];
        Mask::from_bits(lanes).select(value, I32::load(into)).store(into);
    }

    #[inline(always)]
    pub fn scalar(&self, index: u16) -> u32 {
        self.scalars[usize::from(index)]
    }

    #[inline(always)]
    pub fn set_scalar(&mut self, index: u16, word: u32) {
        self.scalars[usize::from(index)] = word;
    }
}
