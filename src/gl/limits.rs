//! The limits that several topics share.

pub const LIGHTS: usize = 8;
/// The kinds of evaluator map, for each number of dimensions.
pub const MAP_TARGETS: usize = 9;
pub const COLOR_ATTACHMENTS: usize = ferrogl_render::DRAW_BUFFERS;
