//! A batch: calls copied out of the caller's hands, for any thread to turn into a scene.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_base::Bytes;
use ferrogl_ir::Attribute;
use ferrogl_simd::{Isa, set_bits};
use glam::{Mat4, Vec3};

use super::bins::Grid;
use super::builder::Builder;
use super::resources::{KeptResources, append, push};
use super::scene::Scene;
use super::span::Span;
use super::steps::Work;
use super::{regroup, steps};
use crate::pipeline::{ClearValues, Pipeline, Setup};
use crate::state::{Array, Bitmap, Buffer, Draw, Indices, PixelRect, Run, Vertex};

/// Lets a vector fetch of the last element stay inside the copy.
const PADDING: usize = 16;

#[derive(Default)]
pub struct Batch {
    pub pipelines: Vec<Arc<Pipeline>>,
    pub resources: KeptResources,
    pub clears: Vec<ClearValues>,
    pub pixel_rects: Vec<PixelRect>,
    pub scene: Scene,
    /// Roughly the work of building the scene, in primitives.
    pub cost: u64,
    calls: Vec<Call>,
    draws: Vec<KeptDraw>,
    bytes: Vec<u8>,
    buffers: Vec<KeptBuffer>,
    arrays: Vec<Array>,
    runs: Vec<Run>,
    constants: Vec<[f32; 4]>,
    raster_positions: Vec<Vertex>,
}

enum Call {
    /// Later calls use the next of `pipelines`, and these of `resources`.
    NextPipeline(u32),
    Resources(u32),
    /// Later calls use the next of `raster_positions`.
    NextRasterPosition,
    Draw(u32),
    Bitmap {
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        start: usize,
        stride: usize,
    },
    Pixels(u32),
    Clear(u32),
}

struct KeptDraw {
    modelview: Mat4,
    /// A bit for each attribute whose value follows in `constants`.
    constants: u64,
    first_constant: usize,
    buffers: Range<usize>,
    arrays: Range<usize>,
    runs: Range<usize>,
    indices: Option<Indices>,
    instances: u32,
    bounds: Option<[Vec3; 2]>,
    span: Span,
}

enum KeptBuffer {
    Copied(Range<usize>),
    Shared(Arc<Bytes>),
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    /// The memory that the batch holds on to.
    pub fn bytes(&self) -> usize {
        self.scene.bytes()
            + self.resources.bytes()
            + self.bytes.len()
            + self.pipelines.len() * 2048
            + self.draws.len() * 256
    }

    /// Empties the batch, but keeps its memory.
    pub fn clear(&mut self) {
        macro_rules! clear {
            ($($list:ident),*) => { $(self.$list.clear();)* };
        }
        clear!(
            pipelines,
            resources,
            clears,
            pixel_rects,
            scene,
            calls,
            draws,
            bytes,
            buffers,
            arrays,
            runs,
            constants,
            raster_positions
        );
        self.cost = 0;
    }

    /// Returns whether the pipeline is a new one.
    #[inline(always)]
    fn use_setup(&mut self, setup: Setup) -> bool {
        let resources = self.resources.keep(&setup);
        let is_new = !self.pipelines.last().is_some_and(|last| Arc::ptr_eq(last, setup.pipeline));
        if is_new {
            self.pipelines.push(setup.pipeline.clone());
            push(&mut self.calls, Call::NextPipeline(self.resources.last()));
        } else {
            self.calls.extend(resources.map(Call::Resources));
        }
        is_new
    }

    #[inline(always)]
    fn use_raster_position(&mut self, setup: Setup, raster: &Vertex) {
        let follows_another =
            !self.use_setup(setup) && matches!(self.calls.last(), Some(Call::Bitmap { .. }));
        let same = |last: &Vertex| {
            (last.color, last.window.z) == (raster.color, raster.window.z)
                && (setup.pipeline.layout.slots <= 1 || Vertex { window: raster.window, ..*last } == *raster)
        };
        if !(follows_another && self.raster_positions.last().is_some_and(same)) {
            push(&mut self.raster_positions, *raster);
            push(&mut self.calls, Call::NextRasterPosition);
        }
    }

    pub fn add_clear(&mut self, clear: ClearValues) {
        push(&mut self.calls, Call::Clear(self.clears.len() as u32));
        self.clears.push(clear);
        self.cost += 32;
    }

    #[inline(always)]
    pub fn add_bitmap(&mut self, setup: Setup, bitmap: &Bitmap, raster: &Vertex) {
        self.use_raster_position(setup, raster);
        let &Bitmap { x, y, width, height, bits, stride } = bitmap;
        let used = &bits[..(height as usize - 1) * stride + (width as usize).div_ceil(8)];
        let start = append(&mut self.bytes, used).start;
        self.bytes.extend_from_slice(&[0; 3]);
        push(&mut self.calls, Call::Bitmap { x, y, width, height, start, stride });
        self.cost += 3 + used.len() as u64 / 16;
    }

    pub fn add_pixels(&mut self, setup: Setup, rect: PixelRect, raster: &Vertex) {
        self.use_raster_position(setup, raster);
        push(&mut self.calls, Call::Pixels(self.pixel_rects.len() as u32));
        self.pixel_rects.push(rect);
        self.cost += 32;
    }

    pub fn add_draw(&mut self, setup: Setup, draw: &Draw, span: Span) {
        self.use_setup(setup);
        let constants = draw
            .arrays
            .iter()
            .fold(setup.pipeline.attributes, |bits, array| bits & !(1 << array.attribute.0));
        let (first_constant, first_buffer) = (self.constants.len(), self.buffers.len());
        self.constants.extend(set_bits(constants).map(|attribute| draw.current[attribute]));
        for buffer in draw.buffers {
            push(
                &mut self.buffers,
                match buffer {
                    Buffer::Shared(bytes) => KeptBuffer::Shared(Arc::clone(bytes)),
                    Buffer::Borrowed(bytes) => {
                        let start = append(&mut self.bytes, bytes).start;
                        KeptBuffer::Copied(start..append(&mut self.bytes, &[0; PADDING]).end)
                    }
                },
            );
        }
        push(&mut self.calls, Call::Draw(self.draws.len() as u32));
        push(
            &mut self.draws,
            KeptDraw {
                modelview: *draw.modelview,
                constants,
                first_constant,
                buffers: first_buffer..self.buffers.len(),
                arrays: append(&mut self.arrays, draw.arrays),
                runs: append(&mut self.runs, draw.runs),
                indices: draw.indices,
                instances: draw.instances,
                bounds: draw.bounds,
                span,
            },
        );
        self.cost += 24 + span.count * setup.pipeline.vertex.amplification();
    }

    /// Builds the scene of a span of a draw that is still in the caller's hands. Takes and returns the stipple counter.
    pub fn build_span<S: Isa>(
        &mut self,
        setup: Setup,
        draw: &Draw,
        span: Span,
        grid: Grid,
        stipple: f32,
    ) -> f32 {
        self.use_setup(setup);
        steps::with_scratch(grid, |binner, work| {
            let mut builder =
                Builder::new(&mut self.scene, (0, setup.pipeline), (0, setup.resources()), binner);
            builder.stipple_counter = stipple;
            steps::draw::<S>(draw, span, &mut builder, work);
            let stipple = builder.stipple_counter;
            binner.seal(&mut self.scene.bins);
            regroup::scattered_points::<S>(&mut self.scene, &self.pipelines, &mut work.spare);
            stipple
        })
    }

    /// Builds the scene of the calls that were added.
    pub fn build<S: Isa>(&mut self, grid: Grid) {
        let mut scene = std::mem::take(&mut self.scene);
        steps::with_scratch(grid, |binner, work| {
            let (mut raster_positions, mut pipelines) =
                (self.raster_positions.iter(), (0..).zip(&self.pipelines));
            for calls in self.calls.chunk_by(|_, next| !matches!(next, Call::NextPipeline(_))) {
                if let Call::NextPipeline(index) = calls[0]
                    && let Some((number, pipeline)) = pipelines.next()
                {
                    let resources = (index, self.resources.get(index));
                    let mut builder = Builder::new(&mut scene, (number, pipeline), resources, binner);
                    self.run::<S>(calls, &mut builder, &mut raster_positions, work);
                } else {
                    // Only clears come before the first pipeline.
                    (0..calls.len()).for_each(|i| scene.add_clear(i as u32, self.clears[i].rect, binner));
                }
            }
            binner.seal(&mut scene.bins);
            regroup::scattered_points::<S>(&mut scene, &self.pipelines, &mut work.spare);
        });
        self.scene = scene;
        // Their owners can now change the buffers without copying them.
        self.buffers.clear();
    }

    fn run<'a, S: Isa>(
        &'a self,
        calls: &[Call],
        builder: &mut Builder<'a>,
        raster_positions: &mut std::slice::Iter<Vertex>,
        work: &mut Work,
    ) {
        let (mut current, mut buffers, mut raster_vertex) = ([[0.0; 4]; Attribute::COUNT], Vec::new(), 0);
        for job in calls {
            match *job {
                Call::NextPipeline(_) => {}
                Call::Resources(index) => builder.use_resources((index, self.resources.get(index))),
                Call::NextRasterPosition => {
                    raster_vertex =
                        raster_positions.next().map_or(0, |raster| builder.add_raster_vertex::<S>(raster));
                }
                Call::Clear(index) => builder.add_clear(index, self.clears[index as usize].rect),
                Call::Pixels(index) => {
                    builder.add_pixels(index, &self.pixel_rects[index as usize], raster_vertex)
                }
                Call::Bitmap { x, y, width, height, start, stride } => {
                    builder.add_bitmap(
                        &Bitmap { x, y, width, height, bits: &self.bytes[start..], stride },
                        raster_vertex,
                    );
                }
                Call::Draw(index) => {
                    let kept = &self.draws[index as usize];
                    for (attribute, value) in
                        set_bits(kept.constants).zip(&self.constants[kept.first_constant..])
                    {
                        current[attribute] = *value;
                    }
                    buffers.clear();
                    buffers.extend(self.buffers[kept.buffers.clone()].iter().map(|buffer| match buffer {
                        KeptBuffer::Copied(range) => Buffer::Borrowed(&self.bytes[range.clone()]),
                        KeptBuffer::Shared(bytes) => Buffer::Shared(bytes),
                    }));
                    let draw = Draw {
                        modelview: &kept.modelview,
                        current: &current,
                        buffers: &buffers,
                        arrays: &self.arrays[kept.arrays.clone()],
                        indices: kept.indices,
                        runs: &self.runs[kept.runs.clone()],
                        instances: kept.instances,
                        bounds: kept.bounds,
                    };
                    steps::draw::<S>(&draw, kept.span, builder, work);
                }
            }
        }
    }
}
