//! Reordering the bytes of rows of pixels.

pub use crate::isa::{FULL, ZERO};
use crate::{Isa, Level, dispatch, kernel};

/// Converts as many pixels as both rows hold: byte `i` of a pixel of `to` is byte `order[i]` of the
/// pixel of `from`. Pixels have one to four bytes.
pub fn reorder<const FROM: usize, const TO: usize>(from: &[u8], to: &mut [u8], order: [u8; TO]) {
    dispatch!(Level::selected(), reorder_with as fn(&[u8], usize, &mut [u8], &[u8]))(from, FROM, to, &order);
}

pub(crate) fn reorder_with<S: Isa>(from: &[u8], from_size: usize, to: &mut [u8], order: &[u8]) {
    kernel!(S, {
        let done = S::reorder_bytes(from, from_size, to, order);
        let (from, to) = (&from[done * from_size..], &mut to[done * order.len()..]);
        for (from, to) in from.chunks_exact(from_size).zip(to.chunks_exact_mut(order.len())) {
            for (to, &source) in to.iter_mut().zip(order) {
                *to = from.get(source as usize).copied().unwrap_or(if source == FULL { 255 } else { 0 });
            }
        }
    })
}
