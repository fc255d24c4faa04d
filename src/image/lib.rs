//! Pixel storage, formats and the conversions between them.

mod pixels;

pub use pixels::{Format, OutOfMemory, Pixels, zeroed_vec};
