//! The textures that a renderer's units have, and the pixels that draws see of them.

use std::sync::Arc;

use ferrogl_base::pool;
use ferrogl_image::{Image, Pixels};
use ferrogl_ir::UnitSet;
use ferrogl_sampler::{Binding, Samplers, Sampling, Texture};
use ferrogl_simd::FloatMode;
use rustc_hash::FxHashMap;

use crate::queue::Queue;

const MOST_UNBOUND: usize = 512;

#[derive(Default)]
struct Unit {
    texture: Option<(Arc<Texture>, Sampling)>,
    binding: Option<Arc<Binding>>,
}

#[derive(Default)]
pub struct Units {
    /// Up to the last that has had a texture.
    units: Vec<Unit>,
    /// Bindings that units have had since the last flush, by their texture's address. No pass draws into those.
    unbound: FxHashMap<usize, Arc<Binding>>,
    /// Those of the target's images that draws also sample, as the first such draw saw them. They stay so until the
    /// program ends the pass, because where the queue ends one by itself depends on timing.
    frozen: Vec<(Image, Arc<Pixels>)>,
    samplers: Samplers,
    /// The units that `samplers` were gathered for, while they hold.
    gathered: Option<Wanted>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Wanted {
    pub all: UnitSet,
    /// These cannot wait for the pass to start, since vertices read them.
    pub urgent: UnitSet,
}

fn address(texture: &Arc<Texture>) -> usize {
    Arc::as_ptr(texture).addr()
}

impl Units {
    pub fn set(&mut self, unit: usize, texture: Option<(Arc<Texture>, Sampling)>) {
        self.units.resize_with(self.units.len().max(unit + 1), Unit::default);
        let is_same = match (&self.units[unit].texture, &texture) {
            (Some(old), Some(new)) => Arc::ptr_eq(&old.0, &new.0) && old.1 == new.1,
            (old, new) => old.is_none() && new.is_none(),
        };
        if is_same {
            return;
        }
        let binding = texture.as_ref().and_then(|(texture, sampling)| {
            self.unbound
                .remove(&address(texture))
                .filter(|known| known.sampling == *sampling && known.is_current())
        });
        let old = std::mem::replace(&mut self.units[unit], Unit { texture, binding }).binding;
        if let Some(old) = old.filter(|old| !old.is_rendered() && old.texture.buffer.is_none())
            && self.unbound.len() < MOST_UNBOUND
        {
            self.unbound.insert(address(&old.texture), old);
        }
        self.drop_samplers();
    }

    pub fn drop_samplers(&mut self) {
        (self.samplers, self.gathered) = Default::default();
    }

    fn forget(&mut self, is_unwanted: impl Fn(&Binding) -> bool) {
        let bindings =
            self.units.iter_mut().filter_map(|unit| unit.binding.take_if(|binding| is_unwanted(binding)));
        if bindings.count() > 0 {
            self.drop_samplers();
        }
    }

    /// Lets go of an image's pixels, which a change would have to copy.
    pub fn forget_image(&mut self, image: &Image) {
        self.forget(|binding| binding.texture.levels.contains(image));
        if !self.unbound.is_empty() && !image.is_rendered() && image.shared_bytes() > 0 {
            self.unbound.retain(|_, binding| !binding.texture.levels.contains(image));
        }
    }

    /// Lets go of textures that may have been deleted.
    pub fn forget_unbound(&mut self) {
        self.unbound.clear();
    }

    /// Leaves the units that have a buffer texture with none.
    pub fn remove_buffer_textures(&mut self) {
        let has_buffer =
            |unit: &&mut Unit| unit.texture.as_ref().is_some_and(|(texture, _)| texture.buffer.is_some());
        self.units.iter_mut().filter(has_buffer).for_each(|unit| *unit = Unit::default());
        self.drop_samplers();
    }

    /// Lets later draws sample what has been drawn so far.
    pub fn thaw(&mut self) {
        std::mem::take(&mut self.frozen).iter().for_each(|(image, _)| self.forget_image(image));
    }

    /// As of the last `gather`.
    #[inline]
    pub fn samplers(&self) -> &Samplers {
        &self.samplers
    }

    /// Brings `samplers` up to date, and returns whether they are new.
    #[inline]
    pub fn gather(&mut self, wanted: Wanted, queue: &mut Queue) -> bool {
        let holds =
            self.gathered == Some(wanted) && self.samplers.bindings().all(|binding| binding.is_current());
        if !holds {
            self.gather_anew(wanted, queue);
        }
        !holds
    }

    fn gather_anew(&mut self, wanted: Wanted, queue: &mut Queue) {
        let _mode = FloatMode::ensure_quiet();
        self.drop_samplers();
        for index in wanted.all.iter() {
            let Some(Unit { texture: Some((texture, sampling)), binding }) = self.units.get_mut(index) else {
                continue;
            };
            binding.take_if(|binding| !binding.is_current());
            let binding = binding.get_or_insert_with(|| Arc::new(Binding::new(texture.clone(), *sampling)));
            if !binding.has_pixels() {
                let is_drawn = |image: &Image| image.timeline().is_busy(pool::Access::Read);
                let can_wait = binding.is_rendered()
                    && !wanted.urgent.contains(index)
                    && !texture.levels.iter().any(|image| queue.target().has(image));
                if !(can_wait && texture.levels.iter().any(is_drawn)) {
                    binding.take_pixels(|image| snapshot(image, &mut self.frozen, queue));
                }
            }
            self.samplers.set(index, binding.clone());
        }
        self.gathered = Some(wanted);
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
