//! Compressed texture images (OpenGL 3.3, section 3.8.5).

use super::level::{Level, Shape};
use super::rules::{check_kind_holds, sub_origin};
use super::slot::{Slot, dimensions};
use super::specify::Specification;
use crate::client::ClientPtr;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, Name, check_memory, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::{ClientImage, Destination, Storage, image_size};
use crate::gl::types::*;
use ferrogl_image::{Components, Compression, Encoding, Layout, PixelFormat, Store, View, ViewMut};
use ferrogl_render::{Image, Rect, Threads};
use std::sync::Arc;

const BYTES: PixelFormat = PixelFormat::new(Components::Red, Encoding::U8);

/// The blocks of a box in the caller's memory, as an image of `BYTES` (ARB_compressed_texture_pixel_storage).
struct ClientBlocks {
    size: [u32; 3],
    store: Store,
}

impl ClientBlocks {
    fn new(compression: Compression, size: [u32; 3], modes: &Store) -> GlResult<Self> {
        let bytes = |texels: u32| texels.div_ceil(4).saturating_mul(compression.block_bytes() as u32);
        let given = modes.block[..3].iter().take_while(|&&side| side != 0 && modes.block[3] != 0).count();
        let obeyed = |axis: usize, mode: u32| if axis < given { mode } else { 0 };
        let skipped = [modes.skip_pixels, modes.skip_rows, modes.skip_images];
        if (0..given).any(|axis| !skipped[axis].is_multiple_of(modes.block[axis])) {
            return Err(invalid_operation!(
                "the skipped pixels, rows and images, {skipped:?}, are not whole blocks"
            ));
        }
        let store = Store {
            row_length: obeyed(0, bytes(modes.row_length)),
            skip_pixels: obeyed(0, bytes(modes.skip_pixels)),
            image_height: obeyed(1, modes.image_height.div_ceil(4)),
            skip_rows: obeyed(1, modes.skip_rows / 4),
            skip_images: obeyed(2, modes.skip_images),
            ..Store::TIGHT
        };
        Ok(Self { size: [bytes(size[0]), size[1].div_ceil(4), size[2]], store })
    }
}

impl Level {
    fn of_blocks(shape: Shape, blocks: View) -> GlResult<Self> {
        check_memory()?;
        let storage = Storage {
            image: Image::reserved(shape.format.stored, shape.size)?,
            stencil: None,
            sharing: None,
        };
        Ok(Self { shape, storage, blocks: Some(Arc::new(blocks.to_tight()?)), live: None })
    }

    fn blocks_mut(&mut self) -> &mut [u8] {
        self.blocks.as_mut().map_or(&mut [], |blocks| Arc::make_mut(blocks).as_mut_slice())
    }

    /// The blocks of a box that starts at the corner of one; `None` unless the image is compressed.
    pub(super) fn blocks_of(&self, origin: [u32; 3], size: [u32; 3]) -> Option<Layout> {
        Some(self.shape.blocks()?.crop(Compression::blocks(origin), Compression::blocks(size)))
    }
}

impl Context {
    /// The blocks that a program gives, of which there must be `length` bytes.
    fn given_blocks(
        &self,
        specification: Specification,
        format: GLenum,
        length: GLsizei,
    ) -> GlResult<ClientBlocks> {
        let (compression, size) = (self.compressed_format(format)?.1, image_size(specification.size)?);
        let expected = compression.layout(size).map_or(usize::MAX, |layout| layout.extent());
        if usize::try_from(length) != Ok(expected) {
            return Err(invalid_value!("imageSize is {length}, but such an image has {expected} bytes"));
        }
        ClientBlocks::new(compression, size, &self.unpack_modes(specification.dimensions))
    }

    fn compressed_format(&self, name: GLenum) -> GlResult<(InternalFormat, Compression)> {
        let format = InternalFormat::offered(self.capabilities, name);
        format
            .and_then(|format| Some((format, format.compression?)))
            .ok_or_else(|| invalid_enum("compressed format", name))
    }

    /// Brings the texels of a box of whole blocks up to date.
    pub(super) fn decode_blocks(&mut self, level: &Level, origin: [u32; 3], size: [u32; 3]) -> GlResult {
        let Some((compression, layout)) = level.shape.format.compression.zip(level.blocks_of(origin, size))
        else {
            return Ok(());
        };
        // Games load many more textures, and levels, than they come to sample.
        if let Some(blocks) =
            level.blocks.clone().filter(|_| size == level.shape.size && level.storage.sharing.is_none())
        {
            return Ok(self.renderer.overwrite_later(&level.storage.image, move |pixels| {
                compression.decode(View { layout, bytes: &blocks }, pixels.view_mut(), &Threads);
            })?);
        }
        self.overwrite(&level.storage.image, (origin, size), |target| {
            compression.decode(View { layout, bytes: level.block_bytes() }, target, &Threads);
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
            let blocks = ViewMut { layout, bytes: level.blocks_mut() };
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
        let is_undecoded = level.storage.sharing.is_none() && level.storage.image.forget_source();
        blocks.copy_to(ViewMut { layout, bytes: level.blocks_mut() }, &Threads);
        if is_undecoded {
            self.decode_blocks(level, [0; 3], level.shape.size)
        } else {
            self.decode_blocks(level, origin, size)
        }
    }

    fn store_given_blocks(
        &mut self,
        level: &mut Level,
        (origin, size): ([u32; 3], [u32; 3]),
        blocks: &ClientBlocks,
        data: &ClientImage,
    ) -> GlResult {
        match self.unpack(data, BYTES, blocks.size, &blocks.store)? {
            Some(given) => self.store_blocks(level, origin, size, given.view()),
            None => self.decode_blocks(level, origin, size),
        }
    }

    pub fn compressed_tex_image(
        &mut self,
        specification: Specification,
        (name, border): (GLenum, GLint),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        if self.comes_with_palette(name) {
            return self.tex_image_with_palette(specification, (name, border), length, data);
        }
        let (slot, format) =
            (specification.slot_or_proxy(self.capabilities)?, self.compressed_format(name)?.0);
        let shape = self.shape(slot, format, image_size(specification.size)?, border)?;
        if slot.proxy {
            self.set_proxy(slot, Some(shape));
            return Ok(());
        }
        self.check_definable(slot, &shape)?;
        let blocks = self.given_blocks(specification, name, length)?;
        let level = match self.unpack(data, BYTES, blocks.size, &blocks.store)? {
            Some(given) => Level::of_blocks(shape, given.view())?,
            None => Level::new(shape)?,
        };
        self.decode_blocks(&level, [0; 3], shape.size)?;
        self.install(slot, level)
    }

    pub fn compressed_tex_sub_image(
        &mut self,
        specification: Specification,
        (name, offset): (GLenum, [GLint; 3]),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        if self.comes_with_palette(name) {
            return Err(invalid_operation!("an image with a palette can only be replaced whole"));
        }
        let (slot, format) = (specification.slot(self.capabilities)?, self.compressed_format(name)?.0);
        let size = image_size(specification.size)?;
        check_kind_holds(slot.kind, &format)?;
        if name == GL_ETC1_RGB8_OES {
            return Err(invalid_operation!("an ETC1 image can only be replaced whole"));
        }
        self.alter(slot, |context, level| {
            if level.shape.format != format {
                return Err(invalid_operation!("the image's format is {}", Name(level.shape.format.name)));
            }
            let blocks = context.given_blocks(specification, name, length)?;
            context.store_given_blocks(level, (sub_origin(&level.shape, offset, size)?, size), &blocks, data)
        })
    }

    /// Compiles `glCompressedTexImage*` or `glCompressedTexSubImage*`.
    pub fn save_blocks(
        &mut self,
        specification: Specification,
        (format, length): (GLenum, GLsizei),
        data: ClientPtr,
        run: impl Fn(&mut Self, Specification, &ClientImage) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        if specification.is_proxy() {
            return self.execute_now(|context| run(context, specification, &ClientImage::bytes(data)));
        }
        let data = ClientImage::bytes(data);
        let saved = match self.given_blocks(specification, format, length) {
            Ok(blocks) => self.saved(&data, blocks.size.map(|side| side as GLsizei), &blocks.store)?,
            Err(_) => data.without_data(),
        };
        self.record(move |context| run(context, specification, &saved))
    }

    pub fn get_compressed_tex_image(
        &mut self,
        target: GLenum,
        level: GLint,
        destination: Destination,
    ) -> GlResult {
        let slot = Slot::readable(self.capabilities, target, level)?;
        let object = self.bound_texture(slot.kind).clone();
        let mut texture = object.state.lock();
        let level = texture.defined_image(slot)?;
        let (compression, layout) = (level.shape.format.compression.zip(level.shape.blocks()))
            .ok_or_else(|| invalid_operation!("the image is not compressed"))?;
        let blocks =
            ClientBlocks::new(compression, level.shape.size, &self.pack_modes(dimensions(slot.kind)))?;
        self.pack(destination, BYTES, blocks.size, &blocks.store, |_, target| {
            View { layout, bytes: level.block_bytes() }.copy_to(target, &Threads);
            Ok(())
        })
    }
}
