//! Pixel storage, formats and the conversions between them.
//!
//! A caller's memory and our own images are both described by a [`Layout`], so one [`convert`]
//! serves uploads, read-backs and copies.

#![forbid(unsafe_code)]

pub mod accum;
mod channels;
mod color;
mod convert;
mod copy;
mod direct;
mod format;
pub mod imaging;
mod layout;
mod mipmap;
mod pixels;
mod rect;
mod s3tc;
mod scalar;
mod shared;
mod stretch;
#[cfg(test)]
mod tests;
mod transfer;
mod view;
mod workers;

pub use channels::{Channels, Swizzle};
pub use color::{Rgba, pack_bgra8, quantize, saturate, unpack_bgra8};
pub use convert::{Conversion, convert};
pub use copy::copy_masked;
pub use ferrogl_base::OutOfMemory;
pub use format::{Components, Encoding, Packed, PixelFormat};
pub use layout::{Layout, Store};
pub use mipmap::{next_level, resolve};
pub use pixels::{DEPTH_MAX, Format, MAX_SIZE, Pixels, SAMPLES, zeroed_vec};
pub use rect::Rect;
pub use s3tc::S3tc;
pub use scalar::pack_counts;
pub use shared::{Contents, Image, ImageWriter, TILE, tile_counts, tile_rect};
pub use stretch::{Mapping, stretch_linear, stretch_nearest};
pub use transfer::{PixelMaps, ScaleBias, Transfer, TransferModes};
pub use view::{View, ViewMut};
pub use workers::{Serial, Threads, Workers};
