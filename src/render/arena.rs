//! A vector that is appended to a whole SIMD register at a time.

use bytemuck::Zeroable;
use ferrogl_base::or_unwind;
use ferrogl_simd::{I32, Isa, LANES};

/// Keeps its memory initialised, so that a store may run past the items that count.
#[derive(Clone, Default)]
pub struct Arena<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Zeroable> Arena<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Room for `count` more items, holding anything.
    #[inline(always)]
    pub fn spare(&mut self, count: usize) -> &mut [T] {
        if self.items.len() < self.len + count {
            self.grow(count);
        }
        &mut self.items[self.len..][..count]
    }

    #[inline(always)]
    pub fn spare_lanes(&mut self) -> &mut [T; LANES] {
        self.spare(LANES).first_chunk_mut().expect("room was just made")
    }

    /// Makes `count` spare items count.
    #[inline(always)]
    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    /// Appends `count` items that hold anything.
    #[inline(always)]
    pub fn extend(&mut self, count: usize) -> &mut [T] {
        self.spare(count);
        self.len += count;
        &mut self.items[self.len - count..self.len]
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.extend(1)[0] = item;
    }

    /// The items in whole groups, for which `spare` must have made room.
    #[inline(always)]
    pub fn padded_groups_mut(&mut self) -> &mut [[T; LANES]] {
        self.items[..self.len.next_multiple_of(LANES)].as_chunks_mut().0
    }

    #[inline(always)]
    pub fn padded_groups(&self) -> &[[T; LANES]] {
        self.items[..self.len.next_multiple_of(LANES)].as_chunks().0
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Sixteen items from `start`. Those past the end hold anything, if `spare` has made room for them.
    #[inline(always)]
    pub fn lanes_at(&self, start: usize) -> &[T; LANES] {
        self.items[start..].first_chunk().expect("arenas that are read by lanes are padded")
    }

    #[inline(always)]
    pub fn lanes_at_mut(&mut self, start: usize) -> &mut [T; LANES] {
        self.items[start..].first_chunk_mut().expect("arenas that are written by lanes are padded")
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        let size =
            or_unwind(self.len.checked_add(count).and_then(usize::checked_next_power_of_two).ok_or(()));
        or_unwind(self.items.try_reserve_exact(size - self.items.len()));
        self.items.resize(size, T::zeroed());
    }
}

impl Arena<u32> {
    #[inline(always)]
    pub fn push_lanes<S: Isa>(&mut self, lanes: I32<S>, mask: u16) {
        lanes.compress(mask, self.spare_lanes());
        self.len += mask.count_ones() as usize;
    }
}

impl<T> std::ops::Deref for Arena<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> std::ops::DerefMut for Arena<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
