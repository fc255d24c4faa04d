//! The current raster position (OpenGL 2.1, section 2.13).

use super::attributes::render_current;
use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::error::GlResult;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_image::saturate;
use ferrogl_render::{Attribute, Clipped, FogSource, Renderer, TEXTURE_UNITS, Vertex};
use glam::{Vec3, Vec4};

/// Why the raster position is invalid.
#[derive(Clone, Copy, PartialEq)]
pub struct Invalid {
    command: &'static str,
    position: [f32; 4],
    plane: Clipped,
}

state_group!(RasterPos {
    vertex: Vertex = Vertex {
        window: Vec4::W,
        distance: 0.0,
        color: Vec4::ONE,
        secondary_color: Vec4::W,
        tex_coords: [Vec4::W; TEXTURE_UNITS],
    },
    index: f32 = 1.0,
    invalid: Option<Invalid> = None,
});

impl RasterPos {
    pub(super) fn has_secondary_color(&self) -> bool {
        self.vertex.secondary_color.truncate() != Vec3::ZERO
    }
}

impl std::fmt::Display for Invalid {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (command, [x, y, z, w]) = (self.command, self.position);
        let plane = match self.plane {
            Clipped::User(index) => format!("GL_CLIP_PLANE{index}"),
            side => format!("the view volume's {side:?} plane").to_lowercase(),
        };
        write!(
            formatter,
            "{command} put it at ({x}, {y}, {z}, {w}), which {plane} clips; glWindowPos is never clipped"
        )
    }
}

impl Context {
    pub fn raster_pos(&mut self, position: [f32; 4]) -> GlResult {
        self.prepare_vertex_stage()?;
        let mut current = render_current(&self.current, self.options.index_mode);
        current[Attribute::POSITION.index()] = position;
        let clips_sides = !self.is_on(Enable::RASTER_POSITION_UNCLIPPED);
        match self.renderer.raster_position(self.matrices.modelview(), &current, clips_sides) {
            Ok(vertex) => self.set_raster_vertex(vertex),
            Err(plane) => {
                self.state.raster_pos.invalid = Some(Invalid { command: self.command.name, position, plane })
            }
        }
        Ok(())
    }

    /// Only MESA_window_pos gives a w.
    pub fn window_pos(&mut self, [x, y, z, w]: [f32; 4]) {
        let current = render_current(&self.current, self.options.index_mode);
        let value = |attribute: Attribute| Vec4::from(current[attribute.index()]);
        let color = |attribute| Vec4::from(value(attribute).to_array().map(saturate));
        let [near, far] = self.state.viewport.depth_range;
        let has_fog_coordinate = self.state.fog.source() == FogSource::Coordinate;
        self.set_raster_vertex(Vertex {
            window: Vec4::new(x, y, (near + f64::from(saturate(z)) * (far - near)) as f32, w),
            distance: if has_fog_coordinate { value(Attribute::FOG_COORD).x } else { 0.0 },
            color: if self.options.index_mode { value(Attribute::COLOR) } else { color(Attribute::COLOR) },
            secondary_color: color(Attribute::SECONDARY_COLOR),
            tex_coords: std::array::from_fn(|unit| value(Attribute::tex_coord(unit))),
        });
    }

    fn set_raster_vertex(&mut self, vertex: Vertex) {
        let raster = &mut self.state.raster_pos;
        let had_secondary_color = raster.has_secondary_color();
        if self.options.index_mode {
            raster.index = vertex.color.x;
            raster.vertex = Vertex {
                color: raster.vertex.color,
                secondary_color: raster.vertex.secondary_color,
                ..vertex
            };
        } else {
            raster.vertex = vertex;
        }
        raster.invalid = None;
        if raster.has_secondary_color() != had_secondary_color {
            self.dirty |= Dirty::FRAGMENT;
        }
        self.render_mode.hit([vertex.window.z; 2]);
    }

    /// Starts `glBitmap`, `glDrawPixels` or `glCopyPixels`, which `token` names in feedback.
    /// Returns whether there is anything to draw.
    #[inline]
    pub fn begin_pixels(&mut self, token: GLenum) -> GlResult<bool> {
        self.prepare_draw()?;
        if let Some(invalid) = self.state.raster_pos.invalid {
            self.notice(|_| format!("ignored, because the raster position is invalid: {invalid}"));
            return Ok(false);
        }
        if !self.is_rendering() {
            self.render_mode.feed_back_pixels(token, &self.raster_vertex());
        }
        Ok(self.writes_pixels())
    }

    /// As the renderer takes it: in index mode, the index is the colour.
    pub fn raster_vertex(&self) -> Vertex {
        let RasterPos { vertex, index, .. } = self.state.raster_pos;
        Vertex {
            color: vertex.color.with_x(if self.options.index_mode { index } else { vertex.color.x }),
            ..vertex
        }
    }

    /// The same, but with no copy, which would have to wait for the last move.
    #[inline]
    pub fn with_raster_vertex(&mut self, draw: impl FnOnce(&mut Renderer, &Vertex)) {
        let indexed = self.options.index_mode.then(|| self.raster_vertex());
        draw(&mut self.renderer, indexed.as_ref().unwrap_or(&self.state.raster_pos.vertex));
    }

    /// Advances a valid raster position, for `glBitmap`.
    #[inline]
    pub fn move_raster(&mut self, x: f32, y: f32) {
        if self.state.raster_pos.invalid.is_none() {
            let window = &mut self.state.raster_pos.vertex.window;
            (window.x, window.y) = (window.x + x, window.y + y);
        }
    }

    pub(super) fn query_raster_pos(&self, pname: GLenum) -> GlResult<Option<Value>> {
        let RasterPos { vertex, index, invalid } = &self.state.raster_pos;
        Ok(queries! { pname;
            GL_CURRENT_RASTER_POSITION => vertex.window.to_array(),
            GL_CURRENT_RASTER_POSITION_VALID => invalid.is_none(),
            GL_CURRENT_RASTER_DISTANCE => vertex.distance,
            GL_CURRENT_RASTER_COLOR => Value::normalized(vertex.color.to_array()),
            GL_CURRENT_RASTER_SECONDARY_COLOR => Value::normalized(vertex.secondary_color.to_array()),
            GL_CURRENT_RASTER_INDEX => *index,
            GL_CURRENT_RASTER_TEXTURE_COORDS => vertex.tex_coords[self.coordinate_unit()?].to_array(),
        })
    }
}
