//! Pixels on their way between client memory, buffers and images (OpenGL 2.1, section 3.6).

mod client;
mod imaging;
mod maps;
mod modes;
mod operations;
mod readback;
mod shared_image;
mod storage;

pub use client::{ClientImage, Destination, layout};
pub use imaging::{
    Filter, ImagingEnables, ImagingModes, ImagingState, Operation, Table, TableFormat, for_each_row,
    power_of_two_width, table_too_large,
};
pub use modes::{PixelModes, PixelState};
pub use operations::Transferred;
pub use readback::check_fractions;
pub use shared_image::{FoundImage, SharedImage, Unshareable, need_image};
pub use storage::{Storage, Surface, flat_size, image_size, new_pixels, offset_in, sample_count};
