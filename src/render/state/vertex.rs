//! State that turns attributes into window coordinates and varyings.

use std::sync::Arc;

use ferrogl_exec::Program;
use ferrogl_ir::{Attribute, CLIP_PLANES, GeometryLayout, TEXTURE_UNITS};
use glam::{Mat4, Vec3, Vec4};

use super::limits::MAX_POINT_SIZE;

/// The modelview matrix and the materials change too often to be here: they come with each draw.
#[derive(Clone, Default, PartialEq)]
pub struct VertexState {
    pub projection: Mat4,
    pub viewport: Viewport,
    /// In eye coordinates. Under a program they meet its clip vertex, or else its position, and are
    /// then taken to clip coordinates by `projection`. Its clip distances take the place of both.
    pub clip_planes: [Option<Vec4>; CLIP_PLANES],
    pub depth_clamp: bool,
    /// Points and lines are cut to the viewport, as polygons are, rather than clipped at its sides.
    pub cuts_to_viewport: bool,
    pub normals: Normals,
    pub lighting: Option<Lighting>,
    /// Back-facing polygons take the back colours, from lighting or from the program.
    pub two_sided: bool,
    pub tex_coords: [TexCoordState; TEXTURE_UNITS],
    pub fog_source: FogSource,
    pub point_size: PointSize,
    /// The first component of a colour is an index.
    pub index_mode: bool,
    /// Colours may leave the range from 0 to 1.
    pub unclamped_colors: bool,
    /// Takes the place of transformation, lighting, texture coordinate generation and fog distance.
    pub program: Option<Arc<dyn Program>>,
    /// Needs `program`, and draws whose mode gives its input.
    pub geometry: Option<(Arc<dyn Program>, GeometryLayout)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Viewport {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
    pub near: f32,
    pub far: f32,
    /// The top of the view volume is at `y`.
    pub is_flipped: bool,
    /// The view volume's depth starts at 0 rather than at -w.
    pub depth_from_zero: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Normals {
    #[default]
    AsGiven,
    Rescaled,
    Normalized,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lighting {
    /// The enabled lights only.
    pub lights: Vec<Light>,
    pub ambient: Vec3,
    pub local_viewer: bool,
    pub separate_specular: bool,
    /// For the front and the back: which of ambient, diffuse, specular and emission follow the colour.
    pub color_material: [[bool; 4]; 2],
}

/// Positions and directions are in eye coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub position: Vec4,
    pub spot_direction: Vec3,
    pub spot_exponent: f32,
    /// In degrees; 180 is no spotlight.
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: Vec3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TexCoordState {
    pub generate: [Option<TexGen>; 4],
    /// `None` for the identity.
    pub matrix: Option<Mat4>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TexGen {
    ObjectLinear(Vec4),
    EyeLinear(Vec4),
    SphereMap,
    NormalMap,
    ReflectionMap,
}

impl TexGen {
    pub(crate) fn needs_normal(&self) -> bool {
        !matches!(self, Self::ObjectLinear(_) | Self::EyeLinear(_))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FogSource {
    #[default]
    EyePlaneAbsolute,
    EyePlane,
    EyeRadial,
    Coordinate,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointSize {
    pub size: f32,
    pub min: f32,
    pub max: f32,
    /// Constant, linear and quadratic.
    pub attenuation: Vec3,
    pub fade_threshold: f32,
    /// The size is the vertex program's.
    pub from_program: bool,
    /// The fixed functions take it from `ATTRIBUTE`.
    pub from_array: bool,
}

impl PointSize {
    /// The one API that has such arrays has no generic ones.
    pub const ATTRIBUTE: Attribute = Attribute::generic(1);
}

impl Default for PointSize {
    fn default() -> Self {
        let attenuation = Vec3::X;
        Self {
            size: 1.0,
            min: 0.0,
            max: MAX_POINT_SIZE,
            attenuation,
            fade_threshold: 1.0,
            from_program: false,
            from_array: false,
        }
    }
}
