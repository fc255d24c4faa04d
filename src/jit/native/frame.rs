//! What a kernel shares with its caller.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ferrogl_simd::Lanes;

use crate::graph::Function;
use crate::run::{Register, TABLES};

pub const MOST_WIDTH: usize = 4;
pub const MOST_LOOPS: usize = 40;

/// Stands at the start of the scratch memory. The slots for values follow.
#[repr(C)]
pub struct Frame {
    pub registers: *mut Register,
    pub tables: [*const u32; TABLES],
    pub sources: *const u8,
    /// What each set of groups starts with.
    pub fuel: u32,
    /// The least that any has left.
    pub fuel_left: u32,
    /// The iterations that each loop around the current instruction has left.
    pub iterations_left: [u32; MOST_LOOPS],
    /// Of a call or a scatter.
    pub arguments: [[Lanes<u32>; MOST_WIDTH]; 2],
    /// Where each lane reads a source.
    pub offsets: [Lanes<u32>; MOST_WIDTH],
}

/// Takes the frame, the scalars, the constants, and a bit for each group.
pub type Entry = unsafe extern "sysv64" fn(*mut Frame, *const u32, *const Lanes<u32>, u32);

/// What a kernel calls functions through.
#[expect(improper_ctypes_definitions, reason = "the kernel only hands the function's address on")]
pub extern "sysv64" fn call(frame: &mut Frame, function: Function, width: usize) {
    let [first, second] = &mut frame.arguments;
    // Nothing can unwind through a kernel, so the run is given up instead.
    if catch_unwind(AssertUnwindSafe(|| function(&mut first[..width], &second[..width]))).is_err() {
        frame.fuel_left = 0;
    }
}
