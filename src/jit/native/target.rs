//! The instruction set that code is made for.

use ferrogl_simd::Lanes;

#[derive(Clone, Copy)]
pub struct Target {
    pub(super) vector_bytes: usize,
}

impl Target {
    /// The processor's vectors.
    pub fn vectors_in_group(self) -> usize {
        size_of::<Lanes<u32>>() / self.vector_bytes
    }

    pub(super) fn is_avx512(self) -> bool {
        self.vector_bytes == 64
    }

    pub(super) fn registers(self) -> usize {
        if self.is_avx512() { 32 } else { 16 }
    }
}
