//! Creating, changing and reading a buffer's bytes (OpenGL 3.3, section 2.9.2), with ARB_buffer_storage.

use super::contents::{copied, zeroed};
use super::object::{MUTABLE_FLAGS, Store};
use crate::client::{ClientMemory, ClientMemoryMut};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Threads, copy_bytes};
use std::ops::Range;
use std::sync::Arc;

const USAGES: [GLenum; 9] = [
    GL_STREAM_DRAW,
    GL_STREAM_READ,
    GL_STREAM_COPY,
    GL_STATIC_DRAW,
    GL_STATIC_READ,
    GL_STATIC_COPY,
    GL_DYNAMIC_DRAW,
    GL_DYNAMIC_READ,
    GL_DYNAMIC_COPY,
];

const ALL_FLAGS: GLbitfield =
    MUTABLE_FLAGS | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT | GL_CLIENT_STORAGE_BIT;

impl Store {
    fn create(&mut self, size: usize, data: Option<&[u8]>, usage: GLenum, flags: GLbitfield) -> GlResult {
        if self.is_immutable {
            return Err(invalid_operation!("the buffer has immutable storage"));
        }
        match data {
            Some(data) if self.data.len() == size && !self.data.is_shared() => {
                copy_bytes(data, self.data.get_mut()?, &Threads)
            }
            Some(data) => self.data.replace(copied(data)?),
            // Programs that stream vertices do this before each draw. The contents may be anything.
            None if self.data.len() == size => {}
            None => self.data.replace(zeroed(size)?),
        }
        self.unmap();
        (self.usage, self.access, self.flags) = (usage, GL_READ_WRITE, flags);
        Ok(())
    }
}

impl Context {
    pub fn buffer_data(
        &mut self,
        target: GLenum,
        size: GLsizeiptr,
        data: Option<&[u8]>,
        usage: GLenum,
    ) -> GlResult {
        self.binding(target)?;
        let (size, usage) = (non_negative("size", size)?, one_of("usage", usage, &USAGES)?);
        self.bound_buffer(target)?.store.lock().create(size, data, usage, MUTABLE_FLAGS)
    }

    pub fn buffer_storage(
        &mut self,
        target: GLenum,
        size: GLsizeiptr,
        data: Option<&[u8]>,
        flags: GLbitfield,
    ) -> GlResult {
        let (buffer, has) = (self.bound_buffer(target)?, |bits| flags & bits != 0);
        if size <= 0 {
            return Err(invalid_value!("size is {size}, but must be positive"));
        } else if has(!ALL_FLAGS) {
            return Err(invalid_value!("flags {flags:#x} has unknown bits"));
        } else if has(GL_MAP_PERSISTENT_BIT) && !has(GL_MAP_READ_BIT | GL_MAP_WRITE_BIT) {
            return Err(invalid_value!("GL_MAP_PERSISTENT_BIT needs reading or writing"));
        } else if has(GL_MAP_COHERENT_BIT) && !has(GL_MAP_PERSISTENT_BIT) {
            return Err(invalid_value!("GL_MAP_COHERENT_BIT needs GL_MAP_PERSISTENT_BIT"));
        }
        let mut store = buffer.store.lock();
        store.create(size as usize, data, GL_DYNAMIC_DRAW, flags).map(|()| store.is_immutable = true)
    }

    /// Only checks: keeping the bytes costs nothing. `None` is the whole buffer.
    pub fn invalidate_buffer(&mut self, name: GLuint, part: Option<(GLintptr, GLsizeiptr)>) -> GlResult {
        let buffer = self.shared.buffers.lock().get(name).cloned();
        let buffer = buffer.ok_or_else(|| invalid_value!("{name} is not a buffer object"))?;
        let store = buffer.store.lock();
        match part {
            Some((offset, length)) => {
                let range = store.bounds(offset, length)?;
                let overlaps = |mapped: &Range<usize>| mapped.start < range.end && range.start < mapped.end;
                store
                    .mapping
                    .iter()
                    .filter(|mapping| overlaps(&mapping.range))
                    .try_for_each(|_| store.check_unmapped())
            }
            None => store.check_unmapped(),
        }
    }

    fn with_range<T>(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        size: GLsizeiptr,
        work: impl FnOnce(&mut Store, Range<usize>) -> GlResult<T>,
    ) -> GlResult<T> {
        let buffer = self.bound_buffer(target)?;
        let mut store = buffer.store.lock();
        let range = store.range(offset, size)?;
        work(&mut store, range)
    }

    pub fn buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        size: GLsizeiptr,
        data: Option<ClientMemory>,
    ) -> GlResult {
        self.buffer_to_change(target)?;
        self.with_range(target, offset, size, |store, range| {
            if store.is_immutable && store.flags & GL_DYNAMIC_STORAGE_BIT == 0 {
                return Err(invalid_operation!("the buffer's storage lacks GL_DYNAMIC_STORAGE_BIT"));
            }
            if let Some(data) = data.as_ref().and_then(|data| data.get(0..range.len())) {
                copy_bytes(data, &mut store.data.get_mut()?[range], &Threads);
            }
            Ok(())
        })
    }

    pub fn get_buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        size: GLsizeiptr,
        mut data: Option<ClientMemoryMut>,
    ) -> GlResult {
        self.with_range(target, offset, size, |store, range| {
            if let Some(data) = data.as_mut().and_then(|data| data.get_mut(0..range.len())) {
                copy_bytes(&store.data.get()[range], data, &Threads);
            }
            Ok(())
        })
    }

    pub fn copy_buffer_sub_data(
        &mut self,
        targets: [GLenum; 2],
        offsets: [GLintptr; 2],
        size: GLsizeiptr,
    ) -> GlResult {
        let (source, destination) = (self.bound_buffer(targets[0])?, self.buffer_to_change(targets[1])?);
        if Arc::ptr_eq(&source, &destination) {
            let mut store = source.store.lock();
            let (from, to) = (store.range(offsets[0], size)?, store.range(offsets[1], size)?);
            if from.start < to.end && to.start < from.end {
                return Err(invalid_value!("the two ranges of one buffer overlap"));
            }
            store.data.get_mut()?.copy_within(from, to.start);
        } else {
            // One lock at a time, so that two threads copying opposite ways cannot deadlock.
            let (data, from) = self.with_range(targets[0], offsets[0], size, |store, from| {
                Ok((store.data.get().clone(), from))
            })?;
            let mut store = destination.store.lock();
            let to = store.range(offsets[1], size)?;
            copy_bytes(&data[from], &mut store.data.get_mut()?[to], &Threads);
        }
        Ok(())
    }

    pub fn get_buffer_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let buffer = self.bound_buffer(target)?;
        let store = buffer.store.lock();
        let mapping = store.mapping.clone().unwrap_or_default();
        let value = queries! { self.capabilities.check("pname", pname)?;
            GL_BUFFER_SIZE => store.data.len(),
            GL_BUFFER_USAGE => store.usage,
            GL_BUFFER_ACCESS => store.access,
            GL_BUFFER_MAPPED => store.mapping.is_some(),
            GL_BUFFER_ACCESS_FLAGS => mapping.access,
            GL_BUFFER_MAP_OFFSET => mapping.range.start,
            GL_BUFFER_MAP_LENGTH => mapping.range.len(),
            GL_BUFFER_IMMUTABLE_STORAGE => store.is_immutable,
            GL_BUFFER_STORAGE_FLAGS => store.flags,
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }
}
