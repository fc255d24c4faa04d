//! Compressed texture images (OpenGL 2.1, section 3.8.3), in the S3TC formats.

use super::level::{Level, Shape};
use super::slot::Slot;
use super::specify::{Specification, check_limits, shape, sub_origin};
use crate::client::{ClientPtr, ClientPtrMut};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, Name, gl_error, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::{ClientImage, image_size};
use crate::gl::types::*;
use ferrogl_image::{Components, Compression, Encoding, PixelFormat, Store};
use ferrogl_render::{Rect, Threads};

const BYTES: PixelFormat = PixelFormat::new(Components::Red, Encoding::U8);

fn compressed_format(name: GLenum) -> GlResult<(InternalFormat, Compression)> {
    let format = InternalFormat::parse(name).and_then(|format| Some((format, format.compression?)));
    format.ok_or_else(|| invalid_enum("compressed format", name))
}

fn check_length(compression: Compression, size: [u32; 3], length: GLsizei) -> GlResult {
    let expected = compression.image_bytes(size[0], size[1]);
    if usize::try_from(length) != Ok(expected) {
        return Err(invalid_value!("imageSize is {length}, but such an image has {expected} bytes"));
    }
    Ok(())
}

/// The first byte of the block at `origin`, and the bytes from one row of blocks to the next.
fn block_position(compression: Compression, shape: &Shape, origin: [u32; 2]) -> (usize, usize) {
    let stride = compression.row_bytes(shape.size[0]);
    (origin[1] as usize / 4 * stride + compression.row_bytes(origin[0]), stride)
}

impl Context {
    /// Brings the texels of a rectangle of whole blocks up to date.
    pub(super) fn decode_blocks(
        &mut self,
        level: &Level,
        [x, y]: [u32; 2],
        [width, height]: [u32; 2],
    ) -> GlResult {
        let Some(compression) = level.shape.format.compression else { return Ok(()) };
        let (start, stride) = block_position(compression, &level.shape, [x, y]);
        self.overwrite(&level.storage.image, ([x, y, 0], [width, height, 1]), |target| {
            compression.decode(&level.blocks[start..], stride, target, &Threads);
        })
    }

    /// If the level is compressed, encodes the blocks that a rectangle touches, so that its texels
    /// become what the blocks say.
    pub(super) fn compress(&mut self, level: &mut Level, origin: [u32; 2], size: [u32; 2]) -> GlResult {
        let Some(compression) = level.shape.format.compression else { return Ok(()) };
        let end =
            [0, 1].map(|axis| (origin[axis] + size[axis]).next_multiple_of(4).min(level.shape.size[axis]));
        let [x, y] = origin.map(|start| start / 4 * 4);
        let [width, height] = [end[0] - x, end[1] - y];
        let (start, stride) = block_position(compression, &level.shape, [x, y]);
        let pixels = self.renderer.read(&level.storage.image, Rect::EVERYTHING);
        compression.encode(
            pixels.view().crop([x, y, 0], [width, height, 1]),
            &mut level.blocks[start..],
            stride,
            &Threads,
        );
        drop(pixels);
        self.decode_blocks(level, [x, y], [width, height])
    }

    fn store_blocks(
        &mut self,
        level: &mut Level,
        origin: [u32; 2],
        size: [u32; 2],
        data: &ClientImage,
    ) -> GlResult {
        let Some(compression) = level.shape.format.compression else { return Ok(()) };
        let row_bytes = compression.row_bytes(size[0]);
        let blocks = self.unpack(data, BYTES, [row_bytes as u32, size[1].div_ceil(4), 1], &Store::TIGHT)?;
        if size.contains(&0) {
            return Ok(());
        }
        if let Some(blocks) = blocks {
            let (start, stride) = block_position(compression, &level.shape, origin);
            for (row, given) in
                level.blocks[start..].chunks_mut(stride).zip(blocks.view().bytes.chunks(row_bytes))
            {
                row[..row_bytes].copy_from_slice(given);
            }
        }
        self.decode_blocks(level, origin, size)
    }

    pub fn compressed_tex_image(
        &mut self,
        specification: Specification,
        (format, border): (GLenum, GLint),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        let (slot, (format, compression)) = (specification.slot_or_proxy()?, compressed_format(format)?);
        let shape = shape(slot, format, image_size(specification.size)?, border)?;
        if slot.proxy {
            self.set_proxy(slot, shape);
            return Ok(());
        }
        check_limits(slot, &shape)?;
        check_length(compression, shape.size, length)?;
        let mut level = Level::new(shape)?;
        self.store_blocks(&mut level, [0; 2], [shape.size[0], shape.size[1]], data)?;
        self.install(slot, level)
    }

    pub fn compressed_tex_sub_image(
        &mut self,
        specification: Specification,
        (format, offset): (GLenum, [GLint; 3]),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        let (slot, (format, compression)) = (specification.slot()?, compressed_format(format)?);
        let size = image_size(specification.size)?;
        if specification.dimensions != 2 {
            return Err(gl_error!(GL_INVALID_ENUM, "{} is two-dimensional", Name(format.name)));
        }
        self.alter(slot, |context, level| {
            if level.shape.format != format {
                return Err(invalid_operation!("the image's format is {}", Name(level.shape.format.name)));
            }
            check_length(compression, size, length)?;
            let [x, y, _] = sub_origin(&level.shape, offset, size)?;
            context.store_blocks(level, [x, y], [size[0], size[1]], data)
        })
    }

    /// Compiles `glCompressedTexImage*` or `glCompressedTexSubImage*`.
    pub fn save_blocks(
        &mut self,
        specification: Specification,
        length: GLsizei,
        data: ClientPtr,
        run: impl Fn(&mut Self, Specification, &ClientImage) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        if specification.is_proxy() {
            return self.execute_now(|context| run(context, specification, &ClientImage::bytes(data)));
        }
        self.save_bytes(data, length, move |context, data| run(context, specification, data))
    }

    pub fn get_compressed_tex_image(
        &mut self,
        target: GLenum,
        level: GLint,
        pointer: ClientPtrMut,
    ) -> GlResult {
        let slot = Slot::parse(target, level, None)?;
        let object = self.bound_texture(slot.kind).clone();
        let mut texture = object.state.lock();
        let level = texture.defined_image(slot)?;
        let length =
            level.shape.compressed_size().ok_or_else(|| invalid_operation!("the image is not compressed"))?;
        self.with_pixel_destination(pointer, length, 1, |_, bytes| {
            bytes.copy_from_slice(&level.blocks);
            Ok(())
        })
    }
}
