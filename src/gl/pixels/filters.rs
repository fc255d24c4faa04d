//! Defining and querying convolution filters (OpenGL 2.1, sections 3.6.3 and 6.1.8).

use super::entries::{Adjustment, Source};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_value, one_of};
use crate::gl::formats::parse_color_format;
use crate::gl::params::Params;
use crate::gl::transfer::{ClientImage, Destination, Filter, TableFormat, image_size, layout};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::saturate;

const MAX_SIDE: u32 = 64;

fn filter_index(target: GLenum, allowed: &[GLenum]) -> GlResult<usize> {
    Ok((one_of("target", target, allowed)? - GL_CONVOLUTION_1D) as usize)
}

fn any_filter_index(target: GLenum) -> GlResult<usize> {
    filter_index(target, &[GL_CONVOLUTION_1D, GL_CONVOLUTION_2D, GL_SEPARABLE_2D])
}

fn filter_size([width, height]: [GLsizei; 2]) -> GlResult<[u32; 2]> {
    let [width, height, _] = image_size([width, height, 1])?;
    if width.max(height) > MAX_SIDE {
        return Err(invalid_value!(
            "the filter is {width} by {height}, and the limit of a side is {MAX_SIDE}"
        ));
    }
    Ok([width, height])
}

impl Context {
    fn define_filter(
        &mut self,
        index: usize,
        name: GLenum,
        size: [u32; 2],
        parts: &[(Source, [u32; 2])],
    ) -> GlResult {
        let (format, scale_bias) = (TableFormat::parse(name)?, self.imaging.modes.filters[index].scale_bias);
        let mut weights = Vec::new();
        for (source, size) in parts {
            weights.extend(self.load_entries(
                source,
                *size,
                Adjustment::ScaleBias(scale_bias),
                format.channels,
            )?);
        }
        self.imaging.filters[index] = Filter { format, size, weights };
        Ok(())
    }

    /// `targets` is the argument, and the one value that the command accepts.
    pub fn convolution_filter(
        &mut self,
        targets: [GLenum; 2],
        format: GLenum,
        size: [GLsizei; 2],
        image: &ClientImage,
    ) -> GlResult {
        let (index, size) = (filter_index(targets[0], &targets[1..])?, filter_size(size)?);
        self.define_filter(index, format, size, &[(Source::Client(image), size)])
    }

    pub fn copy_convolution_filter(
        &mut self,
        targets: [GLenum; 2],
        format: GLenum,
        corner: [GLint; 2],
        size: [GLsizei; 2],
    ) -> GlResult {
        let (index, size) = (filter_index(targets[0], &targets[1..])?, filter_size(size)?);
        self.define_filter(index, format, size, &[(Source::Framebuffer(corner), size)])
    }

    pub fn separable_filter(
        &mut self,
        target: GLenum,
        format: GLenum,
        size: [GLsizei; 2],
        images: &[ClientImage; 2],
    ) -> GlResult {
        let (index, size) = (filter_index(target, &[GL_SEPARABLE_2D])?, filter_size(size)?);
        self.define_filter(
            index,
            format,
            size,
            &[0, 1].map(|axis| (Source::Client(&images[axis]), [size[axis], 1])),
        )
    }

    pub fn save_separable_filter(
        &mut self,
        target: GLenum,
        format: GLenum,
        size: [GLsizei; 2],
        images: &[ClientImage; 2],
    ) -> GlResult {
        let save = |axis: usize| self.saved(&images[axis], [size[axis], 1, 1], &self.unpack_modes(2));
        let saved = [save(0)?, save(1)?];
        self.record(move |context| context.separable_filter(target, format, size, &saved))
    }

    pub fn convolution_parameter(&mut self, target: GLenum, pname: GLenum, params: Params) -> GlResult {
        let modes = &mut self.imaging.modes.filters[any_filter_index(target)?];
        match pname {
            GL_CONVOLUTION_FILTER_SCALE => modes.scale_bias.scale = params.vector()?,
            GL_CONVOLUTION_FILTER_BIAS => modes.scale_bias.bias = params.vector()?,
            GL_CONVOLUTION_BORDER_COLOR => modes.border_color = params.color()?.map(saturate),
            GL_CONVOLUTION_BORDER_MODE => {
                let allowed = [GL_REDUCE, GL_CONSTANT_BORDER, GL_REPLICATE_BORDER];
                modes.border_mode = one_of("border mode", params.enumerant(), &allowed)?;
            }
            _ => return Err(invalid_enum("pname", pname)),
        }
        Ok(())
    }

    pub fn get_convolution_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let index = any_filter_index(target)?;
        let (filter, modes) = (&self.imaging.filters[index], &self.imaging.modes.filters[index]);
        let value = queries! { pname;
            GL_CONVOLUTION_FILTER_SCALE => modes.scale_bias.scale,
            GL_CONVOLUTION_FILTER_BIAS => modes.scale_bias.bias,
            GL_CONVOLUTION_BORDER_COLOR => Value::normalized(modes.border_color),
            GL_CONVOLUTION_BORDER_MODE => modes.border_mode,
            GL_CONVOLUTION_FORMAT => filter.format.name,
            GL_CONVOLUTION_WIDTH => filter.size[0],
            GL_CONVOLUTION_HEIGHT => filter.size[1],
            GL_MAX_CONVOLUTION_WIDTH | GL_MAX_CONVOLUTION_HEIGHT => MAX_SIDE,
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub fn get_convolution_filter(
        &mut self,
        target: GLenum,
        format: GLenum,
        kind: GLenum,
        image: Destination,
    ) -> GlResult {
        let filter = &self.imaging.filters[filter_index(target, &[GL_CONVOLUTION_1D, GL_CONVOLUTION_2D])?];
        let (weights, size, channels) = (filter.weights.clone(), filter.size, filter.format.channels);
        self.pack_entries(
            &weights,
            size,
            channels,
            parse_color_format(self.capabilities, format, kind)?,
            image,
        )
    }

    pub fn get_separable_filter(
        &mut self,
        target: GLenum,
        format: GLenum,
        kind: GLenum,
        [row_image, column_image]: [Destination; 2],
    ) -> GlResult {
        let filter = &self.imaging.filters[filter_index(target, &[GL_SEPARABLE_2D])?];
        let (weights, [width, height], channels) =
            (filter.weights.clone(), filter.size, filter.format.channels);
        let (format, (row, column)) =
            (parse_color_format(self.capabilities, format, kind)?, weights.split_at(width as usize));
        self.check_room(&column_image, &layout(format, [height, 1, 1], &self.pack_modes(2))?)?;
        self.pack_entries(row, [width, 1], channels, format, row_image)?;
        self.pack_entries(column, [height, 1], channels, format, column_image)
    }
}
