//! A complete texture, and the state that it is sampled by.

use ferrogl_image::{Channels, Image};
pub use ferrogl_ir::Target as TextureKind;
use glam::Vec4;

use crate::comparison::Compare;

pub const MAX_ANISOTROPY: f32 = 16.0;
pub const MAX_LOD_BIAS: f32 = 16.0;

#[derive(Clone)]
pub struct Texture {
    pub kind: TextureKind,
    /// From the base level to the last one that filtering may reach; a cube map has six faces a level.
    /// All have the same format.
    pub levels: Vec<Image>,
    /// The images include a border of one texel, along the dimensions that `kind` has.
    pub border: bool,
    pub srgb: bool,
    /// The base format, or how a depth is expanded.
    pub channels: Channels,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Sampling {
    pub wrap: [Wrap; 3],
    pub mag_filter: Filter,
    pub min_filter: Filter,
    pub mip_filter: Option<Filter>,
    /// As it was given. For a depth texture, the depth is the first component.
    pub border_color: Vec4,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    /// Only depth textures compare.
    pub compare: Option<Compare>,
}

impl Sampling {
    /// With one filter and no mipmaps.
    pub fn new(filter: Filter, wrap: [Wrap; 3]) -> Self {
        Self {
            wrap,
            mag_filter: filter,
            min_filter: filter,
            mip_filter: None,
            border_color: Vec4::ZERO,
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare: None,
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
}
