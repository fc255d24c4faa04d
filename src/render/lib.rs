//! The rasterizer: typed state and vertices in, pixels out.
#![allow(dead_code, unused_variables)]

mod draw;
mod image;
mod program;
mod rect;
mod renderer;
mod state;

pub use draw::*;
pub use image::{Image, ImageWriter};
pub use program::*;
pub use rect::Rect;
pub use renderer::{Renderer, Shown, thread_count};
pub use state::*;
