//! The operations of the imaging subset that can be enabled.

use crate::gl::constants::*;
use crate::gl::types::*;

/// In the order in which they apply.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    ColorTable,
    Convolution1D,
    Convolution2D,
    Separable2D,
    PostConvolutionTable,
    PostColorMatrixTable,
    Histogram,
    Minmax,
}

impl Operation {
    #[inline]
    pub fn parse_capability(cap: GLenum) -> Option<Self> {
        Some(match cap {
            GL_COLOR_TABLE => Self::ColorTable,
            GL_CONVOLUTION_1D => Self::Convolution1D,
            GL_CONVOLUTION_2D => Self::Convolution2D,
            GL_SEPARABLE_2D => Self::Separable2D,
            GL_POST_CONVOLUTION_COLOR_TABLE => Self::PostConvolutionTable,
            GL_POST_COLOR_MATRIX_COLOR_TABLE => Self::PostColorMatrixTable,
            GL_HISTOGRAM => Self::Histogram,
            GL_MINMAX => Self::Minmax,
            _ => return None,
        })
    }
}

/// A flag for each `Operation`.
pub type ImagingEnables = [bool; 8];
