//! The formats of images, as commands name them.

mod internal;
mod names;
mod pixel;

pub use internal::{Base, InternalFormat, sizes_of};
pub use names::{GENERAL_COMPRESSED_FORMATS, classic_channels, numbered_channels};
pub use pixel::{parse_color_format, parse_format};
