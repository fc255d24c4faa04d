//! The typed state that draws are made with.

mod fragment;
mod raster;
mod target;
mod tex_env;
mod texture;
mod vertex;

pub use fragment::*;
pub use raster::*;
pub use target::*;
pub use tex_env::*;
pub use texture::*;
pub use vertex::*;

use ferrogl_ir::{CLIP_PLANES, TEXTURE_UNITS};

/// The largest side of a viewport, a texture or a target.
pub const MAX_SIZE: u32 = 16384;
pub const MAX_POINT_SIZE: f32 = 255.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
pub const MAX_ANISOTROPY: f32 = 16.0;
pub const MAX_LOD_BIAS: f32 = 16.0;
pub const SUBPIXEL_BITS: u32 = 8;
/// The samples in a pixel of a multisampled target.
pub const SAMPLES: usize = 4;
