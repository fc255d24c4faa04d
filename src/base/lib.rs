//! What every layer stands on: settings, the memory reserve and the threads.

mod memory;
pub mod pool;
mod setting;

pub use memory::{Allocator, OutOfMemory, could_allocate, has_reserve, or_unwind};
pub use setting::Setting;
