//! What there is to draw: vertex arrays, bitmaps and pixel rectangles.

use std::sync::Arc;

use ferrogl_base::Bytes;
use ferrogl_image::Pixels;
use ferrogl_ir::{Attribute, Primitive, TEXTURE_UNITS};
use glam::{Mat4, Vec2, Vec3, Vec4};

/// The values of the attributes that have no array, or the bits of integers.
pub type Current = [[f32; 4]; Attribute::COUNT];

/// Elements that lie outside their buffer read as zero, or as other bytes of that buffer.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    pub modelview: &'a Mat4,
    pub current: &'a Current,
    pub buffers: &'a [Buffer<'a>],
    pub arrays: &'a [Array],
    pub indices: Option<Indices>,
    pub runs: &'a [Run],
    pub instances: u32,
    /// The least and greatest corner of a box around the positions, whose w must be 1.
    pub bounds: Option<[Vec3; 2]>,
}

#[derive(Clone, Copy)]
pub enum Buffer<'a> {
    /// Copied, or else used up before the call returns. Pass only the bytes that the draw needs.
    Borrowed(&'a [u8]),
    /// Kept until it has been used; meanwhile its owner changes a copy.
    Shared(&'a Arc<Bytes>),
}

impl<'a> Buffer<'a> {
    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Shared(bytes) => bytes,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Array {
    pub attribute: Attribute,
    /// An index into `Draw::buffers`.
    pub buffer: u8,
    /// Where element 0 is; negative if the buffer starts at a later element.
    pub offset: i64,
    pub stride: u32,
    pub size: u8,
    pub component: Component,
    pub conversion: Conversion,
    pub bgra: bool,
    /// If not zero, the array advances once in this many instances.
    pub divisor: u32,
}

/// What becomes of integer components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    Float,
    /// Signed ones map to `(2c + 1) / (2^b - 1)`, which is never zero.
    Normalized,
    /// Signed ones map to `max(c / (2^(b - 1) - 1), -1)`.
    Symmetric,
    Integer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    F32,
    F64,
    /// With 16 bits after the point.
    Fixed,
    /// One word holds three of 10 bits and one of 2.
    I10,
    U10,
}

impl Component {
    #[inline]
    pub const fn is_packed(self) -> bool {
        matches!(self, Self::I10 | Self::U10)
    }

    #[inline]
    pub const fn is_signed(self) -> bool {
        !matches!(self, Self::U8 | Self::U16 | Self::U32 | Self::U10)
    }

    /// The greatest integer of the first three components, and of the fourth.
    #[inline]
    pub const fn greatest(self) -> [f32; 2] {
        match self {
            Self::I10 => [511.0, 1.0],
            Self::U10 => [1023.0, 3.0],
            Self::I8 => [i8::MAX as f32; 2],
            Self::U8 => [u8::MAX as f32; 2],
            Self::I16 => [i16::MAX as f32; 2],
            Self::U16 => [u16::MAX as f32; 2],
            Self::U32 => [u32::MAX as f32; 2],
            _ => [i32::MAX as f32; 2],
        }
    }

    /// For packed ones, a quarter of their word.
    #[inline]
    pub const fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 | Self::I10 | Self::U10 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 | Self::Fixed => 4,
            Self::F64 => 8,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indices {
    /// An index into `Draw::buffers`.
    pub buffer: u8,
    pub offset: usize,
    /// `U8`, `U16` or `U32`.
    pub component: Component,
    pub base_vertex: i32,
}

/// One Begin and End: `count` vertices, or indices if the draw has them, from `first`. Primitives are numbered
/// on through the runs of a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub mode: Mode,
    pub first: u32,
    pub count: u32,
}

/// In the order of OpenGL's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    Quads,
    QuadStrip,
    Polygon,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
}

impl Mode {
    #[inline(always)]
    pub fn primitive(self) -> Primitive {
        match self {
            Self::Points => Primitive::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Primitive::Lines,
            Self::LinesAdjacency | Self::LineStripAdjacency => Primitive::LinesAdjacency,
            Self::TrianglesAdjacency | Self::TriangleStripAdjacency => Primitive::TrianglesAdjacency,
            _ => Primitive::Triangles,
        }
    }
}

/// A vertex that has been through the whole vertex stage, such as the raster position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vertex {
    /// Window x, y and z, and clip w.
    pub window: Vec4,
    /// The distance from the eye's origin, or the fog coordinate if fog takes that or a program ran.
    pub distance: f32,
    pub color: Vec4,
    pub secondary_color: Vec4,
    pub tex_coords: [Vec4; TEXTURE_UNITS],
}

/// The plane that a raster position lies outside of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clipped {
    Left,
    Right,
    Bottom,
    Top,
    Near,
    Far,
    User(u8),
}

/// What feedback reports of a vertex.
#[derive(Clone, Copy)]
pub struct FedVertex {
    pub window: Vec4,
    pub color: Vec4,
    pub tex_coord: Vec4,
}

/// A primitive that has survived clipping and culling.
pub enum Feedback {
    Point([FedVertex; 1]),
    Line { ends: [FedVertex; 2], resets_stipple: bool },
    Triangle([FedVertex; 3]),
}

pub struct Bitmap<'a> {
    /// The window position of the lower left bit.
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
    /// Bottom row first, most significant bit leftmost.
    pub bits: &'a [u8],
    /// Bytes from one row to the next.
    pub stride: usize,
}

/// Pixels that become fragments. What they lack comes from the raster position.
pub struct PixelRect {
    /// The window position of the first pixel's corner.
    pub origin: Vec2,
    pub zoom: Vec2,
    /// `Bgra8` or `RgbaF32` colours, or `Depth24` or `DepthF32` depths.
    pub pixels: Arc<Pixels>,
}
