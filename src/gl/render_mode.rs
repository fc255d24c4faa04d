//! Selection and feedback (OpenGL 2.1, sections 5.2 and 5.3).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::error::{
    GlError, GlResult, invalid_operation, invalid_value, non_negative, one_of, stack_overflow,
    stack_underflow,
};
use super::scalar::Scalar;
use super::types::*;
use super::value::{Value, queries};
use crate::client::ClientMemoryMut;
use ferrogl_render::{Draw, FedVertex, Feedback, Renderer, Vertex};

const MAX_NAME_STACK_DEPTH: usize = 128;

/// A buffer of the caller's that takes four-byte values.
#[derive(Default)]
struct Results {
    is_given: bool,
    memory: Option<ClientMemoryMut<'static>>,
    size: usize,
    /// Goes on counting past `size`.
    written: usize,
}

impl Results {
    fn new(size: GLsizei, memory: Option<ClientMemoryMut<'static>>) -> GlResult<Self> {
        let size = non_negative("size", size)?;
        if size > 0 && memory.is_none() {
            return Err(invalid_value!("buffer is null"));
        }
        Ok(Self { is_given: true, memory, size, written: 0 })
    }

    fn push<T: bytemuck::Pod>(&mut self, values: &[T]) {
        let (start, count) =
            (self.written.min(self.size), values.len().min(self.size.saturating_sub(self.written)));
        if let Some(bytes) =
            self.memory.as_mut().and_then(|memory| memory.get_mut(4 * start..4 * (start + count)))
        {
            bytes.copy_from_slice(bytemuck::cast_slice(&values[..count]));
        }
        self.written = self.written.saturating_add(values.len());
    }

    /// Rewinds, and gives what `glRenderMode` returns.
    fn finish(&mut self, count: usize) -> GLint {
        if std::mem::take(&mut self.written) > self.size { -1 } else { count as GLint }
    }
}

/// How many values of a vertex's position, colour and texture coordinates feedback gives.
#[derive(Clone, Copy)]
struct VertexParts([usize; 3]);

impl VertexParts {
    #[inline(always)]
    fn write(self, tokens: &[GLenum], vertices: &[FedVertex], values: &mut Vec<f32>) {
        values.reserve(64);
        values.extend(tokens.iter().map(|&token| token as f32));
        for vertex in vertices {
            for (part, size) in [vertex.window, vertex.color, vertex.tex_coord].into_iter().zip(self.0) {
                // Copying all four is one instruction.
                values.extend_from_slice(&part.to_array());
                values.truncate(values.len() - 4 + size);
            }
        }
    }
}

pub(super) struct RenderMode {
    mode: GLenum,
    selection: Results,
    names: Vec<GLuint>,
    /// The least and greatest depth since the last hit record.
    hit: Option<[f32; 2]>,
    hits: usize,
    feedback: Results,
    feedback_type: GLenum,
    color_size: usize,
}

impl RenderMode {
    pub fn new(index_mode: bool) -> Self {
        Self {
            mode: GL_RENDER,
            selection: Results::default(),
            names: Vec::new(),
            hit: None,
            hits: 0,
            feedback: Results::default(),
            feedback_type: GL_2D,
            color_size: if index_mode { 1 } else { 4 },
        }
    }

    #[inline]
    pub fn submit(&mut self, renderer: &mut Renderer, draw: &Draw) {
        match self.mode {
            GL_RENDER => renderer.draw(draw),
            GL_SELECT => renderer.select(draw).into_iter().for_each(|depths| self.hit(depths)),
            _ => self.feed_back(renderer, draw),
        }
    }

    pub fn hit(&mut self, [low, high]: [f32; 2]) {
        if self.mode == GL_SELECT {
            self.hit = Some(self.hit.map_or([low, high], |[least, most]| [least.min(low), most.max(high)]));
        }
    }

    fn write_hit_record(&mut self) {
        if let Some(depths) = self.hit.take() {
            self.selection.push(&[self.names.len() as u32]);
            self.selection.push(&depths.map(|depth| u32::from_f64(f64::from(depth) * f64::from(u32::MAX))));
            self.selection.push(&self.names);
            self.hits += 1;
        }
    }

    fn feed_back(&mut self, renderer: &mut Renderer, draw: &Draw) {
        let parts = self.vertex_parts();
        let encode = |primitive, values: &mut Vec<f32>| match primitive {
            Feedback::Point(vertex) => parts.write(&[GL_POINT_TOKEN], &vertex, values),
            Feedback::Line { ends, resets_stipple: true } => {
                parts.write(&[GL_LINE_RESET_TOKEN], &ends, values)
            }
            Feedback::Line { ends, .. } => parts.write(&[GL_LINE_TOKEN], &ends, values),
            Feedback::Triangle(corners) => parts.write(&[GL_POLYGON_TOKEN, 3], &corners, values),
        };
        renderer.feedback(draw, encode, |values| self.feedback.push(values));
    }

    pub fn feed_back_pixels(
        &mut self,
        token: GLenum,
        &Vertex { window, color, ref tex_coords, .. }: &Vertex,
    ) {
        if self.mode == GL_FEEDBACK {
            let mut values = Vec::new();
            self.vertex_parts().write(
                &[token],
                &[FedVertex { window, color, tex_coord: tex_coords[0] }],
                &mut values,
            );
            self.feedback.push(&values);
        }
    }

    fn vertex_parts(&self) -> VertexParts {
        VertexParts(match self.feedback_type {
            GL_2D => [2, 0, 0],
            GL_3D => [3, 0, 0],
            GL_3D_COLOR => [3, self.color_size, 0],
            GL_3D_COLOR_TEXTURE => [3, self.color_size, 4],
            _ => [4, self.color_size, 4],
        })
    }

    pub fn query_pointer(&self, pname: GLenum) -> Option<usize> {
        let results = match pname {
            GL_SELECTION_BUFFER_POINTER => &self.selection,
            GL_FEEDBACK_BUFFER_POINTER => &self.feedback,
            _ => return None,
        };
        Some(results.memory.as_ref().map_or(0, ClientMemoryMut::address))
    }

    pub fn query(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_RENDER_MODE => self.mode,
            GL_NAME_STACK_DEPTH => self.names.len(),
            GL_MAX_NAME_STACK_DEPTH => MAX_NAME_STACK_DEPTH,
            GL_SELECTION_BUFFER_SIZE => self.selection.size,
            GL_FEEDBACK_BUFFER_SIZE => self.feedback.size,
            GL_FEEDBACK_BUFFER_TYPE => self.feedback_type,
        }
    }
}

impl Context {
    /// Whether the framebuffer may be changed, which it may not in selection and feedback.
    #[inline]
    pub fn is_rendering(&self) -> bool {
        self.render_mode.mode == GL_RENDER
    }

    /// Whether clears, bitmaps and pixel rectangles reach the framebuffer.
    #[inline]
    pub fn writes_pixels(&self) -> bool {
        self.is_rendering() && !self.recorder.discards && !self.queries.fails_condition()
    }

    pub fn set_render_mode(&mut self, mode: GLenum) -> GlResult<GLint> {
        let state = &mut self.render_mode;
        match one_of("mode", mode, &[GL_RENDER, GL_SELECT, GL_FEEDBACK])? {
            GL_SELECT if !state.selection.is_given => {
                return Err(invalid_operation!("there was no glSelectBuffer"));
            }
            GL_FEEDBACK if !state.feedback.is_given => {
                return Err(invalid_operation!("there was no glFeedbackBuffer"));
            }
            _ => self.dirty |= Dirty::VERTEX,
        }
        state.write_hit_record();
        state.names.clear();
        Ok(match std::mem::replace(&mut state.mode, mode) {
            GL_SELECT => state.selection.finish(std::mem::take(&mut state.hits)),
            GL_FEEDBACK => state.feedback.finish(state.feedback.written),
            _ => 0,
        })
    }

    pub fn select_buffer(&mut self, size: GLsizei, buffer: Option<ClientMemoryMut<'static>>) -> GlResult {
        if self.render_mode.mode == GL_SELECT {
            return Err(invalid_operation!("the render mode is GL_SELECT"));
        }
        self.render_mode.selection = Results::new(size, buffer)?;
        Ok(())
    }

    pub fn feedback_buffer(
        &mut self,
        size: GLsizei,
        kind: GLenum,
        buffer: Option<ClientMemoryMut<'static>>,
    ) -> GlResult {
        if self.render_mode.mode == GL_FEEDBACK {
            return Err(invalid_operation!("the render mode is GL_FEEDBACK"));
        }
        one_of("type", kind, &[GL_2D, GL_3D, GL_3D_COLOR, GL_3D_COLOR_TEXTURE, GL_4D_COLOR_TEXTURE])?;
        (self.render_mode.feedback, self.render_mode.feedback_type) = (Results::new(size, buffer)?, kind);
        Ok(())
    }

    pub fn pass_through(&mut self, token: f32) {
        if self.render_mode.mode == GL_FEEDBACK {
            self.flush_vertices();
            self.render_mode.feedback.push(&[GL_PASS_THROUGH_TOKEN as f32, token]);
        }
    }

    /// Changes the name stack unless `error` objects to its depth. Outside selection, nothing happens.
    fn change_names(
        &mut self,
        error: impl FnOnce(usize) -> Option<GlError>,
        change: impl FnOnce(&mut Vec<GLuint>),
    ) -> GlResult {
        if self.render_mode.mode == GL_SELECT {
            error(self.render_mode.names.len()).map_or(Ok(()), Err)?;
            self.flush_vertices();
            self.render_mode.write_hit_record();
            change(&mut self.render_mode.names);
        }
        Ok(())
    }

    pub fn init_names(&mut self) -> GlResult {
        self.change_names(|_| None, Vec::clear)
    }

    pub fn push_name(&mut self, name: GLuint) -> GlResult {
        self.change_names(
            |depth| (depth == MAX_NAME_STACK_DEPTH).then(|| stack_overflow("name")),
            |names| names.push(name),
        )
    }

    pub fn pop_name(&mut self) -> GlResult {
        self.change_names(
            |depth| (depth == 0).then(|| stack_underflow("name")),
            |names| names.truncate(names.len() - 1),
        )
    }

    pub fn load_name(&mut self, name: GLuint) -> GlResult {
        let error = |depth| (depth == 0).then(|| invalid_operation!("the name stack is empty"));
        self.change_names(error, |names| names.last_mut().into_iter().for_each(|top| *top = name))
    }
}
