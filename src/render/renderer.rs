//! One context's rendering state and its queue of work.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_base::OutOfMemory;
use ferrogl_base::pool::log::{self, Event};
use ferrogl_base::pool::{Access, Timeline, Work};
use ferrogl_exec::{UniformStore, Uniforms};
use ferrogl_image::{Image, ImageWriter, Pixels, Rect};
use ferrogl_ir::{Carried, Stage};
use ferrogl_sampler::{Sampling, Texture};
use ferrogl_simd::{FloatMode, Level, dispatch};
use glam::Mat4;

use crate::geometry::{Capture, Captured, primitive_count};
use crate::pipeline::{ClearValues, Setup};
use crate::pipelines::{Pipelines, Purpose};
use crate::present::Picture;
use crate::queue::{Fence, Loss, Mark, Queue, Timestamp};
use crate::state::{
    Bitmap, Clear, Clipped, ColorAttachment, Current, Draw, Feedback, FragmentState, PixelRect, RasterState,
    Target, Vertex, VertexState,
};
use crate::units::Units;
use crate::{geometry, tile};

/// An image larger than this is changed after rendering the draws that use it, rather than copied.
const MOST_COPIED_IMAGE_BYTES: usize = 128 << 10;

/// Every method sets its own floating-point mode.
pub struct Renderer {
    queue: Queue,
    pipelines: Pipelines,
    uniforms: [UniformStore; 3],
    units: Units,
    /// As `Setup` has them.
    versions: [u64; 4],
    capture: Capture,
}

impl Default for Renderer {
    fn default() -> Self {
        Self::with_level(Level::selected())
    }
}

impl Renderer {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_level(level: Level) -> Self {
        let _mode = FloatMode::ensure_quiet();
        let (pipelines, uniforms, units, versions, capture) = Default::default();
        Self { queue: Queue::new(level), pipelines, uniforms, units, versions, capture }
    }

    /// Starts the open pass if the target differs.
    pub fn set_target(&mut self, target: Target) {
        if target != *self.queue.target() {
            self.units.thaw();
            target.attachments().for_each(|attachment| self.units.forget_image(&attachment.image));
            // First, so that the pass is the last to hold its textures' pixels.
            self.units.drop_samplers();
            self.pipelines.forget_target();
            self.queue.set_target(target);
        }
    }

    pub fn set_vertex_state(&mut self, state: VertexState) {
        self.pipelines.set_vertex_state(state);
    }

    pub fn set_raster_state(&mut self, state: RasterState) {
        self.pipelines.set_raster_state(state);
    }

    pub fn set_fragment_state(&mut self, state: FragmentState) {
        self.pipelines.set_fragment_state(state);
    }

    #[inline]
    pub fn set_uniforms(&mut self, stage: Stage, uniforms: Uniforms) {
        self.versions[stage as usize] += u64::from(self.uniforms[stage as usize].set(uniforms));
    }

    /// How often each stage's uniforms have changed.
    pub fn uniform_versions(&self) -> [u64; 3] {
        std::array::from_fn(|stage| self.versions[stage])
    }

    pub fn set_texture(&mut self, unit: usize, texture: Option<(Arc<Texture>, Sampling)>) {
        self.units.set(unit, texture);
    }

    #[inline(always)]
    fn setup(&mut self, purpose: Purpose) -> (Setup<'_>, &mut Queue, &mut Capture) {
        let Self { queue, pipelines, uniforms, units, versions, capture } = self;
        if units.gather(pipelines.units(), queue) {
            versions[3] += 1;
            pipelines.set_samples_floats(units.samplers().any_unclamped());
        }
        let pipeline = pipelines.get(purpose, queue.target());
        (Setup { pipeline, uniforms, samplers: units.samplers(), versions }, queue, capture)
    }

    pub fn clear(&mut self, clear: &Clear) {
        let _mode = FloatMode::ensure_quiet();
        let values =
            dispatch!(self.queue.level(), ClearValues::new as fn(&Clear, &Target) -> Option<ClearValues>);
        if let Some(values) = values(clear, self.queue.target()) {
            self.queue.add(None, |batch| batch.add_clear(values));
        }
    }

    pub fn draw(&mut self, draw: &Draw) {
        let primitives = primitive_count(draw);
        let (setup, queue, _) = self.setup(Purpose::Drawing);
        if primitives > 0 && !setup.pipeline.bounds.is_empty() {
            queue.add_draw(setup, draw, primitives);
        }
    }

    pub fn draw_bitmap(&mut self, bitmap: &Bitmap, raster: &Vertex) {
        let (setup, queue, _) = self.setup(Purpose::Drawing);
        if !Rect::new(bitmap.x, bitmap.y, bitmap.width, bitmap.height)
            .intersect(setup.pipeline.bounds)
            .is_empty()
        {
            queue.add(Some(setup), |batch| batch.add_bitmap(setup, bitmap, raster));
        }
    }

    pub fn draw_pixels(&mut self, rect: PixelRect, raster: &Vertex) {
        let (setup, queue, _) = self.setup(Purpose::Drawing);
        let bytes = rect.pixels.data::<u8>().len();
        queue.add(Some(setup), |batch| batch.add_pixels(setup, rect, raster));
        queue.count_bytes(bytes);
    }

    /// Whether pixel rectangles reach every colour buffer unchanged but for the scissor, and touch nothing else.
    pub fn copies_pixels(&mut self) -> bool {
        let (fragment, target) = (self.pipelines.fragment_state(), self.queue.target());
        target.color.iter().flatten().all(ColorAttachment::is_plain)
            && !target.multisampled
            && fragment.tex_env.iter().all(Option::is_none)
            && !fragment.color_sum
            && fragment.program.is_none()
            && fragment.fog.is_none()
            && fragment.alpha_test.is_none()
            && (fragment.stencil.is_none() || target.stencil.is_none())
            && (fragment.depth.is_none() || target.depth.is_none())
            && fragment.samples_passed.is_none()
            && fragment.blends.iter().all(Option::is_none)
            && fragment.logic_op.is_none()
            && fragment.color_masks.iter().all(|&mask| mask == !0)
    }

    /// Takes `current` through the vertex stage. With `clip_sides` off, x and y are not clipped.
    pub fn raster_position(
        &mut self,
        modelview: &Mat4,
        current: &Current,
        clip_sides: bool,
    ) -> Result<Vertex, Clipped> {
        let (setup, queue, capture) = self.setup(Purpose::Feedback);
        capture.raster_position(queue.level(), setup, modelview, current, clip_sides)
    }

    /// The least and greatest window depth of what survives clipping and culling.
    pub fn select(&mut self, draw: &Draw) -> Option<[f32; 2]> {
        let (setup, queue, _) = self.setup(Purpose::Selection);
        geometry::select(queue.level(), setup, draw)
    }

    /// Any thread may `encode` a primitive. `sink` gets the results in order.
    pub fn feedback(
        &mut self,
        draw: &Draw,
        encode: impl Fn(Feedback, &mut Vec<f32>) + Sync,
        sink: impl FnMut(&[f32]),
    ) {
        let (setup, queue, _) = self.setup(Purpose::Feedback);
        geometry::feed_back(queue.level(), setup, draw, encode, sink);
    }

    /// Gives `sink` the primitives that the last program makes, in order, until it returns false. Each buffer
    /// takes some of their vertices' outputs.
    pub fn stream(&mut self, draw: &Draw, buffers: &[Vec<Carried>], sink: &mut dyn FnMut(&Captured) -> bool) {
        let (setup, queue, _) = self.setup(Purpose::Streaming);
        geometry::stream(queue.level(), setup, draw, buffers, sink);
    }

    /// What was kept in case it came back must not outlast a frame, since it may have been deleted.
    fn end_frame(&mut self) {
        self.units.thaw();
        self.units.forget_unbound();
        self.pipelines.forget_known();
    }

    /// Leaves all that is queued to the workers. Other contexts that use its images then wait for it.
    pub fn flush(&mut self) {
        self.end_frame();
        self.queue.start();
    }

    /// Renders all that is queued.
    pub fn finish(&mut self) {
        self.end_frame();
        self.queue.finish();
        log::note(Event::Finish, self);
    }

    /// After all the calls so far.
    pub fn mark(&self) -> Mark {
        self.queue.mark()
    }

    /// Has the calls up to a mark rendered, without waiting for them.
    pub fn fence(&mut self, mark: Mark) -> Fence {
        self.queue.fence(mark)
    }

    /// Starts all that is queued, to learn later when it ended.
    pub fn timestamp(&mut self) -> Timestamp {
        self.queue.timestamp()
    }

    /// Counts the memory of images that have been dropped, but that queued draws may be keeping alive.
    pub fn retire(&mut self, bytes: usize) {
        if bytes > 0 {
            self.units.forget_unbound();
        }
        self.queue.count_bytes(bytes);
    }

    #[cfg(test)]
    pub(crate) fn passes_started(&self) -> u64 {
        self.queue.passes_started()
    }

    /// Why drawing has been dropped since the last call, if any has.
    #[inline]
    pub fn take_loss(&mut self) -> Option<Loss> {
        self.queue.take_loss()
    }

    fn finish_drawing_into(&mut self, image: &Image) {
        if self.queue.target().has(image) {
            self.units.thaw();
            self.queue.finish_open();
        }
    }

    /// The image after all queued drawing; only `rect` is sure to be current. Writing to or drawing into
    /// the image while this is alive copies all of it.
    pub fn read(&mut self, image: &Image, rect: Rect) -> Arc<Pixels> {
        self.finish_drawing_into(image);
        image.snapshot(rect)
    }

    /// The same without waiting: any thread calls `read`, in its turn on the timeline of what that writes.
    pub fn read_later(
        &mut self,
        image: &Image,
        rect: Rect,
        written: &Timeline,
        read: impl FnOnce(&Pixels) + Send + 'static,
    ) {
        self.flush();
        let kept = image.clone();
        let accesses = vec![(image.timeline(), Access::Read), (written, Access::Write)];
        let work = Work::new(accesses, move |_| {
            let (_mode, pixels) = (FloatMode::enter(), kept.lock().snapshot(rect));
            read(&pixels);
        });
        self.queue.start_other(work);
    }

    /// For reading and changing `rect`, in every layer. Queued draws keep what they saw.
    pub fn write<'a>(&mut self, image: &'a Image, rect: Rect) -> Result<ImageWriter<'a>, OutOfMemory> {
        self.prepare_to_change(image);
        image.write(rect)
    }

    /// Like `write`, for a caller that replaces every pixel of `rect` in `layers`, and no others.
    pub fn overwrite<'a>(
        &mut self,
        image: &'a Image,
        rect: Rect,
        layers: Range<u32>,
    ) -> Result<ImageWriter<'a>, OutOfMemory> {
        self.prepare_to_change(image);
        image.overwrite(rect, layers)
    }

    /// See `Image::overwrite_later`.
    pub fn overwrite_later(
        &mut self,
        image: &Image,
        source: impl FnOnce(&mut Pixels) + Send + Sync + 'static,
    ) -> Result<(), OutOfMemory> {
        self.prepare_to_change(image);
        image.overwrite_later(source)
    }

    /// Lets go of the bytes of every buffer texture, once the queued draws are done. They must be set again.
    pub fn release_buffer_textures(&mut self) {
        self.units.remove_buffer_textures();
        self.queue.finish();
    }

    fn prepare_to_change(&mut self, image: &Image) {
        self.finish_drawing_into(image);
        self.units.forget_image(image);
        if self.queue.will_sample(image) {
            self.queue.finish_open();
        }
        let shared_bytes = image.shared_bytes();
        if shared_bytes > MOST_COPIED_IMAGE_BYTES {
            self.queue.finish();
        } else if shared_bytes > 0 {
            self.queue.count_bytes(shared_bytes);
        }
    }

    /// A `Bgra8` image after all queued drawing.
    pub fn present<'a>(&mut self, image: &'a Image) -> Picture<'a> {
        self.finish_drawing_into(image);
        self.end_frame();
        image.timeline().wait(Access::Read);
        Picture { level: self.queue.level(), image, invitation: None }
    }

    /// The same without waiting: any thread calls `show` once the image is drawn, and before later passes change it.
    pub fn present_later(&mut self, image: &Image, show: impl FnOnce(Picture) + Send + 'static) -> Arc<Work> {
        self.flush();
        let (level, kept) = (self.queue.level(), image.clone());
        let work = Work::new(vec![(image.timeline(), Access::Read)], move |invitation| {
            show(Picture { level, image: &kept, invitation: Some(invitation) })
        });
        work.start();
        work
    }
}

/// Call this before the thread starts to end, so that its working memory is freed.
pub fn adopt_thread() {
    geometry::adopt_thread();
    tile::adopt_thread();
}
