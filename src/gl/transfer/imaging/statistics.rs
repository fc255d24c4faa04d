//! The histogram and minmax tables.

use super::table::{TableFormat, power_of_two_width, table_too_large};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, one_of};
use crate::gl::formats::{parse_color_format, sizes_of};
use crate::gl::transfer::client::Destination;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Channels, Rgba, pack_counts};

const MAX_WIDTH: u32 = 65536;
const NO_BOUNDS: [Rgba; 2] = [[f32::MAX; 4], [f32::MIN; 4]];

#[derive(Default)]
pub struct Histogram {
    format: TableFormat,
    pub sink: bool,
    /// All four components are counted; the format decides which can be read.
    pub counts: Vec<[u32; 4]>,
}

pub struct Minmax {
    format: TableFormat,
    pub sink: bool,
    pub bounds: [Rgba; 2],
}

impl Default for Minmax {
    fn default() -> Self {
        Self { format: TableFormat::default(), sink: false, bounds: NO_BOUNDS }
    }
}

fn statistic_format(name: GLenum) -> GlResult<TableFormat> {
    let format = TableFormat::parse(name)?;
    if format.channels == Channels::Intensity {
        Err(invalid_enum("internalformat", name))
    } else {
        Ok(format)
    }
}

impl Context {
    fn histogram_for(&mut self, target: GLenum) -> GlResult<&mut Histogram> {
        match target {
            GL_HISTOGRAM => Ok(&mut self.imaging.histogram),
            GL_PROXY_HISTOGRAM => Ok(&mut self.imaging.proxy_histogram),
            _ => Err(invalid_enum("target", target)),
        }
    }

    pub fn histogram(&mut self, target: GLenum, width: GLsizei, format: GLenum, sink: bool) -> GlResult {
        let histogram = self.histogram_for(target)?;
        let (format, count) = (statistic_format(format)?, power_of_two_width(width)?);
        *histogram = match target {
            _ if count <= MAX_WIDTH => {
                Histogram { format, sink, counts: ferrogl_image::zeroed_vec(count as usize)? }
            }
            GL_PROXY_HISTOGRAM => {
                Histogram { format: TableFormat { name: 0, ..format }, ..Histogram::default() }
            }
            _ => return Err(table_too_large(width, MAX_WIDTH)),
        };
        Ok(())
    }

    pub fn save_histogram(&mut self, target: GLenum, width: GLsizei, format: GLenum, sink: bool) -> GlResult {
        let run = move |context: &mut Self| context.histogram(target, width, format, sink);
        if target == GL_PROXY_HISTOGRAM { self.execute_now(run) } else { self.record(run) }
    }

    pub fn reset_histogram(&mut self, target: GLenum) -> GlResult {
        one_of("target", target, &[GL_HISTOGRAM])?;
        self.imaging.histogram.counts.fill([0; 4]);
        Ok(())
    }

    pub fn get_histogram(
        &mut self,
        target: GLenum,
        reset: bool,
        [format, kind]: [GLenum; 2],
        values: Destination,
    ) -> GlResult {
        one_of("target", target, &[GL_HISTOGRAM])?;
        let size = [self.imaging.histogram.counts.len() as u32, 1, 1];
        self.pack(
            values,
            parse_color_format(self.capabilities, format, kind)?,
            size,
            &self.pack_modes(2),
            |context, target| {
                let Histogram { format, counts, .. } = &context.imaging.histogram;
                pack_counts(counts, format.channels, target);
                Ok(())
            },
        )?;
        if reset { self.reset_histogram(target) } else { Ok(()) }
    }

    pub fn get_histogram_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let Histogram { format, sink, counts } = self.histogram_for(target)?;
        let value = queries! { pname;
            GL_HISTOGRAM_WIDTH => counts.len(),
            GL_HISTOGRAM_FORMAT => format.name,
            GL_HISTOGRAM_SINK => *sink,
            GL_HISTOGRAM_RED_SIZE..=GL_HISTOGRAM_LUMINANCE_SIZE => {
                sizes_of(format.channels, if counts.is_empty() { 0 } else { 32 })[(pname - GL_HISTOGRAM_RED_SIZE) as usize]
            },
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    fn minmax_for(&mut self, target: GLenum) -> GlResult<&mut Minmax> {
        one_of("target", target, &[GL_MINMAX]).map(|_| &mut self.imaging.minmax)
    }

    pub fn minmax(&mut self, target: GLenum, format: GLenum, sink: bool) -> GlResult {
        *self.minmax_for(target)? = Minmax { format: statistic_format(format)?, sink, bounds: NO_BOUNDS };
        Ok(())
    }

    pub fn reset_minmax(&mut self, target: GLenum) -> GlResult {
        self.minmax_for(target)?.bounds = NO_BOUNDS;
        Ok(())
    }

    pub fn get_minmax(
        &mut self,
        target: GLenum,
        reset: bool,
        [format, kind]: [GLenum; 2],
        values: Destination,
    ) -> GlResult {
        let &mut Minmax { format: TableFormat { channels, .. }, bounds, .. } = self.minmax_for(target)?;
        self.pack_entries(
            &bounds,
            [2, 1],
            channels,
            parse_color_format(self.capabilities, format, kind)?,
            values,
        )?;
        if reset { self.reset_minmax(target) } else { Ok(()) }
    }

    pub fn get_minmax_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let Minmax { format, sink, .. } = self.minmax_for(target)?;
        let value = queries!(pname; GL_MINMAX_FORMAT => format.name, GL_MINMAX_SINK => *sink);
        value.ok_or_else(|| invalid_enum("pname", pname))
    }
}
