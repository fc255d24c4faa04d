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

/// Which of the eight 2x2 quads of two 4x4 blocks make up another. It holds the place of each pair of lanes.
#[derive(Clone, Copy)]
pub struct Quads(pub(crate) [u8; 8]);

impl Quads {
    pub const fn new(quads: [usize; 4]) -> Self {
        let (mut pairs, mut pair) = ([0; 8], 0);
        while pair < 8 {
            let quad = quads[pair / 4 * 2 + pair % 2] % 8;
            pairs[pair] = (quad / 2 * 4 + quad % 2 + (pair & 2)) as u8;
            pair += 1;
        }
        Self(pairs)
    }

    /// Among the thirty-two, the first lane of what goes to this lane and the next.
    #[inline(always)]
    pub fn source_of(&self, lane: usize) -> u32 {
        2 * u32::from(self.0[lane / 2])
    }
}
