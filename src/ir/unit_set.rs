//! Sets of texture image units.

use std::ops::BitOr;

use crate::interface::IMAGE_UNITS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UnitSet([u64; IMAGE_UNITS.div_ceil(64)]);

impl UnitSet {
    /// With a bit for each of the first units.
    #[inline]
    pub fn from_bits(bits: impl Into<u64>) -> Self {
        let mut set = Self::default();
        set.0[0] = bits.into();
        set
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    #[inline]
    pub fn contains(self, unit: usize) -> bool {
        self.0[unit / 64] >> (unit % 64) & 1 != 0
    }

    #[inline]
    pub fn insert(&mut self, unit: usize) {
        self.0[unit / 64] |= 1 << (unit % 64);
    }

    /// The lowest first.
    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let (index, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
            let unit = 64 * index + word.trailing_zeros() as usize;
            *word &= *word - 1;
            Some(unit)
        })
    }
}

impl BitOr for UnitSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl FromIterator<usize> for UnitSet {
    fn from_iter<T: IntoIterator<Item = usize>>(units: T) -> Self {
        let mut set = Self::default();
        units.into_iter().for_each(|unit| set.insert(unit));
        set
    }
}
