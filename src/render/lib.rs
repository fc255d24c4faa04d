//! The rasterizer: typed state and vertices in, pixels out.
//!
//! A [`Renderer`] collects draws into batches. Any thread takes a batch through `vertex` and `geometry`,
//! which sort its primitives into tiles. When pixels are needed, each thread takes whole tiles through
//! all their primitives in order (`tile`, `fragment`, `sampler`).

mod arena;
mod batch;
mod capture;
mod color;
mod comparison;
mod draw;
mod fragment;
mod geometry;
mod image;
mod layout;
mod pipeline;

mod present;
mod program;
mod queue;
mod rect;
mod renderer;
mod sampler;
mod scratch;
mod state;
#[cfg(test)]
mod tests;
mod tile;
mod vertex;

pub use draw::*;
use ferrogl_base::pool;
pub use ferrogl_base::pool::thread_count;
pub use ferrogl_exec::{GROUPS, Interface, Lod, Program, Register, Sample, Textures, Uniforms};
pub use ferrogl_image::Threads;
pub use ferrogl_ir::{
    Attribute, CLIP_PLANES, DRAW_BUFFERS, GENERIC_VARYINGS, IMAGE_UNITS, Input, Material, Output,
    TEXTURE_UNITS, Varying,
};
pub use image::{Image, ImageWriter};
pub use present::Shown;
pub use queue::Loss;
pub use rect::Rect;
pub use renderer::Renderer;
pub use scratch::adopt_thread;
pub use state::*;
