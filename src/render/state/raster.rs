//! State that turns primitives into fragments.

use ferrogl_image::{DEPTH_MAX, Rect};

#[derive(Clone, Debug, PartialEq)]
pub struct RasterState {
    pub scissor: Option<Rect>,

    pub flat_shading: bool,
    /// The first vertex of a primitive provokes, in quadrilaterals too.
    pub first_vertex_provokes: bool,
    pub front_is_clockwise: bool,
    /// For the front and the back; `None` culls.
    pub polygon_mode: [Option<PolygonMode>; 2],
    pub polygon_offset: PolygonOffset,
    /// Bottom row first; bit 0 is the leftmost pixel.
    pub polygon_stipple: Option<[u32; 32]>,
    pub polygon_smooth: bool,
    pub line_width: f32,
    pub line_stipple: Option<LineStipple>,
    pub line_smooth: bool,
    pub point_smooth: bool,
    pub point_sprite: Option<PointSprite>,
    /// Matters on a multisampled target only.
    pub multisample: bool,
}

impl Default for RasterState {
    fn default() -> Self {
        Self {
            scissor: None,

            flat_shading: false,
            first_vertex_provokes: false,
            front_is_clockwise: false,
            polygon_mode: [Some(PolygonMode::Fill); 2],
            polygon_offset: PolygonOffset::default(),
            polygon_stipple: None,
            polygon_smooth: false,
            line_width: 1.0,
            line_stipple: None,
            line_smooth: false,
            point_smooth: false,
            point_sprite: None,
            multisample: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PolygonMode {
    Point,
    Line,
    Fill,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PolygonOffset {
    pub factor: f32,
    pub units: f32,
    /// The greatest offset if it is positive, and the least if it is negative.
    pub clamp: f32,
    /// Indexed by `PolygonMode`.
    pub enabled: [bool; 3],
}

impl PolygonOffset {
    /// The least and the greatest offset, in the rasterizer's steps.
    #[inline(always)]
    pub(crate) fn limits(&self) -> [f32; 2] {
        let limit = self.clamp * DEPTH_MAX;
        [if limit < 0.0 { limit } else { f32::NEG_INFINITY }, if limit > 0.0 { limit } else { f32::INFINITY }]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineStipple {
    pub factor: u16,
    pub pattern: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PointSprite {
    /// A bit for each texture coordinate set that the sprite's own coordinates replace.
    pub replace: u8,
    pub origin_is_lower_left: bool,
}
