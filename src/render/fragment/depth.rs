//! The depth test (OpenGL 2.1, section 4.1.6).

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::{DEPTH_MAX, Depth};
use ferrogl_sampler::{Compare, Comparison};
use ferrogl_simd::{F32, I32, Isa, Mask, unrolled};

use crate::pipeline::Pipeline;
use crate::raster::{Block, Plane, SAMPLE_OFFSETS, Shapes};
use crate::state::DepthTest;

#[derive(Clone, Copy)]
pub enum Depths<'a> {
    OfShapes,
    /// For each block of the list, in the rasterizer's steps.
    Given(&'a Register),
}

#[derive(Clone, Copy)]
pub struct DepthStage<'a> {
    shapes: &'a Shapes,
    pub depths: Depths<'a>,
    comparison: Comparison,
    pub bits: Depth,
    write: bool,
    /// If it keeps the least depth: one where an equal depth passes too, and otherwise zero.
    least: Option<i32>,
    range: [f32; 2],
    /// From the pixel's centre.
    sample: Option<[f32; 2]>,
}

impl<'a> DepthStage<'a> {
    #[inline(always)]
    pub fn new(pipeline: &Pipeline, shapes: &'a Shapes, test: DepthTest, sample: Option<usize>) -> Self {
        let range = if pipeline.vertex.state.depth_clamp {
            pipeline.vertex.projection.depth_range
        } else {
            [0.0, 1.0]
        };
        let stage = Self {
            shapes,
            depths: Depths::OfShapes,
            comparison: Comparison::new(test.func),
            bits: pipeline.depth_bits,
            write: test.write,
            least: None,
            range: unrolled!(2, |i| range[i] * DEPTH_MAX),
            sample: None,
        };
        sample.map_or(stage, |sample| stage.for_sample(sample))
    }

    #[inline(always)]
    pub fn for_sample(self, sample: usize) -> Self {
        Self { sample: Some(unrolled!(2, |axis| SAMPLE_OFFSETS[sample][axis] as f32 / 256.0)), ..self }
    }

    #[inline(always)]
    pub fn is_usual(&self) -> bool {
        self.bits == Depth::Bits24 && matches!(self.depths, Depths::OfShapes) && self.sample.is_none()
    }

    /// The same stage, if it `is_usual`.
    #[inline(always)]
    pub fn usual(self) -> Self {
        Self { bits: Depth::Bits24, depths: Depths::OfShapes, sample: None, ..self }
    }

    /// The same stage, in a form that does not make the next fragments of a block wait for its comparison.
    #[inline(always)]
    pub fn keeping_least(self, test: DepthTest) -> Option<Self> {
        let keeps_least = test.write
            && matches!(test.func, Compare::Less | Compare::LessOrEqual)
            && self.bits != Depth::Bits32;
        keeps_least.then_some(Self { least: Some((test.func == Compare::LessOrEqual).into()), ..self })
    }

    /// Returns the fragments of `live` that pass.
    #[inline(always)]
    pub fn test<S: Isa>(&self, index: usize, block: Block, live: Mask<S>, plane: &mut Plane) -> Mask<S> {
        self.compare(self.depth(index, block), block, live, plane)
    }

    /// As it would be stored.
    #[inline(always)]
    pub fn depth<S: Isa>(&self, index: usize, block: Block) -> I32<S> {
        let depth = match self.depths {
            Depths::OfShapes => {
                let centre = self.shapes.offset::<S>(block.shape(), block.at);
                let offset = match self.sample {
                    Some(sample) => unrolled!(2, |axis| centre[axis] + sample[axis]),
                    None => centre,
                };
                self.shapes.z.at(block.shape(), offset)
            }
            Depths::Given(depths) => F32::load(&depths[index % GROUPS]),
        };
        self.bits.encode(depth.clamp(self.range[0], self.range[1]))
    }

    #[inline(always)]
    pub fn compare<S: Isa>(&self, depth: I32<S>, block: Block, live: Mask<S>, plane: &mut Plane) -> Mask<S> {
        let stored = &mut plane[usize::from(block.at)];
        let old = I32::load(stored);
        if let Some(margin) = self.least {
            live.select(depth.min(old), old).store(stored);
            return live & (depth - margin).lt(old);
        }
        let passed = live & self.comparison.passes_depth(self.bits, depth, old);
        if self.write {
            passed.select(depth, old).store(stored);
        }
        passed
    }
}
