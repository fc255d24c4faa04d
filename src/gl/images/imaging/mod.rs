//! The imaging subset's part of pixel transfer (OpenGL 2.1, sections 3.6.3 and 3.6.5).

mod color_table;
mod convolution;
mod statistics;

pub use color_table::Table;

use super::*;
use ferrogl_image::{Components, Layout, PixelFormat, Rgba, ScaleBias, Store, imaging};
use glam::Mat4;
use pixel::parse_color_format;
use storage::new_pixels;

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
pub type Enables = [bool; 8];

#[derive(Default)]
pub struct ImagingState {
    pub enabled: Enables,
    pub modes: ImagingModes,
    tables: [Arc<Table>; 3],
    proxy_tables: color_table::Proxies,
    filters: [convolution::Filter; 3],
    histogram: statistics::Histogram,
    proxy_histogram: statistics::Histogram,
    minmax: statistics::Minmax,
}

/// What `GL_PIXEL_MODE_BIT` saves.
#[derive(Clone, Copy, Default)]
pub struct ImagingModes {
    pub post_convolution: ScaleBias,
    pub post_color_matrix: ScaleBias,
    tables: [ScaleBias; 3],
    filters: [convolution::FilterModes; 3],
}

/// The internal format of a table, a filter or a statistic.
#[derive(Clone, Copy)]
pub struct TableFormat {
    name: GLenum,
    pub channels: Channels,
}

impl Default for TableFormat {
    fn default() -> Self {
        Self { name: GL_RGBA, channels: Channels::Rgba }
    }
}

impl TableFormat {
    fn parse(name: GLenum) -> GlResult<Self> {
        let channels =
            internal_format::classic_channels(name).ok_or_else(|| invalid_enum("internalformat", name))?;
        Ok(Self { name, channels })
    }
}

/// Where the entries of a table or a filter come from.
enum Source<'a> {
    Client(&'a ClientImage),
    Framebuffer([GLint; 2]),
}

impl Source<'_> {
    fn check(&self) -> GlResult {
        if let Self::Client(image) = self {
            parse_color_format(image.format, image.kind).map(drop)
        } else {
            Ok(())
        }
    }
}

fn for_each_row(colors: &mut Pixels, mut change: impl FnMut(&mut [Rgba])) {
    for z in 0..colors.layers() {
        (0..colors.height()).for_each(|y| change(colors.row_mut(y, z)));
    }
}

impl Context {
    pub(super) fn imaging_is_idle(&self) -> bool {
        let imaging = &self.images.imaging;
        imaging.enabled == Enables::default()
            && imaging.modes.post_color_matrix == ScaleBias::IDENTITY
            && self.color_matrix() == Mat4::IDENTITY
    }

    /// Everything from the colour table to minmax; `None` if the colours end in a sink.
    pub(super) fn apply_imaging(
        &mut self,
        mut colors: Pixels,
        dimensions: usize,
    ) -> GlResult<Option<Pixels>> {
        let (matrix, kernel) = (self.color_matrix(), self.kernel(dimensions));
        let state = &mut self.images.imaging;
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

    /// The colours that define a table or a filter, row after row: scaled, biased and expanded, with
    /// no pixel transfer.
    fn load_entries(
        &mut self,
        source: &Source,
        [width, height]: [u32; 2],
        scale_bias: ScaleBias,
        channels: Channels,
    ) -> GlResult<Vec<Rgba>> {
        check_memory()?;
        let size = [width, height, 1];
        let mut colors = new_pixels(Format::RgbaF32, size)?;
        match *source {
            Source::Client(image) => {
                let format = parse_color_format(image.format, image.kind)?;
                if let Some(pixels) = self.unpack(image, format, size, &self.unpack_modes(2))? {
                    convert(pixels.view(), colors.view_mut(), &Conversion::COPY, &Threads);
                }
            }
            Source::Framebuffer([x, y]) => {
                for surface in self.read_surfaces(Components::Rgba)?.iter().flatten() {
                    if let Some(read) = self.read_back(surface, Rect::new(x, y, width, height))? {
                        read.copy_colors(self, &mut colors);
                    }
                }
            }
        }
        for_each_row(&mut colors, |row| scale_bias.apply(row));
        let colors = (0..height).flat_map(|y| colors.row::<Rgba>(y, 0));
        Ok(colors.map(|&color| channels.expand(color, 0.0, 1.0)).collect())
    }

    /// Returns entries to the caller, with no pixel transfer (OpenGL 2.1, table 6.1).
    fn pack_entries(
        &mut self,
        entries: &[Rgba],
        [width, height]: [u32; 2],
        channels: Channels,
        format: PixelFormat,
        pointer: ClientPtr,
    ) -> GlResult {
        let size = [width, height, 1];
        let layout = Layout::new(PixelFormat::RGBA_F32, size, &Store::TIGHT).ok_or_else(out_of_memory)?;
        let conversion = Conversion { before: channels.reading(), ..Conversion::COPY };
        self.pack(pointer, format, size, &self.pack_modes(2), |_, target| {
            convert(View { layout, bytes: bytemuck::cast_slice(entries) }, target, &conversion, &Threads);
            Ok(())
        })
    }
}

fn table_too_large(width: GLsizei, limit: u32) -> GlError {
    gl_error!(GL_TABLE_TOO_LARGE, "width is {width}, and the limit is {limit}")
}

/// The width of a colour table or a histogram.
fn power_of_two_width(width: GLsizei) -> GlResult<u32> {
    if width < 0 || width.count_ones() > 1 {
        return Err(invalid_value!("width is {width}, and must be 0 or a power of two"));
    }
    Ok(width as u32)
}
