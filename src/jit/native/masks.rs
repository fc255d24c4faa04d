//! Which values' signs AVX-512's mask registers still hold, so that a blend need not take them from the vector again.

use iced_x86::Register;

use crate::graph::Value;

/// `k1` is left to single instructions.
const FIRST: Register = Register::K2;

#[derive(Default)]
pub struct Masks {
    held: [Option<Value>; 6],
    oldest: usize,
}

impl Masks {
    pub fn find(&self, value: Value) -> Option<Register> {
        self.held.iter().position(|&held| held == Some(value)).map(|index| FIRST + index as u32)
    }

    /// The register that is about to get those of `value`.
    pub fn take(&mut self, value: Value) -> Register {
        let index = self.oldest;
        (self.held[index], self.oldest) = (Some(value), (index + 1) % self.held.len());
        FIRST + index as u32
    }

    pub fn forget(&mut self, value: Value) {
        self.held.iter_mut().for_each(|held| _ = held.take_if(|held| *held == value));
    }
}
