//! Pixel buffer objects, which stand in for client memory (OpenGL 2.1, sections 3.6.4 and 4.3.2).

use super::object::Store;
use crate::client::{ClientMemory, ClientPtr, ClientPtrMut, Location};
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation};
use ferrogl_base::Bytes;
use ferrogl_image::Pixels;
use ferrogl_render::{Image, Rect};
use std::ops::Range;
use std::sync::Arc;

/// The bytes that a pixel command reads.
pub enum PixelSource<'a> {
    Client(ClientMemory<'a>, usize),
    Buffer(Arc<Bytes>, Range<usize>),
}

impl std::ops::Deref for PixelSource<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Client(memory, length) => memory.get(0..*length).unwrap_or_default(),
            Self::Buffer(data, range) => &data[range.clone()],
        }
    }
}

impl Store {
    fn pixel_range(&self, start: usize, length: usize, alignment: usize) -> GlResult<Range<usize>> {
        let limit = self.data.len();
        self.check_unmapped()?;
        if !start.is_multiple_of(alignment.max(1)) {
            return Err(invalid_operation!("offset {start} is not a multiple of the type's size"));
        }
        match start.checked_add(length) {
            _ if length == 0 => Ok(0..0),
            Some(end) if end <= limit => Ok(start..end),
            _ => {
                Err(invalid_operation!("{length} bytes from {start} pass the pixel buffer's size of {limit}"))
            }
        }
    }
}

impl Context {
    /// `length` bytes of the unpack buffer, or else of client memory; `None` for a null pointer.
    /// `alignment` is the size of the type.
    #[inline]
    pub fn pixel_source<'a>(
        &self,
        pointer: ClientPtr<'a>,
        length: usize,
        alignment: usize,
    ) -> GlResult<Option<PixelSource<'a>>> {
        Ok(match pointer.locate(self.buffers.unpack.as_ref()) {
            Location::Buffer(buffer, offset) => {
                let mut store = buffer.store.lock();
                Some(PixelSource::Buffer(
                    store.data.get().clone(),
                    store.pixel_range(offset, length, alignment)?,
                ))
            }
            Location::Client(memory) => memory.get(0..length).map(|_| PixelSource::Client(memory, length)),
            Location::Nowhere(_) => None,
        })
    }

    /// Has `write` fill `length` bytes of the pack buffer from a part of an image once that is drawn, and does
    /// not wait for it. There must be such a buffer.
    pub fn pack_later(
        &mut self,
        pointer: ClientPtrMut,
        (length, alignment): (usize, usize),
        (image, rect): (&Image, Rect),
        write: impl FnOnce(&Pixels, &mut [u8]) + Send + 'static,
    ) -> GlResult {
        let Location::Buffer(buffer, offset) = pointer.locate(self.buffers.pack.clone()) else {
            return Ok(());
        };
        self.release_from_textures(&buffer);
        let mut store = buffer.store.lock();
        let (range, lent) = (store.pixel_range(offset, length, alignment)?, store.data.lend()?);
        self.renderer.read_later(image, rect, &lent.clone().timeline, move |pixels| {
            write(pixels, &mut lent.bytes.lock()[range])
        });
        Ok(())
    }

    /// Calls `write` with `length` bytes of the pack buffer, or else of client memory unless null.
    pub fn with_pixel_destination(
        &mut self,
        pointer: ClientPtrMut,
        length: usize,
        alignment: usize,
        write: impl FnOnce(&mut Self, &mut [u8]) -> GlResult,
    ) -> GlResult {
        match pointer.locate(self.buffers.pack.clone()) {
            Location::Buffer(buffer, offset) => {
                self.release_from_textures(&buffer);
                let mut store = buffer.store.lock();
                let range = store.pixel_range(offset, length, alignment)?;
                write(self, &mut store.data.get_mut()?[range])
            }
            Location::Client(mut memory) => {
                memory.get_mut(0..length).map_or(Ok(()), |bytes| write(self, bytes))
            }
            Location::Nowhere(_) => Ok(()),
        }
    }
}
