//! The colours that define a colour table or a convolution filter.

use crate::gl::capabilities::Capabilities;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, check_memory};
use crate::gl::formats::parse_color_format;
use crate::gl::transfer::{ClientImage, check_fractions, for_each_row, new_pixels};
use crate::gl::types::*;
use ferrogl_image::{Channels, Components, Conversion, Format, Rgba, ScaleBias, Swizzle, convert};
use ferrogl_render::{Rect, Threads};

/// Where the entries of a table or a filter come from.
pub enum Source<'a> {
    Client(&'a ClientImage<'a>),
    Framebuffer([GLint; 2]),
}

/// What is done to entries as they are loaded.
#[derive(Clone, Copy)]
pub enum Adjustment {
    ScaleBias(ScaleBias),
    /// The scale, bias and maps that texels undergo, for a palette.
    PixelTransfer,
}

impl Source<'_> {
    pub fn check(&self, capabilities: &Capabilities) -> GlResult {
        if let Self::Client(image) = self {
            parse_color_format(capabilities, image.format, image.kind).map(drop)
        } else {
            Ok(())
        }
    }
}

impl Context {
    /// The colours that define a table or a filter, row after row: adjusted, and expanded.
    pub(super) fn load_entries(
        &mut self,
        source: &Source,
        [width, height]: [u32; 2],
        adjustment: Adjustment,
        channels: Channels,
    ) -> GlResult<Vec<Rgba>> {
        check_memory()?;
        let size = [width, height, 1];
        let mut colors = new_pixels(Format::RgbaF32, size)?;
        match *source {
            Source::Client(image) => {
                let format = parse_color_format(self.capabilities, image.format, image.kind)?;
                if let Some(pixels) = self.unpack(image, format, size, &self.unpack_modes(2))? {
                    convert(pixels.view(), colors.view_mut(), &Conversion::COPY, &Threads);
                }
            }
            Source::Framebuffer([x, y]) => {
                for surface in self.read_surfaces(Components::Rgba)?.iter().flatten() {
                    check_fractions(surface)?;
                    if let Some(read) = self.read_back(surface, Rect::new(x, y, width, height))? {
                        read.copy_colors(self, &mut colors);
                    }
                }
            }
        }
        match adjustment {
            Adjustment::ScaleBias(scale_bias) => for_each_row(&mut colors, |row| scale_bias.apply(row)),
            Adjustment::PixelTransfer => {
                let given = std::mem::replace(&mut colors, new_pixels(Format::RgbaF32, size)?);
                self.transfer_values(given.view(), Swizzle::IDENTITY)
                    .write(colors.view_mut(), Conversion::COPY);
            }
        }
        let colors = (0..height).flat_map(|y| colors.row::<Rgba>(y, 0));
        Ok(colors.map(|&color| channels.expand(color, 0.0, 1.0)).collect())
    }
}
