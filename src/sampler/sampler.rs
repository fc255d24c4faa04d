//! A texture with its state, ready for look-ups.

use std::sync::Arc;

use ferrogl_image::{Format, Image, Pixels};

use crate::coding::Coding;
use crate::mip::Mip;
use crate::solid;
use crate::texture::{Filter, Sampling, Texture, TextureKind};

/// A texture as a draw sees it.
pub struct Sampler {
    pub(crate) kind: TextureKind,
    /// The images have a border of their own.
    pub(crate) border: bool,
    pub(crate) sampling: Sampling,
    pub(crate) coding: Coding,
    /// Level by level, and face by face within each.
    pub(crate) images: Vec<Mip>,
    pub(crate) faces: usize,
    /// Every lane samples the base level with the same filter, whatever the level of detail.
    pub(crate) ignores_lod: bool,
    pub(crate) anisotropic: bool,
    pub(crate) is_solid: bool,
}

impl Sampler {
    pub fn new(
        texture: &Texture,
        sampling: Sampling,
        mut snapshot: impl FnMut(&Image) -> Arc<Pixels>,
    ) -> Self {
        let (kind, faces) = (texture.kind, if texture.kind == TextureKind::Cube { 6 } else { 1 });
        let levels = if sampling.mip_filter.is_some() { texture.levels.len() / faces } else { 1 };
        let anisotropic = sampling.max_anisotropy > 1.0
            && sampling.min_filter == Filter::Linear
            && matches!(kind, TextureKind::D2 | TextureKind::Cube);
        let images: Vec<_> = texture
            .levels
            .iter()
            .take(levels * faces)
            .map(|image| Mip::new(snapshot(image), texture, sampling.wrap))
            .collect();
        let format = texture.levels.first().map_or(Format::Bgra8, |image| image.format());
        let ignores_lod =
            levels == 1 && sampling.min_filter == sampling.mag_filter && faces == 1 && !anisotropic;
        let (coding, is_solid) = (Coding::new(format, texture, &sampling), solid::is_solid(&images, format));
        Self {
            kind,
            border: texture.border,
            sampling,
            coding,
            images,
            faces,
            ignores_lod,
            anisotropic,
            is_solid,
        }
    }

    #[inline(always)]
    pub fn is_cube(&self) -> bool {
        self.faces > 1
    }

    /// Whether the third coordinate matters, as a direction, a depth or a reference.
    #[inline(always)]
    pub fn uses_r(&self) -> bool {
        self.is_cube() || self.kind == TextureKind::D3 || self.coding.comparison.is_some()
    }
}
