//! A buffer object.

use super::contents::{Contents, Version};
use crate::gl::constants::*;
use crate::gl::debug::Label;
use crate::gl::error::{GlResult, invalid_operation, invalid_value, non_negative};
use crate::gl::types::*;
use ferrogl_base::Bytes;
use parking_lot::Mutex;
use std::ops::Range;
use std::sync::Arc;

pub(super) const MUTABLE_FLAGS: GLbitfield = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;

pub struct Buffer {
    pub name: GLuint,
    pub(in crate::gl) store: Mutex<Store>,
}

pub(in crate::gl) struct Store {
    pub data: Contents,
    pub label: Label,
    pub(super) usage: GLenum,
    pub(super) access: GLenum,
    /// What may be done to the bytes, as `glBufferStorage` says it.
    pub(super) flags: GLbitfield,
    pub(super) is_immutable: bool,
    pub(super) mapping: Option<Mapping>,
}

#[derive(Clone, Default)]
pub(super) struct Mapping {
    pub range: Range<usize>,
    pub access: GLbitfield,
    pub address: usize,
}

impl Buffer {
    pub(super) fn new(name: GLuint) -> Arc<Self> {
        let store = Store {
            data: Contents::new(),
            label: Label::new(),
            usage: GL_STATIC_DRAW,
            access: GL_READ_WRITE,
            flags: MUTABLE_FLAGS,
            is_immutable: false,
            mapping: None,
        };
        Arc::new(Self { name, store: Mutex::new(store) })
    }

    pub fn size(&self) -> usize {
        self.store.lock().data.len()
    }

    /// `None` while the program can write the bytes unnoticed.
    #[inline]
    pub fn version(&self) -> Option<Version> {
        self.store.lock().data.version()
    }

    /// For a texture, which picks its range by the buffer's size. See [`Contents::share_texels`].
    pub fn share_texels(
        &self,
        range: impl FnOnce(usize) -> Range<usize>,
    ) -> GlResult<(Arc<Bytes>, Range<usize>, usize)> {
        let data = &mut self.store.lock().data;
        data.share_texels(range(data.len()))
    }
}

impl Store {
    /// A persistent mapping does not count.
    #[inline]
    pub fn check_unmapped(&self) -> GlResult {
        match &self.mapping {
            Some(mapping) if mapping.access & GL_MAP_PERSISTENT_BIT == 0 => {
                Err(invalid_operation!("the buffer object is mapped"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn unmap(&mut self) -> Option<Mapping> {
        self.mapping.take().inspect(|_| self.data.unpin())
    }

    pub(super) fn bounds(&self, offset: GLintptr, size: GLsizeiptr) -> GlResult<Range<usize>> {
        let start = non_negative("offset", offset)?;
        let (end, limit) = (start + non_negative("size", size)?, self.data.len());
        if end > limit {
            return Err(invalid_value!("the range ends at {end}, past the buffer's size of {limit}"));
        }
        Ok(start..end)
    }

    pub(super) fn range(&self, offset: GLintptr, size: GLsizeiptr) -> GlResult<Range<usize>> {
        let range = self.bounds(offset, size)?;
        self.check_unmapped().map(|()| range)
    }
}

pub type Binding = Option<Arc<Buffer>>;

pub fn bound_name(binding: &Binding) -> GLuint {
    binding.as_ref().map_or(0, |buffer| buffer.name)
}
