//! Colour tables, and the texture palettes of EXT_paletted_texture and EXT_shared_texture_palette.

use super::entries::{Adjustment, Source};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, invalid_enum, invalid_value, non_negative};
use crate::gl::formats::{numbered_channels, parse_color_format, sizes_of};
use crate::gl::params::Params;
use crate::gl::textures::{FIXED_KINDS, proxy_kind};
use crate::gl::transfer::{
    ClientImage, Destination, Table, TableFormat, power_of_two_width, table_too_large,
};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Channels, Rgba, saturate};
use ferrogl_render::TextureKind;
use std::sync::Arc;

const MAX_WIDTH: u32 = 65536;
/// Entries are floats, which hold at least this many bits from 0 to 1.
const ENTRY_BITS: u8 = 24;

#[derive(Clone, Copy)]
enum Target {
    Transfer(usize),
    Palette(TextureKind),
    SharedPalette,
    Proxy(usize),
}

impl Target {
    fn parse(target: GLenum) -> GlResult<Self> {
        Ok(match target {
            GL_COLOR_TABLE..=GL_POST_COLOR_MATRIX_COLOR_TABLE => {
                Self::Transfer((target - GL_COLOR_TABLE) as usize)
            }
            GL_PROXY_COLOR_TABLE..=GL_PROXY_POST_COLOR_MATRIX_COLOR_TABLE => {
                Self::Proxy((target - GL_PROXY_COLOR_TABLE) as usize)
            }
            GL_SHARED_TEXTURE_PALETTE_EXT => Self::SharedPalette,
            _ => match (proxy_kind(target), TextureKind::parse("target", target)) {
                (Some(kind), _) if (kind as usize) < FIXED_KINDS => Self::Proxy(3 + kind as usize),
                (_, Ok(kind)) if (kind as usize) < FIXED_KINDS => Self::Palette(kind),
                _ => return Err(invalid_enum("target", target)),
            },
        })
    }

    fn parse_real(target: GLenum) -> GlResult<Self> {
        match Self::parse(target)? {
            Self::Proxy(_) => Err(invalid_enum("target", target)),
            real => Ok(real),
        }
    }

    /// Only the pixel transfer tables have a scale and a bias, and can be copied from the framebuffer.
    fn parse_transfer(target: GLenum) -> GlResult<usize> {
        if let Self::Transfer(index) = Self::parse(target)? {
            Ok(index)
        } else {
            Err(invalid_enum("target", target))
        }
    }
}

impl Context {
    fn table(&self, target: Target) -> Arc<Table> {
        match target {
            Target::Transfer(index) => self.imaging.tables[index].clone(),
            Target::Palette(kind) => {
                self.bound_texture(kind).state.lock().palette.clone().unwrap_or_default()
            }
            Target::SharedPalette => self.textures.shared_palette.clone(),
            Target::Proxy(_) => Arc::default(),
        }
    }

    fn set_table(&mut self, target: Target, table: Table) {
        match target {
            Target::Transfer(index) => self.imaging.tables[index] = Arc::new(table),
            Target::Palette(kind) => {
                self.bound_texture(kind).state.lock().palette = Some(Arc::new(table));
                self.changed_shared(Dirty::TEXTURES);
            }
            Target::SharedPalette => {
                self.textures.shared_palette = Arc::new(table);
                self.dirty |= Dirty::TEXTURES;
            }
            Target::Proxy(_) => {}
        }
    }

    fn table_entries(
        &mut self,
        target: Target,
        source: &Source,
        count: u32,
        channels: Channels,
    ) -> GlResult<Vec<Rgba>> {
        let adjustment = match target {
            Target::Transfer(index) => Adjustment::ScaleBias(self.imaging.modes.tables[index]),
            _ => Adjustment::PixelTransfer,
        };
        let mut entries = self.load_entries(source, [count, 1], adjustment, channels)?;
        entries.as_flattened_mut().iter_mut().for_each(|value| *value = saturate(*value));
        Ok(entries)
    }

    fn define_table(&mut self, target: Target, name: GLenum, width: GLsizei, source: &Source) -> GlResult {
        let is_palette = !matches!(target, Target::Transfer(_) | Target::Proxy(..3));
        let format = match numbered_channels(name) {
            Some(channels) if is_palette => TableFormat { name, channels },
            _ => TableFormat::parse(name)?,
        };
        source.check(self.capabilities)?;
        let count = power_of_two_width(width)?;
        if let Target::Proxy(index) = target {
            let refused = (TableFormat { name: 0, ..format }, 0);
            self.imaging.proxy_tables[index] = if count > MAX_WIDTH { refused } else { (format, count) };
        } else if count > MAX_WIDTH {
            return Err(table_too_large(width, MAX_WIDTH));
        } else {
            let entries = self.table_entries(target, source, count, format.channels)?;
            self.set_table(target, Table { format, entries });
        }
        Ok(())
    }

    fn replace_entries(
        &mut self,
        target: Target,
        start: GLsizei,
        count: GLsizei,
        source: &Source,
    ) -> GlResult {
        source.check(self.capabilities)?;
        let mut first = non_negative("start", start)?;
        let mut end = first + non_negative("count", count)?;
        let mut table = Table::clone(&self.table(target));
        if !matches!(target, Target::Transfer(_)) {
            // A palette takes the entries that fit.
            [first, end] = [first, end].map(|index| index.min(table.entries.len()));
        } else if end > table.entries.len() {
            return Err(invalid_value!(
                "the entries end at {end}, past the table's width of {}",
                table.entries.len()
            ));
        }
        let entries = self.table_entries(target, source, (end - first) as u32, table.format.channels)?;
        table.entries[first..end].copy_from_slice(&entries);
        self.set_table(target, table);
        Ok(())
    }

    pub fn color_table(
        &mut self,
        target: GLenum,
        format: GLenum,
        width: GLsizei,
        table: &ClientImage,
    ) -> GlResult {
        self.define_table(Target::parse(target)?, format, width, &Source::Client(table))
    }

    pub fn save_color_table(
        &mut self,
        target: GLenum,
        format: GLenum,
        width: GLsizei,
        table: &ClientImage,
    ) -> GlResult {
        if let Ok(Target::Proxy(_)) = Target::parse(target) {
            return self.execute_now(|context| context.color_table(target, format, width, table));
        }
        self.save_pixels(table, [width, 1], move |context, table| {
            context.color_table(target, format, width, table)
        })
    }

    pub fn copy_color_table(
        &mut self,
        target: GLenum,
        format: GLenum,
        x: GLint,
        y: GLint,
        width: GLsizei,
    ) -> GlResult {
        self.define_table(Target::parse_real(target)?, format, width, &Source::Framebuffer([x, y]))
    }

    pub fn color_sub_table(
        &mut self,
        target: GLenum,
        start: GLsizei,
        count: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        self.replace_entries(Target::parse_real(target)?, start, count, &Source::Client(data))
    }

    pub fn copy_color_sub_table(
        &mut self,
        target: GLenum,
        start: GLsizei,
        x: GLint,
        y: GLint,
        count: GLsizei,
    ) -> GlResult {
        self.replace_entries(Target::parse_real(target)?, start, count, &Source::Framebuffer([x, y]))
    }

    pub fn color_table_parameter(&mut self, target: GLenum, pname: GLenum, params: Params) -> GlResult {
        let modes = &mut self.imaging.modes.tables[Target::parse_transfer(target)?];
        match pname {
            GL_COLOR_TABLE_SCALE => modes.scale = params.vector()?,
            GL_COLOR_TABLE_BIAS => modes.bias = params.vector()?,
            _ => return Err(invalid_enum("pname", pname)),
        }
        Ok(())
    }

    pub fn get_color_table(
        &mut self,
        target: GLenum,
        format: GLenum,
        kind: GLenum,
        pointer: Destination,
    ) -> GlResult {
        let table = self.table(Target::parse_real(target)?);
        let size = [table.entries.len() as u32, 1];
        self.pack_entries(
            &table.entries,
            size,
            table.format.channels,
            parse_color_format(self.capabilities, format, kind)?,
            pointer,
        )
    }

    pub fn get_color_table_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let (format, width) = match Target::parse(target)? {
            Target::Proxy(index) => self.imaging.proxy_tables[index],
            real => {
                let table = self.table(real);
                (table.format, table.entries.len() as u32)
            }
        };
        let modes = &self.imaging.modes.tables;
        let value = queries! { pname;
            GL_COLOR_TABLE_SCALE => modes[Target::parse_transfer(target)?].scale,
            GL_COLOR_TABLE_BIAS => modes[Target::parse_transfer(target)?].bias,
            GL_COLOR_TABLE_FORMAT => format.name,
            GL_COLOR_TABLE_WIDTH => width,
            GL_COLOR_TABLE_RED_SIZE..=GL_COLOR_TABLE_INTENSITY_SIZE => {
                sizes_of(format.channels, if width == 0 { 0 } else { ENTRY_BITS })[(pname - GL_COLOR_TABLE_RED_SIZE) as usize]
            },
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }
}
