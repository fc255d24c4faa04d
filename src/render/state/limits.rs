//! The rasterizer's limits.

pub const MAX_POINT_SIZE: f32 = 255.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
pub const SUBPIXEL_BITS: u32 = 8;
/// Of points and lines.
pub const LEAST_WIDTH: f32 = 1.0;
