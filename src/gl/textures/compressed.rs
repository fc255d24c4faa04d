//! Compressed texture images (OpenGL 3.3, section 3.8.5).

use super::level::Level;
use super::rules::{check_kind_holds, sub_origin};
use super::slot::Slot;
use super::specify::Specification;
use crate::client::ClientPtr;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, Name, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::{ClientImage, Destination, image_size};
use crate::gl::types::*;
use ferrogl_image::{Components, Compression, Encoding, Layout, PixelFormat, Store, View, ViewMut};
use ferrogl_render::{Rect, Threads};

const BYTES: PixelFormat = PixelFormat::new(Components::Red, Encoding::U8);

/// The blocks that a program gives for a box of `size`.
fn given_layout(format: &InternalFormat, size: [u32; 3], length: GLsizei) -> GlResult<Layout> {
    let layout = format.compression.and_then(|compression| compression.layout(size));
    layout.filter(|layout| usize::try_from(length) == Ok(layout.extent())).ok_or_else(|| {
        let expected = layout.map_or(usize::MAX, |layout| layout.extent());
        invalid_value!("imageSize is {length}, but such an image has {expected} bytes")
    })
}

impl Level {
    /// The blocks of a box that starts at the corner of one; `None` unless the image is compressed.
    pub(super) fn blocks_of(&self, origin: [u32; 3], size: [u32; 3]) -> Option<Layout> {
        Some(self.shape.blocks()?.crop(Compression::blocks(origin), Compression::blocks(size)))
    }
}

impl Context {
    fn compressed_format(&self, name: GLenum) -> GlResult<InternalFormat> {
        let format = InternalFormat::offered(&self.capabilities, name);
        format
            .filter(|format| format.compression.is_some())
            .ok_or_else(|| invalid_enum("compressed format", name))
    }

    /// Brings the texels of a box of whole blocks up to date.
    pub(super) fn decode_blocks(&mut self, level: &Level, origin: [u32; 3], size: [u32; 3]) -> GlResult {
        let Some((compression, layout)) = level.shape.format.compression.zip(level.blocks_of(origin, size))
        else {
            return Ok(());
        };
        self.overwrite(&level.storage.image, (origin, size), |target| {
            compression.decode(View { layout, bytes: &level.blocks }, target, &Threads);
        })
    }

    /// If the level is compressed, encodes the blocks that a box touches, so that its texels become what the
    /// blocks say.
    pub(super) fn compress(
        &mut self,
        level: &mut Level,
        mut origin: [u32; 3],
        mut size: [u32; 3],
    ) -> GlResult {
        let Some(compression) = level.shape.format.compression else { return Ok(()) };
        for axis in 0..2 {
            let end = (origin[axis] + size[axis]).next_multiple_of(4).min(level.shape.size[axis]);
            origin[axis] -= origin[axis] % 4;
            size[axis] = end - origin[axis];
        }
        if let Some(layout) = level.blocks_of(origin, size) {
            let pixels = self.renderer.read(&level.storage.image, Rect::EVERYTHING);
            let blocks = ViewMut { layout, bytes: &mut level.blocks };
            compression.encode(pixels.view().crop(origin, size), blocks, &Threads);
        }
        self.decode_blocks(level, origin, size)
    }

    /// Replaces a box of whole blocks.
    pub(super) fn store_blocks(
        &mut self,
        level: &mut Level,
        origin: [u32; 3],
        size: [u32; 3],
        blocks: View,
    ) -> GlResult {
        let Some(layout) = level.blocks_of(origin, size).filter(|layout| !layout.is_empty()) else {
            return Ok(());
        };
        blocks.copy_to(ViewMut { layout, bytes: &mut level.blocks }, &Threads);
        self.decode_blocks(level, origin, size)
    }

    fn store_given_blocks(
        &mut self,
        level: &mut Level,
        (origin, size): ([u32; 3], [u32; 3]),
        layout: Layout,
        data: &ClientImage,
    ) -> GlResult {
        match self.unpack(data, BYTES, [layout.extent() as u32, 1, 1], &Store::TIGHT)? {
            Some(given) => self.store_blocks(level, origin, size, View { layout, bytes: given.view().bytes }),
            None => self.decode_blocks(level, origin, size),
        }
    }

    pub fn compressed_tex_image(
        &mut self,
        specification: Specification,
        (format, border): (GLenum, GLint),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        let (slot, format) =
            (specification.slot_or_proxy(&self.capabilities)?, self.compressed_format(format)?);
        let shape = self.shape(slot, format, image_size(specification.size)?, border)?;
        if slot.proxy {
            self.set_proxy(slot, Some(shape));
            return Ok(());
        }
        self.check_definable(slot, &shape)?;
        let (layout, mut level) = (given_layout(&format, shape.size, length)?, Level::new(shape)?);
        self.store_given_blocks(&mut level, ([0; 3], shape.size), layout, data)?;
        self.install(slot, level)
    }

    pub fn compressed_tex_sub_image(
        &mut self,
        specification: Specification,
        (format, offset): (GLenum, [GLint; 3]),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        let (slot, format) = (specification.slot(&self.capabilities)?, self.compressed_format(format)?);
        let size = image_size(specification.size)?;
        check_kind_holds(slot.kind, &format)?;
        self.alter(slot, |context, level| {
            if level.shape.format != format {
                return Err(invalid_operation!("the image's format is {}", Name(level.shape.format.name)));
            }
            let layout = given_layout(&format, size, length)?;
            context.store_given_blocks(level, (sub_origin(&level.shape, offset, size)?, size), layout, data)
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
        destination: Destination,
    ) -> GlResult {
        let slot = Slot::readable(&self.capabilities, target, level)?;
        let object = self.bound_texture(slot.kind).clone();
        let mut texture = object.state.lock();
        let level = texture.defined_image(slot)?;
        let layout = level.shape.blocks().ok_or_else(|| invalid_operation!("the image is not compressed"))?;
        self.check_room(&destination, &layout)?;
        self.with_pixel_destination(destination.pointer, layout.extent(), 1, |_, bytes| {
            View { layout, bytes: &level.blocks }.copy_to(ViewMut { layout, bytes }, &Threads);
            Ok(())
        })
    }
}
