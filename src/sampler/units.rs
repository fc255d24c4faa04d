//! The textures of a draw.

use std::sync::{Arc, OnceLock};

use ferrogl_image::{Image, Number, Pixels};
use ferrogl_ir::UnitSet;
use smallvec::SmallVec;

use crate::sampler::Sampler;
use crate::texture::{Sampling, Texture};

/// A texture as the calls before some draw leave it. If queued passes have yet to draw it, the pixels are
/// taken when the draw's own pass starts.
// Its count of references, which the caller changes, gets a cache line of its own.
#[repr(align(64))]
pub struct Binding {
    pub texture: Arc<Texture>,
    pub sampling: Sampling,
    version: usize,
    is_rendered: bool,
    sampler: OnceLock<Sampler>,
}

impl Binding {
    pub fn new(texture: Arc<Texture>, sampling: Sampling) -> Self {
        let (version, is_rendered) = (texture.changes.count(), texture.levels.iter().any(Image::is_rendered));
        Self { texture, sampling, version, is_rendered, sampler: OnceLock::new() }
    }

    #[cfg(test)]
    pub(crate) fn of(sampler: Sampler) -> Self {
        let (texture, sampling) =
            (Texture::new(sampler.kind, Vec::new(), ferrogl_image::Channels::Rgba), sampler.sampling);
        Self { sampler: sampler.into(), ..Self::new(Arc::new(texture), sampling) }
    }

    #[inline]
    pub fn is_current(&self) -> bool {
        self.version == self.texture.changes.count()
    }

    /// Whether passes draw into any of its images.
    pub fn is_rendered(&self) -> bool {
        self.is_rendered
    }

    pub fn has_pixels(&self) -> bool {
        self.sampler.get().is_some()
    }

    /// Does nothing if it has them already.
    pub fn take_pixels(&self, snapshot: impl FnMut(&Image) -> Arc<Pixels>) {
        self.sampler.get_or_init(|| Sampler::new(&self.texture, self.sampling, snapshot));
    }
}

/// The bindings of the units that a draw reads.
#[derive(Clone, Default)]
pub struct Samplers(SmallVec<[Option<Arc<Binding>>; 4]>);

impl Samplers {
    pub fn set(&mut self, unit: usize, binding: Arc<Binding>) {
        self.0.resize(self.0.len().max(unit + 1), None);
        self.0[unit] = Some(binding);
    }

    #[inline(always)]
    pub fn get(&self, unit: usize) -> Option<&Sampler> {
        self.0
            .get(unit)?
            .as_deref()?
            .sampler
            .get()
            .filter(|sampler| !sampler.images.is_empty() || sampler.buffer.is_some())
    }

    #[inline]
    pub fn any_needs_lod(&self, units: UnitSet) -> bool {
        units.iter().filter_map(|unit| self.get(unit)).any(|sampler| !sampler.ignores_lod)
    }

    #[inline]
    pub fn bindings(&self) -> impl Iterator<Item = &Arc<Binding>> {
        self.0.iter().flatten()
    }

    pub fn any_unclamped(&self) -> bool {
        self.bindings().any(|binding| {
            binding.texture.levels.first().is_some_and(|base| base.format().number() != Number::Unsigned)
        })
    }
}
