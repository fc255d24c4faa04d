//! The image that an inlined look-up reads, and its numbers.

use ferrogl_exec::{Form, Images, Reading};
use ferrogl_jit::{ROOM, SOURCE_WORDS, Source};
use ferrogl_simd::unrolled;

use crate::inline::{BORDER, Inlining, STEPS, wraps};
use crate::lod;
use crate::texture::{TexelBuffer, TextureKind};
use crate::units::Samplers;

impl Images for Samplers {
    fn open(&self, unit: u8, reading: Reading) -> Option<(&dyn Form, Source<'_>)> {
        let sampler = self.get(unit.into())?;
        let Inlining { fetching, filtering } = sampler.inlining.as_ref()?;
        let (shape, image) = match (reading, &sampler.buffer) {
            (Reading::Fetch(_), _) if fetching.compare.is_some() => return None,
            (Reading::Fetch(_), Some(buffer)) => return Some((fetching, of_buffer(buffer)?)),
            (Reading::Fetch(level), None) => (fetching, sampler.images.get(level as usize)?),
            (Reading::Filter(lod), _) => {
                let (level, filter) = lod::only_choice(sampler, lod)?;
                let (shape, image) = (&filtering[filter as usize], sampler.images.get(level)?);
                let is_rare = sampler.is_solid
                    || sampler.kind == TextureKind::D1Array
                    || image.axes[2].ends_in_border();
                (shape, (!is_rare && shape.wraps == wraps(image)).then_some(image)?)
            }
        };
        let (mut words, bytes) = ([0; SOURCE_WORDS], image.size.bytes());
        words[..STEPS].copy_from_slice(unrolled!(3, |axis| image.axes[axis].words()).as_flattened());
        words[STEPS..BORDER]
            .copy_from_slice(&[image.stride, image.layer_stride].map(|step| (step * bytes) as u32));
        words[BORDER..].copy_from_slice(&sampler.coding.border.to_array().map(f32::to_bits));
        Some((shape, Source::new(image.view().all(), image.stride * bytes, &words)?))
    }
}

/// Its only word is the first of an axis: the last texel.
fn of_buffer(buffer: &TexelBuffer) -> Option<Source<'_>> {
    let mut words = [0; SOURCE_WORDS];
    words[0] = (buffer.texel_count() as u32).checked_sub(1)?;
    let length = words[0] as usize * buffer.format.bytes_per_pixel() + ROOM;
    Source::new(buffer.bytes.and_spare()[buffer.range.start..].get(..length)?, 0, &words)
}
