//! Images in the caller's memory, in pixel buffer objects and in display lists.

use super::*;
use ferrogl_image::Packed;

enumerated!(Components {
    GL_RGBA => Rgba,
    GL_RGB => Rgb,
    GL_BGRA => Bgra,
    GL_BGR => Bgr,
    GL_ABGR_EXT => Abgr,
    GL_RG => Rg,
    GL_RED => Red,
    GL_GREEN => Green,
    GL_BLUE => Blue,
    GL_ALPHA => Alpha,
    GL_LUMINANCE => Luminance,
    GL_LUMINANCE_ALPHA => LuminanceAlpha,
    GL_COLOR_INDEX => ColorIndex,
    GL_STENCIL_INDEX => Stencil,
    GL_DEPTH_COMPONENT => Depth,
    GL_DEPTH_STENCIL => DepthStencil,
});

enumerated!(Encoding {
    GL_UNSIGNED_BYTE => U8,
    GL_BITMAP => Bitmap,
    GL_BYTE => I8,
    GL_UNSIGNED_SHORT => U16,
    GL_SHORT => I16,
    GL_UNSIGNED_INT => U32,
    GL_INT => I32,
    GL_HALF_FLOAT => F16,
    GL_FLOAT => F32,
    GL_UNSIGNED_INT_24_8 => Depth24Stencil8,
    GL_UNSIGNED_BYTE_3_3_2 => Packed(Packed { widths: [3, 3, 2, 0], reversed: false }),
    GL_UNSIGNED_BYTE_2_3_3_REV => Packed(Packed { widths: [3, 3, 2, 0], reversed: true }),
    GL_UNSIGNED_SHORT_5_6_5 => Packed(Packed { widths: [5, 6, 5, 0], reversed: false }),
    GL_UNSIGNED_SHORT_5_6_5_REV => Packed(Packed { widths: [5, 6, 5, 0], reversed: true }),
    GL_UNSIGNED_SHORT_4_4_4_4 => Packed(Packed { widths: [4; 4], reversed: false }),
    GL_UNSIGNED_SHORT_4_4_4_4_REV => Packed(Packed { widths: [4; 4], reversed: true }),
    GL_UNSIGNED_SHORT_5_5_5_1 => Packed(Packed { widths: [5, 5, 5, 1], reversed: false }),
    GL_UNSIGNED_SHORT_1_5_5_5_REV => Packed(Packed { widths: [5, 5, 5, 1], reversed: true }),
    GL_UNSIGNED_INT_8_8_8_8 => Packed(Packed { widths: [8; 4], reversed: false }),
    GL_UNSIGNED_INT_8_8_8_8_REV => Packed(Packed { widths: [8; 4], reversed: true }),
    GL_UNSIGNED_INT_10_10_10_2 => Packed(Packed { widths: [10, 10, 10, 2], reversed: false }),
    GL_UNSIGNED_INT_2_10_10_10_REV => Packed(Packed { widths: [10, 10, 10, 2], reversed: true }),
});

pub fn parse_format(format: GLenum, kind: GLenum) -> GlResult<PixelFormat> {
    let (components, encoding) = (Components::parse("format", format)?, Encoding::parse("type", kind)?);
    let (suits, code) = match (encoding, components) {
        (Encoding::Bitmap, _) => {
            (matches!(components, Components::ColorIndex | Components::Stencil), GL_INVALID_ENUM)
        }
        (_, Components::DepthStencil) => (encoding == Encoding::Depth24Stencil8, GL_INVALID_ENUM),
        (Encoding::Depth24Stencil8, _) | (Encoding::Packed(_), Components::Bgr) => {
            (false, GL_INVALID_OPERATION)
        }
        (Encoding::Packed(packed), _) => (packed.count() == components.count(), GL_INVALID_OPERATION),
        _ => (true, GL_NO_ERROR),
    };
    if !suits {
        return Err(gl_error!(code, "type {} cannot hold format {}", Name(kind), Name(format)));
    }
    Ok(PixelFormat::new(components, encoding))
}

/// For the commands that take only colours.
pub fn parse_color_format(format: GLenum, kind: GLenum) -> GlResult<PixelFormat> {
    if !Components::parse("format", format)?.is_color() {
        return Err(invalid_enum("format", format));
    }
    parse_format(format, kind)
}

/// The `format`, `type` and `pixels` arguments of a command that takes an image.
pub struct ClientImage {
    pub(in super::super) format: GLenum,
    pub(in super::super) kind: GLenum,
    data: Data,
}

enum Data {
    Pointer(ClientPtr),
    /// Unpacked when a list was compiled.
    Saved(Vec<u8>),
    Missing,
}

impl ClientImage {
    #[inline]
    pub fn new(format: GLenum, kind: GLenum, pixels: ClientPtr) -> Self {
        Self { format, kind, data: Data::Pointer(pixels) }
    }

    #[inline]
    pub fn bitmap(bits: ClientPtr) -> Self {
        Self::new(GL_COLOR_INDEX, GL_BITMAP, bits)
    }

    /// Bytes that no storage mode applies to.
    pub fn bytes(bytes: ClientPtr) -> Self {
        Self::new(GL_RED, GL_UNSIGNED_BYTE, bytes)
    }

    pub(in super::super) fn without_data(&self) -> Self {
        Self { data: Data::Missing, ..*self }
    }
}

pub struct Unpacked<'a> {
    layout: Layout,
    bytes: Bytes<'a>,
}

enum Bytes<'a> {
    Saved(&'a [u8]),
    Source(PixelSource),
}

impl Unpacked<'_> {
    #[inline]
    pub fn view(&self) -> View<'_> {
        let bytes = match &self.bytes {
            Bytes::Saved(bytes) => bytes,
            Bytes::Source(source) => &source[..],
        };
        View { layout: self.layout, bytes }
    }
}

#[inline]
fn layout(format: PixelFormat, size: [u32; 3], store: &Store) -> GlResult<Layout> {
    Layout::new(format, size, store).ok_or_else(|| invalid_operation!("the image would not fit in memory"))
}

impl Context {
    /// The unpacking modes for an image of so many dimensions.
    #[inline]
    pub(in super::super) fn unpack_modes(&self, dimensions: usize) -> Store {
        if dimensions == 3 { self.images.pixel.unpack } else { self.images.pixel.unpack.flat() }
    }

    pub(in super::super) fn pack_modes(&self, dimensions: usize) -> Store {
        if dimensions == 3 { self.images.pixel.pack } else { self.images.pixel.pack.flat() }
    }

    /// Finds an image's pixels; `None` for a null pointer.
    #[inline(always)]
    pub(in super::super) fn unpack<'a>(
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

    /// Lets `write` fill the caller's image, or the pack buffer's.
    pub(in super::super) fn pack(
        &mut self,
        pointer: ClientPtr,
        format: PixelFormat,
        size: [u32; 3],
        store: &Store,
        write: impl FnOnce(&mut Self, ViewMut) -> GlResult,
    ) -> GlResult {
        let layout = layout(format, size, store)?;
        self.with_pixel_destination(pointer, layout.extent(), format.encoding.bytes(), |context, bytes| {
            write(context, ViewMut { layout, bytes })
        })
    }

    /// A copy for a display list. Bad arguments save nothing, and raise their error when it is called.
    pub(in super::super) fn saved(
        &self,
        image: &ClientImage,
        size: [GLsizei; 3],
        store: &Store,
    ) -> GlResult<ClientImage> {
        let (Ok(format), Ok(size)) = (parse_format(image.format, image.kind), image_size(size)) else {
            return Ok(image.without_data());
        };
        let bytes =
            self.unpack(image, format, size, store)?.map(|pixels| pixels.view().to_tight()).transpose()?;
        Ok(ClientImage { data: bytes.map_or(Data::Missing, Data::Saved), ..*image })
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

    /// Compiles a command that takes `length` plain bytes.
    pub(in super::super) fn save_bytes(
        &mut self,
        bytes: ClientPtr,
        length: GLsizei,
        replay: impl Fn(&mut Self, &ClientImage) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        let saved = self.saved(&ClientImage::bytes(bytes), [length, 1, 1], &Store::TIGHT)?;
        self.record(move |context| replay(context, &saved))
    }
}
