//! Up to sixteen blocks on their way through shading.

use std::ops::Range;

use ferrogl_exec::{GROUPS, Opened, Register};
use ferrogl_image::SAMPLES;
use ferrogl_ir::TEXTURE_UNITS;
use ferrogl_sampler::{Colors, Lookup};
use ferrogl_simd::{F32, Isa, Lanes, unrolled};

use crate::raster::{Block, BlockList, Job, Shapes, pixel_centres};

/// What the stages hand on to each other, for up to `GROUPS` blocks.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Values {
    /// Of the second and third vertices, corrected for perspective.
    pub weights: [Register; 2],
    pub color: Colors,
    /// The primary colour, then the secondary.
    pub interpolated: Colors,
    /// Of the texture that is being sampled, then of fog, then the coverage.
    pub coords: [Register; 3],
    pub lookup: Lookup,
    pub depth: Register,
    pub other_weights: [Register; 2],
    pub texels: [Colors; TEXTURE_UNITS],
}

/// For each shape, a varying at its first corner, and the way from there to the others.
pub type Spans = [Lanes<f32>; 3];

/// Blocks on their way through shading.
#[derive(Clone, Copy)]
pub struct Fragments<'a> {
    pub job: &'a Job<'a>,
    pub shapes: &'a Shapes,
    pub blocks: &'a [Block],
    pub opened: &'a Opened<'a>,
    /// The lists of each sample's masks, and where `blocks` starts in them.
    pub samples: (&'a [BlockList; SAMPLES], usize),
    /// Where the lanes are, if `blocks` are packed groups.
    pub pixels: Option<&'a [Register; 2]>,
    /// Empty if they have not been collected.
    pub spans: &'a [Spans],
    /// Every fragment has the colours of its shape's first vertex.
    pub flat_colors: bool,
    /// A program's first colour is wanted in `Values`.
    pub copies_color: bool,
}

impl Fragments<'_> {
    #[inline(always)]
    pub fn each(&self) -> impl Iterator<Item = (usize, Block)> {
        (0..GROUPS).zip(self.blocks.iter().copied())
    }

    /// The shape that all the blocks belong to, if they do.
    #[inline(always)]
    pub fn only_shape(&self) -> Option<usize> {
        let (first, last) = (self.blocks.first()?.shape(), self.blocks.last()?.shape());
        (first == last).then_some(first)
    }

    /// The lanes' columns and rows in the tile.
    #[inline(always)]
    pub fn pixels<S: Isa>(&self, group: usize, block: Block) -> [F32<S>; 2] {
        match self.pixels {
            Some(pixels) => unrolled!(2, |axis| F32::load(&pixels[axis][group])),
            None => pixel_centres(block.at),
        }
    }

    /// From the shape's first vertex to the lanes' centres.
    #[inline(always)]
    pub fn offset<S: Isa>(&self, group: usize, block: Block) -> [F32<S>; 2] {
        self.shapes.offset_of(block.shape(), self.pixels(group, block))
    }

    #[inline(always)]
    pub fn groups(&self) -> Range<usize> {
        0..self.blocks.len().min(GROUPS)
    }
}
