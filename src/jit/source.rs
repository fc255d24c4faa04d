//! Memory that each lane reads at an offset of its own, such as a texture.

use std::marker::PhantomData;

pub const SOURCE_WORDS: usize = 30;
/// The bytes that can be read from each offset.
pub const ROOM: usize = 32;

/// Some bytes, and words that describe them.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Source<'a> {
    pub(crate) rows: [*const u8; 2],
    /// The greatest offset that leaves room in both rows.
    pub(crate) last: u32,
    pub(crate) words: [u32; SOURCE_WORDS],
    bytes: PhantomData<&'a [u8]>,
}

impl<'a> Source<'a> {
    /// Its second row starts `stride` bytes on. None if that has no room for a read, or more than offsets can reach.
    #[inline]
    pub fn new(bytes: &'a [u8], stride: usize, words: &[u32; SOURCE_WORDS]) -> Option<Self> {
        let next_row = bytes.get(stride..)?;
        let last = next_row.len().checked_sub(ROOM)?.try_into().ok()?;
        Some(Self { rows: [bytes.as_ptr(), next_row.as_ptr()], last, words: *words, bytes: PhantomData })
    }
}
