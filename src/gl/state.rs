//! The server state that `glPushAttrib` saves, grouped as its bits are.

use super::*;

#[derive(Clone, Default)]
pub struct State {
    pub enables: Enable,
    pub raster_pos: RasterPos,
    pub transform: TransformState,
    pub viewport: ViewportState,
    pub lighting: LightingState,
    pub active_texture: usize,
    pub tex_gen: [TexGenUnit; TEXTURE_UNITS],
    pub tex_env: [TexEnvUnit; IMAGE_UNITS],
    pub fog: FogState,
    pub point: PointState,
    pub line: LineState,
    pub polygon: PolygonState,
    /// Bottom row first; bit 0 is the leftmost pixel.
    pub polygon_stipple: [u32; 32],
    pub sample_coverage: SampleCoverage,
    pub scissor: [i32; 4],
    pub stencil: StencilState,
    pub depth: DepthState,
    pub color: ColorBufferState,
    pub grid: GridState,
    pub hints: Hints,
    pub list_base: GLuint,
}

impl State {
    pub fn initial() -> Self {
        Self { polygon_stipple: [!0; 32], ..Self::default() }
    }
}

impl Context {
    /// Changes one piece of state, after drawing the vertices that were given under its old value.
    #[inline]
    pub(super) fn set<T: PartialEq>(&mut self, dirty: Dirty, place: impl Fn(&mut State) -> &mut T, value: T) {
        if *place(&mut self.state) != value {
            self.flush_vertices();
            *place(&mut self.state) = value;
            self.dirty |= dirty;
        }
    }
}

/// Declares a group of state with its initial values.
macro_rules! state_group {
    ($(#[$attribute:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $initial:expr),* $(,)? }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq)]
        pub struct $name {
            $($(#[$doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $initial,)* }
            }
        }
    };
}
pub(super) use state_group;

/// Which of the front and the back a face names.
pub fn faces(face: GLenum) -> GlResult<std::ops::Range<usize>> {
    match face {
        GL_FRONT => Ok(0..1),
        GL_BACK => Ok(1..2),
        GL_FRONT_AND_BACK => Ok(0..2),
        _ => Err(invalid_enum("face", face)),
    }
}

/// The `i` of an enum such as `GL_LIGHTi`, if it is below `count`.
#[inline]
pub fn nth(value: GLenum, first: GLenum, count: usize) -> Option<usize> {
    Some(value.wrapping_sub(first) as usize).filter(|&index| index < count)
}
