//! A batch's copies of the uniforms and samplers that its calls are drawn with.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_base::or_unwind;
use ferrogl_exec::{Buffer, Uniforms};
use ferrogl_sampler::Samplers;
use ferrogl_simd::{prefetch, prefetch_spare, unrolled};

use crate::pipeline::{Resources, Setup};

/// Where one call's lie.
#[derive(Clone, Default)]
struct Places {
    /// For each stage, its words and its buffers.
    uniforms: [[Range<u32>; 2]; 3],
    samplers: u32,
}

#[derive(Default)]
pub struct KeptResources {
    places: Vec<Places>,
    words: Vec<u32>,
    buffers: Vec<Buffer>,
    samplers: Vec<Samplers>,
    /// Those of the last places.
    versions: [u64; 4],
    buffer_bytes: usize,
}

pub fn append<T: Clone>(list: &mut Vec<T>, items: &[T]) -> Range<usize> {
    or_unwind(list.try_reserve(items.len()));
    prefetch_spare(list, size_of_val(items).min(512));
    list.extend_from_slice(items);
    list.len() - items.len()..list.len()
}

#[inline(always)]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    prefetch_spare(list, size_of::<T>());
    list.push(item);
}

#[inline(always)]
fn part<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

impl KeptResources {
    pub fn clear(&mut self) {
        self.places.clear();
        self.words.clear();
        self.buffers.clear();
        self.samplers.clear();
        self.buffer_bytes = 0;
    }

    /// Samplers that no unit has any longer count roughly.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.places)
            + size_of_val(&*self.words)
            + self.buffer_bytes
            + 1024 * self.samplers.len()
    }

    /// Copies what has changed. Returns the index of the copy, if there is a new one.
    #[inline]
    pub fn keep(&mut self, setup: &Setup) -> Option<u32> {
        (self.places.is_empty() || self.versions != *setup.versions).then(|| self.add(setup))
    }

    pub fn last(&self) -> u32 {
        self.places.len() as u32 - 1
    }

    fn add(&mut self, setup: &Setup) -> u32 {
        let (mut places, is_first) =
            (self.places.last().cloned().unwrap_or_default(), self.places.is_empty());
        let old = std::mem::replace(&mut self.versions, *setup.versions);
        let has_changed = |part: &usize| is_first || old[*part] != setup.versions[*part];
        for stage in (0..3).filter(has_changed) {
            let Uniforms { words, buffers } = setup.uniforms[stage].get();
            let known = part(&self.buffers, &places.uniforms[stage][1]);
            let new = buffers.iter().filter(|buffer| !known.iter().any(|known| Arc::ptr_eq(known, buffer)));
            self.buffer_bytes += new.map(|buffer| size_of_val(&**buffer)).sum::<usize>();
            places.uniforms[stage] = [append(&mut self.words, words), append(&mut self.buffers, buffers)]
                .map(|range| range.start as u32..range.end as u32);
        }
        if has_changed(&3) {
            places.samplers = self.samplers.len() as u32;
            push(&mut self.samplers, setup.samplers.clone());
        }
        push(&mut self.places, places);
        self.last()
    }

    #[inline(always)]
    pub fn uniforms(&self, index: u32, stage: usize) -> Uniforms<'_> {
        let [words, buffers] = &self.places[index as usize].uniforms[stage];
        Uniforms { words: part(&self.words, words), buffers: part(&self.buffers, buffers) }
    }

    #[inline(always)]
    pub fn samplers(&self, index: u32) -> &Samplers {
        &self.samplers[self.places[index as usize].samplers as usize]
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> Resources<'_> {
        Resources {
            uniforms: unrolled!(3, |stage| self.uniforms(index, stage)),
            samplers: self.samplers(index),
        }
    }

    #[inline(always)]
    pub fn prefetch_places(&self, index: u32) {
        prefetch(&self.places, index as usize);
    }
}
