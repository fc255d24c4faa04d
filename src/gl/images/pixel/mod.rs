//! Pixel rectangles and bitmaps (OpenGL 2.1, sections 3.6, 3.7 and 4.3).

mod bitmap;
mod client;
mod draw;
mod maps;
mod modes;
mod read;
mod transfer;

pub use client::{ClientImage, parse_color_format, parse_format};
pub use modes::{PixelModes, PixelState};
pub use transfer::Transferred;

use super::*;
use ferrogl_image::{Components, Encoding, Layout, PixelFormat, Store};
