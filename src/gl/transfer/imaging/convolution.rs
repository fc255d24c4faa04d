//! Convolution filters, and which one applies.

use super::operation::Operation;
use super::table::TableFormat;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::types::*;
use ferrogl_image::imaging::{Border, Kernel};
use ferrogl_image::{Rgba, ScaleBias};

const ONE_DIMENSIONAL: usize = 0;
const TWO_DIMENSIONAL: usize = 1;
const SEPARABLE: usize = 2;

#[derive(Default)]
pub struct Filter {
    pub format: TableFormat,
    pub size: [u32; 2],
    /// Row after row; for the separable filter, its row and then its column.
    pub weights: Vec<Rgba>,
}

#[derive(Clone, Copy)]
pub struct FilterModes {
    pub scale_bias: ScaleBias,
    pub border_mode: GLenum,
    pub border_color: Rgba,
}

impl Default for FilterModes {
    fn default() -> Self {
        Self { scale_bias: ScaleBias::IDENTITY, border_mode: GL_REDUCE, border_color: [0.0; 4] }
    }
}

impl Context {
    /// The filter that applies to an image of so many dimensions.
    pub(super) fn kernel(&self, dimensions: usize) -> Option<Kernel> {
        let state = &self.imaging;
        let is_enabled = |operation: Operation| state.enabled[operation as usize];
        let index = match dimensions {
            1 if is_enabled(Operation::Convolution1D) => ONE_DIMENSIONAL,
            2 if is_enabled(Operation::Convolution2D) => TWO_DIMENSIONAL,
            2 if is_enabled(Operation::Separable2D) => SEPARABLE,
            _ => return None,
        };
        let (filter, modes) = (&state.filters[index], &state.modes.filters[index]);
        let weights = if index == SEPARABLE {
            let (row, column) = filter.weights.split_at(filter.size[0] as usize);
            column.iter().flat_map(|c| row.iter().map(|r| std::array::from_fn(|i| r[i] * c[i]))).collect()
        } else {
            filter.weights.clone()
        };
        let border = match modes.border_mode {
            GL_CONSTANT_BORDER => Border::Constant(modes.border_color),
            GL_REPLICATE_BORDER => Border::Replicate,
            _ => Border::Reduce,
        };
        (!weights.is_empty()).then_some(Kernel {
            weights,
            width: filter.size[0],
            channels: filter.format.channels,
            border,
        })
    }

    /// The size of a colour image after pixel transfer.
    pub(in crate::gl) fn convolved_size(&self, size: [u32; 3], dimensions: usize) -> [u32; 3] {
        self.kernel(dimensions).map_or(size, |kernel| {
            let [width, height] = kernel.result_size([size[0], size[1]]);
            [width, height, size[2]]
        })
    }
}
