//! The renderer's interface.

use std::sync::Arc;

use ferrogl_image::{OutOfMemory, Pixels};
use glam::Mat4;

use crate::*;

/// The threads that render, the caller's included.
pub fn thread_count() -> usize {
    1
}

/// What `present` last wrote to one destination. Start afresh if anything else writes there.
#[derive(Default)]
pub struct Shown(Vec<Option<u32>>);

/// One context's state and queue of work. Every method sets its own floating-point mode.
#[derive(Default)]
pub struct Renderer {}

impl Renderer {
    pub fn new() -> Self {
        Self::default()
    }
    /// Finishes queued work if the target differs.
    pub fn set_target(&mut self, target: Target) {}
    pub fn set_vertex_state(&mut self, state: VertexState) {}
    pub fn set_raster_state(&mut self, state: RasterState) {}
    pub fn set_fragment_state(&mut self, state: FragmentState) {}
    /// `bias` is the unit's, and adds to the texture's.
    pub fn set_texture(&mut self, unit: usize, texture: Option<Arc<Texture>>, bias: f32) {}
    pub fn clear(&mut self, clear: &Clear) {}
    pub fn draw(&mut self, draw: &Draw) {}
    pub fn draw_bitmap(&mut self, bitmap: &Bitmap, raster: &Vertex) {}
    pub fn draw_pixels(&mut self, rect: PixelRect, raster: &Vertex) {}
    /// Whether pixel rectangles reach every colour buffer unchanged but for the scissor, and touch nothing else.
    pub fn copies_pixels(&mut self) -> bool {
        false
    }
    /// Takes `current` through the vertex stage. With `clip_sides` off, x and y are not clipped.
    pub fn raster_position(
        &mut self,
        modelview: &Mat4,
        current: &Current,
        clip_sides: bool,
    ) -> Result<Vertex, Clipped> {
        Err(Clipped::Near)
    }
    /// The least and greatest window depth of what survives clipping and culling.
    pub fn select(&mut self, draw: &Draw) -> Option<[f32; 2]> {
        None
    }
    pub fn feedback(&mut self, draw: &Draw, sink: &mut dyn FnMut(Feedback)) {}
    /// Renders all that is queued.
    pub fn finish(&mut self) {}
    /// The image after all queued drawing; only `rect` is sure to be current. Writing to or drawing into
    /// the image while this is alive copies all of it.
    pub fn read(&mut self, image: &Image, rect: Rect) -> Arc<Pixels> {
        image.snapshot(rect)
    }
    /// For reading and changing `rect`, in every layer. Queued draws keep what they saw.
    pub fn write<'a>(&mut self, image: &'a Image, rect: Rect) -> Result<ImageWriter<'a>, OutOfMemory> {
        image.write(rect)
    }
    /// Copies a `Bgra8` image, top row first and with its samples averaged, to rows `stride` pixels apart.
    pub fn present(&mut self, image: &Image, to: &mut [u32], stride: usize, shown: &mut Shown) {}
    /// Calls `work` for each item, on all threads.
    pub fn parallel<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
        items.into_iter().for_each(work);
    }
}
