//! The memory of buffers.

use std::ops::{Deref, DerefMut};

#[derive(Default)]
pub struct Bytes {
    /// Aligned by `start` rather than by the allocator, which zeroes over-aligned blocks eagerly.
    storage: Vec<u8>,
    start: usize,
}

impl Bytes {
    /// Of those made by `zeroed` and `copied`, which give `None` if there is no memory.
    pub const ALIGNMENT: usize = 64;

    pub fn zeroed(length: usize) -> Option<Self> {
        let mut storage = bytemuck::allocation::try_zeroed_vec(length.checked_add(Self::ALIGNMENT)?).ok()?;
        let start = padding(&storage);
        storage.truncate(start + length);
        Some(Self { storage, start })
    }

    pub fn copied(bytes: &[u8]) -> Option<Self> {
        let mut storage = Vec::new();
        storage.try_reserve_exact(bytes.len() + Self::ALIGNMENT).ok()?;
        let start = padding(&storage);
        storage.resize(start, 0);
        storage.extend_from_slice(bytes);
        Some(Self { storage, start })
    }
}

fn padding(storage: &[u8]) -> usize {
    storage.as_ptr().addr().wrapping_neg() % Bytes::ALIGNMENT
}

impl From<Vec<u8>> for Bytes {
    fn from(storage: Vec<u8>) -> Self {
        Self { storage, start: 0 }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..]
    }
}
