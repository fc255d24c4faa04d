//! Drawing from vertex arrays (OpenGL 2.1, section 2.8), with instancing and a base vertex.
//!
//! A buffer object is shared with the queued draw. Client memory, and a buffer that keeps changing
//! between draws, is lent only as far as the draw reaches, for the renderer to copy or use at once.

use super::arrays::{ArrayState, Arrays, GENERIC_ZERO, INDEX_ARRAY};
use crate::client::{ClientMemory, ClientPtr, Location};
use crate::gl::attributes::{INDEX, bit, bits};
use crate::gl::buffers::Buffer;
use crate::gl::capabilities::Capabilities;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::draw::{Vertices, sink};
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::types::*;
use ferrogl_base::Bytes;
use ferrogl_render::{self as render, Array, Attribute, Component, Mode, Run};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// The arguments of any array drawing command, for one primitive mode and one run of vertices.
#[derive(Clone, Copy)]
pub struct ArrayDraw<'a> {
    mode: GLenum,
    count: GLsizei,
    elements: Elements<'a>,
    range: [GLuint; 2],
    instances: Option<GLsizei>,
}

#[derive(Clone, Copy)]
enum Elements<'a> {
    From(GLint),
    Indexed { kind: GLenum, pointer: ClientPtr<'a>, base_vertex: GLint },
}

impl<'a> ArrayDraw<'a> {
    pub fn arrays(mode: GLenum, first: GLint, count: GLsizei) -> Self {
        Self { mode, count, elements: Elements::From(first), range: [0; 2], instances: None }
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

    fn check(&self, capabilities: &Capabilities) -> GlResult<Mode> {
        let mode = Mode::parse("mode", capabilities.check("mode", self.mode)?)?;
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

/// A buffer object's bytes as they are now.
struct Snapshot {
    data: Arc<Bytes>,
    is_streamed: bool,
}

impl Snapshot {
    fn of(buffer: &Buffer) -> GlResult<Self> {
        let mut store = buffer.store.lock();
        store.check_unmapped()?;
        Ok(Self { data: store.data.get().clone(), is_streamed: !store.data.may_be_kept() })
    }
}

struct Indices<'a> {
    bytes: &'a [u8],
    component: Component,
    base_vertex: GLint,
}

impl Indices<'_> {
    fn iter(&self) -> impl Iterator<Item = i64> {
        self.bytes.chunks_exact(self.component.bytes()).map(|bytes| {
            let index = match *bytes {
                [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
                [a, b] => u16::from_ne_bytes([a, b]).into(),
                _ => bytes[0].into(),
            };
            i64::from(index) + i64::from(self.base_vertex)
        })
    }

    fn range(&self) -> Range<i64> {
        #[inline(always)]
        fn scan<const N: usize, T>(bytes: &[u8], read: impl Fn([u8; N]) -> T, greatest: T) -> (u32, u32)
        where
            T: Ord + Copy + Default + Into<u32>,
        {
            let (mut low, mut high) = (greatest, T::default());
            for &index in bytes.as_chunks().0 {
                (low, high) = (low.min(read(index)), high.max(read(index)));
            }
            (low.into(), high.into())
        }
        let (low, high) = ferrogl_simd::vectorized(
            #[inline(always)]
            || match self.component {
                Component::U8 => scan(self.bytes, u8::from_ne_bytes, u8::MAX),
                Component::U16 => scan(self.bytes, u16::from_ne_bytes, u16::MAX),
                _ => scan(self.bytes, u32::from_ne_bytes, u32::MAX),
            },
        );
        let base = i64::from(self.base_vertex);
        (i64::from(low) + base).max(0)..i64::from(high) + base + 1
    }
}

/// Bytes that some arrays read: addresses in client memory, or offsets into a snapshot.
struct Span {
    snapshot: Option<usize>,
    /// The lowest of the arrays' pointers into client memory.
    memory: Option<ClientMemory<'static>>,
    bytes: Range<usize>,
}

/// The memory and the arrays of one draw.
#[derive(Default)]
struct Sources {
    snapshots: SmallVec<[(*const Buffer, Snapshot); 4]>,
    spans: SmallVec<[Span; 8]>,
    /// Until `finish`, an offset counts from the start of memory or of the buffer object.
    arrays: SmallVec<[Array; 8]>,
}

impl Sources {
    fn snapshot(&mut self, buffer: &Arc<Buffer>) -> GlResult<usize> {
        let known = self.snapshots.iter().position(|(known, _)| *known == Arc::as_ptr(buffer));
        if known.is_none() {
            self.snapshots.push((Arc::as_ptr(buffer), Snapshot::of(buffer)?));
        }
        Ok(known.unwrap_or(self.snapshots.len() - 1))
    }

    /// Adds an array. `elements` gives those that the draw reads, which may take a scan to find.
    fn add(
        &mut self,
        attribute: Attribute,
        state: &ArrayState,
        elements: impl FnOnce() -> Range<i64>,
    ) -> GlResult {
        let snapshot = state.location.buffer().map(|buffer| self.snapshot(buffer)).transpose()?;
        let bytes = match snapshot.map(|index| &self.snapshots[index].1) {
            Some(Snapshot { data, is_streamed: false }) => 0..data.len(),
            stored => {
                let limit = stored.map_or(usize::MAX, |snapshot| snapshot.data.len());
                let address = |element: i64, extra: usize| {
                    let offset =
                        usize::try_from(element.max(0)).unwrap_or(usize::MAX).saturating_mul(state.step());
                    offset.saturating_add(state.location.address()).saturating_add(extra).min(limit)
                };
                let elements = elements();
                let end = address(elements.end - 1, state.element_bytes());
                address(elements.start, 0).min(end)..end
            }
        };
        let memory = if let Location::Client(memory) = state.location { Some(memory) } else { None };
        // Interleaved arrays share a span.
        let touches = |span: &Span| {
            span.snapshot == snapshot && span.bytes.start <= bytes.end && bytes.start <= span.bytes.end
        };
        let buffer = self.spans.iter().position(touches).unwrap_or(self.spans.len());
        match self.spans.get_mut(buffer) {
            Some(span) => {
                span.bytes = span.bytes.start.min(bytes.start)..span.bytes.end.max(bytes.end);
                span.memory = span.memory.into_iter().chain(memory).min_by_key(ClientMemory::address);
            }
            None => self.spans.push(Span { snapshot, memory, bytes }),
        }
        let ArrayState { size, component, normalized, bgra, divisor, .. } = *state;
        let (buffer, offset, stride) = (buffer as u8, state.location.address() as i64, state.step() as u32);
        self.arrays.push(Array {
            attribute,
            buffer,
            offset,
            stride,
            size,
            component,
            normalized,
            bgra,
            divisor,
        });
        Ok(())
    }

    fn finish(&mut self) -> (SmallVec<[render::Buffer<'_>; 8]>, &[Array]) {
        for array in &mut self.arrays {
            array.offset =
                array.offset.wrapping_sub(self.spans[usize::from(array.buffer)].bytes.start as i64);
        }
        let buffers = self.spans.iter().map(|Span { snapshot, memory, bytes }| {
            match snapshot.map(|index| &self.snapshots[index].1) {
                Some(Snapshot { data, is_streamed: false }) => render::Buffer::Shared(data),
                Some(Snapshot { data, .. }) => render::Buffer::Borrowed(&data[bytes.clone()]),
                None => {
                    let start = memory.as_ref().map_or(0, ClientMemory::address);
                    let bytes =
                        memory.as_ref().and_then(|memory| memory.get(bytes.start - start..bytes.end - start));
                    render::Buffer::Borrowed(bytes.unwrap_or_default())
                }
            }
        });
        (buffers.collect(), &self.arrays)
    }
}

impl Arrays {
    /// The enabled arrays that have any memory, with the position's first.
    pub(super) fn sources(&self) -> impl Iterator<Item = (Attribute, &ArrayState)> {
        let has_generic_zero = self.enabled >> GENERIC_ZERO & 1;
        let arrays =
            bits(self.enabled & !(1 << GENERIC_ZERO) | has_generic_zero).map(move |number| match number {
                0 if has_generic_zero != 0 => (Attribute::POSITION, &self.each[GENERIC_ZERO]),
                INDEX_ARRAY => (INDEX, &self.each[number]),
                _ => (Attribute(number as u8), &self.each[number]),
            });
        arrays.filter(|(_, array)| !matches!(array.location, Location::Nowhere(_)))
    }
}

impl Context {
    fn index_location<'a>(&self, draw: &ArrayDraw<'a>) -> GlResult<Location<Snapshot, &'a [u8]>> {
        let Elements::Indexed { pointer, .. } = draw.elements else { return Ok(Location::Nowhere(0)) };
        Ok(pointer.locate(self.buffers.element.as_deref().map(Snapshot::of).transpose()?))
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
        bytes.map(|bytes| Some(Indices { bytes, component, base_vertex })).ok_or(())
    }

    pub fn draw(&mut self, draw: ArrayDraw) -> GlResult {
        let mode = draw.check(self.capabilities)?;
        self.prepare_draw()?;
        let instances = draw.instances.unwrap_or(1) as u32;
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
        for (attribute, array) in self.vertex_arrays.arrays.sources() {
            if self.derived.needed & bit(attribute) != 0 {
                sources.add(attribute, array, || match array.divisor {
                    0 => vertices.get_or_insert_with(all).clone(),
                    divisor => 0..i64::from(instances.div_ceil(divisor)),
                })?;
            } else if let Some(buffer) = array.location.buffer() {
                buffer.store.lock().check_unmapped()?;
            }
        }
        match sources.arrays.first().filter(|array| array.attribute == Attribute::POSITION) {
            // Vertices far past the end of a buffer would only take time.
            Some(array) if indices.is_none() && array.divisor == 0 => {
                if let Some(snapshot) = sources.spans[0].snapshot {
                    let stored = sources.snapshots[snapshot].1.data.len() / array.stride as usize + 1;
                    run.count = (run.count as usize).min(stored.saturating_sub(first as usize)) as u32;
                }
            }
            None if self.programs.vertex().is_none() => {
                self.notice(|_| {
                    "nothing is drawn, because GL_VERTEX_ARRAY is disabled or its pointer is null".into()
                });
                return Ok(());
            }
            _ => {}
        }

        let (mut buffers, arrays) = sources.finish();
        let indices = indices.map(|Indices { bytes, component, base_vertex }| {
            let (buffer, offset) = match location.buffer() {
                Some(Snapshot { data, is_streamed: false }) => {
                    (render::Buffer::Shared(data), bytes.as_ptr().addr() - data.as_ptr().addr())
                }
                _ => (render::Buffer::Borrowed(bytes), 0),
            };
            buffers.push(buffer);
            render::Indices { buffer: buffers.len() as u8 - 1, offset, component, base_vertex }
        });
        sink!(self).submit(Vertices {
            buffers: &buffers,
            arrays,
            indices,
            runs: &[run],
            instances,
            bounds: None,
        });
        Ok(())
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
            (_, Some(Ok(Some(indices)))) => {
                indices.iter().try_for_each(|index| self.save_array_element(index))
            }
            (Elements::From(first), _) => (0..self.vertex_arrays.arrays.worth_saving(first, draw.count))
                .try_for_each(|index| self.save_array_element(i64::from(first) + i64::from(index))),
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
