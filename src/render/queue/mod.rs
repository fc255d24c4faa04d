//! The batches that wait for a target, and the threads that build them.

mod open;
mod pass;
mod slot;

pub use open::Queue;
pub use slot::Loss;
