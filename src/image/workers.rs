//! Sharing the rows of an image between threads.

use ferrogl_base::pool::thread_number;
use std::sync::{Mutex, PoisonError};

/// Below this, waking another thread costs more than it saves.
const PARALLEL_BYTES: usize = 256 << 10;
const BAND_BYTES: usize = 64 << 10;

/// Threads to run jobs on.
pub trait Workers {
    /// Calls `job` with each number below `count`, and returns when all calls have.
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync));
}

/// The calling thread alone.
pub struct Serial;

impl Workers for Serial {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(job);
    }
}

/// All the rendering threads.
pub struct Threads;

impl Workers for Threads {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        ferrogl_simd::for_each_index(count, job);
    }
}

/// Calls `write` with the number and the `length` bytes of each of `rows` rows, `stride` apart. A byte takes
/// `COST` times as long as a plain conversion.
pub(crate) fn for_each_row<const COST: usize>(
    workers: &dyn Workers,
    bytes: &mut [u8],
    stride: usize,
    length: usize,
    rows: u32,
    write: &(dyn Fn(u32, &mut [u8]) + Sync),
) {
    let write_band = |first: usize, count: usize, band: &mut [u8]| {
        (0..count).for_each(|row| write((first + row) as u32, &mut band[row * stride..][..length]));
    };
    let rows = rows as usize;
    let rows_overlap = stride < length;
    if rows_overlap || rows * length < PARALLEL_BYTES / COST {
        return write_band(0, rows, bytes);
    }
    let band_rows = (BAND_BYTES / COST).div_ceil(length);
    let bands = Mutex::new(bytes.chunks_mut(band_rows.saturating_mul(stride)).enumerate());
    let caller = thread_number();
    workers.run(rows.div_ceil(band_rows), &|_| {
        // Working from opposite ends keeps a row in the same core's cache from one pass to the next.
        let from_front = thread_number() == caller;
        let mut bands = bands.lock().unwrap_or_else(PoisonError::into_inner);
        let next = if from_front { bands.next() } else { bands.next_back() };
        drop(bands);
        if let Some((index, band)) = next {
            write_band(index * band_rows, band_rows.min(rows - index * band_rows), band);
        }
    });
}
