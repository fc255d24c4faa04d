//! Point, line and polygon state (OpenGL 2.1, sections 3.3 to 3.5).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::{Enumerated, enumerated, faces};
use super::error::{GlResult, Name, invalid_enum, invalid_value, one_of};
use super::params::Params;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{
    self as render, LineStipple, MAX_LINE_WIDTH, MAX_POINT_SIZE, PolygonMode, TEXTURE_UNITS,
};
use glam::Vec3;

/// Antialiased sizes are not quantized; this is only what is reported.
const GRANULARITY: f32 = 0.125;

enumerated!(PolygonMode { GL_POINT => Point, GL_LINE => Line, GL_FILL => Fill });

state_group!(PointState {
    size: f32 = 1.0,
    min_size: f32 = 0.0,
    max_size: f32 = MAX_POINT_SIZE,
    fade_threshold: f32 = 1.0,
    /// Constant, linear and quadratic.
    attenuation: Vec3 = Vec3::X,
    sprite_origin: GLenum = GL_UPPER_LEFT,
    coord_replace: [bool; TEXTURE_UNITS] = [false; TEXTURE_UNITS],
});

state_group!(LineState { width: f32 = 1.0, stipple: LineStipple = LineStipple { factor: 1, pattern: !0 } });

state_group!(PolygonState {
    cull_face: GLenum = GL_BACK,
    front_face: GLenum = GL_CCW,
    modes: [PolygonMode; 2] = [PolygonMode::Fill; 2],
    /// The factor, the units and the clamp.
    offset: [f32; 3] = [0.0; 3],
});

pub fn point_values(pname: GLenum) -> usize {
    if pname == GL_POINT_DISTANCE_ATTENUATION { 3 } else { 1 }
}

fn positive(argument: &str, value: f32) -> GlResult<f32> {
    if value > 0.0 { Ok(value) } else { Err(invalid_value!("{argument} is {value}, and must be positive")) }
}

impl Context {
    pub fn point_size(&mut self, size: f32) -> GlResult {
        self.set(Dirty::VERTEX, |state| &mut state.point.size, positive("size", size)?);
        Ok(())
    }

    pub fn point_parameter(&mut self, pname: GLenum, params: Params) -> GlResult {
        let mut point = self.state.point;
        let size = Some(params.float()).filter(|size| *size >= 0.0);
        let size = || size.ok_or_else(|| invalid_value!("{} must not be negative", Name(pname)));
        match self.capabilities.check("pname", pname)? {
            GL_POINT_SIZE_MIN => point.min_size = size()?,
            GL_POINT_SIZE_MAX => point.max_size = size()?,
            GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = size()?,
            GL_POINT_DISTANCE_ATTENUATION => point.attenuation = params.vector()?.into(),
            GL_POINT_SPRITE_COORD_ORIGIN => {
                point.sprite_origin = one_of("origin", params.enumerant(), &[GL_LOWER_LEFT, GL_UPPER_LEFT])?;
            }
            _ => return Err(invalid_enum("pname", pname)),
        }
        self.set(Dirty::VERTEX | Dirty::RASTER, |state| &mut state.point, point);
        Ok(())
    }

    pub fn line_width(&mut self, width: f32) -> GlResult {
        if self.options.forward_compatible && width > 1.0 {
            return Err(invalid_value!(
                "the width is {width}, and a forward-compatible context has no wide lines"
            ));
        }
        self.set(Dirty::RASTER, |state| &mut state.line.width, positive("width", width)?);
        Ok(())
    }

    pub fn line_stipple(&mut self, factor: GLint, pattern: GLushort) {
        let stipple = LineStipple { factor: factor.clamp(1, 256) as u16, pattern };
        self.set(Dirty::RASTER, |state| &mut state.line.stipple, stipple);
    }

    pub fn cull_face(&mut self, face: GLenum) -> GlResult {
        faces(face)?;
        self.set(Dirty::RASTER, |state| &mut state.polygon.cull_face, face);
        Ok(())
    }

    pub fn front_face(&mut self, winding: GLenum) -> GlResult {
        self.set(
            Dirty::RASTER,
            |state| &mut state.polygon.front_face,
            one_of("mode", winding, &[GL_CW, GL_CCW])?,
        );
        Ok(())
    }

    pub fn polygon_mode(&mut self, face: GLenum, mode: GLenum) -> GlResult {
        if !self.is_compatible() {
            one_of("face", face, &[GL_FRONT_AND_BACK])?;
        }
        let mut modes = self.state.polygon.modes;
        modes[faces(face)?].fill(PolygonMode::parse("mode", mode)?);
        self.set(Dirty::RASTER, |state| &mut state.polygon.modes, modes);
        Ok(())
    }

    pub fn polygon_offset(&mut self, factor: f32, units: f32, clamp: f32) {
        self.set(Dirty::RASTER, |state| &mut state.polygon.offset, [factor, units, clamp]);
    }

    pub(super) fn render_raster_state(&self) -> render::RasterState {
        let (point, line, polygon, lighting) =
            (&self.state.point, &self.state.line, &self.state.polygon, &self.state.lighting);
        let is_culled =
            |face| self.is_on(Enable::CULL_FACE) && [face, GL_FRONT_AND_BACK].contains(&polygon.cull_face);
        let offsets = [Enable::OFFSET_POINT, Enable::OFFSET_LINE, Enable::OFFSET_FILL];
        render::RasterState {
            scissor: self.scissor(),

            flat_shading: lighting.shade_model == GL_FLAT,
            first_vertex_provokes: lighting.provoking_vertex == GL_FIRST_VERTEX_CONVENTION,
            front_is_clockwise: (polygon.front_face == GL_CW)
                != (self.state.transform.clip_origin == GL_UPPER_LEFT),
            polygon_mode: [0, 1]
                .map(|side| (!is_culled([GL_FRONT, GL_BACK][side])).then_some(polygon.modes[side])),
            polygon_offset: render::PolygonOffset {
                factor: polygon.offset[0],
                units: polygon.offset[1],
                clamp: polygon.offset[2],
                enabled: offsets.map(|offset| self.is_on(offset)),
            },
            polygon_stipple: self.is_on(Enable::POLYGON_STIPPLE).then_some(self.state.polygon_stipple),
            polygon_smooth: self.is_on(Enable::POLYGON_SMOOTH),
            line_width: line.width.min(MAX_LINE_WIDTH),
            line_stipple: self.is_on(Enable::LINE_STIPPLE).then_some(line.stipple),
            line_smooth: self.is_on(Enable::LINE_SMOOTH),
            point_smooth: self.is_on(Enable::POINT_SMOOTH),
            point_sprite: (self.is_on(Enable::POINT_SPRITE) || !self.is_compatible()).then(|| {
                render::PointSprite {
                    replace: point
                        .coord_replace
                        .iter()
                        .rfold(0, |mask, &replace| mask << 1 | u8::from(replace)),
                    origin_is_lower_left: point.sprite_origin == GL_LOWER_LEFT,
                }
            }),
            multisample: self.is_on(Enable::MULTISAMPLE),
        }
    }

    pub(super) fn query_rasterization(&self, pname: GLenum) -> Option<Value> {
        let (point, line, polygon) = (&self.state.point, &self.state.line, &self.state.polygon);
        queries! { pname;
            GL_POINT_SIZE => point.size,
            GL_POINT_SIZE_MIN => point.min_size,
            GL_POINT_SIZE_MAX => point.max_size,
            GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold,
            GL_POINT_DISTANCE_ATTENUATION => point.attenuation.to_array(),
            GL_POINT_SPRITE_COORD_ORIGIN => point.sprite_origin,
            GL_SMOOTH_POINT_SIZE_RANGE | GL_ALIASED_POINT_SIZE_RANGE => [render::LEAST_WIDTH, MAX_POINT_SIZE],
            GL_SMOOTH_LINE_WIDTH_RANGE | GL_ALIASED_LINE_WIDTH_RANGE => [render::LEAST_WIDTH, MAX_LINE_WIDTH],
            GL_SMOOTH_POINT_SIZE_GRANULARITY | GL_SMOOTH_LINE_WIDTH_GRANULARITY => GRANULARITY,
            GL_LINE_WIDTH => line.width,
            GL_LINE_STIPPLE_REPEAT => line.stipple.factor,
            GL_LINE_STIPPLE_PATTERN => line.stipple.pattern,
            GL_CULL_FACE_MODE => polygon.cull_face,
            GL_FRONT_FACE => polygon.front_face,
            GL_POLYGON_MODE => polygon.modes.map(PolygonMode::to_gl),
            GL_POLYGON_OFFSET_FACTOR => polygon.offset[0],
            GL_POLYGON_OFFSET_UNITS => polygon.offset[1],
            GL_POLYGON_OFFSET_CLAMP => polygon.offset[2],
        }
    }
}
