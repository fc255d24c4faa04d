//! Texture sampling (OpenGL 2.1, sections 3.8.6 to 3.8.9), for every stage.

mod filter;
mod level;
mod lod;
mod program;
mod solid;
mod squares;
#[cfg(test)]
mod tests;
mod texel;
mod within;

use std::sync::Arc;

use ferrogl_image::Format;
use ferrogl_simd::Isa;
use level::Level;
pub use program::ProgramTextures;

use crate::color::{Color, Colors, Narrow, Wide, convert};
use crate::{Filter, Register, Texture, TextureKind};

/// Where to sample, and what a depth is compared to. What a texture has no use for may be any register.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub coords: [&'a Register; 3],
    pub reference: &'a Register,
}

/// Where the level of detail comes from.
#[derive(Clone, Copy)]
pub enum LodSource<'a> {
    Neighbours,
    NeighboursAndBias(&'a Register),
    Given(&'a Register),
    /// Along x, then along y.
    Gradients([[&'a Register; 3]; 2]),
}

/// A look-up's working values, for up to `GROUPS` groups.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch {
    choices: lod::Choices,
    filter: filter::Scratch,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Lookup {
    pub scratch: Scratch,
    result: Colors,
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
    is_solid: bool,
}

impl Sampler {
    pub fn new(texture: &Arc<Texture>, unit_bias: f32) -> Self {
        let faces = if texture.kind == TextureKind::Cube { 6 } else { 1 };
        let levels = if texture.mip_filter.is_some() { texture.levels.len() / faces } else { 1 };
        let anisotropic = texture.max_anisotropy > 1.0
            && texture.min_filter == Filter::Linear
            && matches!(texture.kind, TextureKind::D2 | TextureKind::Cube);
        let images: Vec<_> =
            texture.levels.iter().take(levels * faces).map(|image| Level::new(image, texture)).collect();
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
    fn compares(&self) -> bool {
        self.format == Format::Depth24 && self.texture.compare.is_some()
    }

    /// Whether the third coordinate matters, as a direction, a depth or a reference.
    #[inline(always)]
    pub fn uses_r(&self) -> bool {
        self.is_cube() || self.texture.kind == TextureKind::D3 || self.compares()
    }

    /// Whether texels are filtered as `Narrow` colours.
    #[inline(always)]
    fn is_narrow(&self) -> bool {
        self.format == Format::Bgra8 && !self.texture.srgb
    }

    /// Samples the `live` lanes of `live.len()` groups; the other lanes get some colour.
    #[inline(always)]
    pub fn sample<S: Isa, C: Color<S>>(
        &self,
        place: Place,
        live: &[u16],
        scratch: &mut Scratch,
        into: &mut Colors,
    ) {
        self.filter::<S>(&place, &LodSource::Neighbours, live, scratch, into);
        match self.is_narrow() {
            true => convert::<S, Narrow<S>, C>(into, live.len()),
            false => convert::<S, Wide<S>, C>(into, live.len()),
        }
    }

    /// The same, leaving the colours at the precision of the texels.
    #[inline(always)]
    fn filter<S: Isa>(
        &self,
        place: &Place,
        source: &LodSource,
        live: &[u16],
        scratch: &mut Scratch,
        into: &mut Colors,
    ) {
        if self.is_solid {
            return match self.is_narrow() {
                true => solid::fill::<S, Narrow<S>>(self, live.len(), into),
                false => solid::fill::<S, Wide<S>>(self, live.len(), into),
            };
        }
        let Scratch { choices, filter } = scratch;
        if !self.ignores_lod {
            lod::choose::<S>(self, place, source, live.len(), choices);
        }
        let on_face = Place { coords: [&choices.on_face[0], &choices.on_face[1], place.coords[2]], ..*place };
        let place = if self.is_cube() { &on_face } else { place };
        match self.is_narrow() {
            true => filter::run::<S, Narrow<S>>(self, place, choices, live, filter, into),
            false => filter::run::<S, Wide<S>>(self, place, choices, live, filter, into),
        }
    }
}
