//! The commands that move pixels to and from a framebuffer (OpenGL 2.1, sections 3.6, 3.7 and 4.3).

mod bitmap;
mod color_tables;
mod copy_image;
mod copy_texels;
mod draw;
mod entries;
mod filters;
mod read;

pub use copy_image::ImagePlace;
