//! The rasterizer: typed state and vertices in, pixels out.
//!
//! A [`Renderer`] collects draws into batches. Any thread takes a batch through `vertex` and `geometry`,
//! which sort its primitives into tiles. When pixels are needed, each thread takes whole tiles through
//! all their primitives in order (`tile`, `fragment`, `sampler`).

mod arena;
mod fragment;
mod geometry;
mod math;
mod pipeline;
mod pipelines;
mod present;
mod queue;
mod raster;
mod registers;
mod renderer;
mod scratch;
mod state;
#[cfg(test)]
mod tests;
mod tile;
mod units;
mod vertex;

pub use ferrogl_base::pool::thread_count;
pub use ferrogl_exec::{Interface, Program, Uniforms};
pub use ferrogl_image::{Channels, Image, ImageWriter, MAX_SIZE, Rect, SAMPLES, Threads};
pub use ferrogl_ir::{
    Attribute, CLIP_PLANES, Carried, DRAW_BUFFERS, GENERIC_VARYINGS, GeometryLayout, IMAGE_UNITS, Input,
    Material, Output, Primitive, TEXTURE_UNITS, Varying,
};
pub use ferrogl_sampler::{
    Compare, Filter, MAX_ANISOTROPY, MAX_LOD_BIAS, Sampling, TexelBuffer, Texture, TextureKind, Wrap,
};
pub use geometry::{Captured, STREAM_BUFFERS, primitive_count};
pub use math::unit_vector;
pub use present::{Picture, Shown};
pub use queue::{Fence, Loss, Mark, Timestamp};
pub use renderer::{Renderer, adopt_thread};
pub use state::*;

pub use raster::SAMPLE_OFFSETS;
