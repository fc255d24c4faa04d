//! Tables of colours, which serve as colour tables, palettes, filters and statistics.

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlError, GlResult, gl_error, invalid_enum, invalid_value, out_of_memory};
use crate::gl::formats::classic_channels;
use crate::gl::transfer::client::Destination;
use crate::gl::types::*;
use ferrogl_image::{Channels, Conversion, Layout, PixelFormat, Pixels, Rgba, Store, View, convert};
use ferrogl_render::Threads;

/// The internal format of a table, a filter or a statistic.
#[derive(Clone, Copy)]
pub struct TableFormat {
    pub name: GLenum,
    pub channels: Channels,
}

impl Default for TableFormat {
    fn default() -> Self {
        Self { name: GL_RGBA, channels: Channels::Rgba }
    }
}

impl TableFormat {
    pub fn parse(name: GLenum) -> GlResult<Self> {
        let channels = classic_channels(name).ok_or_else(|| invalid_enum("internalformat", name))?;
        Ok(Self { name, channels })
    }
}

#[derive(Clone, Default)]
pub struct Table {
    pub format: TableFormat,
    /// Expanded as texels are.
    pub entries: Vec<Rgba>,
}

/// The format and width that each proxy accepted: the three colour tables', then the palettes'.
pub type Proxies = [(TableFormat, u32); 8];

pub fn table_too_large(width: GLsizei, limit: u32) -> GlError {
    gl_error!(GL_TABLE_TOO_LARGE, "width is {width}, and the limit is {limit}")
}

/// The width of a colour table or a histogram.
pub fn power_of_two_width(width: GLsizei) -> GlResult<u32> {
    if width < 0 || width.count_ones() > 1 {
        return Err(invalid_value!("width is {width}, and must be 0 or a power of two"));
    }
    Ok(width as u32)
}

pub fn for_each_row(colors: &mut Pixels, mut change: impl FnMut(&mut [Rgba])) {
    for z in 0..colors.layers() {
        (0..colors.height()).for_each(|y| change(colors.row_mut(y, z)));
    }
}

impl Context {
    /// Returns entries to the caller, with no pixel transfer (OpenGL 2.1, table 6.1).
    pub(in crate::gl) fn pack_entries(
        &mut self,
        entries: &[Rgba],
        [width, height]: [u32; 2],
        channels: Channels,
        format: PixelFormat,
        pointer: Destination,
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
