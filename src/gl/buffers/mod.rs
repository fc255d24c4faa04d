//! Buffer objects (OpenGL 2.1, section 2.9), with ARB_copy_buffer.

mod contents;
mod mapping;
mod pixels;

pub use pixels::PixelSource;

use super::constants::*;
use super::context::Context;
use super::debug::Label;
use super::error::{
    GlResult, Name, check_memory, invalid_enum, invalid_operation, invalid_value, non_negative, one_of,
    try_copy,
};
use super::types::*;
use super::value::{Value, queries};
use crate::client::{ClientMemory, ClientMemoryMut};
use ferrogl_image::zeroed_vec;
use parking_lot::Mutex;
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

pub struct Buffer {
    pub name: GLuint,
    pub(super) store: Mutex<Store>,
}

pub(super) struct Store {
    pub data: contents::Contents,
    pub label: Label,
    usage: GLenum,
    access: GLenum,
    mapping: Option<Mapping>,
}

#[derive(Clone, Default)]
struct Mapping {
    range: Range<usize>,
    access: GLbitfield,
    address: usize,
}

impl Store {
    pub fn check_unmapped(&self) -> GlResult {
        self.mapping.as_ref().map_or(Ok(()), |_| Err(invalid_operation!("the buffer object is mapped")))
    }

    fn range(&self, offset: GLintptr, size: GLsizeiptr) -> GlResult<Range<usize>> {
        let start = non_negative("offset", offset)?;
        let (end, limit) = (start + non_negative("size", size)?, self.data.len());
        if end > limit {
            return Err(invalid_value!("the range ends at {end}, past the buffer's size of {limit}"));
        }
        self.check_unmapped().map(|()| start..end)
    }
}

pub type Binding = Option<Arc<Buffer>>;

pub fn bound_name(binding: &Binding) -> GLuint {
    binding.as_ref().map_or(0, |buffer| buffer.name)
}

#[derive(Default)]
pub struct BufferBindings {
    pub array: Binding,
    /// Belongs to the vertex array object, and is swapped with it.
    pub element: Binding,
    pub pack: Binding,
    pub unpack: Binding,
    copy_read: Binding,
    copy_write: Binding,
}

impl Context {
    fn binding(&mut self, target: GLenum) -> GlResult<&mut Binding> {
        Ok(match self.capabilities.check("target", target)? {
            GL_ARRAY_BUFFER => &mut self.buffers.array,
            GL_ELEMENT_ARRAY_BUFFER => &mut self.buffers.element,
            GL_PIXEL_PACK_BUFFER => &mut self.buffers.pack,
            GL_PIXEL_UNPACK_BUFFER => &mut self.buffers.unpack,
            GL_COPY_READ_BUFFER => &mut self.buffers.copy_read,
            GL_COPY_WRITE_BUFFER => &mut self.buffers.copy_write,
            _ => return Err(invalid_enum("target", target)),
        })
    }

    fn bound_buffer(&mut self, target: GLenum) -> GlResult<Arc<Buffer>> {
        self.binding(target)?
            .clone()
            .ok_or_else(|| invalid_operation!("no buffer is bound to {}", Name(target)))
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

    /// A saved binding, unless its buffer has been deleted since.
    pub(super) fn unless_deleted(&self, binding: Binding) -> Binding {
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

    pub fn bind_buffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        self.binding(target)?;
        let create = || {
            let store = Store {
                data: Default::default(),
                label: Label::new(),
                usage: GL_STATIC_DRAW,
                access: GL_READ_WRITE,
                mapping: None,
            };
            Arc::new(Buffer { name, store: Mutex::new(store) })
        };
        let buffer = self.shared.buffers.lock().binding(name, create)?;
        *self.binding(target)? = buffer;
        Ok(())
    }

    pub fn delete_buffers(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(buffer) = self.shared.buffers.lock().remove(name) else { continue };
            buffer.store.lock().mapping = None;
            self.vertex_arrays.detach(&buffer);
            let BufferBindings { array, element, pack, unpack, copy_read, copy_write } = &mut self.buffers;
            for binding in [array, element, pack, unpack, copy_read, copy_write] {
                binding.take_if(|bound| Arc::ptr_eq(bound, &buffer));
            }
        }
        Ok(())
    }

    pub fn buffer_data(
        &mut self,
        target: GLenum,
        size: GLsizeiptr,
        data: Option<&[u8]>,
        usage: GLenum,
    ) -> GlResult {
        self.binding(target)?;
        let (size, usage) = (non_negative("size", size)?, one_of("usage", usage, &USAGES)?);
        let buffer = self.bound_buffer(target)?;
        let mut store = buffer.store.lock();
        let is_same_size = store.data.len() == size;
        match (Arc::get_mut(store.data.get()), data) {
            (Some(old), Some(data)) if is_same_size => old.copy_from_slice(data),
            (_, Some(data)) => *store.data.get() = Arc::new(try_copy(data)?),
            // Programs that stream vertices do this before each draw. The contents may be anything.
            (_, None) if is_same_size => {}
            (_, None) => {
                check_memory()?;
                *store.data.get() = Arc::new(zeroed_vec(size)?);
            }
        }
        (store.usage, store.access, store.mapping) = (usage, GL_READ_WRITE, None);
        Ok(())
    }

    pub fn buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        size: GLsizeiptr,
        data: Option<ClientMemory>,
    ) -> GlResult {
        self.with_range(target, offset, size, |store, range| {
            if let Some(data) = data.as_ref().and_then(|data| data.get(0..range.len())) {
                store.data.get_mut()?[range].copy_from_slice(data);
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
                data.copy_from_slice(&store.data.get()[range]);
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
        let (source, destination) = (self.bound_buffer(targets[0])?, self.bound_buffer(targets[1])?);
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
            store.data.get_mut()?[to].copy_from_slice(&data[from]);
        }
        Ok(())
    }

    pub fn get_buffer_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let buffer = self.bound_buffer(target)?;
        let store = buffer.store.lock();
        let mapping = store.mapping.clone().unwrap_or_default();
        let value = queries! { pname;
            GL_BUFFER_SIZE => store.data.len(),
            GL_BUFFER_USAGE => store.usage,
            GL_BUFFER_ACCESS => store.access,
            GL_BUFFER_MAPPED => store.mapping.is_some(),
            GL_BUFFER_ACCESS_FLAGS => mapping.access,
            GL_BUFFER_MAP_OFFSET => mapping.range.start,
            GL_BUFFER_MAP_LENGTH => mapping.range.len(),
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub(super) fn query_buffers(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_ARRAY_BUFFER_BINDING => bound_name(&self.buffers.array),
            GL_ELEMENT_ARRAY_BUFFER_BINDING => bound_name(&self.buffers.element),
            GL_PIXEL_PACK_BUFFER_BINDING => bound_name(&self.buffers.pack),
            GL_PIXEL_UNPACK_BUFFER_BINDING => bound_name(&self.buffers.unpack),
            GL_COPY_READ_BUFFER => bound_name(&self.buffers.copy_read),
            GL_COPY_WRITE_BUFFER => bound_name(&self.buffers.copy_write),
        }
    }
}
