//! The rasterizer's limits.

pub const MAX_POINT_SIZE: f32 = 255.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
pub const SUBPIXEL_BITS: u32 = 8;
/// The least difference in depth that survives interpolation, in steps of the depth buffer.
pub const DEPTH_UNIT: f32 = 2.0;
