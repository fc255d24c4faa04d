//! The worker threads that all contexts share.
//!
//! Whoever submits work can also run it, so nothing depends on a worker ever starting.

pub mod log;
mod parallel;
#[cfg_attr(feature = "loom", path = "model.rs")]
mod primitives;
mod process;
mod processors;
#[cfg(test)]
#[cfg(feature = "loom")]
mod tests;
mod work;
mod workers;

pub use parallel::{Invitation, for_each_index};
pub use primitives::{thread_number, wait_until};
pub use process::thread_count;
pub use work::{Access, Timeline, Work};
pub use workers::{Task, has_workers, keeps_up, offer};
