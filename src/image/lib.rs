//! Pixel storage, formats and the conversions between them.
//!
//! A caller's memory and our own images are both described by a [`Layout`], so one [`convert`]
//! serves uploads, read-backs and copies.

#![forbid(unsafe_code)]

pub mod accum;
mod channels;
mod codec;
mod color;
mod compression;
mod contents;
mod conversion;
mod convert;
mod copy;
mod counts;
mod depth;
mod depth_stencil;
mod direct;
mod field;
mod format;
pub mod imaging;
mod layout;
mod mipmap;
mod packing;
mod pixel_format;
mod pixels;
mod recode;
mod rect;
mod resample;
mod resolve;
mod scalar;
mod shared;
mod shortcut;
mod srgb;
mod stretch;
#[cfg(test)]
mod tests;
mod transfer;
mod view;
mod workers;

pub use channels::{Channels, Swizzle};
pub use codec::Codec;
pub use color::{Rgba, pack_bgra8, quantize, saturate, unpack_bgra8};
pub use compression::Compression;
pub use contents::{Contents, Mark, TILE, tile_counts, tile_rect};
pub use conversion::Conversion;
pub use convert::convert;
pub use copy::{copy_bytes, copy_masked};
pub use counts::pack_counts;
pub use depth::{DEPTH_MAX, Depth};
pub use depth_stencil::join_depth_and_stencil;
pub use ferrogl_base::OutOfMemory;
pub use field::{Field, Number};
pub use format::{Class, Format};
pub use layout::{Layout, Store};
pub use mipmap::next_level;
pub use packing::{Packing, Size, Texel, Words};
pub use pixel_format::{Components, Encoding, Packed, PixelFormat};
pub use pixels::{MAX_SIZE, Pixels, SAMPLES, zeroed_vec};
pub use recode::recode;
pub use rect::Rect;
pub use resolve::resolve;
pub use shared::{Changes, Image, ImageWriter};
pub use srgb::linear_from_srgb;
pub use stretch::{Mapping, stretch_colors, stretch_linear, stretch_nearest};
pub use transfer::{PixelMaps, ScaleBias, Transfer, TransferModes};
pub use view::{View, ViewMut};
pub use workers::{Serial, Threads, Workers};
