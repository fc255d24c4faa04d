//! Vectors as they lie in memory, and masks as bits.

pub const LANES: usize = 16;

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes<T: Word>(pub [T; LANES]);

/// A mask of the first `count` lanes.
#[inline(always)]
pub fn first_lanes(count: usize) -> u16 {
    ((1u32 << count.min(LANES)) - 1) as u16
}

/// A 32-bit lane.
pub trait Word: bytemuck::Pod + Default + sealed::Sealed {}

/// What a lane is widened from.
pub trait Element: bytemuck::Pod + Into<u32> + sealed::Sealed {}

impl Element for u8 {}
impl Element for u16 {}
impl Element for u32 {}
impl sealed::Sealed for u8 {}
impl sealed::Sealed for u16 {}

mod sealed {
    pub trait Sealed {}
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl sealed::Sealed for $word {}
        impl Word for $word {}
    )*};
}
words!(f32, i32, u32);

// SAFETY: sixteen 32-bit words fill the 64 bytes with no padding, and any bits are valid.
unsafe impl<T: Word> bytemuck::Zeroable for Lanes<T> {}
// SAFETY: as above.
unsafe impl<T: Word> bytemuck::Pod for Lanes<T> {}

impl<T: Word> std::ops::Deref for Lanes<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &[T; LANES] {
        &self.0
    }
}

impl<T: Word> std::ops::DerefMut for Lanes<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; LANES] {
        &mut self.0
    }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
