//! Drawing from vertex arrays (OpenGL 3.3, section 2.8.3), with ARB_base_instance.

use super::array_memory::{Snapshot, Sources};
use super::immediate::parse_mode;
use super::indices::Indices;
use crate::client::{ClientPtr, Location};
use crate::gl::attributes::bit;
use crate::gl::capabilities::Capabilities;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::recorder::Recording;
use crate::gl::sink::{Vertices, sink};
use crate::gl::types::*;
use ferrogl_render::{self as render, Component, Mode, Run};

/// The arguments of any array drawing command, for one primitive mode and one run of vertices.
#[derive(Clone, Copy)]
pub struct ArrayDraw<'a> {
    mode: GLenum,
    count: GLsizei,
    elements: Elements<'a>,
    range: [GLuint; 2],
    instances: Option<GLsizei>,
    base_instance: GLuint,
}

#[derive(Clone, Copy)]
enum Elements<'a> {
    From(GLint),
    Indexed { kind: GLenum, pointer: ClientPtr<'a>, base_vertex: GLint },
}

impl<'a> ArrayDraw<'a> {
    pub fn arrays(mode: GLenum, first: GLint, count: GLsizei) -> Self {
        Self {
            mode,
            count,
            elements: Elements::From(first),
            range: [0; 2],
            instances: None,
            base_instance: 0,
        }
    }

    pub fn elements(
        mode: GLenum,
        count: GLsizei,
        kind: GLenum,
        pointer: ClientPtr<'a>,
        base_vertex: GLint,
    ) -> Self {
        Self { elements: Elements::Indexed { kind, pointer, base_vertex }, ..Self::arrays(mode, 0, count) }
    }

    /// The range is checked but not trusted: programs get it wrong.
    pub fn within(self, start: GLuint, end: GLuint) -> Self {
        Self { range: [start, end], ..self }
    }

    pub fn instanced(self, instances: GLsizei) -> Self {
        Self { instances: Some(instances), ..self }
    }

    pub fn based(self, base_instance: GLuint) -> Self {
        Self { base_instance, ..self }
    }

    fn check(&self, capabilities: &Capabilities) -> GlResult<Mode> {
        let mode = parse_mode(capabilities, self.mode)?;
        non_negative("count", self.count)?;
        non_negative("the instance count", self.instances.unwrap_or(1))?;
        match self.elements {
            _ if self.range[1] < self.range[0] => return Err(invalid_value!("end is below start")),
            Elements::From(first) => drop(non_negative("first", first)?),
            Elements::Indexed { kind, .. } => {
                one_of("type", kind, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT])?;
            }
        }
        Ok(mode)
    }

    /// OpenGL ES 3.0 records only what it can count beforehand, and only if all of it fits.
    fn check_recorded_in_es(&self, mode: Mode, recording: &Recording) -> GlResult {
        let (count, corners) = (self.count as u64, recording.primitive.vertices() as u64);
        // It refuses strips, loops and fans too, but ES 3.2 does not, and most drivers give programs that.
        let each = match mode {
            Mode::Points | Mode::Lines | Mode::Triangles => count / corners,
            Mode::LineLoop if count > 1 => count,
            _ => count.saturating_sub(corners - 1),
        };
        let conflict = match self.elements {
            Elements::Indexed { .. } => "indexed vertices",
            _ if each * self.instances.unwrap_or(1) as u64 <= recording.room() as u64 => return Ok(()),
            _ => "more than its buffers have room for",
        };
        Err(invalid_operation!("in OpenGL ES, transform feedback cannot record {conflict}"))
    }
}

/// The draws of `glMultiDrawArrays`, after an empty one that carries the shared arguments' errors.
pub fn multi_arrays<'a>(
    mode: GLenum,
    firsts: &[GLint],
    counts: &[GLsizei],
    n: GLsizei,
) -> impl Iterator<Item = ArrayDraw<'a>> + Clone {
    let draws = firsts.iter().zip(counts).map(move |(&first, &count)| ArrayDraw::arrays(mode, first, count));
    std::iter::once(ArrayDraw::arrays(mode, 0, n.min(0))).chain(draws)
}

/// The same for `glMultiDrawElements`; missing base vertices are zero.
pub fn multi_elements<'a>(
    mode: GLenum,
    kind: GLenum,
    (counts, pointers, bases): (&[GLsizei], &[ClientPtr<'a>], &[GLint]),
    n: GLsizei,
) -> impl Iterator<Item = ArrayDraw<'a>> + Clone {
    let bases = bases.iter().copied().chain(std::iter::repeat(0));
    let draws = counts.iter().zip(pointers).zip(bases);
    let draws =
        draws.map(move |((&count, &pointer), base)| ArrayDraw::elements(mode, count, kind, pointer, base));
    std::iter::once(ArrayDraw::elements(mode, n.min(0), kind, ClientPtr::NULL, 0)).chain(draws)
}

impl Context {
    fn index_location<'a>(&self, draw: &ArrayDraw<'a>) -> GlResult<Location<Snapshot, &'a [u8]>> {
        let Elements::Indexed { pointer, .. } = draw.elements else { return Ok(Location::Nowhere(0)) };
        Ok(pointer.locate(
            self.buffers.element.as_deref().map(|buffer| Snapshot::of(buffer, &self.recorder)).transpose()?,
        ))
    }

    /// The draw's indices; `Err` if they are not there to be read.
    fn indices<'a>(
        &mut self,
        draw: &ArrayDraw,
        location: &'a Location<Snapshot, &[u8]>,
    ) -> Result<Option<Indices<'a>>, ()> {
        let Elements::Indexed { kind, base_vertex, .. } = draw.elements else { return Ok(None) };
        let component = Component::parse("type", kind).map_err(drop)?;
        let length = (draw.count as usize).saturating_mul(component.bytes());
        let bytes = match location {
            Location::Buffer(snapshot, offset) => {
                snapshot.data.get(*offset..).and_then(|rest| rest.get(..length))
            }
            Location::Client(memory) => memory.get(0..length),
            Location::Nowhere(_) => None,
        };
        if bytes.is_none() {
            self.notice(|_| {
                "nothing is drawn, because the indices are null or pass the end of their buffer".into()
            });
        }
        let restart = self.vertex_arrays.restart.index_of(component);
        bytes.map(|bytes| Some(Indices { bytes, component, base_vertex, restart })).ok_or(())
    }

    pub fn draw(&mut self, draw: ArrayDraw) -> GlResult {
        let mode = draw.check(self.capabilities)?;
        self.check_array_object()?;
        self.prepare_primitives(mode)?;
        let instances = draw.instances.unwrap_or(1) as u32;
        if let Some(recording) = self.recorder.recording().filter(|_| self.is_es()) {
            draw.check_recorded_in_es(mode, recording)?;
        }
        if draw.count == 0 || instances == 0 {
            return Ok(());
        }
        let location = self.index_location(&draw)?;
        let Ok(indices) = self.indices(&draw, &location) else { return Ok(()) };
        let first = if let Elements::From(first) = draw.elements { first as u32 } else { 0 };
        let mut run = Run { mode, first, count: draw.count as u32 };

        let (mut sources, mut vertices) = (Sources::default(), None);
        let all = || {
            indices.as_ref().map_or(i64::from(first)..i64::from(first) + i64::from(run.count), Indices::range)
        };
        for array @ (attribute, _, source) in self.vertex_arrays.arrays.in_use() {
            if self.derived.needed & bit(attribute) != 0 {
                let base = if source.divisor == 0 { 0 } else { draw.base_instance };
                sources.add(array, base, &self.recorder, || match source.divisor {
                    0 => vertices.get_or_insert_with(all).clone(),
                    divisor => 0..i64::from(instances.div_ceil(divisor)),
                })?;
            } else if let Some(buffer) = source.location.buffer() {
                buffer.store.lock().check_unmapped()?;
            }
        }
        if self.programs.vertex().is_none() && !(sources.has_position() && self.is_compatible()) {
            let why = if self.is_compatible() {
                "GL_VERTEX_ARRAY is disabled or its pointer is null"
            } else {
                "no program is in use"
            };
            self.notice(|_| format!("nothing is drawn, because {why}"));
            return Ok(());
        }
        // Vertices far past the end of a buffer would only take time.
        if let Some(stored) = sources.stored_positions().filter(|_| indices.is_none()) {
            run.count = (run.count as usize).min(stored.saturating_sub(first as usize)) as u32;
        }
        let restarted = indices.as_ref().map_or(Ok(None), |indices| indices.runs(mode))?;

        let (mut buffers, arrays) = sources.finish();
        let indices = indices.map(|Indices { bytes, component, base_vertex, .. }| {
            let (buffer, offset) = match location.buffer() {
                Some(Snapshot { data, is_streamed: false }) => {
                    (render::Buffer::Shared(data), bytes.as_ptr().addr() - data.as_ptr().addr())
                }
                _ => (render::Buffer::Borrowed(bytes), 0),
            };
            buffers.push(buffer);
            render::Indices { buffer: buffers.len() as u8 - 1, offset, component, base_vertex }
        });
        let runs = restarted.as_deref().unwrap_or(std::slice::from_ref(&run));
        sink!(self).submit(Vertices { buffers: &buffers, arrays, indices, runs, instances, bounds: None })
    }

    pub fn draw_transform_feedback(&mut self, mode: GLenum, name: GLuint) -> GlResult {
        parse_mode(self.capabilities, mode)?;
        let count = self.recorded_vertices(name)?;
        self.draw(ArrayDraw::arrays(mode, 0, count))
    }

    /// An error in any of the draws stops them all.
    pub fn multi_draw<'a>(&mut self, mut draws: impl Iterator<Item = ArrayDraw<'a>> + Clone) -> GlResult {
        draws.clone().try_for_each(|draw| draw.check(self.capabilities).map(drop))?;
        draws.try_for_each(|draw| self.draw(draw))
    }

    /// A list holds the vertices that the arrays have now.
    pub fn save_draw(&mut self, draw: ArrayDraw) -> GlResult {
        self.check_list_is_outside()?;
        draw.check(self.capabilities)?;
        if draw.instances.is_some() {
            return self
                .execute_now(|_| Err(invalid_operation!("an instanced draw cannot go into a display list")));
        }
        let location = self.index_location(&draw)?;
        self.vertex_arrays.arrays.check_unmapped()?;
        self.save_begin(draw.mode)?;
        let saved = match (draw.elements, (draw.count > 0).then(|| self.indices(&draw, &location))) {
            (_, Some(Ok(Some(indices)))) => indices.iter().try_for_each(|index| match index {
                Some(index) => self.save_element(index),
                None => self.save_end().and_then(|()| self.save_begin(draw.mode)),
            }),
            (Elements::From(first), _) => (0..self.vertex_arrays.arrays.worth_saving(first, draw.count))
                .try_for_each(|index| self.save_element(i64::from(first) + i64::from(index))),
            _ => Ok(()),
        };
        self.save_end().and(saved)
    }

    pub fn save_multi_draw<'a>(
        &mut self,
        mut draws: impl Iterator<Item = ArrayDraw<'a>> + Clone,
    ) -> GlResult {
        draws.clone().try_for_each(|draw| draw.check(self.capabilities).map(drop))?;
        draws.try_for_each(|draw| self.save_draw(draw))
    }
}
