//! Gathers whose offsets were stored and checked beforehand, so that their loads wait for no arithmetic.

use crate::{I32, Isa, LANES, Lanes, Part, set_bits, unrolled};

/// The bytes that can be read from each offset.
const ROOM: usize = 32;

/// Places in some bytes, for each lane of some groups. They are read a part at a time, as by `I32::load_part`.
#[derive(Clone, Copy)]
pub struct Scattered<'a, const GROUPS: usize = LANES> {
    bytes: &'a [u8],
    offsets: &'a [Lanes<u32>; GROUPS],
}

impl<'a> Scattered<'a> {
    /// Those at the offsets, and those `stride` bytes further on. An offset that leaves no room for 32 bytes there
    /// becomes the last that does, and one must.
    #[inline(always)]
    pub fn with_next_row<S: Isa>(
        bytes: &'a [u8],
        stride: usize,
        offsets: &'a mut [Lanes<u32>; LANES],
    ) -> [Self; 2] {
        let last = bytes[stride..].len().checked_sub(ROOM).expect("there is room");
        let (last, mut greatest) = (I32::<S>::splat(last.min(u32::MAX as usize) as i32), [I32::splat(0); 2]);
        for pair in offsets.as_chunks::<2>().0 {
            greatest = unrolled!(2, |i| greatest[i].max_unsigned(I32::load(&pair[i])));
        }
        if greatest[0].max_unsigned(greatest[1]).max_unsigned(last).ne(last).any() {
            for lanes in offsets.iter_mut() {
                I32::load(lanes).min_unsigned(last).store(lanes);
            }
        }
        [Self { bytes, offsets }, Self { bytes: &bytes[stride..], offsets }]
    }

    /// The same for offsets that are all zero, which need no looking at.
    #[inline(always)]
    pub fn unused(bytes: &'a [u8], stride: usize) -> [Self; 2] {
        static OFFSETS: [Lanes<u32>; LANES] = [Lanes([0; LANES]); LANES];
        assert!(bytes[stride..].len() >= ROOM);
        [bytes, &bytes[stride..]].map(|bytes| Self { bytes, offsets: &OFFSETS })
    }

    #[inline(always)]
    pub fn close_groups<S: Isa>(self, groups: u16) -> u16 {
        close_groups::<S>(self.offsets, groups)
    }
}

impl<'a> Scattered<'a, 1> {
    /// Like `with_next_row`, but none if an offset leaves no room.
    #[inline(always)]
    pub fn of_group<S: Isa>(bytes: &'a [u8], stride: usize, offsets: &'a Lanes<u32>) -> Option<[Self; 2]> {
        let last =
            I32::<S>::splat(bytes.get(stride..)?.len().checked_sub(ROOM)?.min(u32::MAX as usize) as i32);
        let (fits, offsets) =
            (I32::load(offsets).max_unsigned(last).eq(last).all(), std::array::from_ref(offsets));
        fits.then(|| [Self { bytes, offsets }, Self { bytes: &bytes[stride..], offsets }])
    }
}

impl<'a, const GROUPS: usize> Scattered<'a, GROUPS> {
    #[inline(always)]
    pub fn words<S: Isa>(self, group: usize, part: Part) -> I32<S> {
        // SAFETY: every offset leaves room, here and below.
        I32(unsafe { S::gather(self.bytes.as_ptr(), self.part::<S>(group, part)) })
    }

    /// The words, and the ones after them.
    #[inline(always)]
    pub fn pairs<S: Isa>(self, group: usize, part: Part) -> [I32<S>; 2] {
        // SAFETY: as above.
        let [first, second] = unsafe { S::gather_pairs(self.bytes.as_ptr(), self.part::<S>(group, part)) };
        [I32(first), I32(second)]
    }

    /// The same for one of `close_groups`.
    #[inline(always)]
    pub fn close_pairs<S: Isa>(self, group: usize, part: Part) -> [I32<S>; 2] {
        let distances = distances(I32::<S>::load_part(&self.offsets[group % GROUPS], part)).0;
        // SAFETY: as above.
        unrolled!(2, |i| I32(unsafe {
            S::gather_close(self.bytes.as_ptr().add(4 * i), self.part::<S>(group, part), distances)
        }))
    }

    /// Four words, one to a vector, from up to 16 bytes further on.
    #[inline(always)]
    pub fn records<S: Isa>(self, group: usize, part: Part, skipped: usize) -> [I32<S>; 4] {
        // SAFETY: as above.
        let rows = unsafe {
            S::gather_rows(self.bytes.as_ptr().add(skipped.min(16)), self.part::<S>(group, part), 0)
        };
        I32::wrap(S::transpose_words(rows))
    }

    #[inline(always)]
    fn part<S: Isa>(self, group: usize, part: Part) -> &'a [u32] {
        let (all, width) = (&self.offsets[group % GROUPS], LANES / S::PARTS);
        match part.0 {
            Some(part) => &all[part % S::PARTS * width..][..width],
            None => &all[..],
        }
    }
}

/// Some of those groups whose offsets each lie from 0 to 12 bytes past the first of their quarter.
#[inline(always)]
pub fn close_groups<S: Isa>(offsets: &[Lanes<u32>; LANES], groups: u16) -> u16 {
    let mut close = 0;
    for (tried, group) in set_bits(groups).enumerate() {
        // The others are most likely no better.
        if tried == 2 && close == 0 {
            break;
        }
        let (offsets, most) = (I32::<S>::load(&offsets[group % LANES]), I32::splat(12));
        close |= u16::from(distances(offsets).max_unsigned(most).eq(most).all()) << group;
    }
    close
}

#[inline(always)]
fn distances<S: Isa>(offsets: I32<S>) -> I32<S> {
    offsets - I32(S::row_starts(offsets.0))
}
