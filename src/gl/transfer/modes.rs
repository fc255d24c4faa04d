//! The pixel storage and transfer modes (OpenGL 2.1, sections 3.6.1 and 3.6.3).

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_value, non_negative};
use crate::gl::params::Params;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{PixelMaps, Store, TransferModes};
use std::sync::Arc;

#[derive(Default)]
pub struct PixelState {
    pub pack: Store,
    pub unpack: Store,
    pub modes: PixelModes,
    pub maps: Arc<PixelMaps>,
}

#[derive(Clone, Copy)]
pub struct PixelModes {
    pub transfer: TransferModes,
    pub zoom: [f32; 2],
}

impl Default for PixelModes {
    fn default() -> Self {
        Self { transfer: TransferModes::IDENTITY, zoom: [1.0; 2] }
    }
}

/// One description of each mode serves setting and querying it.
enum Mode<'a> {
    Flag(&'a mut bool),
    Count(&'a mut u32),
    Integer(&'a mut i32),
    Float(&'a mut f32),
}

impl Mode<'_> {
    fn set(self, param: Params) -> GlResult {
        match self {
            Self::Flag(flag) => *flag = param.boolean(),
            Self::Count(count) => *count = non_negative("param", param.int())? as u32,
            Self::Integer(integer) => *integer = param.int(),
            Self::Float(float) => *float = param.float(),
        }
        Ok(())
    }

    fn value(self) -> Value {
        match self {
            Self::Flag(flag) => (*flag).into(),
            Self::Count(count) => (*count).into(),
            Self::Integer(integer) => (*integer).into(),
            Self::Float(float) => (*float).into(),
        }
    }
}

impl Context {
    fn storage_mode(&mut self, pname: GLenum) -> Option<Mode<'_>> {
        let PixelState { pack, unpack, .. } = &mut self.pixel;
        let packs = matches!(
                   pname,
                   GL_PACK_SWAP_BYTES..=GL_PACK_ALIGNMENT | GL_PACK_SKIP_IMAGES | GL_PACK_IMAGE_HEIGHT | GL_PACK_COMPRESSED_BLOCK_WIDTH..=GL_PACK_COMPRESSED_BLOCK_SIZE
        );
        let store = if packs || pname == GL_PACK_INVERT_MESA { pack } else { unpack };
        Some(match pname {
            GL_PACK_SWAP_BYTES | GL_UNPACK_SWAP_BYTES => Mode::Flag(&mut store.swap_bytes),
            GL_PACK_LSB_FIRST | GL_UNPACK_LSB_FIRST => Mode::Flag(&mut store.lsb_first),
            GL_PACK_ROW_LENGTH | GL_UNPACK_ROW_LENGTH => Mode::Count(&mut store.row_length),
            GL_PACK_IMAGE_HEIGHT | GL_UNPACK_IMAGE_HEIGHT => Mode::Count(&mut store.image_height),
            GL_PACK_SKIP_PIXELS | GL_UNPACK_SKIP_PIXELS => Mode::Count(&mut store.skip_pixels),
            GL_PACK_SKIP_ROWS | GL_UNPACK_SKIP_ROWS => Mode::Count(&mut store.skip_rows),
            GL_PACK_SKIP_IMAGES | GL_UNPACK_SKIP_IMAGES => Mode::Count(&mut store.skip_images),
            GL_PACK_ALIGNMENT | GL_UNPACK_ALIGNMENT => Mode::Count(&mut store.alignment),
            GL_UNPACK_COMPRESSED_BLOCK_WIDTH..=GL_PACK_COMPRESSED_BLOCK_SIZE => {
                Mode::Count(&mut store.block[(pname - GL_UNPACK_COMPRESSED_BLOCK_WIDTH) as usize % 4])
            }
            GL_PACK_INVERT_MESA => Mode::Flag(&mut store.invert),
            _ => return None,
        })
    }

    fn transfer_mode(&mut self, pname: GLenum) -> Option<Mode<'_>> {
        let (modes, imaging) = (&mut self.pixel.modes.transfer, &mut self.imaging.modes);
        let after = |first: GLenum| (pname - first) as usize;
        Some(Mode::Float(match pname {
            GL_MAP_COLOR => return Some(Mode::Flag(&mut modes.map_color)),
            GL_MAP_STENCIL => return Some(Mode::Flag(&mut modes.map_stencil)),
            GL_INDEX_SHIFT => return Some(Mode::Integer(&mut modes.index_shift)),
            GL_INDEX_OFFSET => return Some(Mode::Integer(&mut modes.index_offset)),
            GL_RED_SCALE => &mut modes.color.scale[0],
            GL_GREEN_SCALE => &mut modes.color.scale[1],
            GL_BLUE_SCALE => &mut modes.color.scale[2],
            GL_ALPHA_SCALE => &mut modes.color.scale[3],
            GL_RED_BIAS => &mut modes.color.bias[0],
            GL_GREEN_BIAS => &mut modes.color.bias[1],
            GL_BLUE_BIAS => &mut modes.color.bias[2],
            GL_ALPHA_BIAS => &mut modes.color.bias[3],
            GL_DEPTH_SCALE => &mut modes.depth_scale,
            GL_DEPTH_BIAS => &mut modes.depth_bias,
            GL_POST_CONVOLUTION_RED_SCALE..=GL_POST_CONVOLUTION_ALPHA_SCALE => {
                &mut imaging.post_convolution.scale[after(GL_POST_CONVOLUTION_RED_SCALE)]
            }
            GL_POST_CONVOLUTION_RED_BIAS..=GL_POST_CONVOLUTION_ALPHA_BIAS => {
                &mut imaging.post_convolution.bias[after(GL_POST_CONVOLUTION_RED_BIAS)]
            }
            GL_POST_COLOR_MATRIX_RED_SCALE..=GL_POST_COLOR_MATRIX_ALPHA_SCALE => {
                &mut imaging.post_color_matrix.scale[after(GL_POST_COLOR_MATRIX_RED_SCALE)]
            }
            GL_POST_COLOR_MATRIX_RED_BIAS..=GL_POST_COLOR_MATRIX_ALPHA_BIAS => {
                &mut imaging.post_color_matrix.bias[after(GL_POST_COLOR_MATRIX_RED_BIAS)]
            }
            _ => return None,
        }))
    }

    pub fn pixel_store(&mut self, pname: GLenum, param: Params) -> GlResult {
        self.capabilities.check("pname", pname)?;
        if matches!(pname, GL_PACK_ALIGNMENT | GL_UNPACK_ALIGNMENT) && !matches!(param.int(), 1 | 2 | 4 | 8) {
            return Err(invalid_value!("the alignment is {}, and must be 1, 2, 4 or 8", param.int()));
        }
        self.storage_mode(pname).ok_or_else(|| invalid_enum("pname", pname))?.set(param)
    }

    pub fn pixel_transfer(&mut self, pname: GLenum, param: Params) -> GlResult {
        self.transfer_mode(pname).ok_or_else(|| invalid_enum("pname", pname))?.set(param)
    }

    pub fn pixel_zoom(&mut self, x: f32, y: f32) {
        self.pixel.modes.zoom = [x, y];
    }

    pub(in crate::gl) fn query_pixel_modes(&mut self, pname: GLenum) -> Option<Value> {
        let [zoom_x, zoom_y] = self.pixel.modes.zoom;
        queries!(pname; GL_ZOOM_X => zoom_x, GL_ZOOM_Y => zoom_y)
            .or_else(|| self.storage_mode(pname).map(Mode::value))
            .or_else(|| self.transfer_mode(pname).map(Mode::value))
            .or_else(|| self.query_pixel_maps(pname))
    }
}
