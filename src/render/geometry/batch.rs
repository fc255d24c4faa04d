//! A batch: calls copied out of the caller's hands, for any thread to turn into a scene.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_base::or_unwind;
use ferrogl_ir::Attribute;
use ferrogl_simd::{Isa, set_bits};
use glam::{Mat4, Vec3};

use super::assemble::Span;
use super::scene::{Builder, Scene};
use super::steps;
use super::steps::Work;
use crate::pipeline::{ClearValues, Pipeline};
use crate::state::{Array, Bitmap, Buffer, Draw, Indices, PixelRect, Run, Vertex};

/// Lets a vector fetch of the last element stay inside the copy.
const PADDING: usize = 16;

#[derive(Default)]
pub struct Batch {
    pub pipelines: Vec<Arc<Pipeline>>,
    pub clears: Vec<ClearValues>,
    pub pixel_rects: Vec<PixelRect>,
    pub scene: Scene,
    /// Roughly the work of building the scene, in primitives.
    pub cost: u64,
    jobs: Vec<Job>,
    draws: Vec<KeptDraw>,
    bytes: Vec<u8>,
    buffers: Vec<KeptBuffer>,
    arrays: Vec<Array>,
    runs: Vec<Run>,
    constants: Vec<[f32; 4]>,
    raster_positions: Vec<Vertex>,
}

enum Job {
    /// Later jobs use the next of `pipelines`.
    NextPipeline,
    /// Later jobs use the next of `raster_positions`.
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
    primitives: u64,
}

enum KeptBuffer {
    Copied(Range<usize>),
    Shared(Arc<Vec<u8>>),
}

fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Range<usize> {
    or_unwind(list.try_reserve(items.len()));
    list.extend_from_slice(items);
    list.len() - items.len()..list.len()
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// The memory that the batch holds on to.
    pub fn bytes(&self) -> usize {
        self.scene.bytes() + self.bytes.len() + self.pipelines.len() * 2048 + self.draws.len() * 256
    }

    /// Empties the batch, but keeps its memory.
    pub fn clear(&mut self) {
        macro_rules! clear {
            ($($list:ident),*) => { $(self.$list.clear();)* };
        }
        clear!(
            pipelines,
            clears,
            pixel_rects,
            scene,
            jobs,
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
    fn use_pipeline(&mut self, pipeline: &Arc<Pipeline>) -> bool {
        let is_new = !self.pipelines.last().is_some_and(|last| Arc::ptr_eq(last, pipeline));
        if is_new {
            self.pipelines.push(pipeline.clone());
            self.jobs.push(Job::NextPipeline);
        }
        is_new
    }

    fn use_raster_position(&mut self, pipeline: &Arc<Pipeline>, raster: &Vertex) {
        let follows_another =
            !self.use_pipeline(pipeline) && matches!(self.jobs.last(), Some(Job::Bitmap { .. }));
        let same = |last: &Vertex| {
            (last.color, last.window.z) == (raster.color, raster.window.z)
                && (pipeline.layout.slots <= 1 || Vertex { window: raster.window, ..*last } == *raster)
        };
        if !(follows_another && self.raster_positions.last().is_some_and(same)) {
            self.raster_positions.push(*raster);
            self.jobs.push(Job::NextRasterPosition);
        }
    }

    pub fn add_clear(&mut self, clear: ClearValues) {
        self.jobs.push(Job::Clear(self.clears.len() as u32));
        self.clears.push(clear);
        self.cost += 32;
    }

    pub fn add_bitmap(&mut self, pipeline: &Arc<Pipeline>, bitmap: &Bitmap, raster: &Vertex) {
        self.use_raster_position(pipeline, raster);
        let &Bitmap { x, y, width, height, bits, stride } = bitmap;
        let used = &bits[..(height as usize - 1) * stride + (width as usize).div_ceil(8)];
        let start = append(&mut self.bytes, used).start;
        self.jobs.push(Job::Bitmap { x, y, width, height, start, stride });
        self.cost += 3 + used.len() as u64 / 16;
    }

    pub fn add_pixels(&mut self, pipeline: &Arc<Pipeline>, rect: PixelRect, raster: &Vertex) {
        self.use_raster_position(pipeline, raster);
        self.jobs.push(Job::Pixels(self.pixel_rects.len() as u32));
        self.pixel_rects.push(rect);
        self.cost += 32;
    }

    pub fn add_draw(&mut self, pipeline: &Arc<Pipeline>, draw: &Draw, primitives: u64) {
        self.use_pipeline(pipeline);
        let constants =
            draw.arrays.iter().fold(pipeline.attributes, |bits, array| bits & !(1 << array.attribute.0));
        let (first_constant, first_buffer) = (self.constants.len(), self.buffers.len());
        self.constants.extend(set_bits(constants).map(|attribute| draw.current[attribute]));
        for buffer in draw.buffers {
            self.buffers.push(match buffer {
                Buffer::Shared(bytes) => KeptBuffer::Shared(Arc::clone(bytes)),
                Buffer::Borrowed(bytes) => {
                    let start = append(&mut self.bytes, bytes).start;
                    KeptBuffer::Copied(start..append(&mut self.bytes, &[0; PADDING]).end)
                }
            });
        }
        self.jobs.push(Job::Draw(self.draws.len() as u32));
        self.draws.push(KeptDraw {
            modelview: *draw.modelview,
            constants,
            first_constant,
            buffers: first_buffer..self.buffers.len(),
            arrays: append(&mut self.arrays, draw.arrays),
            runs: append(&mut self.runs, draw.runs),
            indices: draw.indices,
            instances: draw.instances,
            bounds: draw.bounds,
            primitives,
        });
        self.cost += 24 + primitives;
    }

    /// Builds the scene of a span of a draw that is still in the caller's hands.
    pub fn build_span<S: Isa>(
        &mut self,
        pipeline: &Arc<Pipeline>,
        draw: &Draw,
        span: Span,
        tiles: [usize; 2],
    ) {
        self.pipelines.push(pipeline.clone());
        steps::with_scratch(tiles, |lists, work| {
            steps::draw::<S>(
                draw,
                span,
                &mut Builder::new(&mut self.scene, (0, pipeline), lists, tiles[0]),
                work,
            );
            self.scene.seal(lists);
        });
    }

    /// Builds the scene of the calls that were added, for a target with so many tiles across and up.
    pub fn build<S: Isa>(&mut self, tiles: [usize; 2]) {
        let mut scene = std::mem::take(&mut self.scene);
        steps::with_scratch(tiles, |lists, work| {
            let mut raster_positions = self.raster_positions.iter();
            for (index, jobs) in self.jobs.split(|job| matches!(job, Job::NextPipeline)).enumerate() {
                match index.checked_sub(1) {
                    Some(index) => {
                        let mut builder =
                            Builder::new(&mut scene, (index as u32, &self.pipelines[index]), lists, tiles[0]);
                        self.run::<S>(jobs, &mut builder, &mut raster_positions, work);
                    }
                    // Only clears come before the first pipeline.
                    None => (0..jobs.len())
                        .for_each(|i| scene.add_clear(i as u32, self.clears[i].rect, lists, tiles[0])),
                }
            }
            scene.seal(lists);
        });
        self.scene = scene;
        // Their owners can now change the buffers without copying them.
        self.buffers.clear();
    }

    fn run<S: Isa>(
        &self,
        jobs: &[Job],
        builder: &mut Builder,
        raster_positions: &mut std::slice::Iter<Vertex>,
        work: &mut Work,
    ) {
        let (mut current, mut buffers, mut raster_vertex) = ([[0.0; 4]; Attribute::COUNT], Vec::new(), 0);
        for job in jobs {
            match *job {
                Job::NextPipeline => {}
                Job::NextRasterPosition => {
                    raster_vertex =
                        raster_positions.next().map_or(0, |raster| builder.add_raster_vertex::<S>(raster));
                }
                Job::Clear(index) => builder.add_clear(index, self.clears[index as usize].rect),
                Job::Pixels(index) => {
                    builder.add_pixels(index, &self.pixel_rects[index as usize], raster_vertex)
                }
                Job::Bitmap { x, y, width, height, start, stride } => {
                    builder.add_bitmap(
                        &Bitmap { x, y, width, height, bits: &self.bytes[start..], stride },
                        raster_vertex,
                    );
                }
                Job::Draw(index) => {
                    let kept = &self.draws[index as usize];
                    for (attribute, value) in
                        set_bits(kept.constants).zip(&self.constants[kept.first_constant..])
                    {
                        current[attribute] = *value;
                    }
                    buffers.clear();
                    buffers.extend(self.buffers[kept.buffers.clone()].iter().map(|buffer| match buffer {
                        KeptBuffer::Copied(range) => Buffer::Borrowed(&self.bytes[range.clone()]),
                        KeptBuffer::Shared(bytes) => Buffer::Borrowed(bytes),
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
                    steps::draw::<S>(&draw, Span::first(kept.primitives), builder, work);
                }
            }
        }
    }
}
