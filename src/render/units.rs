//! The textures that a renderer's units have, and the pixels that draws see of them.

use std::sync::Arc;

use ferrogl_base::pool;
use ferrogl_image::{Image, Pixels};
use ferrogl_ir::UnitSet;
use ferrogl_sampler::{Binding, Samplers, Sampling, Texture};

use crate::queue::Queue;

#[derive(Default)]
struct Unit {
    texture: Option<(Arc<Texture>, Sampling)>,
    binding: Option<Arc<Binding>>,
}

#[derive(Default)]
pub struct Units {
    /// Up to the last that has had a texture.
    units: Vec<Unit>,
    /// `Image::changes` as it was when the bindings were last known to be current.
    changes_seen: usize,
    /// Those of the target's images that draws also sample, as the first such draw saw them. They stay so until the
    /// program ends the pass, because where the queue ends one by itself depends on timing.
    frozen: Vec<(Image, Arc<Pixels>)>,
}

/// The methods that return a `bool` say whether a binding has gone, and so the pipelines that hold it must.
impl Units {
    pub fn set(&mut self, unit: usize, texture: Option<(Arc<Texture>, Sampling)>) -> bool {
        let identity = |texture: &Option<(Arc<Texture>, Sampling)>| {
            texture.as_ref().map(|(texture, sampling)| (Arc::as_ptr(texture), *sampling))
        };
        self.units.resize_with(self.units.len().max(unit + 1), Unit::default);
        let differs = identity(&self.units[unit].texture) != identity(&texture);
        if differs {
            self.units[unit] = Unit { texture, binding: None };
        }
        differs
    }

    fn forget(&mut self, is_unwanted: impl Fn(&Binding) -> bool) -> bool {
        self.units
            .iter_mut()
            .fold(false, |any, unit| any | unit.binding.take_if(|binding| is_unwanted(binding)).is_some())
    }

    #[inline]
    pub fn forget_outdated(&mut self) -> bool {
        let changes = Image::changes();
        std::mem::replace(&mut self.changes_seen, changes) != changes
            && self.forget(|binding| !binding.is_current())
    }

    /// Lets go of an image's pixels, which a change would have to copy.
    pub fn forget_image(&mut self, image: &Image) -> bool {
        self.forget(|binding| binding.texture.levels.contains(image))
    }

    /// Leaves the units that have a buffer texture with none.
    pub fn remove_buffer_textures(&mut self) {
        let has_buffer =
            |unit: &&mut Unit| unit.texture.as_ref().is_some_and(|(texture, _)| texture.buffer.is_some());
        self.units.iter_mut().filter(has_buffer).for_each(|unit| *unit = Unit::default());
    }

    /// Lets later draws sample what has been drawn so far.
    pub fn thaw(&mut self) -> bool {
        std::mem::take(&mut self.frozen).iter().fold(false, |any, (image, _)| any | self.forget_image(image))
    }

    /// The units in `wanted`. Those that are `urgent` cannot wait for the pass to start, since vertices read them.
    pub fn samplers(&mut self, wanted: UnitSet, urgent: UnitSet, queue: &mut Queue) -> Samplers {
        let mut samplers = Samplers::default();
        for index in wanted.iter() {
            let Some(Unit { texture: Some((texture, sampling)), binding }) = self.units.get_mut(index) else {
                continue;
            };
            let binding = binding.get_or_insert_with(|| Arc::new(Binding::new(texture.clone(), *sampling)));
            if !binding.has_pixels() {
                let is_drawn = |image: &Image| image.timeline().is_busy(pool::Access::Read);
                let can_wait = binding.is_rendered()
                    && !urgent.contains(index)
                    && !texture.levels.iter().any(|image| queue.target().has(image));
                if !(can_wait && texture.levels.iter().any(is_drawn)) {
                    binding.take_pixels(|image| snapshot(image, &mut self.frozen, queue));
                }
            }
            samplers.set(index, binding.clone());
        }
        samplers
    }
}

fn snapshot(image: &Image, frozen: &mut Vec<(Image, Arc<Pixels>)>, queue: &mut Queue) -> Arc<Pixels> {
    if let Some((_, pixels)) = frozen.iter().find(|(other, _)| other == image) {
        return pixels.clone();
    }
    let is_target = queue.target().has(image);
    if is_target {
        queue.finish_open();
    }
    if image.is_rendered() {
        image.timeline().wait(pool::Access::Read);
    }
    let pixels = image.snapshot_to_sample();
    frozen.extend(is_target.then(|| (image.clone(), pixels.clone())));
    pixels
}
