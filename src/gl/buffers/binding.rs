//! The names of buffer objects, and their binding points (OpenGL 3.3, section 2.9.1).

use super::object::{Binding, Buffer, bound_name};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, Name, below, invalid_enum, invalid_operation, invalid_value, non_negative};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_ir::limits::UNIFORM_BINDINGS;
use std::ops::Range;
use std::sync::Arc;

pub const FEEDBACK_BINDINGS: usize = 4;
const UNIFORM_ALIGNMENT: usize = 16;

/// One of a target's indexed binding points.
#[derive(Clone, Default)]
pub struct Ranged {
    pub buffer: Binding,
    offset: usize,
    /// `None` follows the buffer's size.
    size: Option<usize>,
}

impl Ranged {
    /// Its part of a buffer of `length` bytes.
    #[inline]
    pub fn within(&self, length: usize) -> Range<usize> {
        let end = self.size.map_or(length, |size| self.offset.saturating_add(size).min(length));
        self.offset.min(end)..end
    }
}

pub struct BufferBindings {
    pub array: Binding,
    /// Belongs to the vertex array object, and is swapped with it.
    pub element: Binding,
    pub pack: Binding,
    pub unpack: Binding,
    copy_read: Binding,
    copy_write: Binding,
    texture: Binding,
    any_uniform: Binding,
    any_feedback: Binding,
    pub uniform: [Ranged; UNIFORM_BINDINGS],
    /// Belong to the transform feedback object, and are swapped with it.
    pub feedback: [Ranged; FEEDBACK_BINDINGS],
    /// Transform feedback is active, so its bindings must stay.
    pub holds_feedback: bool,
}

impl Default for BufferBindings {
    fn default() -> Self {
        Self {
            array: None,
            element: None,
            pack: None,
            unpack: None,
            copy_read: None,
            copy_write: None,
            texture: None,
            any_uniform: None,
            any_feedback: None,
            uniform: std::array::from_fn(|_| Ranged::default()),
            feedback: Default::default(),
            holds_feedback: false,
        }
    }
}

impl BufferBindings {
    fn detach(&mut self, buffer: &Arc<Buffer>) {
        let targets = [
            &mut self.array,
            &mut self.element,
            &mut self.pack,
            &mut self.unpack,
            &mut self.copy_read,
            &mut self.copy_write,
            &mut self.texture,
            &mut self.any_uniform,
            &mut self.any_feedback,
        ];
        for binding in targets {
            binding.take_if(|bound| Arc::ptr_eq(bound, buffer));
        }
        for ranged in self.uniform.iter_mut().chain(&mut self.feedback) {
            if ranged.buffer.as_ref().is_some_and(|bound| Arc::ptr_eq(bound, buffer)) {
                *ranged = Ranged::default();
            }
        }
    }
}

impl Context {
    pub(super) fn binding(&mut self, target: GLenum) -> GlResult<&mut Binding> {
        Ok(match self.capabilities.check("target", target)? {
            GL_ARRAY_BUFFER => &mut self.buffers.array,
            GL_ELEMENT_ARRAY_BUFFER => &mut self.buffers.element,
            GL_PIXEL_PACK_BUFFER => &mut self.buffers.pack,
            GL_PIXEL_UNPACK_BUFFER => &mut self.buffers.unpack,
            GL_COPY_READ_BUFFER => &mut self.buffers.copy_read,
            GL_COPY_WRITE_BUFFER => &mut self.buffers.copy_write,
            GL_TEXTURE_BUFFER => &mut self.buffers.texture,
            GL_UNIFORM_BUFFER => &mut self.buffers.any_uniform,
            GL_TRANSFORM_FEEDBACK_BUFFER => &mut self.buffers.any_feedback,
            _ => return Err(invalid_enum("target", target)),
        })
    }

    pub(super) fn bound_buffer(&mut self, target: GLenum) -> GlResult<Arc<Buffer>> {
        self.binding(target)?
            .clone()
            .ok_or_else(|| invalid_operation!("no buffer is bound to {}", Name(target)))
    }

    /// Comes before a change to some of a buffer's bytes.
    pub(in crate::gl) fn release_from_textures(&mut self, buffer: &Buffer) {
        if buffer.store.lock().data.is_held_by_textures() {
            self.renderer.release_buffer_textures();
            self.dirty |= Dirty::TEXTURES;
        }
    }

    pub(super) fn buffer_to_change(&mut self, target: GLenum) -> GlResult<Arc<Buffer>> {
        self.bound_buffer(target).inspect(|buffer| self.release_from_textures(buffer))
    }

    /// A saved binding, unless its buffer has been deleted since.
    pub(in crate::gl) fn unless_deleted(&self, binding: Binding) -> Binding {
        binding.filter(|buffer| {
            self.shared.buffers.lock().get(buffer.name).is_some_and(|named| Arc::ptr_eq(named, buffer))
        })
    }

    pub fn gen_buffers(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.buffers.lock().generate(n, names)
    }

    pub fn is_buffer(&mut self, name: GLuint) -> bool {
        self.shared.buffers.lock().get(name).is_some()
    }

    /// What a command that binds `name` binds.
    pub(in crate::gl) fn buffer_to_bind(&self, name: GLuint) -> GlResult<Binding> {
        let mut names = self.shared.buffers.lock();
        names.check_generated(self.capabilities, name)?;
        names.binding(name, || Buffer::new(name))
    }

    pub fn bind_buffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        self.binding(target)?;
        *self.binding(target)? = self.buffer_to_bind(name)?;
        Ok(())
    }

    /// Serves `glBindBufferRange`, and without a size `glBindBufferBase` and `glBindBufferOffsetEXT`.
    pub fn bind_buffer_range(
        &mut self,
        (target, index): (GLenum, GLuint),
        name: GLuint,
        offset: GLintptr,
        size: Option<GLsizeiptr>,
    ) -> GlResult {
        let (count, offset_alignment, size_alignment) = match self.capabilities.check("target", target)? {
            GL_UNIFORM_BUFFER => (UNIFORM_BINDINGS, UNIFORM_ALIGNMENT, 1),
            GL_TRANSFORM_FEEDBACK_BUFFER if self.buffers.holds_feedback => {
                return Err(invalid_operation!("transform feedback is active"));
            }
            GL_TRANSFORM_FEEDBACK_BUFFER => (FEEDBACK_BINDINGS, 4, 4),
            _ => return Err(invalid_enum("target", target)),
        };
        let index = below("index", index, count)?;
        let mut ranged = Ranged::default();
        if name != 0 {
            ranged.offset = non_negative("offset", offset)?;
            ranged.size = size.map(|size| non_negative("size", size)).transpose()?;
            if !ranged.offset.is_multiple_of(offset_alignment) {
                return Err(invalid_value!("offset {offset} is not a multiple of {offset_alignment}"));
            } else if ranged.size.is_some_and(|size| size == 0 || !size.is_multiple_of(size_alignment)) {
                return Err(invalid_value!("size is not a positive multiple of {size_alignment}"));
            }
            ranged.buffer = self.buffer_to_bind(name)?;
        }
        self.binding(target)?.clone_from(&ranged.buffer);
        let points: &mut [Ranged] =
            if target == GL_UNIFORM_BUFFER { &mut self.buffers.uniform } else { &mut self.buffers.feedback };
        points[index] = ranged;
        Ok(())
    }

    pub fn delete_buffers(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(buffer) = self.shared.buffers.lock().remove(name) else { continue };
            buffer.store.lock().unmap();
            self.vertex_arrays.detach(&buffer);
            self.buffers.detach(&buffer);
        }
        Ok(())
    }

    pub(in crate::gl) fn query_indexed_buffers(
        &self,
        pname: GLenum,
        index: GLuint,
    ) -> GlResult<Option<Value>> {
        let points: &[Ranged] = match pname {
            GL_UNIFORM_BUFFER_BINDING | GL_UNIFORM_BUFFER_START | GL_UNIFORM_BUFFER_SIZE => {
                &self.buffers.uniform
            }
            GL_TRANSFORM_FEEDBACK_BUFFER_BINDING
            | GL_TRANSFORM_FEEDBACK_BUFFER_START
            | GL_TRANSFORM_FEEDBACK_BUFFER_SIZE => &self.buffers.feedback,
            _ => return Ok(None),
        };
        let ranged = &points[below("index", index, points.len())?];
        Ok(queries! { pname;
        GL_UNIFORM_BUFFER_START | GL_TRANSFORM_FEEDBACK_BUFFER_START => ranged.offset,
        GL_UNIFORM_BUFFER_SIZE | GL_TRANSFORM_FEEDBACK_BUFFER_SIZE => ranged.size.unwrap_or(0),
        GL_UNIFORM_BUFFER_BINDING | GL_TRANSFORM_FEEDBACK_BUFFER_BINDING => bound_name(&ranged.buffer),
        })
    }

    pub(in crate::gl) fn query_buffers(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_ARRAY_BUFFER_BINDING => bound_name(&self.buffers.array),
            GL_ELEMENT_ARRAY_BUFFER_BINDING => bound_name(&self.buffers.element),
            GL_PIXEL_PACK_BUFFER_BINDING => bound_name(&self.buffers.pack),
            GL_PIXEL_UNPACK_BUFFER_BINDING => bound_name(&self.buffers.unpack),
            GL_COPY_READ_BUFFER => bound_name(&self.buffers.copy_read),
            GL_COPY_WRITE_BUFFER => bound_name(&self.buffers.copy_write),
            GL_TEXTURE_BUFFER => bound_name(&self.buffers.texture),
            GL_UNIFORM_BUFFER_BINDING => bound_name(&self.buffers.any_uniform),
            GL_TRANSFORM_FEEDBACK_BUFFER_BINDING => bound_name(&self.buffers.any_feedback),
            GL_MAX_UNIFORM_BUFFER_BINDINGS => UNIFORM_BINDINGS,
            GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT => UNIFORM_ALIGNMENT,
            GL_MIN_MAP_BUFFER_ALIGNMENT => ferrogl_base::Bytes::ALIGNMENT,
        }
    }
}
