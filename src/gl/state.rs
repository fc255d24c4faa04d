//! The server state that `glPushAttrib` saves, grouped as its bits are.

use super::blending::BlendState;
use super::capabilities::Profile;
use super::color_clamp::ColorClamps;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::fog::FogState;
use super::hints::Hints;
use super::lighting::LightingState;
use super::multisample::MultisampleState;
use super::per_fragment::{ColorBufferState, DepthState};
use super::raster_pos::RasterPos;
use super::rasterization::{LineState, PointState, PolygonState};
use super::state_group::state_group;
use super::stencil::StencilState;
use super::tex_env::TexEnvUnits;
use super::tex_gen::TexGenUnit;
use super::transform::{TransformState, ViewportState};
use super::types::*;
use ferrogl_render::TEXTURE_UNITS;

#[derive(Clone, Default)]
pub struct State {
    pub enables: Enable,
    pub raster_pos: RasterPos,
    pub transform: TransformState,
    pub viewport: ViewportState,
    pub lighting: LightingState,
    pub active_texture: usize,
    pub tex_gen: [TexGenUnit; TEXTURE_UNITS],
    pub tex_env: TexEnvUnits,
    pub fog: FogState,
    pub point: PointState,
    pub line: LineState,
    pub polygon: PolygonState,
    /// Bottom row first; bit 0 is the leftmost pixel.
    pub polygon_stipple: [u32; 32],
    pub multisample: MultisampleState,
    pub scissor: [i32; 4],
    pub stencil: StencilState,
    pub depth: DepthState,
    pub color: ColorBufferState,
    pub blend: BlendState,
    pub clamps: ColorClamps,
    pub grid: GridState,
    pub hints: Hints,
    pub list_base: GLuint,
}

state_group!(GridAxis { segments: GLint = 1, domain: [f32; 2] = [0.0, 1.0] });
state_group!(GridState { line: GridAxis = GridAxis::default(), surface: [GridAxis; 2] = Default::default() });

impl State {
    pub fn initial(profile: Profile) -> Self {
        let mut state = Self { polygon_stipple: [!0; 32], ..Self::default() };
        // OpenGL ES has no switch for it.
        state.enables.set(Enable::FRAMEBUFFER_SRGB, matches!(profile, Profile::Es | Profile::Es1));
        state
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
