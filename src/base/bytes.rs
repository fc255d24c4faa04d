//! The memory of buffers.

use std::ops::{Deref, DerefMut};

#[derive(Default)]
pub struct Bytes {
    /// Aligned by `start` rather than by the allocator, which zeroes over-aligned blocks eagerly.
    storage: Vec<u8>,
    start: usize,
    end: usize,
}

impl Bytes {
    /// Of those made by `zeroed` and `copied`, which give `None` if there is no memory.
    pub const ALIGNMENT: usize = 64;
    /// What those have after their end, for a vector load of their last texel or vertex.
    const SPARE: usize = 32;

    pub fn zeroed(length: usize) -> Option<Self> {
        let storage =
            bytemuck::allocation::try_zeroed_vec(length.checked_add(Self::ALIGNMENT + Self::SPARE)?).ok()?;
        let start = padding(&storage);
        Some(Self { storage, start, end: start + length })
    }

    pub fn copied(bytes: &[u8]) -> Option<Self> {
        let mut storage = Vec::new();
        storage.try_reserve_exact(bytes.len() + Self::ALIGNMENT + Self::SPARE).ok()?;
        let start = padding(&storage);
        storage.resize(start, 0);
        storage.extend_from_slice(bytes);
        storage.extend_from_slice(&[0; Self::SPARE]);
        Some(Self { storage, start, end: start + bytes.len() })
    }

    /// With any zeros that follow them.
    #[inline]
    pub fn and_spare(&self) -> &[u8] {
        &self.storage[self.start..]
    }
}

fn padding(storage: &[u8]) -> usize {
    storage.as_ptr().addr().wrapping_neg() % Bytes::ALIGNMENT
}

impl From<Vec<u8>> for Bytes {
    fn from(storage: Vec<u8>) -> Self {
        Self { start: 0, end: storage.len(), storage }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[self.start..self.end]
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..self.end]
    }
}
