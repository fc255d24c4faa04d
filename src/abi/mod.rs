//! The exported symbols. Raw pointers end here.
#![warn(clippy::undocumented_unsafe_blocks)]

pub mod current;
mod dispatch;
mod stack;
#[cfg(test)]
mod tests;
pub mod types;
mod views;
mod winsys;

pub use dispatch::entry_points;
use std::ffi::c_void;

/// The entry point of that name, if it belongs to a version or extension that ferrogl offers.
pub fn gl_proc_address(name: &[u8]) -> Option<*const c_void> {
    let table = &dispatch::entry_points::BY_NAME;
    table.binary_search_by(|(known, _)| known.as_bytes().cmp(name)).ok().map(|index| table[index].1.0)
}
