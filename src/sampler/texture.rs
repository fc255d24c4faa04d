//! A complete texture, and the state that it is sampled by.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_base::Bytes;
use ferrogl_image::{Changes, Channels, Format, Image, Swizzle};
pub use ferrogl_ir::Target as TextureKind;

use crate::comparison::Compare;

pub const MAX_ANISOTROPY: f32 = 16.0;
pub const MAX_LOD_BIAS: f32 = 16.0;

#[derive(Clone)]
pub struct Texture {
    pub kind: TextureKind,
    /// From the base level to the last one that look-ups may reach; a cube map has six faces a level.
    /// All have the same format. An array's layers, and the faces of its cube maps, lie along the axis after its last.
    pub levels: Vec<Image>,
    /// What a buffer texture has instead.
    pub buffer: Option<TexelBuffer>,
    /// The images include a border of one texel, along the axes that `kind` has.
    pub border: bool,
    pub srgb: bool,
    /// Where the base level lies in its image, if `kind` has no slices.
    pub first_slice: u32,
    /// The base format, or how a depth is expanded.
    pub channels: Channels,
    /// Those to the levels that it was made with.
    pub changes: Changes,
}

impl Texture {
    pub fn new(kind: TextureKind, levels: Vec<Image>, channels: Channels) -> Self {
        let changes = Changes::default();
        levels.iter().for_each(|level| changes.watch(level));
        Self { kind, levels, buffer: None, border: false, srgb: false, first_slice: 0, channels, changes }
    }
}

/// Texels one after another, with their components in the order of R, G, B and A, even for `Format::Bgra8`.
#[derive(Clone)]
pub struct TexelBuffer {
    pub bytes: Arc<Bytes>,
    pub range: Range<usize>,
    pub format: Format,
}

impl TexelBuffer {
    pub(crate) fn texel_count(&self) -> i32 {
        (self.range.len() / self.format.bytes_per_pixel()).min(Self::MOST_TEXELS) as i32
    }

    /// Any after these are out of reach.
    pub const MOST_TEXELS: usize = 1 << 27;
}

#[derive(Clone, Copy, PartialEq)]
pub struct Sampling {
    pub wrap: [Wrap; 3],
    pub mag_filter: Filter,
    pub min_filter: Filter,
    pub mip_filter: Option<Filter>,
    /// The bits of floats or of integers, as the texture has. For a depth texture, the depth is the first.
    pub border_color: [u32; 4],
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    /// Only depth textures compare.
    pub compare: Option<Compare>,
    pub swizzle: Swizzle,
    /// Whether an sRGB texture becomes linear.
    pub decodes_srgb: bool,
    /// Whether filters reach across the edges of a cube map.
    pub is_seamless: bool,
}

impl Sampling {
    /// With one filter and no mipmaps.
    pub fn new(filter: Filter, wrap: [Wrap; 3]) -> Self {
        Self {
            wrap,
            mag_filter: filter,
            min_filter: filter,
            mip_filter: None,
            border_color: [0; 4],
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare: None,
            swizzle: Swizzle::IDENTITY,
            decodes_srgb: true,
            is_seamless: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    Clamp,
    ClampToEdge,
    ClampToBorder,
    MirrorClampToEdge,
}

impl Wrap {
    /// Whether the border colour can be met.
    #[inline(always)]
    pub(crate) fn ends_in_border(self) -> bool {
        matches!(self, Self::Clamp | Self::ClampToBorder)
    }

    /// How far a linear look-up can lie beyond the centre of an edge's texel.
    pub(crate) fn overhang(self) -> f32 {
        match self {
            Self::ClampToEdge | Self::MirroredRepeat | Self::MirrorClampToEdge => 0.0,
            Self::Repeat | Self::Clamp => 0.5,
            Self::ClampToBorder => 1.0,
        }
    }
}
