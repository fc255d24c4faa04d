//! Pixel maps (OpenGL 2.1, section 3.6.3).

use super::client::{ClientImage, Destination};
use crate::client::ClientPtr;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, check_memory, invalid_enum, invalid_value};
use crate::gl::scalar::Scalar;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Components, Encoding, PixelFormat, PixelMaps, Store, saturate};
use std::sync::Arc;

const MAX_ENTRIES: GLsizei = 65536;

fn entries(maps: &mut PixelMaps, map: GLenum) -> GlResult<&mut Vec<f64>> {
    Ok(match map {
        GL_PIXEL_MAP_I_TO_I => &mut maps.index,
        GL_PIXEL_MAP_S_TO_S => &mut maps.stencil,
        GL_PIXEL_MAP_I_TO_R..=GL_PIXEL_MAP_I_TO_A => {
            &mut maps.index_to_color[(map - GL_PIXEL_MAP_I_TO_R) as usize]
        }
        GL_PIXEL_MAP_R_TO_R..=GL_PIXEL_MAP_A_TO_A => &mut maps.color[(map - GL_PIXEL_MAP_R_TO_R) as usize],
        _ => return Err(invalid_enum("map", map)),
    })
}

fn holds_indices(map: GLenum) -> bool {
    matches!(map, GL_PIXEL_MAP_I_TO_I | GL_PIXEL_MAP_S_TO_S)
}

/// A map's values are converted as a row of pixels would be.
fn row_format(map: GLenum, encoding: Encoding) -> PixelFormat {
    PixelFormat::new(if holds_indices(map) { Components::ColorIndex } else { Components::Red }, encoding)
}

impl Context {
    fn pixel_map_entries(&mut self, map: GLenum) -> GlResult<&mut Vec<f64>> {
        entries(Arc::make_mut(&mut self.pixel.maps), map)
    }

    /// `values` has the type that the command's name gives.
    pub fn pixel_map(&mut self, map: GLenum, size: GLsizei, kind: GLenum, values: &ClientImage) -> GlResult {
        self.pixel_map_entries(map)?;
        if !(1..=MAX_ENTRIES).contains(&size) {
            return Err(invalid_value!("mapsize is {size}, and must be from 1 to {MAX_ENTRIES}"));
        }
        if map <= GL_PIXEL_MAP_I_TO_A && size.count_ones() != 1 {
            return Err(invalid_value!("mapsize is {size}, and must be a power of two for this map"));
        }
        check_memory()?;
        let format = row_format(map, Encoding::parse("type", kind)?);
        let Some(values) = self.unpack(values, format, [size as u32, 1, 1], &Store::TIGHT)? else {
            return Ok(());
        };
        let bytes = values.view().row(0, 0);
        fn read<T: Scalar + bytemuck::Pod>(bytes: &[u8], indices: bool) -> Vec<f64> {
            let values = bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned::<T>);
            values
                .map(|value| if indices { value.to_f64() } else { saturate(value.normalized()).into() })
                .collect()
        }
        *self.pixel_map_entries(map)? = match format.encoding {
            Encoding::U16 => read::<u16>(bytes, holds_indices(map)),
            Encoding::U32 => read::<u32>(bytes, holds_indices(map)),
            _ => read::<f32>(bytes, holds_indices(map)),
        };
        Ok(())
    }

    pub fn save_pixel_map(
        &mut self,
        map: GLenum,
        size: GLsizei,
        kind: GLenum,
        values: ClientPtr,
    ) -> GlResult {
        let length = if size > MAX_ENTRIES { -1 } else { size };
        let saved = self.saved(&ClientImage::new(GL_RED, kind, values), [length, 1, 1], &Store::TIGHT)?;
        self.record(move |context| context.pixel_map(map, size, kind, &saved))
    }

    pub fn get_pixel_map(&mut self, map: GLenum, kind: GLenum, values: Destination) -> GlResult {
        let entries = self.pixel_map_entries(map)?.clone();
        let format = row_format(map, Encoding::parse("type", kind)?);
        fn write<T: Scalar + bytemuck::Pod>(entries: &[f64], normalized: bool, bytes: &mut [u8]) {
            let scale = if normalized && T::IS_INTEGER { T::from_f64(f64::MAX).to_f64() } else { 1.0 };
            for (bytes, entry) in bytes.chunks_exact_mut(size_of::<T>()).zip(entries) {
                bytes.copy_from_slice(bytemuck::bytes_of(&T::from_f64(entry * scale)));
            }
        }
        self.pack(values, format, [entries.len() as u32, 1, 1], &Store::TIGHT, |_, target| {
            match format.encoding {
                Encoding::U16 => write::<u16>(&entries, !holds_indices(map), target.bytes),
                Encoding::U32 => write::<u32>(&entries, !holds_indices(map), target.bytes),
                _ => write::<f32>(&entries, !holds_indices(map), target.bytes),
            }
            Ok(())
        })
    }

    pub(super) fn query_pixel_maps(&mut self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_MAX_PIXEL_MAP_TABLE => MAX_ENTRIES,
            GL_PIXEL_MAP_I_TO_I_SIZE..=GL_PIXEL_MAP_A_TO_A_SIZE => {
                self.pixel_map_entries(pname - GL_PIXEL_MAP_I_TO_I_SIZE + GL_PIXEL_MAP_I_TO_I).ok()?.len()
            },
        }
    }
}
