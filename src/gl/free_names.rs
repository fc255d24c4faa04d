//! Finding free names without visiting those in use.

use super::error::{GlResult, out_of_memory};
use super::types::GLuint;
use std::ops::RangeInclusive;

/// A bit for each name in use, up to the highest that was ever looked at. Programs may pick any name themselves,
/// so higher ones are asked about when the search gets there.
#[derive(Default)]
pub struct FreeNames {
    words: Vec<u64>,
    /// No name below this is free.
    lowest: u64,
    /// Where the search for a range goes on, since starting anew would visit every gap that is too short.
    next_range: u64,
    /// Beyond this it does start anew.
    turning_point: u64,
}

impl FreeNames {
    /// Marks `count` consecutive names, at least one, and returns the first. One alone is the lowest.
    pub fn take(&mut self, count: GLuint, is_used: impl Fn(GLuint) -> bool) -> GlResult<GLuint> {
        let (count, turns) = (u64::from(count), self.next_range > self.turning_point);
        self.lowest = self.find(self.lowest, false, u64::MAX, &is_used)?;
        let mut first = if count == 1 || turns { self.lowest } else { self.next_range.max(self.lowest) };
        loop {
            first = self.find(first, false, u64::MAX, &is_used)?;
            match self.find(first, true, first + count, &is_used)? {
                end if end == first + count => break,
                end => first = end,
            }
        }
        if count > 1 {
            self.next_range = first + count;
            self.turning_point = if turns { 2 * self.next_range } else { self.turning_point };
        }
        (first..first + count).for_each(|name| self.mark(name as GLuint));
        Ok(first as GLuint)
    }

    /// The first name from `name` on that is `used` or is not, or else `limit`.
    #[inline]
    fn find(
        &mut self,
        mut name: u64,
        used: bool,
        limit: u64,
        is_used: impl Fn(GLuint) -> bool,
    ) -> GlResult<u64> {
        while name < limit {
            if name / 64 == self.words.len() as u64 {
                let first = GLuint::try_from(name).map_err(|_| out_of_memory())?;
                self.words.try_reserve(1)?;
                self.words.push(
                    (0..64).fold(u64::from(first == 0), |word, bit| {
                        word | u64::from(is_used(first + bit)) << bit
                    }),
                );
            }
            let word = self.words[(name / 64) as usize];
            match if used { word } else { !word } >> (name % 64) {
                0 => name = (name | 63) + 1,
                wanted => return Ok(limit.min(name + u64::from(wanted.trailing_zeros()))),
            }
        }
        Ok(limit)
    }

    pub fn mark(&mut self, name: GLuint) {
        if let Some(word) = self.words.get_mut(name as usize / 64) {
            *word |= 1 << (name % 64);
        }
    }

    pub fn release(&mut self, name: GLuint) {
        if let Some(word) = self.words.get_mut(name as usize / 64).filter(|_| name != 0) {
            *word &= !(1 << (name % 64));
            self.lowest = self.lowest.min(name.into());
        }
    }

    /// Lets the next range take the place of the last, if that is the one which has been released.
    pub fn note_released(&mut self, range: RangeInclusive<GLuint>) {
        if u64::from(*range.end()) + 1 == self.next_range {
            self.next_range = (*range.start()).into();
        }
    }
}

#[test]
fn names_are_free_and_stay_low_however_they_come_and_go() {
    let (mut free, mut used, mut ranges) =
        (FreeNames::default(), std::collections::BTreeSet::from([70, 900]), Vec::new());
    for step in 0..20_000u32 {
        let random = step.wrapping_mul(0x9E37_79B9) >> 12;
        let (count, lowest) =
            (1 + random % 2 * (random % 70), (1..).find(|name| step % 50 != 0 || !used.contains(name)));
        let first = free.take(count, |name| used.contains(&name)).ok().unwrap();
        assert!(count > 1 || step % 50 != 0 || Some(first) == lowest);
        assert!(first > 0 && first < 20_000 && (first..first + count).all(|name| used.insert(name)));
        ranges.push(first..=first + count - 1);
        if ranges.len() > 40 {
            let range = ranges.swap_remove(random as usize / 7 % 40);
            range.clone().for_each(|name| (_, _) = (used.remove(&name), free.release(name)));
            free.note_released(range);
        }
    }
}
