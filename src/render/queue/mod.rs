//! Calls on their way to the tiles: in batches that any thread builds, and passes that wait only for what they need.

mod division;
mod fence;
mod pass;
mod passes;
mod slot;
mod tally;

pub use fence::{Fence, Mark, Timestamp};
pub use passes::Queue;
pub use tally::Loss;
