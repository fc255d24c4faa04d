//! The worker threads that all contexts share.
//!
//! Whoever submits work can also run it, so nothing depends on a worker ever starting.

pub mod log;
mod parallel;
mod process;
mod processors;
mod work;
mod workers;

pub use parallel::{Invitation, for_each_index};
pub use process::thread_count;
pub use work::{Access, Timeline, Work};
pub use workers::{Task, has_workers, keeps_up, offer, thread_number, wait_until};
