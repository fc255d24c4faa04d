//! A space of object names.

use super::capabilities::{Capabilities, Profile};
use super::error::{GlResult, check_memory, invalid_operation, non_negative};
use super::free_names::FreeNames;
use super::types::*;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

/// A name is free, reserved by `glGen*`, or has an object.
pub struct Names<T> {
    used: FxHashMap<GLuint, Option<T>>,
    free: FreeNames,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { used: FxHashMap::default(), free: FreeNames::default() }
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
        let first = self.free.take(count, |name| self.used.contains_key(&name))?;
        self.used.extend((first..=first + (count - 1)).map(|name| (name, None)));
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
            self.free.mark(name);
        }
        Ok(self.used.entry(name).or_default().get_or_insert_with(create))
    }

    /// What `glBind*` binds: nothing for the name 0.
    pub fn binding(&mut self, name: GLuint, create: impl FnOnce() -> T) -> GlResult<Option<T>>
    where
        T: Clone,
    {
        match self.get(name) {
            _ if name == 0 => Ok(None),
            Some(object) => Ok(Some(object.clone())),
            None => self.get_or_create(name, create).map(|object| Some(object.clone())),
        }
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
        self.free.release(name);
        object
    }

    /// Frees every name in the range, in time bounded by the number in use.
    pub fn remove_range(&mut self, range: RangeInclusive<GLuint>) {
        if ((range.end() - range.start()) as usize) < self.used.len() {
            range.clone().for_each(|name| drop(self.remove(name)));
        } else {
            self.used
                .extract_if(|name, _| range.contains(name))
                .for_each(|(name, _)| self.free.release(name));
        }
        self.free.note_released(range);
    }
}
