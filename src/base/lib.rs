//! What every layer stands on: settings, the memory reserve and the threads.

mod bytes;
mod image_limit;
mod memory;
mod pieces;
pub mod pool;
mod reserve;
mod setting;
pub mod thread;

pub use image_limit::fits_one_image;
pub use memory::{Allocator, OutOfMemory, could_allocate, has_reserve, make_room_for_libc, or_unwind};
pub use pieces::extend_by_pieces;
pub use setting::{Setting, is_debugging, is_privileged};

pub use bytes::Bytes;
