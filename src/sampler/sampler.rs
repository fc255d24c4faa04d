//! A texture with its state, ready for look-ups.

use std::sync::Arc;

use ferrogl_image::{Format, Image, Pixels};

use crate::coding::Coding;
use crate::inline::Inlining;
use crate::mip::Mip;
use crate::solid;
use crate::texture::{Filter, Sampling, TexelBuffer, Texture, TextureKind, Wrap};

/// A texture as a draw sees it.
pub struct Sampler {
    pub(crate) kind: TextureKind,
    /// The images have a border of their own.
    pub(crate) border: bool,
    pub(crate) sampling: Sampling,
    pub(crate) coding: Coding,
    /// Level by level, and face by face within each.
    pub(crate) images: Vec<Mip>,
    pub(crate) buffer: Option<TexelBuffer>,
    /// The images of one level.
    pub(crate) faces: usize,
    /// The slices of one layer.
    pub(crate) samples: i32,
    /// The last that filtering may reach.
    pub(crate) last_level: usize,
    /// Every lane samples the base level with the same filter, whatever the level of detail.
    pub(crate) ignores_lod: bool,
    pub(crate) anisotropic: bool,
    pub(crate) is_seamless: bool,
    pub(crate) is_solid: bool,
    pub(crate) inlining: Option<Inlining>,
    /// If its look-ups can take the `Ladder`.
    pub(crate) geometry: Option<Geometry>,
}

/// All that decides which texels a look-up takes, and their weights.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Geometry {
    size: [i32; 2],
    wrap: [Wrap; 2],
    levels: usize,
    mip_filter: Filter,
    /// The bias, the least and the greatest.
    lod: [f32; 3],
}

impl Geometry {
    fn new(images: &[Mip], sampling: &Sampling) -> Option<Self> {
        let &Sampling { min_filter, mag_filter, mip_filter, lod_bias, min_lod, max_lod, .. } = sampling;
        let axes = images.first()?.axes;
        let (size, wrap) = ([0, 1].map(|axis| axes[axis].last + 1), [0, 1].map(|axis| axes[axis].wrap));
        let geometry = Self {
            size,
            wrap,
            levels: images.len(),
            mip_filter: mip_filter?,
            lod: [lod_bias, min_lod, max_lod],
        };
        let is_linear = [min_filter, mag_filter] == [Filter::Linear; 2];
        (is_linear && images.len() > 1 && !wrap.iter().any(|wrap| wrap.ends_in_border())).then_some(geometry)
    }
}

impl Sampler {
    pub fn new(
        texture: &Texture,
        mut sampling: Sampling,
        mut snapshot: impl FnMut(&Image) -> Arc<Pixels>,
    ) -> Self {
        let (kind, faces) = (texture.kind, if texture.kind == TextureKind::Cube { 6 } else { 1 });
        let levels = if sampling.mip_filter.is_some() { texture.levels.len() / faces } else { 1 };
        let anisotropic = sampling.max_anisotropy > 1.0
            && sampling.min_filter == Filter::Linear
            && kind.axes() == 2
            && kind.has_mipmaps();
        let is_seamless = sampling.is_seamless && kind.is_cube() && !texture.border;
        if is_seamless {
            sampling.wrap = [Wrap::ClampToEdge; 3];
        }
        let (base, buffer) = (texture.levels.first(), texture.buffer.clone());
        let format =
            base.map(Image::format).or(buffer.as_ref().map(|buffer| buffer.format)).unwrap_or(Format::Bgra8);
        let coding = Coding::new(format, texture, &sampling);
        let images: Vec<_> = (texture.levels.iter().enumerate())
            .map(|(index, image)| {
                Mip::new(snapshot(image), index / faces, texture, sampling.wrap, coding.way.is_narrow())
            })
            .collect();
        Self {
            inlining: Inlining::new(texture, format, &sampling, &coding, images.first()),
            geometry: Geometry::new(&images, &sampling)
                .filter(|_| kind == TextureKind::D2 && format == Format::Bgra8 && !texture.border),
            kind,
            border: texture.border,
            coding,
            is_solid: solid::is_solid(&images, format),
            ignores_lod: levels == 1 && sampling.min_filter == sampling.mag_filter && !anisotropic,
            samples: base.map_or(1, Image::samples) as i32,
            last_level: levels.saturating_sub(1),
            sampling,
            images,
            buffer,
            faces,
            anisotropic,
            is_seamless,
        }
    }

    #[inline(always)]
    pub fn is_cube(&self) -> bool {
        self.kind.is_cube()
    }

    /// Whether the third coordinate matters, as a direction, a depth or a reference.
    #[inline(always)]
    pub fn uses_r(&self) -> bool {
        self.is_cube() || self.kind == TextureKind::D3 || self.coding.comparison.is_some()
    }

    /// Whether look-ups choose among the slices of an image.
    #[inline(always)]
    pub(crate) fn has_slices(&self) -> bool {
        matches!(self.kind, TextureKind::D3 | TextureKind::D2Array | TextureKind::CubeArray)
    }

    /// The sides of the base level without its border, and then the number of layers.
    pub(crate) fn size(&self) -> [i32; 3] {
        let Some(base) = self.images.first() else {
            return [self.buffer.as_ref().map_or(0, TexelBuffer::texel_count), 1, 1];
        };
        let [width, height, slices] = base.axes.map(|axis| axis.last + 1);
        [width, height, slices / if self.kind == TextureKind::CubeArray { 6 } else { self.samples }]
    }
}
