//! Images in the caller's memory, in pixel buffer objects and in display lists.

use super::storage::image_size;
use crate::client::{ClientPtr, ClientPtrMut};
use crate::gl::buffers::PixelSource;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation};
use crate::gl::formats::parse_format;
use crate::gl::types::*;
use ferrogl_image::{Layout, PixelFormat, Store, View, ViewMut};

/// The `format`, `type` and `pixels` arguments of a command that takes an image.
pub struct ClientImage<'a> {
    pub(in crate::gl) format: GLenum,
    pub(in crate::gl) kind: GLenum,
    data: Data<'a>,
}

enum Data<'a> {
    Pointer(ClientPtr<'a>),
    /// Unpacked when a list was compiled.
    Saved(Vec<u8>),
    Missing,
}

impl<'a> ClientImage<'a> {
    #[inline]
    pub fn new(format: GLenum, kind: GLenum, pixels: ClientPtr<'a>) -> Self {
        Self { format, kind, data: Data::Pointer(pixels) }
    }

    #[inline]
    pub fn bitmap(bits: ClientPtr<'a>) -> Self {
        Self::new(GL_COLOR_INDEX, GL_BITMAP, bits)
    }

    /// Bytes that no storage mode applies to.
    pub fn bytes(bytes: ClientPtr<'a>) -> Self {
        Self::new(GL_RED, GL_UNSIGNED_BYTE, bytes)
    }

    pub(in crate::gl) fn tight(format: GLenum, kind: GLenum, pixels: Option<Vec<u8>>) -> Self {
        Self { format, kind, data: pixels.map_or(Data::Missing, Data::Saved) }
    }

    pub(in crate::gl) fn without_data(&self) -> ClientImage<'static> {
        ClientImage { format: self.format, kind: self.kind, data: Data::Missing }
    }
}

/// Where a command stores an image.
pub struct Destination<'a> {
    pub(in crate::gl) pointer: ClientPtrMut<'a>,
    /// The bytes behind the pointer, if the caller said.
    room: Option<GLsizei>,
}

impl<'a> Destination<'a> {
    pub fn new(pointer: ClientPtrMut<'a>) -> Self {
        Self { pointer, room: None }
    }

    /// For the commands of ARB_robustness.
    pub fn sized(room: GLsizei, pointer: ClientPtrMut<'a>) -> Self {
        Self { pointer, room: Some(room) }
    }
}

pub struct Unpacked<'a> {
    layout: Layout,
    bytes: Bytes<'a>,
}

enum Bytes<'a> {
    Saved(&'a [u8]),
    Source(PixelSource<'a>),
}

impl Unpacked<'_> {
    /// Like `view`, but small enough to stay in registers.
    #[inline(always)]
    pub fn with_view<R>(self, read: impl FnOnce(View) -> R) -> R {
        let Self { layout, bytes } = self;
        read(View { layout, bytes: bytes.get() })
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        View { layout: self.layout, bytes: self.bytes.get() }
    }
}

impl Bytes<'_> {
    #[inline(always)]
    fn get(&self) -> &[u8] {
        match self {
            Self::Saved(bytes) => bytes,
            Self::Source(source) => source,
        }
    }
}

#[inline(always)]
pub fn layout(format: PixelFormat, size: [u32; 3], store: &Store) -> GlResult<Layout> {
    Layout::new(format, size, store).ok_or_else(|| invalid_operation!("the image would not fit in memory"))
}

impl Context {
    /// The unpacking modes for an image of so many dimensions.
    #[inline]
    pub(in crate::gl) fn unpack_modes(&self, dimensions: usize) -> Store {
        if dimensions == 3 { self.pixel.unpack } else { self.pixel.unpack.flat() }
    }

    pub(in crate::gl) fn pack_modes(&self, dimensions: usize) -> Store {
        if dimensions == 3 { self.pixel.pack } else { self.pixel.pack.flat() }
    }

    /// Finds an image's pixels; `None` for a null pointer.
    #[inline(always)]
    pub(in crate::gl) fn unpack<'a>(
        &self,
        image: &'a ClientImage,
        format: PixelFormat,
        size: [u32; 3],
        store: &Store,
    ) -> GlResult<Option<Unpacked<'a>>> {
        Ok(match &image.data {
            Data::Pointer(pointer) => {
                let layout = layout(format, size, store)?;
                let source = self.pixel_source(*pointer, layout.extent(), format.encoding.bytes())?;
                source.map(|source| Unpacked { layout, bytes: Bytes::Source(source) })
            }
            Data::Saved(bytes) => {
                Some(Unpacked { layout: layout(format, size, &Store::TIGHT)?, bytes: Bytes::Saved(bytes) })
            }
            Data::Missing => None,
        })
    }

    /// A pack buffer has a size of its own, which counts instead of the caller's.
    pub(in crate::gl) fn check_room(&self, destination: &Destination, layout: &Layout) -> GlResult {
        match (destination.room.filter(|_| self.buffers.pack.is_none()), layout.extent()) {
            (Some(room), needed) if needed > room.max(0) as usize => {
                Err(invalid_operation!("bufSize is {room}, but the image needs {needed} bytes"))
            }
            _ => Ok(()),
        }
    }

    /// Lets `write` fill the caller's image, or the pack buffer's.
    pub(in crate::gl) fn pack(
        &mut self,
        destination: Destination,
        format: PixelFormat,
        size: [u32; 3],
        store: &Store,
        write: impl FnOnce(&mut Self, ViewMut) -> GlResult,
    ) -> GlResult {
        let layout = layout(format, size, store)?;
        self.check_room(&destination, &layout)?;
        self.with_pixel_destination(
            destination.pointer,
            layout.extent(),
            format.encoding.bytes(),
            |context, bytes| write(context, ViewMut { layout, bytes }),
        )
    }

    /// A copy for a display list. Bad arguments save nothing, and raise their error when it is called.
    pub(in crate::gl) fn saved(
        &self,
        image: &ClientImage,
        size: [GLsizei; 3],
        store: &Store,
    ) -> GlResult<ClientImage<'static>> {
        let (Ok(format), Ok(size)) =
            (parse_format(self.capabilities, image.format, image.kind), image_size(size))
        else {
            return Ok(image.without_data());
        };
        let bytes =
            self.unpack(image, format, size, store)?.map(|pixels| pixels.view().to_tight()).transpose()?;
        Ok(ClientImage { data: bytes.map_or(Data::Missing, Data::Saved), ..image.without_data() })
    }

    /// Compiles a command that takes an image of one or two dimensions.
    pub fn save_pixels(
        &mut self,
        image: &ClientImage,
        [width, height]: [GLsizei; 2],
        replay: impl Fn(&mut Self, &ClientImage) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        let saved = self.saved(image, [width, height, 1], &self.unpack_modes(2))?;
        self.record(move |context| replay(context, &saved))
    }
}
