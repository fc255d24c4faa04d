//! The formats of images, as commands name them.

mod internal;
mod pixel;

pub use internal::{
    Base, GENERAL_COMPRESSED_FORMATS, InternalFormat, classic_channels, numbered_channels, sizes_of,
};
pub use pixel::{parse_color_format, parse_format};
