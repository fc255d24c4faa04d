//! The memory that a draw's arrays read.
//!
//! A buffer object is shared with the queued draw. Client memory, and a buffer that keeps changing
//! between draws, is lent only as far as the draw reaches, for the renderer to copy or use at once.

use super::arrays::{ArrayState, Format, Source};
use crate::client::{ClientMemory, Location};
use crate::gl::buffers::Buffer;
use crate::gl::error::GlResult;
use crate::gl::recorder::Recorder;
use ferrogl_base::Bytes;
use ferrogl_render::{self as render, Array, Attribute};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// A buffer object's bytes as they are now.
pub(super) struct Snapshot {
    pub data: Arc<Bytes>,
    pub is_streamed: bool,
}

impl Snapshot {
    pub fn of(buffer: &Buffer, recorder: &Recorder) -> GlResult<Self> {
        let mut store = buffer.store.lock();
        store.check_unmapped()?;
        let data = if recorder.writes(buffer) { store.data.snapshot()? } else { store.data.get().clone() };
        Ok(Self { data, is_streamed: !store.data.may_be_kept() })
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
pub(super) struct Sources {
    snapshots: SmallVec<[(*const Buffer, Snapshot); 4]>,
    spans: SmallVec<[Span; 8]>,
    /// Until `finish`, an offset counts from the start of memory or of the buffer object.
    arrays: SmallVec<[Array; 8]>,
}

impl Sources {
    fn snapshot(&mut self, buffer: &Arc<Buffer>, recorder: &Recorder) -> GlResult<usize> {
        let known = self.snapshots.iter().position(|(known, _)| *known == Arc::as_ptr(buffer));
        if known.is_none() {
            self.snapshots.push((Arc::as_ptr(buffer), Snapshot::of(buffer, recorder)?));
        }
        Ok(known.unwrap_or(self.snapshots.len() - 1))
    }

    /// Adds an array whose elements are counted from `base`. `elements` gives those that the draw reads, which may
    /// take a scan to find.
    pub fn add(
        &mut self,
        (attribute, array, source): (Attribute, &ArrayState, &Source),
        base: u32,
        recorder: &Recorder,
        elements: impl FnOnce() -> Range<i64>,
    ) -> GlResult {
        let (snapshot, step) = (
            source.location.buffer().map(|buffer| self.snapshot(buffer, recorder)).transpose()?,
            source.stride as usize,
        );
        let start = source
            .location
            .address()
            .saturating_add(array.offset.into())
            .saturating_add((base as usize).saturating_mul(step));
        let bytes = match snapshot.map(|index| &self.snapshots[index].1) {
            Some(Snapshot { data, is_streamed: false }) => 0..data.len(),
            stored => {
                let limit = stored.map_or(usize::MAX, |snapshot| snapshot.data.len());
                let address = |element: i64, extra: usize| {
                    let offset = usize::try_from(element.max(0)).unwrap_or(usize::MAX).saturating_mul(step);
                    offset.saturating_add(start).saturating_add(extra).min(limit)
                };
                let elements = elements();
                let end =
                    address(elements.end - 1, if elements.is_empty() { 0 } else { array.format.bytes() });
                address(elements.start, 0).min(end)..end
            }
        };
        let memory = if let Location::Client(memory) = source.location { Some(memory) } else { None };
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
        let (Format { size, component, conversion, bgra }, &Source { stride, divisor, .. }) =
            (array.format, source);
        let (buffer, offset) = (buffer as u8, start as i64);
        self.arrays.push(Array {
            attribute,
            buffer,
            offset,
            stride,
            size,
            component,
            conversion,
            bgra,
            divisor,
        });
        Ok(())
    }

    pub fn has_position(&self) -> bool {
        self.arrays.first().is_some_and(|array| array.attribute == Attribute::POSITION)
    }

    /// How many elements can start inside the position's buffer object, if it has one that they advance through.
    pub fn stored_positions(&self) -> Option<usize> {
        let array = self.arrays.first().filter(|array| self.has_position() && array.divisor == 0)?;
        Some(self.snapshots[self.spans[0].snapshot?].1.data.len().checked_div(array.stride as usize)? + 1)
    }

    pub fn finish(&mut self) -> (SmallVec<[render::Buffer<'_>; 8]>, &[Array]) {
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
