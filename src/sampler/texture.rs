//! A complete texture, with the parameters that it is sampled by.

use ferrogl_image::{Channels, Image};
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
    pub wrap: [Wrap; 3],
    pub mag_filter: Filter,
    pub min_filter: Filter,
    pub mip_filter: Option<Filter>,
    /// Expanded as the texels are; for a depth texture, the depth is the first component.
    pub border_color: Vec4,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    /// How a depth texture's value is expanded.
    pub depth_mode: Channels,
    pub compare: Option<Compare>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextureKind {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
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
