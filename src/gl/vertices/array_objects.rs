//! Vertex array objects, and the arrays' share of the client attribute stack.

use super::arrays::{ArrayObject, ArrayObjects, Arrays};
use super::restart::Restart;
use crate::gl::buffers::Binding;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::error::{GlResult, invalid_operation, non_negative};
use crate::gl::types::*;

/// What `GL_CLIENT_VERTEX_ARRAY_BIT` saves.
pub struct SavedArrays {
    arrays: Box<Arrays>,
    bound: GLuint,
    client_texture: usize,
    restart: Restart,
    array_buffer: Binding,
    element_buffer: Binding,
}

impl ArrayObjects {
    pub(in crate::gl) fn label(&mut self, name: GLuint) -> Option<&mut Label> {
        self.named.get_mut(name).filter(|_| name != 0).map(|object| &mut object.label)
    }
}

impl Context {
    pub fn gen_vertex_arrays(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.vertex_arrays.named.generate(n, names)
    }

    pub fn is_vertex_array(&mut self, name: GLuint) -> bool {
        name != 0 && self.vertex_arrays.named.get(name).is_some()
    }

    pub fn bind_vertex_array(&mut self, name: GLuint) -> GlResult {
        let objects = &mut self.vertex_arrays;
        if name == objects.bound {
            return Ok(());
        }
        if objects.named.get(name).is_none() {
            if name != 0 && !objects.named.is_used(name) {
                return Err(invalid_operation!("{name} is not a name from glGenVertexArrays"));
            }
            // Both objects exist before anything changes.
            objects.named.get_or_create(objects.bound, ArrayObject::default)?;
            objects.named.get_or_create(name, ArrayObject::default)?;
        }
        for name in [std::mem::replace(&mut objects.bound, name), name] {
            if let Some(object) = objects.named.get_mut(name) {
                std::mem::swap(&mut object.arrays, &mut objects.arrays);
                std::mem::swap(&mut object.element_buffer, &mut self.buffers.element);
            }
        }
        Ok(())
    }

    pub fn delete_vertex_arrays(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names.iter().filter(|name| **name != 0) {
            if name == self.vertex_arrays.bound {
                self.bind_vertex_array(0)?;
            }
            self.vertex_arrays.named.remove(name);
        }
        Ok(())
    }

    pub(in crate::gl) fn save_arrays(&self) -> SavedArrays {
        let ArrayObjects { ref arrays, bound, client_texture, restart, .. } = self.vertex_arrays;
        let (array_buffer, element_buffer) = (self.buffers.array.clone(), self.buffers.element.clone());
        SavedArrays { arrays: arrays.clone(), bound, client_texture, restart, array_buffer, element_buffer }
    }

    pub(in crate::gl) fn restore_arrays(&mut self, saved: SavedArrays) {
        (self.vertex_arrays.client_texture, self.vertex_arrays.restart) =
            (saved.client_texture, saved.restart);
        self.buffers.array = self.unless_deleted(saved.array_buffer);
        // A deleted object stays deleted.
        if self.bind_vertex_array(saved.bound).is_ok() {
            self.vertex_arrays.arrays = saved.arrays;
            self.buffers.element = self.unless_deleted(saved.element_buffer);
        }
    }
}
