//! Texture sampling (OpenGL 2.1, sections 3.8.6 to 3.8.9), for every stage.

mod filter;
mod level;
mod lod;
mod program;
mod texel;
mod within;

use std::sync::Arc;

use ferrogl_image::Format;
use ferrogl_simd::Isa;
use level::Level;
pub use program::ProgramTextures;

use crate::color::{Color, Colors, Narrow, Wide, convert};
use crate::{Filter, Register, Texture, TextureKind};

/// Where to sample, and what a depth is compared to.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Place {
    pub coords: [Register; 3],
    pub reference: Register,
}

/// A look-up's operands and working values, for up to `GROUPS` groups.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Operands {
    pub place: Place,
    /// For each lane, the image to sample, times two, and one if it is filtered linearly.
    choice: Register,
    /// The share of the next level, as a fraction of 32768.
    next_share: Register,
    taps: within::Taps,
    next_level: Colors,
    later_round: Colors,
    /// The bias or the level of detail.
    lod: Register,
    /// Along x, then along y.
    gradients: [[Register; 3]; 2],
    /// For anisotropic filtering: how many probes to take, and the line that they are spread along.
    probes: Register,
    line: [Register; 2],
    centre: [Register; 2],
    mean: Colors,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Lookup {
    pub operands: Operands,
    result: Colors,
}

/// Where the level of detail comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum LodSource {
    Neighbours,
    NeighboursAndBias,
    Given,
    Gradients,
}

/// The samplers of the units that a pipeline reads.
#[derive(Default)]
pub struct Samplers(Vec<Option<Arc<Sampler>>>);

impl Samplers {
    pub fn set(&mut self, unit: usize, sampler: Arc<Sampler>) {
        self.0.resize(self.0.len().max(unit + 1), None);
        self.0[unit] = Some(sampler);
    }

    #[inline(always)]
    pub fn get(&self, unit: usize) -> Option<&Sampler> {
        self.0.get(unit)?.as_deref().filter(|sampler| !sampler.images.is_empty())
    }

    pub fn any_unclamped(&self) -> bool {
        self.0.iter().flatten().any(|sampler| sampler.format == Format::RgbaF32)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A texture as it was when a draw was called.
pub struct Sampler {
    texture: Arc<Texture>,
    /// Level by level, and face by face within each.
    images: Vec<Level>,
    faces: usize,
    format: Format,
    bias: f32,
    /// Every lane samples the base level with the same filter, whatever the level of detail.
    ignores_lod: bool,
    anisotropic: bool,
}

impl Sampler {
    pub fn new(texture: &Arc<Texture>, unit_bias: f32) -> Self {
        let faces = if texture.kind == TextureKind::Cube { 6 } else { 1 };
        let levels = if texture.mip_filter.is_some() { texture.levels.len() / faces } else { 1 };
        let anisotropic = texture.max_anisotropy > 1.0
            && texture.min_filter == Filter::Linear
            && matches!(texture.kind, TextureKind::D2 | TextureKind::Cube);
        Self {
            images: texture
                .levels
                .iter()
                .take(levels * faces)
                .map(|image| Level::new(image, texture))
                .collect(),
            faces,
            format: texture.levels.first().map_or(Format::Bgra8, |image| image.format()),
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
    fn compares(&self) -> bool {
        self.format == Format::Depth24 && self.texture.compare.is_some()
    }

    /// Whether the third coordinate matters, as a direction, a depth or a reference.
    #[inline(always)]
    pub fn uses_r(&self) -> bool {
        self.is_cube() || self.texture.kind == TextureKind::D3 || self.compares()
    }

    /// Samples the `live` lanes of `live.len()` groups; the other lanes get some finite colour.
    #[inline(always)]
    pub fn sample<S: Isa, C: Color<S>>(
        &self,
        operands: &mut Operands,
        source: LodSource,
        live: &[u16],
        into: &mut Colors,
    ) {
        if !self.ignores_lod {
            lod::choose::<S>(self, operands, source, live.len());
        }
        if self.format == Format::Bgra8 && !self.texture.srgb {
            filter::run::<S, Narrow<S>>(self, operands, live, into);
            convert::<S, Narrow<S>, C>(into, live.len());
        } else {
            filter::run::<S, Wide<S>>(self, operands, live, into);
            convert::<S, Wide<S>, C>(into, live.len());
        }
    }
}
