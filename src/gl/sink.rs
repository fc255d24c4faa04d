//! Where vertices go: into buffers, into queries, and to be drawn, selected or fed back.

use super::attributes::{Current, INDEX, render_current};
use super::error::GlResult;
use super::query_objects::{Measure, Queries};
use super::recorder::Recorder;
use super::render_mode::RenderMode;
use ferrogl_render::{self as render, Attribute, Draw};

/// The parts of a context that take vertices, borrowed apart from those that hold them.
pub(super) struct Sink<'a> {
    pub renderer: &'a mut render::Renderer,
    pub render_mode: &'a mut RenderMode,
    pub modelview: &'a glam::Mat4,
    pub current: &'a Current,
    pub index_mode: bool,
    pub queries: &'a mut Queries,
    pub recorder: &'a mut Recorder,
    pub has_geometry: bool,
}

macro_rules! sink {
    ($context:expr) => {
        $crate::gl::sink::Sink {
            renderer: &mut $context.renderer,
            render_mode: &mut $context.render_mode,
            modelview: $context.matrices.modelview(),
            current: &$context.current,
            index_mode: $context.options.index_mode,
            queries: &mut $context.queries,
            recorder: &mut $context.recorder,
            has_geometry: $context.derived.geometry.is_some(),
        }
    };
}

pub(super) use sink;

impl Sink<'_> {
    /// Must follow `Context::prepare_primitives`.
    #[inline]
    pub fn submit(self, vertices: Vertices) -> GlResult {
        let has_index =
            self.index_mode || vertices.arrays.last().is_some_and(|array| array.attribute == INDEX);
        match self.current.first_chunk() {
            Some(current) if !has_index => {
                let draw = vertices.draw(self.modelview, current);
                self.pass_on(&draw)
            }
            _ => self.submit_with_index(vertices),
        }
    }

    #[cold]
    fn submit_with_index(self, vertices: Vertices) -> GlResult {
        let unused = if self.index_mode { Attribute::COLOR } else { INDEX };
        let mut arrays: Vec<_> =
            vertices.arrays.iter().copied().filter(|array| array.attribute != unused).collect();
        arrays
            .iter_mut()
            .filter(|array| array.attribute == INDEX)
            .for_each(|array| array.attribute = Attribute::COLOR);
        let (vertices, current) =
            (Vertices { arrays: &arrays, ..vertices }, render_current(self.current, self.index_mode));
        let draw = vertices.draw(self.modelview, &current);
        self.pass_on(&draw)
    }

    #[inline]
    fn pass_on(self, draw: &Draw) -> GlResult {
        if self.queries.fails_condition() {
            return Ok(());
        }
        let counts = self.queries.is_active(Measure::Generated);
        if counts || self.recorder.recording().is_some() {
            let [generated, written] =
                self.recorder.record(self.renderer, draw, self.has_geometry, counts)?;
            self.queries.count(Measure::Generated, generated);
            self.queries.count(Measure::Written, written);
        }
        if !self.recorder.discards {
            self.render_mode.submit(self.renderer, draw);
        }
        Ok(())
    }
}

/// The part of a [`Draw`] that does not come from the context. An array of [`INDEX`] comes last.
#[derive(Clone, Copy)]
pub(super) struct Vertices<'a> {
    pub buffers: &'a [render::Buffer<'a>],
    pub arrays: &'a [render::Array],
    pub indices: Option<render::Indices>,
    pub runs: &'a [render::Run],
    pub instances: u32,
    pub bounds: Option<[glam::Vec3; 2]>,
}

impl<'a> Vertices<'a> {
    #[inline]
    fn draw(self, modelview: &'a glam::Mat4, current: &'a render::Current) -> Draw<'a> {
        let Self { buffers, arrays, indices, runs, instances, bounds } = self;
        Draw { modelview, current, buffers, arrays, indices, runs, instances, bounds }
    }
}
