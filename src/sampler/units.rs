//! The samplers of a draw.

use std::sync::Arc;

use ferrogl_image::Format;

use crate::sampler::Sampler;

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
