//! The imaging subset's state, and the way of colours through it (OpenGL 2.1, section 3.6.5).

use super::convolution::{Filter, FilterModes};
use super::operation::{ImagingEnables, Operation};
use super::statistics::{Histogram, Minmax};
use super::table::{Proxies, Table, for_each_row};
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use ferrogl_image::{Pixels, ScaleBias, imaging};
use ferrogl_render::Threads;
use glam::Mat4;
use std::sync::Arc;

#[derive(Default)]
pub struct ImagingState {
    pub enabled: ImagingEnables,
    pub modes: ImagingModes,
    pub tables: [Arc<Table>; 3],
    pub proxy_tables: Proxies,
    pub filters: [Filter; 3],
    pub histogram: Histogram,
    pub proxy_histogram: Histogram,
    pub minmax: Minmax,
}

/// What `GL_PIXEL_MODE_BIT` saves.
#[derive(Clone, Copy, Default)]
pub struct ImagingModes {
    pub post_convolution: ScaleBias,
    pub post_color_matrix: ScaleBias,
    pub tables: [ScaleBias; 3],
    pub filters: [FilterModes; 3],
}

impl Context {
    pub(in crate::gl) fn imaging_is_idle(&self) -> bool {
        let imaging = &self.imaging;
        imaging.enabled == ImagingEnables::default()
            && imaging.modes.post_color_matrix == ScaleBias::IDENTITY
            && self.color_matrix() == Mat4::IDENTITY
    }

    /// Everything from the colour table to minmax; `None` if the colours end in a sink.
    pub(in crate::gl) fn apply_imaging(
        &mut self,
        mut colors: Pixels,
        dimensions: usize,
    ) -> GlResult<Option<Pixels>> {
        let (matrix, kernel) = (self.color_matrix(), self.kernel(dimensions));
        let state = &mut self.imaging;
        let enabled = state.enabled;
        let look_up = |operation: Operation, table: &Table, colors: &mut Pixels| {
            if enabled[operation as usize] {
                for_each_row(colors, |row| imaging::look_up(&table.entries, table.format.channels, row));
            }
        };
        look_up(Operation::ColorTable, &state.tables[0], &mut colors);
        if let Some(kernel) = kernel {
            colors = kernel.convolve(&colors, &Threads)?;
            for_each_row(&mut colors, |row| state.modes.post_convolution.apply(row));
        }
        look_up(Operation::PostConvolutionTable, &state.tables[1], &mut colors);
        if matrix != Mat4::IDENTITY {
            for_each_row(&mut colors, |row| imaging::transform(&matrix.to_cols_array_2d(), row));
        }
        for_each_row(&mut colors, |row| state.modes.post_color_matrix.apply(row));
        look_up(Operation::PostColorMatrixTable, &state.tables[2], &mut colors);
        if enabled[Operation::Histogram as usize] && !state.histogram.counts.is_empty() {
            for_each_row(&mut colors, |row| imaging::count(&mut state.histogram.counts, row));
            if state.histogram.sink {
                return Ok(None);
            }
        }
        if enabled[Operation::Minmax as usize] {
            for_each_row(&mut colors, |row| imaging::bound(&mut state.minmax.bounds, row));
            if state.minmax.sink {
                return Ok(None);
            }
        }
        Ok(Some(colors))
    }
}
