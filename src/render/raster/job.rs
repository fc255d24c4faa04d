//! What the stages in a tile work on.

use ferrogl_exec::Uniforms;
use ferrogl_image::Rect;
use ferrogl_ir::Stage;
use ferrogl_sampler::Samplers;

use crate::geometry::{Batch, Command, Kind};
use crate::pipeline::Pipeline;
use crate::state::{PixelRect, Target};

/// Primitives of one command in one tile.
pub struct Job<'a> {
    pub target: &'a Target,
    pub batch: &'a Batch,
    pub command: &'a Command,
    pub pipeline: &'a Pipeline,
    /// The tile, in the target.
    pub rect: Rect,
}

impl<'a> Job<'a> {
    /// Of the fragment program.
    #[inline(always)]
    pub fn uniforms(&self) -> Uniforms<'a> {
        self.batch.resources.uniforms(self.command.resources, Stage::Fragment as usize)
    }

    #[inline(always)]
    pub fn samplers(&self) -> &'a Samplers {
        self.batch.resources.samplers(self.command.resources)
    }

    #[inline(always)]
    pub fn pixel_rectangle(&self) -> Option<&'a PixelRect> {
        let Kind::Pixels(index) = self.command.kind else { return None };
        self.batch.pixel_rects.get(index as usize)
    }

    #[inline(always)]
    pub fn color_rectangle(&self) -> Option<&'a PixelRect> {
        self.pixel_rectangle().filter(|rectangle| rectangle.pixels.format().depth().is_none())
    }

    #[inline(always)]
    pub fn depth_rectangle(&self) -> Option<&'a PixelRect> {
        self.pixel_rectangle().filter(|rectangle| rectangle.pixels.format().depth().is_some())
    }

    /// Whether depths come from a program or an image rather than from the shapes.
    #[inline(always)]
    pub fn has_own_depth(&self) -> bool {
        self.pipeline.program_writes_depth || self.depth_rectangle().is_some()
    }

    /// Whether the depth and stencil tests must wait for shading.
    #[inline(always)]
    pub fn tests_late(&self) -> bool {
        self.pipeline.discards || self.has_own_depth()
    }
}
