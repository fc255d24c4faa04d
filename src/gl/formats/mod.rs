//! The formats of images, as commands name them.

mod es;
mod internal;
mod names;
mod pixel;

pub use internal::{Base, InternalFormat, sizes_of};
pub use names::{classic_channels, general_compressed_formats, numbered_channels};
pub use pixel::{check_suits, is_integer_format, names_of, parse_color_format, parse_format, pixel_bytes};
