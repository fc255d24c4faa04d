//! The state of transform feedback, and the recording of a draw (OpenGL 3.3, section 2.16).

use super::buffers::{Buffer, FEEDBACK_BINDINGS, Ranged};
use super::debug::Label;
use super::error::{GlResult, invalid_operation};
use super::names::Names;
use super::types::*;
use ferrogl_render::{Captured, Carried, Draw, Primitive, Renderer, primitive_count};
use std::sync::Arc;

/// For each buffer, the outputs that a linked program records of a vertex.
pub type Recorded = Arc<[Vec<Carried>]>;

pub(super) struct Recording {
    pub primitive: Primitive,
    pub outputs: Recorded,
    /// One for each list of outputs. Deleting a buffer does not take it from here.
    pub buffers: Vec<Ranged>,
    pub is_paused: bool,
    pub vertices: usize,
}

#[derive(Default)]
pub(super) struct FeedbackObject {
    pub recording: Option<Recording>,
    /// The vertices of the last recording that has ended.
    pub vertices: Option<usize>,
    /// Stale while the object is bound: the context's bindings hold them then.
    pub bindings: [Ranged; FEEDBACK_BINDINGS],
    pub label: Label,
}

#[derive(Default)]
pub(super) struct Recorder {
    /// Taken out of `named` while it is bound.
    pub bound: FeedbackObject,
    pub name: GLuint,
    pub named: Names<FeedbackObject>,
    /// Nothing is rasterized.
    pub discards: bool,
}

impl Recording {
    fn targets(&self) -> impl Iterator<Item = (&Buffer, &Ranged, usize)> {
        let pairs = self.buffers.iter().zip(&*self.outputs);
        pairs.filter_map(|(ranged, outputs)| Some((ranged.buffer.as_deref()?, ranged, 4 * outputs.len())))
    }

    /// The primitives that still fit in every buffer.
    pub fn room(&self) -> usize {
        let vertices = self
            .targets()
            .filter_map(|(buffer, ranged, bytes)| ranged.within(buffer.size()).len().checked_div(bytes));
        vertices.min().unwrap_or(0).saturating_sub(self.vertices) / self.primitive.vertices()
    }

    /// Returns how many of the primitives fit.
    fn append(&mut self, captured: &Captured) -> GlResult<u64> {
        let primitives = captured.primitives.min(self.room() as u64);
        let vertices = primitives as usize * self.primitive.vertices();
        for (index, (buffer, ranged, bytes)) in self.targets().enumerate().filter(|_| vertices > 0) {
            let mut store = buffer.store.lock();
            let range = ranged.within(store.data.len());
            // Another context may have shrunk it just now.
            if let Some(into) = store.data.get_mut()?[range]
                .get_mut(self.vertices * bytes..(self.vertices + vertices) * bytes)
            {
                into.copy_from_slice(&captured.bytes(index)[..into.len()]);
            }
        }
        self.vertices += vertices;
        Ok(primitives)
    }

    pub fn check_unmapped(&self) -> GlResult {
        self.targets().try_for_each(|(buffer, ..)| buffer.store.lock().check_unmapped())
    }
}

impl Recorder {
    /// Unless it is paused.
    #[inline]
    pub fn recording(&self) -> Option<&Recording> {
        self.bound.recording.as_ref().filter(|recording| !recording.is_paused)
    }

    pub fn object(&mut self, name: GLuint) -> Option<&mut FeedbackObject> {
        if name == self.name { Some(&mut self.bound) } else { self.named.get_mut(name) }
    }

    #[inline]
    pub fn writes(&self, buffer: &Buffer) -> bool {
        self.recording()
            .is_some_and(|recording| recording.targets().any(|target| std::ptr::eq(target.0, buffer)))
    }

    /// For commands that must wait until the bound object has ended or paused.
    pub fn check_idle(&self) -> GlResult {
        self.recording().map_or(Ok(()), |_| Err(invalid_operation!("transform feedback is active")))
    }

    /// Whether any object, paused or not, records for the program that gave these outputs.
    pub fn is_using(&self, outputs: &Recorded) -> bool {
        let mut recordings = self.named.objects().chain([&self.bound]).flat_map(|object| &object.recording);
        recordings.any(|recording| Arc::ptr_eq(&recording.outputs, outputs))
    }

    /// Returns how many primitives were made and how many were written. The first is only right if `counts`.
    pub fn record(
        &mut self,
        renderer: &mut Renderer,
        draw: &Draw,
        has_geometry: bool,
        counts: bool,
    ) -> GlResult<[u64; 2]> {
        let mut recording = self.bound.recording.as_mut().filter(|recording| !recording.is_paused);
        let outputs = recording.as_ref().map(|recording| recording.outputs.clone());
        let (mut generated, mut written, mut result, runs_all) = (0, 0, Ok(()), has_geometry && counts);
        if runs_all || recording.is_some() {
            renderer.stream(draw, outputs.as_deref().unwrap_or_default(), &mut |captured| {
                generated += captured.primitives;
                let fitted = recording.as_mut().map_or(Ok(0), |recording| recording.append(captured));
                let fitted = fitted.map_err(|error| result = Err(error));
                written += fitted.unwrap_or(0);
                fitted.is_ok_and(|fitted| runs_all || fitted == captured.primitives)
            });
        }
        result.map(|()| [if has_geometry { generated } else { primitive_count(draw) }, written])
    }
}
