//! Mapping buffer objects (OpenGL 3.3, section 2.9.3), with ARB_buffer_storage.

use super::object::{Mapping, Store};
use crate::client::Out;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::types::*;
use std::ops::Range;

const READ_WRITE: GLbitfield = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
const WRITE_HINTS: GLbitfield =
    GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;

const LASTING: GLbitfield = GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;

impl Store {
    fn map(&mut self, range: Range<usize>, access: GLbitfield) -> GlResult<usize> {
        if self.mapping.is_some() {
            return Err(invalid_operation!("the buffer is already mapped"));
        } else if access & (READ_WRITE | LASTING) & !self.flags != 0 {
            return Err(invalid_operation!(
                "access {access:#x} asks for more than the storage's flags {:#x}",
                self.flags
            ));
        } else if access & GL_MAP_PERSISTENT_BIT != 0 {
            self.data.pin()?;
        }
        let address = match access & GL_MAP_WRITE_BIT {
            0 => self.data.get()[range.clone()].as_ptr() as usize,
            _ => self.data.get_mut()?[range.clone()].as_mut_ptr() as usize,
        };
        self.access = match access & READ_WRITE {
            GL_MAP_READ_BIT => GL_READ_ONLY,
            GL_MAP_WRITE_BIT => GL_WRITE_ONLY,
            _ => GL_READ_WRITE,
        };
        self.mapping = Some(Mapping { range, access, address });
        Ok(address)
    }
}

impl Context {
    pub fn map_buffer(&mut self, target: GLenum, access: GLenum) -> GlResult<usize> {
        let access = match self.capabilities.check("access", access)? {
            GL_READ_ONLY => GL_MAP_READ_BIT,
            GL_WRITE_ONLY => GL_MAP_WRITE_BIT,
            GL_READ_WRITE => READ_WRITE,
            _ => return Err(invalid_enum("access", access)),
        };
        let buffer = self.buffer_to_change(target)?;
        let mut store = buffer.store.lock();
        let size = store.data.len();
        store.map(0..size, access)
    }

    pub fn map_buffer_range(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        length: GLsizeiptr,
        access: GLbitfield,
    ) -> GlResult<usize> {
        let buffer = self.buffer_to_change(target)?;
        let mut store = buffer.store.lock();
        let range = store.bounds(offset, length)?;
        let has = |bits| access & bits != 0;
        if has(!(READ_WRITE | WRITE_HINTS | LASTING | GL_MAP_FLUSH_EXPLICIT_BIT)) {
            Err(invalid_value!("access {access:#x} has unknown bits"))
        } else if range.is_empty() {
            Err(invalid_operation!("length is 0"))
        } else if !has(READ_WRITE) {
            Err(invalid_operation!("access asks for neither reading nor writing"))
        } else if has(GL_MAP_READ_BIT) && has(WRITE_HINTS) {
            Err(invalid_operation!("a range that is read cannot be invalidated or unsynchronized"))
        } else if has(GL_MAP_FLUSH_EXPLICIT_BIT) && !has(GL_MAP_WRITE_BIT) {
            Err(invalid_operation!("GL_MAP_FLUSH_EXPLICIT_BIT needs GL_MAP_WRITE_BIT"))
        } else {
            store.map(range, access)
        }
    }

    /// Only checks: a mapping is the store itself.
    pub fn flush_mapped_buffer_range(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        length: GLsizeiptr,
    ) -> GlResult {
        let buffer = self.bound_buffer(target)?;
        let end = non_negative("offset", offset)? + non_negative("length", length)?;
        match buffer
            .store
            .lock()
            .mapping
            .as_ref()
            .filter(|mapping| mapping.access & GL_MAP_FLUSH_EXPLICIT_BIT != 0)
        {
            None => Err(invalid_operation!("the buffer is not mapped with GL_MAP_FLUSH_EXPLICIT_BIT")),
            Some(mapping) if end > mapping.range.len() => {
                Err(invalid_value!("the range passes the mapping's end"))
            }
            Some(_) => Ok(()),
        }
    }

    pub fn unmap_buffer(&mut self, target: GLenum) -> GlResult<bool> {
        let mapping = self.bound_buffer(target)?.store.lock().unmap();
        mapping.map(|_| true).ok_or_else(|| invalid_operation!("the buffer is not mapped"))
    }

    pub fn get_buffer_pointer(&mut self, target: GLenum, pname: GLenum, pointer: Out<usize>) -> GlResult {
        one_of("pname", pname, &[GL_BUFFER_MAP_POINTER])?;
        pointer.put([self
            .bound_buffer(target)?
            .store
            .lock()
            .mapping
            .as_ref()
            .map_or(0, |mapping| mapping.address)]);
        Ok(())
    }
}
