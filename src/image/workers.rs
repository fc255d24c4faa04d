//! Sharing the rows of an image between threads.

use ferrogl_base::pool::thread_count;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Below this, waking another thread costs more than it saves.
pub(crate) const PARALLEL_BYTES: usize = 384 << 10;
const BAND_BYTES: usize = 256 << 10;
const LEAST_BAND_BYTES: usize = 32 << 10;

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

/// Where rows of `length` bytes lie: how many there are in a layer and how many layers, and the stride of each.
#[derive(Clone, Copy)]
pub(crate) struct Rows {
    pub length: usize,
    pub counts: [u32; 2],
    pub strides: [usize; 2],
}

impl Rows {
    pub fn flat(length: usize, count: u32, stride: usize) -> Self {
        Self { length, counts: [count, 1], strides: [stride, 0] }
    }

    /// The row and the layer of one that is counted through all layers.
    fn place(self, row: usize) -> [u32; 2] {
        [row % self.counts[0] as usize, row / self.counts[0] as usize].map(|index| index as u32)
    }

    fn start(self, [y, z]: [u32; 2]) -> usize {
        y as usize * self.strides[0] + z as usize * self.strides[1]
    }

    /// Calls `write` with the row, the layer and the bytes of each. A byte takes `cost` times as long as copying it.
    #[inline(always)]
    pub fn for_each(
        self,
        workers: &dyn Workers,
        bytes: &mut [u8],
        cost: usize,
        write: impl Fn(u32, u32, &mut [u8]) + Sync,
    ) {
        self.for_each_band(workers, bytes, cost, &|rows, band| self.visit(rows, band, &write));
    }

    /// Takes a band of `for_each_band` row by row.
    #[inline(always)]
    pub fn visit(self, rows: Range<usize>, band: &mut [u8], write: impl Fn(u32, u32, &mut [u8])) {
        let ([mut y, mut z], mut left) = (self.place(rows.start), rows.len());
        let first = self.start([y, z]);
        while left > 0 {
            let end = y + left.min((self.counts[0] - y) as usize) as u32;
            let mut start = self.start([y, z]) - first;
            for y in y..end {
                write(y, z, &mut band[start..start + self.length]);
                start += self.strides[0];
            }
            (left, y, z) = (left - (end - y) as usize, 0, z + 1);
        }
    }

    pub fn for_each_band(
        self,
        workers: &dyn Workers,
        mut bytes: &mut [u8],
        cost: usize,
        write: &(dyn Fn(Range<usize>, &mut [u8]) + Sync),
    ) {
        let count = self.counts[0] as usize * self.counts[1] as usize;
        if count == 0 {
            return;
        }
        let work = count.saturating_mul(self.length).saturating_mul(cost);
        let overlap = self.strides[0] < self.length
            || self.counts[1] > 1 && self.strides[1] < self.start([self.counts[0] - 1, 0]) + self.length;
        if overlap || work < PARALLEL_BYTES {
            return write(0..count, bytes);
        }
        let bands =
            (work / BAND_BYTES).clamp(2 * thread_count(), 16 * thread_count()).min(work / LEAST_BAND_BYTES);
        let size = count.div_ceil(bands);
        let bands: Vec<_> = (0..count)
            .step_by(size)
            .map(|first| {
                let rows = first..count.min(first + size);
                let length = if rows.end < count {
                    self.start(self.place(rows.end)) - self.start(self.place(first))
                } else {
                    bytes.len()
                };
                (rows, Mutex::new(bytes.split_off_mut(..length).unwrap_or_default()))
            })
            .collect();
        workers.run(bands.len(), &|index| {
            let (rows, band) = &bands[index];
            write(rows.clone(), &mut band.lock().unwrap_or_else(PoisonError::into_inner));
        });
    }
}
