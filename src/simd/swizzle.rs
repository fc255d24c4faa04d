//! Reordering the bytes of rows of pixels.

pub use crate::isa::{FULL, Reordering, ZERO};
use crate::{Isa, Level, dispatch, kernel};

impl Reordering {
    /// Converts as many pixels as both rows hold.
    #[inline]
    pub fn apply(&self, from: &[u8], to: &mut [u8]) {
        dispatch!(Level::selected(), reorder_with as fn(&Reordering, &[u8], &mut [u8]))(self, from, to);
    }

    /// The same, within a kernel.
    #[inline(always)]
    pub fn apply_with<S: Isa>(&self, from: &[u8], to: &mut [u8]) {
        let (done, [from_size, to_size]) = (S::reorder_bytes(self, from, to), self.sizes());
        let (from, to) = (&from[done * from_size..], &mut to[done * to_size..]);
        if to.is_empty() {
            return;
        }
        for (from, to) in from.chunks_exact(from_size).zip(to.chunks_exact_mut(to_size)) {
            for (byte, to) in to.iter_mut().enumerate().take(4) {
                *to = from.get(usize::from(self.shuffle[byte])).unwrap_or(&0) | self.full[byte];
            }
        }
    }
}

pub(crate) fn reorder_with<S: Isa>(reordering: &Reordering, from: &[u8], to: &mut [u8]) {
    kernel!(S, reordering.apply_with::<S>(from, to))
}
