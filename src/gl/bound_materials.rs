//! The materials that programs were given as uniforms.
//!
//! `glColor` and `glMaterial` change them without closing a batch or a list's geometry, so they are checked at
//! each `glBegin`.

use super::attributes::{Current, MATERIALS, bits};

#[derive(Default)]
pub struct BoundMaterials {
    /// A bit for each attribute that a program reads.
    read: u64,
    values: [[f32; 4]; MATERIALS.end - MATERIALS.start],
}

impl BoundMaterials {
    #[inline]
    pub fn any(&self) -> bool {
        self.read != 0
    }

    pub fn note(&mut self, read: u64, current: &Current) {
        self.read = read;
        if self.any() {
            self.values.copy_from_slice(&current[MATERIALS]);
        }
    }

    pub fn differ_from(&self, current: &Current) -> bool {
        bits(self.read).any(|index| {
            current[index].map(f32::to_bits) != self.values[index - MATERIALS.start].map(f32::to_bits)
        })
    }
}
