//! A texture with its state, ready for look-ups.

use std::sync::Arc;

use ferrogl_image::{Format, Image, Pixels};

use crate::mip::Mip;
use crate::solid;
use crate::texture::{Filter, Texture, TextureKind};

/// A texture as it was when a draw was called.
pub struct Sampler {
    pub(crate) texture: Arc<Texture>,
    /// Level by level, and face by face within each.
    pub(crate) images: Vec<Mip>,
    pub(crate) faces: usize,
    pub(crate) format: Format,
    pub(crate) bias: f32,
    /// Every lane samples the base level with the same filter, whatever the level of detail.
    pub(crate) ignores_lod: bool,
    pub(crate) anisotropic: bool,
    pub(crate) is_solid: bool,
}

impl Sampler {
    pub fn new(
        texture: &Arc<Texture>,
        unit_bias: f32,
        mut snapshot: impl FnMut(&Image) -> Arc<Pixels>,
    ) -> Self {
        let faces = if texture.kind == TextureKind::Cube { 6 } else { 1 };
        let levels = if texture.mip_filter.is_some() { texture.levels.len() / faces } else { 1 };
        let anisotropic = texture.max_anisotropy > 1.0
            && texture.min_filter == Filter::Linear
            && matches!(texture.kind, TextureKind::D2 | TextureKind::Cube);
        let images: Vec<_> = texture
            .levels
            .iter()
            .take(levels * faces)
            .map(|image| Mip::new(snapshot(image), texture))
            .collect();
        let format = texture.levels.first().map_or(Format::Bgra8, |image| image.format());
        Self {
            is_solid: solid::is_solid(&images, format),
            images,
            faces,
            format,
            bias: texture.lod_bias + unit_bias,
            ignores_lod: levels == 1
                && texture.min_filter == texture.mag_filter
                && faces == 1
                && !anisotropic,
            anisotropic,
            texture: texture.clone(),
        }
    }

    #[inline(always)]
    pub fn is_cube(&self) -> bool {
        self.faces > 1
    }

    #[inline(always)]
    pub(crate) fn compares(&self) -> bool {
        self.format == Format::Depth24 && self.texture.compare.is_some()
    }

    /// Whether the third coordinate matters, as a direction, a depth or a reference.
    #[inline(always)]
    pub fn uses_r(&self) -> bool {
        self.is_cube() || self.texture.kind == TextureKind::D3 || self.compares()
    }

    /// Whether texels are filtered as `Narrow` colours.
    #[inline(always)]
    pub(crate) fn is_narrow(&self) -> bool {
        self.format == Format::Bgra8 && !self.texture.srgb
    }
}
