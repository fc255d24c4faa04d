//! A space of object names.

use super::capabilities::{Capabilities, Profile};
use super::error::{GlResult, check_memory, invalid_operation, non_negative, out_of_memory};
use super::types::*;
use rangemap::RangeInclusiveSet;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::RangeInclusive;

#[derive(Default)]
struct NameHasher(u64);

impl Hasher for NameHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, name: u32) {
        self.0 = (self.0 ^ u64::from(name)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// A name is free, reserved by `glGen*`, or has an object.
pub struct Names<T> {
    used: HashMap<GLuint, Option<T>, BuildHasherDefault<NameHasher>>,
    /// The names that will not be given out, as runs, so that finding a free one does not visit each.
    taken: RangeInclusiveSet<GLuint>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { used: HashMap::default(), taken: RangeInclusiveSet::new() }
    }
}

impl<T> Names<T> {
    /// Reserves the lowest free names, for `glGen*(n, names)`.
    pub fn generate(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.used.try_reserve(non_negative("n", n)?)?;
        for name in names {
            *name = self.reserve_range(1)?;
        }
        Ok(())
    }

    /// Reserves `count` consecutive names, at least one, and returns the first.
    pub fn reserve_range(&mut self, count: GLuint) -> GlResult<GLuint> {
        check_memory()?;
        self.used.try_reserve(count as usize)?;
        let gap = self.taken.gaps(&(1..=GLuint::MAX)).find(|gap| gap.end() - gap.start() >= count - 1);
        let first = *gap.ok_or_else(out_of_memory)?.start();
        let range = first..=first + (count - 1);
        self.used.extend(range.clone().map(|name| (name, None)));
        self.taken.insert(range);
        Ok(first)
    }

    #[cfg(windows)]
    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    /// Whether the name is reserved or has an object.
    pub fn is_used(&self, name: GLuint) -> bool {
        self.used.contains_key(&name)
    }

    /// Comes before `binding`: the core profile binds only 0 and names that `glGen*` gave.
    pub fn check_generated(&self, capabilities: &Capabilities, name: GLuint) -> GlResult {
        match capabilities.kind.profile == Profile::Core && name != 0 && !self.is_used(name) {
            true => Err(invalid_operation!("{name} is no generated name, which the core profile demands")),
            false => Ok(()),
        }
    }

    pub fn get(&self, name: GLuint) -> Option<&T> {
        self.used.get(&name)?.as_ref()
    }

    pub fn objects(&self) -> impl Iterator<Item = &T> {
        self.used.values().flatten()
    }

    pub fn get_mut(&mut self, name: GLuint) -> Option<&mut T> {
        self.used.get_mut(&name)?.as_mut()
    }

    pub fn get_or_create(&mut self, name: GLuint, create: impl FnOnce() -> T) -> GlResult<&mut T> {
        if self.get(name).is_none() {
            check_memory()?;
            self.used.try_reserve(1)?;
            self.taken.insert(name..=name);
        }
        Ok(self.used.entry(name).or_default().get_or_insert_with(create))
    }

    /// What `glBind*` binds: nothing for the name 0.
    pub fn binding(&mut self, name: GLuint, create: impl FnOnce() -> T) -> GlResult<Option<T>>
    where
        T: Clone,
    {
        (name != 0).then(|| self.get_or_create(name, create).cloned()).transpose()
    }

    /// Gives the object the lowest free name.
    pub fn add(&mut self, object: T) -> GlResult<GLuint> {
        let name = self.reserve_range(1)?;
        self.used.insert(name, Some(object));
        Ok(name)
    }

    /// Frees the name.
    pub fn remove(&mut self, name: GLuint) -> Option<T> {
        let object = self.used.remove(&name)?;
        self.release(name..=name);
        object
    }

    /// Frees every name in the range, in time bounded by the number in use.
    pub fn remove_range(&mut self, range: RangeInclusive<GLuint>) {
        if ((range.end() - range.start()) as usize) < self.used.len() {
            range.clone().for_each(|name| drop(self.used.remove(&name)));
        } else {
            self.used.retain(|name, _| !range.contains(name));
        }
        self.release(range);
    }

    /// Splitting a run takes memory. Without any, the names are just not given out again.
    fn release(&mut self, range: RangeInclusive<GLuint>) {
        if ferrogl_base::has_reserve() {
            self.taken.remove(range);
        }
    }
}
