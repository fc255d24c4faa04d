//! Begin, End and the current vertex attributes (OpenGL 2.1, sections 2.6 and 2.7).
//!
//! `attribute` and `vertex` run unguarded, straight from the entry point: they may not panic, and
//! do no floating-point arithmetic.

use super::arrays::generic_index;
use crate::gl::attributes::INDEX;
use crate::gl::capabilities::{Capabilities, Profile};
use crate::gl::command::Command;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::{Enumerated, enumerated, nth};
use crate::gl::error::{GlResult, gl_error, invalid_operation, out_of_memory};
use crate::gl::scalar::padded;
use crate::gl::sink::{Vertices, sink};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{self as render, Attribute, Mode, TEXTURE_UNITS};

enumerated!(Mode {
    GL_POINTS => Points,
    GL_LINES => Lines,
    GL_LINE_LOOP => LineLoop,
    GL_LINE_STRIP => LineStrip,
    GL_TRIANGLES => Triangles,
    GL_TRIANGLE_STRIP => TriangleStrip,
    GL_TRIANGLE_FAN => TriangleFan,
    GL_QUADS => Quads,
    GL_QUAD_STRIP => QuadStrip,
    GL_POLYGON => Polygon,
    GL_LINES_ADJACENCY => LinesAdjacency,
    GL_LINE_STRIP_ADJACENCY => LineStripAdjacency,
    GL_TRIANGLES_ADJACENCY => TrianglesAdjacency,
    GL_TRIANGLE_STRIP_ADJACENCY => TriangleStripAdjacency,
});

/// The bits of an integer attribute, whose fourth component is an integer too.
#[inline(always)]
pub fn integers<T: Into<i64> + Copy, const N: usize>(values: [T; N]) -> [f32; 4] {
    std::array::from_fn(|i| f32::from_bits(if i < N { values[i].into() as u32 } else { i as u32 / 3 }))
}

#[inline(always)]
pub fn edge_flag([flag]: [GLboolean; 1]) -> [f32; 1] {
    [if flag != 0 { 1.0 } else { 0.0 }]
}

/// The values of modes have many names, so the registry cannot say which a context has.
pub(in crate::gl) fn parse_mode(capabilities: &Capabilities, mode: GLenum) -> GlResult<Mode> {
    match Mode::parse("mode", mode)? {
        Mode::Quads | Mode::QuadStrip | Mode::Polygon
            if capabilities.kind.profile != Profile::Compatibility =>
        {
            Err(gl_error!(
                GL_INVALID_ENUM,
                "only the compatibility profile draws quadrilaterals and polygons"
            ))
        }
        parsed => capabilities.check("mode", mode).map(|_| parsed),
    }
}

pub(super) fn tex_coord_attribute(target: GLenum) -> Option<Attribute> {
    nth(target, GL_TEXTURE0, TEXTURE_UNITS).map(Attribute::tex_coord)
}

impl Context {
    #[inline]
    pub fn is_inside(&self) -> bool {
        self.batch.mode.is_some()
    }

    /// Sets a current attribute other than the position.
    #[inline(always)]
    pub fn attribute<const N: usize>(&mut self, attribute: Attribute, value: [f32; N]) {
        if N as u8 > self.batch.sizes[attribute.index()] && self.batch.is_open {
            let [x, y, z, w] = padded(value);
            return self.vary_attribute(attribute.0, N as u8, x, y, z, w);
        }
        self.current[attribute.index()] = ferrogl_simd::as_one_store(padded(value));
    }

    /// Takes scalars and cannot unwind, so that the fast path needs no stack frame.
    #[inline(never)]
    extern "C" fn vary_attribute(&mut self, index: u8, size: u8, x: f32, y: f32, z: f32, w: f32) {
        let value = [x, y, z, w];
        if self.batch.is_empty()
            || value.map(f32::to_bits) != self.current[usize::from(index)].map(f32::to_bits)
        {
            self.batch.widen(Attribute(index), size, &self.current);
            self.current[usize::from(index)] = value;
        }
    }

    #[inline(always)]
    pub fn vertex<const N: usize>(&mut self, position: [f32; N]) {
        if !self.batch.try_push(N as u8, padded(position), &self.current) {
            let [x, y, z, w] = padded(position);
            self.slow_vertex(N as u8, x, y, z, w);
        }
    }

    #[inline(never)]
    fn slow_vertex(&mut self, size: u8, x: f32, y: f32, z: f32, w: f32) {
        self.vertex_without_room(size, x, y, z, w);
        self.deliver_messages();
    }

    #[inline(never)]
    extern "C" fn vertex_without_room(&mut self, size: u8, x: f32, y: f32, z: f32, w: f32) {
        static VERTEX: Command = Command { name: "glVertex", inside: true, batched: true, computes: true };
        if !self.is_inside() {
            return self.execute(&VERTEX, &mut |context| {
                // A vertex program reads this when attribute 0 has no array.
                context.current[Attribute::POSITION.index()] = [x, y, z, w];
                if !context.programs.in_use() && context.is_compatible() {
                    context.notice(|_| "ignored, because it is not between glBegin and glEnd".into());
                }
                Ok(())
            });
        }
        if self.batch.overflowed {
            return;
        }
        if self.batch.holds_a_piece() && !self.derived.shows_primitives {
            self.execute(&VERTEX, &mut |context| {
                context.batch.close_run(false);
                context.draw_batch();
                Ok(())
            });
        }
        self.batch.make_room();
        if size > self.batch.sizes[0] {
            self.batch.widen(Attribute::POSITION, size, &self.current);
        }
        self.batch.try_push(size, [x, y, z, w], &self.current);
    }

    /// Sets an attribute, or for the position adds a vertex, with a size known only at run time.
    pub(in crate::gl) fn sized_attribute(&mut self, attribute: Attribute, size: u8, value: [f32; 4]) {
        let [x, y, z, w] = value;
        if attribute == Attribute::POSITION {
            if !self.batch.try_push(size, value, &self.current) {
                self.vertex_without_room(size, x, y, z, w);
            }
        } else if size > self.batch.sizes[attribute.index()] && self.batch.is_open {
            self.vary_attribute(attribute.0, size, x, y, z, w);
        } else {
            self.current[attribute.index()] = value;
        }
    }

    /// The specification leaves a target beyond the last unit undefined; it is ignored.
    #[inline(always)]
    pub fn multi_tex_coord<const N: usize>(&mut self, target: GLenum, value: [f32; N]) {
        if let Some(attribute) = tex_coord_attribute(target) {
            self.attribute(attribute, value);
        }
    }

    pub fn save_multi_tex_coord<const N: usize>(&mut self, target: GLenum, value: [f32; N]) -> GlResult {
        tex_coord_attribute(target).map_or(Ok(()), |attribute| self.save_attribute(attribute, value))
    }

    #[inline(always)]
    pub fn vertex_attrib<const N: usize>(&mut self, index: GLuint, value: [f32; N]) {
        match index as usize {
            0 => self.vertex(value),
            index @ ..Attribute::GENERICS => self.attribute(Attribute::generic(index), value),
            _ => self.reject_vertex_attrib(index),
        }
    }

    #[cold]
    fn reject_vertex_attrib(&mut self, index: GLuint) {
        static VERTEX_ATTRIB: Command =
            Command { name: "glVertexAttrib", inside: true, batched: true, computes: true };
        self.execute(&VERTEX_ATTRIB, &mut |_| generic_index(index).map(drop));
        self.deliver_messages();
    }

    pub fn save_vertex_attrib<const N: usize>(&mut self, index: GLuint, value: [f32; N]) -> GlResult {
        self.save_attribute(Attribute::generic(generic_index(index)?), value)
    }

    pub fn begin(&mut self, mode: GLenum) -> GlResult {
        self.begin_mode(parse_mode(self.capabilities, mode)?)
    }

    pub(in crate::gl) fn begin_mode(&mut self, mode: Mode) -> GlResult {
        if self.derived.bound_materials.any() && self.batch.is_open && self.has_new_materials() {
            self.draw_batch();
        }
        // Any other change of state would have closed the batch.
        if !self.batch.is_open {
            self.prepare_draw()?;
        }
        self.check_mode(mode)?;
        self.batch.begin(mode);
        Ok(())
    }

    pub fn end(&mut self) -> GlResult {
        if !self.is_inside() {
            return Err(invalid_operation!("there was no glBegin"));
        }
        self.batch.end();
        // Each draw numbers its primitives anew.
        if self.batch.holds_a_piece() || self.derived.shows_primitives {
            self.draw_batch();
        }
        if std::mem::take(&mut self.batch.overflowed) { Err(out_of_memory()) } else { Ok(()) }
    }

    pub fn primitive_restart(&mut self) -> GlResult {
        let mode = self.batch.mode.ok_or_else(|| invalid_operation!("there was no glBegin"))?;
        self.end().and_then(|()| self.begin_mode(mode))
    }

    pub fn rect(&mut self, [x1, y1]: [f32; 2], [x2, y2]: [f32; 2]) -> GlResult {
        self.begin_mode(Mode::Polygon)?;
        for corner in [[x1, y1], [x2, y1], [x2, y2], [x1, y2]] {
            self.vertex(corner);
        }
        self.end()
    }

    /// Draws the vertices that are waiting.
    #[inline]
    pub fn flush_vertices(&mut self) {
        if self.batch.is_open {
            self.draw_batch();
        }
    }

    #[inline(never)]
    fn draw_batch(&mut self) {
        if !self.batch.runs.is_empty() {
            let (bytes, arrays, runs) = self.batch.describe();
            let buffers = &[render::Buffer::Borrowed(bytes)];
            let vertices = Vertices { buffers, arrays, indices: None, runs, instances: 1, bounds: None };
            sink!(self).submit(vertices).unwrap_or_else(|error| self.raise(error));
        }
        self.batch.drain();
    }

    pub(in crate::gl) fn query_current(&self, pname: GLenum) -> GlResult<Option<Value>> {
        let value = |attribute: Attribute| self.current[attribute.index()];
        Ok(queries! { pname;
            GL_CURRENT_COLOR => Value::normalized(value(Attribute::COLOR)),
            GL_CURRENT_SECONDARY_COLOR => Value::normalized(value(Attribute::SECONDARY_COLOR)),
            GL_CURRENT_NORMAL => Value::normalized(value(Attribute::NORMAL).into_iter().take(3)),
            GL_CURRENT_INDEX => value(INDEX)[0],
            GL_CURRENT_FOG_COORD => value(Attribute::FOG_COORD)[0],
            GL_CURRENT_TEXTURE_COORDS => value(Attribute::tex_coord(self.coordinate_unit()?)),
            GL_EDGE_FLAG => value(Attribute::EDGE_FLAG)[0],
            GL_MAX_VERTEX_ATTRIBS => Attribute::GENERICS,
        })
    }
}
