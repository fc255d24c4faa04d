//! New memory that threads write side by side.

use std::mem::MaybeUninit;
use std::sync::{Mutex, PoisonError};

type Job<'a> = &'a (dyn Fn(usize) + Sync);

/// Lengthens `storage`, which has the room, to each of `ends` in turn. `run` calls a job for each number below a count.
///
/// A piece is zeroed just before `fill` gets it, and so is still in that thread's cache.
pub fn extend_by_pieces(
    storage: &mut Vec<u8>,
    ends: impl Iterator<Item = usize>,
    run: impl FnOnce(usize, Job),
    fill: impl Fn(usize, &mut [u8]) + Sync,
) {
    let (mut length, mut rest) = (storage.len(), storage.spare_capacity_mut());
    let split = |end: usize| {
        let piece = rest.split_off_mut(..end - std::mem::replace(&mut length, end));
        Mutex::new(Some(piece.expect("there is room")))
    };
    let pieces: Vec<_> = ends.map(split).collect();
    let take = |index: usize| pieces[index].lock().unwrap_or_else(PoisonError::into_inner).take();
    run(pieces.len(), &|index| {
        if let Some(piece) = take(index) {
            piece.fill(MaybeUninit::new(0));
            // SAFETY: it has just been zeroed.
            fill(index, unsafe { piece.assume_init_mut() });
        }
    });
    assert!((0..pieces.len()).all(|index| take(index).is_none()), "`run` left a piece out");
    // SAFETY: the pieces lie side by side within the capacity, up to `length`, and each has been zeroed.
    unsafe { storage.set_len(length) };
}

#[test]
fn what_is_not_filled_is_zero() {
    let mut storage = vec![9; 8];
    storage.truncate(1);
    let backwards = |count: usize, job: Job| (0..count).rev().for_each(job);
    extend_by_pieces(&mut storage, [3, 4, 7].into_iter(), backwards, |index, piece| {
        piece[0] = 1 + index as u8
    });
    assert_eq!(storage, [9, 1, 0, 2, 3, 0, 0]);
}
