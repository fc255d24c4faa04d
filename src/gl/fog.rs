//! Fog (OpenGL 2.1, section 3.10), with NV_fog_distance.

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enumerated::{Enumerated, enumerated};
use super::error::{GlResult, invalid_enum, invalid_value, one_of};
use super::params::Params;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};

use ferrogl_render::{self as render, FogMode, FogSource};
use glam::Vec4;

enumerated!(FogSource {
    GL_EYE_PLANE_ABSOLUTE_NV => EyePlaneAbsolute,
    GL_EYE_PLANE => EyePlane,
    GL_EYE_RADIAL_NV => EyeRadial,
});

state_group!(FogState {
    mode: GLenum = GL_EXP,
    color: Vec4 = Vec4::ZERO,
    index: f32 = 0.0,
    density: f32 = 1.0,
    start: f32 = 0.0,
    end: f32 = 1.0,
    coordinate_source: GLenum = GL_FRAGMENT_DEPTH,
    distance: FogSource = FogSource::EyePlaneAbsolute,
});

pub fn fog_values(pname: GLenum) -> usize {
    if pname == GL_FOG_COLOR { 4 } else { 1 }
}

impl FogState {
    pub(super) fn source(&self) -> FogSource {
        if self.coordinate_source == GL_FOG_COORD { FogSource::Coordinate } else { self.distance }
    }
}

impl Context {
    pub fn fog(&mut self, pname: GLenum, params: Params) -> GlResult {
        let (mut fog, value) = (self.state.fog, params.enumerant());
        match pname {
            GL_FOG_MODE => fog.mode = one_of("mode", value, &[GL_LINEAR, GL_EXP, GL_EXP2])?,
            GL_FOG_COLOR => fog.color = params.color()?.into(),
            GL_FOG_INDEX => fog.index = params.float(),
            GL_FOG_DENSITY if params.float() < 0.0 => return Err(invalid_value!("the density is negative")),
            GL_FOG_DENSITY => fog.density = params.float(),
            GL_FOG_START => fog.start = params.float(),
            GL_FOG_END => fog.end = params.float(),
            GL_FOG_COORD_SRC => {
                fog.coordinate_source = one_of("source", value, &[GL_FOG_COORD, GL_FRAGMENT_DEPTH])?
            }
            GL_FOG_DISTANCE_MODE_NV => fog.distance = FogSource::parse("distance mode", value)?,
            _ => return Err(invalid_enum("pname", pname)),
        }
        self.set(Dirty::VERTEX | Dirty::FRAGMENT, |state| &mut state.fog, fog);
        Ok(())
    }

    pub(super) fn render_fog(&self) -> render::Fog {
        let FogState { mode, density, start, end, color, index, .. } = self.state.fog;
        let mode = match mode {
            GL_LINEAR => FogMode::Linear { start, end },
            GL_EXP => FogMode::Exp { density },
            _ => FogMode::Exp2 { density },
        };
        let color = Vec4::from(self.fragment_color(color.to_array()));
        render::Fog { mode, color: if self.options.index_mode { Vec4::X * index } else { color } }
    }

    pub(super) fn query_fog(&self, pname: GLenum) -> Option<Value> {
        let fog = &self.state.fog;
        queries! { pname;
            GL_FOG_MODE => fog.mode,
            GL_FOG_COLOR => self.color_value(fog.color.to_array()),
            GL_FOG_INDEX => fog.index,
            GL_FOG_DENSITY => fog.density,
            GL_FOG_START => fog.start,
            GL_FOG_END => fog.end,
            GL_FOG_COORD_SRC => fog.coordinate_source,
            GL_FOG_DISTANCE_MODE_NV => fog.distance.to_gl(),
        }
    }
}
