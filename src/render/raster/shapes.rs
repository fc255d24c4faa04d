//! Sixteen primitives in a tile's own coordinates. Each is a bounding box, up to three edges, and
//! gradients of depth and of its vertices' weights.

use ferrogl_image::{Rect, SAMPLES};
use ferrogl_simd::{F32, I16, I32, Isa, Lanes, Mask, unrolled};

use super::job::Job;
use super::lanes::{SAMPLE_OFFSETS, pixel_centres};
use crate::geometry::{Kind, record};

/// An edge's value is held to this, which no step within a tile can bring to zero or to overflow.
const FAR_FROM_EDGE: i32 = (1 << 30) - (1 << 20);

/// For each axis, a first and a last pixel.
pub type Bounds<S> = [[I32<S>; 2]; 2];

/// A pixel is inside where `at_origin + dx * x + dy * y` is not negative.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Edge {
    pub dx: Lanes<i32>,
    pub dy: Lanes<i32>,
    /// `dy` over `dx`, if the shapes `are_short`.
    pub steps: Lanes<i32>,
    /// The greatest and least values in the first block.
    pub block_most: Lanes<i32>,
    pub block_least: Lanes<i32>,
    /// For each sample.
    pub at_origin: [Lanes<i32>; SAMPLES],
}

impl Edge {
    /// Sets the edge through a point, with the inside towards `normal`; a soft edge takes in every pixel
    /// that it touches. Returns the shapes with any of their bounding box inside.
    #[inline(always)]
    pub fn set<S: Isa>(
        &mut self,
        job: &Job,
        normal: [I32<S>; 2],
        through: [I32<S>; 2],
        is_soft: Mask<S>,
        [x, y]: Bounds<S>,
    ) -> Mask<S> {
        let ([dx, dy], zero) = (normal, I32::splat(0));
        let half_pixel = ((dx.abs() + dy.abs()) >> 1) + 1;
        let (mut centre, mut margin) = (edge_value(normal, through, [0, 0]), zero);
        if job.pipeline.multisample {
            for (value, offset) in self.at_origin.iter_mut().zip(SAMPLE_OFFSETS) {
                edge_value(normal, through, offset).store(value);
            }
            margin = half_pixel;
        } else {
            centre = centre + is_soft.select(half_pixel, zero);
            centre.store(&mut self.at_origin[0]);
        }
        let (rise, fall) = (dx.max(zero) + dy.max(zero), dx.min(zero) + dy.min(zero));
        dx.store(&mut self.dx);
        dy.store(&mut self.dy);
        I16::pair(dx, dy).as_i32().store(&mut self.steps);
        (centre + margin + rise + (rise << 1)).store(&mut self.block_most);
        (centre - margin + fall + (fall << 1)).store(&mut self.block_least);
        (centre + margin + dx * dx.gt(0).select(x[1], x[0]) + dy * dy.gt(0).select(y[1], y[0])).ge(0)
    }
}

/// The edge function at the tile's first pixel, over 256 and rounded down, so that steps of whole pixels
/// keep it exact. Points on a left or bottom edge are inside.
#[inline(always)]
fn edge_value<S: Isa>([dx, dy]: [I32<S>; 2], through: [I32<S>; 2], sample: [i32; 2]) -> I32<S> {
    let offset = unrolled!(2, |axis| I32::splat(128 + sample[axis]) - through[axis]);
    let pixels = unrolled!(2, |axis| (offset[axis] + 128) >> 8);
    let rest = unrolled!(2, |axis| offset[axis] - (pixels[axis] << 8));
    let excluded = (dx.gt(0) | (dx.eq(0) & dy.gt(0))).select(I32::splat(0), I32::splat(1));
    let exact = dx * pixels[0] + dy * pixels[1] + ((dx * rest[0] + dy * rest[1] - excluded) >> 8);
    let estimate = (dx.to_f32() * offset[0].to_f32() + dy.to_f32() * offset[1].to_f32()) * (1.0 / 256.0);
    let far = estimate.lt(0.0).select(I32::splat(-FAR_FROM_EDGE), I32::splat(FAR_FROM_EDGE));
    estimate.abs().lt(FAR_FROM_EDGE as f32).select(exact, far)
}

/// A value at a shape's first vertex, and its change with each pixel.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Gradient([Lanes<f32>; 3]);

impl Gradient {
    #[inline(always)]
    pub(super) fn set<S: Isa>(&mut self, value: F32<S>, [dx, dy]: [F32<S>; 2]) {
        unrolled!(3, |i| [value, dx, dy][i].store(&mut self.0[i]));
    }

    #[inline(always)]
    pub fn change<S: Isa>(&self, shape: usize, [x, y]: [F32<S>; 2]) -> F32<S> {
        x * self.0[1][shape] + y * self.0[2][shape]
    }

    #[inline(always)]
    pub fn at<S: Isa>(&self, shape: usize, offset: [F32<S>; 2]) -> F32<S> {
        self.change(shape, offset) + self.0[0][shape]
    }
}

/// What one shape's weights follow from, small enough for a loop to keep in registers.
#[derive(Clone, Copy)]
pub struct Weigher {
    origin: [f32; 2],
    q: [f32; 3],
    /// If it is the same throughout.
    w: Option<f32>,
    slopes: [[f32; 2]; 2],
}

impl Weigher {
    /// Those of the second and third vertices, corrected for perspective.
    #[inline(always)]
    pub fn at<S: Isa>(self, pixels: [F32<S>; 2]) -> [F32<S>; 2] {
        self.scaled_at(pixels, 1.0)
    }

    /// The same, times a power of two.
    #[inline(always)]
    pub fn scaled_at<S: Isa>(self, pixels: [F32<S>; 2], scale: f32) -> [F32<S>; 2] {
        let [x, y] = unrolled!(2, |axis| pixels[axis] - self.origin[axis]);
        let w = match self.w {
            Some(w) => F32::splat(w * scale),
            None => F32::splat(scale) / (x * self.q[1] + y * self.q[2] + self.q[0]),
        };
        unrolled!(2, |i| (x * self.slopes[i][0] + y * self.slopes[i][1]) * w)
    }
}

/// One vertex of each primitive, in subpixels from the tile's corner.
#[derive(Clone, Copy)]
pub struct Corner<S: Isa> {
    pub at: [I32<S>; 2],
    pub z: F32<S>,
    pub q: F32<S>,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Shapes {
    /// The first and last pixel, y over x.
    pub bounds: [Lanes<i32>; 2],
    pub edges: [Edge; 3],
    /// Where the first vertex is, with pixel centres at whole numbers.
    origin: [Lanes<f32>; 2],
    pub z: Gradient,
    /// 1 / w
    pub q: Gradient,
    /// The weights of the second and third vertices, over w.
    pub weights: [Gradient; 2],
    /// The shapes without perspective, and their w.
    are_affine: u16,
    w: Lanes<f32>,
    /// Where each vertex's first row is among the scene's varyings, in words.
    pub corners: [Lanes<u32>; 3],
    /// The same for the colours that facing and flat shading select.
    pub color_corners: [Lanes<u32>; 3],
    /// The same for the provoking vertex.
    pub provoking: Lanes<u32>,
    pub records: [Lanes<u32>; 4],
    /// In pixels and positive inside: from a triangle's sides, or from a line's middle, start and end.
    pub distances: [Gradient; 3],
    pub stipple: Gradient,
    pub back_facing: u16,
    /// Every edge's steps fit in sixteen bits.
    pub are_short: bool,
}

impl Shapes {
    /// For loops that gain more by having no branch than by sparing a division. It gives the same.
    #[inline(always)]
    pub fn dividing_weigher(&self, shape: usize) -> Weigher {
        Weigher { w: None, ..self.weigher(shape) }
    }

    /// From a shape's first vertex to the centres of a block's pixels.
    #[inline(always)]
    pub fn offset<S: Isa>(&self, shape: usize, at: u8) -> [F32<S>; 2] {
        self.offset_of(shape, pixel_centres(at))
    }

    #[inline(always)]
    pub fn offset_of<S: Isa>(&self, shape: usize, pixels: [F32<S>; 2]) -> [F32<S>; 2] {
        unrolled!(2, |axis| pixels[axis] - self.origin[axis][shape])
    }

    #[inline(always)]
    pub fn weigher(&self, shape: usize) -> Weigher {
        Weigher {
            origin: unrolled!(2, |axis| self.origin[axis][shape]),
            q: unrolled!(3, |i| self.q.0[i][shape]),
            w: (self.are_affine >> shape & 1 != 0).then_some(self.w[shape]),
            slopes: unrolled!(2, |i| unrolled!(2, |axis| self.weights[i].0[1 + axis][shape])),
        }
    }

    /// The vertices that this word of the records names.
    #[inline(always)]
    pub(super) fn corner<S: Isa>(&self, job: &Job, word: usize) -> Corner<S> {
        let positions = bytemuck::cast_slice(&job.batch.scene.positions);
        let [x, y, z, q] = I32::gather_records(positions, I32::load(&self.records[word]), 4);
        Corner {
            at: [(x >> 8) - (job.rect.left << 8), (y >> 8) - (job.rect.bottom << 8)],
            z: z.as_f32(),
            q: q.as_f32(),
        }
    }

    /// Cuts the bounds to the tile and to `limits`. Returns the shapes that are left, and their bounds.
    #[inline(always)]
    pub(super) fn set_bounds<S: Isa>(
        &mut self,
        job: &Job,
        limits: Rect,
        bounds: Bounds<S>,
    ) -> (Mask<S>, Bounds<S>) {
        let (limits, tile) = (limits.intersect(job.rect), job.rect);
        let first = [limits.left - tile.left, limits.bottom - tile.bottom];
        let last = [limits.right - 1 - tile.left, limits.top - 1 - tile.bottom];
        let [x, y] =
            unrolled!(2, |i| [bounds[i][0].max(I32::splat(first[i])), bounds[i][1].min(I32::splat(last[i]))]);
        unrolled!(2, |i| I16::pair(x[i], y[i]).as_i32().store(&mut self.bounds[i]));
        (x[0].le(x[1]) & y[0].le(y[1]), [x, y])
    }

    /// From the pixels that the shapes span, or any more.
    #[inline(always)]
    pub(super) fn set_lengths<S: Isa>(&mut self, [x, y]: Bounds<S>) {
        const MOST_PIXELS: i32 = (i16::MAX as i32 >> 8) - 2;
        self.are_short = (x[1] - x[0]).max(y[1] - y[0]).lt(MOST_PIXELS).all();
    }

    /// From the change of the second and third corners' weights with each pixel. Returns that of depth.
    #[inline(always)]
    pub(super) fn set_gradients<S: Isa>(
        &mut self,
        [a, b, c]: [Corner<S>; 3],
        weights: [[F32<S>; 2]; 2],
    ) -> [F32<S>; 2] {
        unrolled!(2, |axis| ((a.at[axis] - 128).to_f32() * (1.0 / 256.0)).store(&mut self.origin[axis]));
        let slope = unrolled!(2, |axis| weights[0][axis] * (b.z - a.z) + weights[1][axis] * (c.z - a.z));
        self.z.set(a.z, slope);
        self.q.set(a.q, unrolled!(2, |axis| weights[0][axis] * (b.q - a.q) + weights[1][axis] * (c.q - a.q)));
        self.are_affine = (a.q.eq(b.q) & a.q.eq(c.q)).bits();
        if self.are_affine != 0 {
            a.q.recip().store(&mut self.w);
        }
        unrolled!(2, |i| self.weights[i]
            .set(F32::splat(0.0), unrolled!(2, |axis| weights[i][axis] * [b.q, c.q][i])));
        slope
    }

    /// Finds the varyings of the vertices that these words of the records name.
    #[inline(always)]
    pub(super) fn set_corners<S: Isa>(&mut self, job: &Job, words: [usize; 3]) {
        let has_provoking = matches!(job.command.kind, Kind::Triangles | Kind::Lines | Kind::Points);
        let provoking = I32::<S>::load(&self.records[if has_provoking { 3 } else { 0 }]);
        let back = provoking.lt(0);
        self.back_facing = back.bits();
        let side = back.select(I32::splat(16 * job.pipeline.layout.back as i32), I32::splat(0));
        let flat = first_word(job, provoking & record::VERTEX as i32);
        flat.store(&mut self.provoking);
        for (index, word) in words.into_iter().enumerate() {
            let own = first_word(job, I32::<S>::load(&self.records[word]));
            own.store(&mut self.corners[index]);
            (if job.pipeline.raster.flat_shading { flat } else { own } + side)
                .store(&mut self.color_corners[index]);
        }
    }
}

#[inline(always)]
fn first_word<S: Isa>(job: &Job, vertex: I32<S>) -> I32<S> {
    ((vertex >> 4) * job.pipeline.layout.rows as i32 + job.command.origin) << 4 | (vertex & 15)
}
