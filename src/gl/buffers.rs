//! Buffer objects (OpenGL 2.1, section 2.9), with ARB_map_buffer_range and ARB_copy_buffer.

use super::*;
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
const READ_WRITE: GLbitfield = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
const WRITE_HINTS: GLbitfield =
    GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;

pub struct Buffer {
    pub name: GLuint,
    pub(super) store: Mutex<Store>,
}

pub(super) struct Store {
    /// Queued draws share it, so a change makes a copy while they do.
    pub data: Arc<Vec<u8>>,
    /// It has been changed under a queued draw: from then on draws copy the little that they use.
    pub is_streamed: bool,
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

    fn data_mut(&mut self) -> GlResult<&mut [u8]> {
        if Arc::get_mut(&mut self.data).is_none() {
            self.data = Arc::new(try_copy(&self.data)?);
            self.is_streamed = true;
        }
        Ok(Arc::make_mut(&mut self.data).as_mut_slice())
    }

    fn range(&self, offset: GLintptr, size: GLsizeiptr) -> GlResult<Range<usize>> {
        let start = non_negative("offset", offset)?;
        let (end, limit) = (start + non_negative("size", size)?, self.data.len());
        if end > limit {
            return Err(invalid_value!("the range ends at {end}, past the buffer's size of {limit}"));
        }
        self.check_unmapped().map(|()| start..end)
    }

    fn pixel_range(&self, offset: ClientPtr, length: usize, alignment: usize) -> GlResult<Range<usize>> {
        let (start, limit) = (offset.address(), self.data.len());
        self.check_unmapped()?;
        if !start.is_multiple_of(alignment.max(1)) {
            return Err(invalid_operation!("offset {start} is not a multiple of the type's size"));
        }
        match start.checked_add(length) {
            _ if length == 0 => Ok(0..0),
            Some(end) if end <= limit => Ok(start..end),
            _ => {
                Err(invalid_operation!("{length} bytes from {start} pass the pixel buffer's size of {limit}"))
            }
        }
    }

    fn map(&mut self, range: Range<usize>, access: GLbitfield) -> GlResult<usize> {
        let address = match access & GL_MAP_WRITE_BIT {
            0 => self.data[range.clone()].as_ptr() as usize,
            _ => self.data_mut()?[range.clone()].as_mut_ptr() as usize,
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

/// The bytes that a pixel command reads.
pub enum PixelSource {
    Client(&'static [u8]),
    Buffer(Arc<Vec<u8>>, Range<usize>),
}

impl std::ops::Deref for PixelSource {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Client(bytes) => bytes,
            Self::Buffer(data, range) => &data[range.clone()],
        }
    }
}

impl Context {
    fn binding(&mut self, target: GLenum) -> GlResult<&mut Binding> {
        Ok(match target {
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

    /// `length` bytes of the unpack buffer, or else of client memory; `None` for a null pointer.
    /// `alignment` is the size of the type.
    pub fn pixel_source(
        &self,
        pointer: ClientPtr,
        length: usize,
        alignment: usize,
    ) -> GlResult<Option<PixelSource>> {
        let Some(buffer) = &self.buffers.unpack else {
            return Ok(pointer.bytes(length).map(PixelSource::Client));
        };
        let store = buffer.store.lock();
        Ok(Some(PixelSource::Buffer(store.data.clone(), store.pixel_range(pointer, length, alignment)?)))
    }

    /// Calls `write` with `length` bytes of the pack buffer, or else of client memory unless null.
    pub fn with_pixel_destination(
        &mut self,
        pointer: ClientPtr,
        length: usize,
        alignment: usize,
        write: impl FnOnce(&mut Self, &mut [u8]) -> GlResult,
    ) -> GlResult {
        let Some(buffer) = self.buffers.pack.clone() else {
            return pointer.bytes_mut(length).map_or(Ok(()), |bytes| write(self, bytes));
        };
        let mut store = buffer.store.lock();
        let range = store.pixel_range(pointer, length, alignment)?;
        write(self, &mut store.data_mut()?[range])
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
                data: Arc::default(),
                is_streamed: false,
                label: Label::new(),
                usage: GL_STATIC_DRAW,
                access: GL_READ_WRITE,
                mapping: None,
            };
            Arc::new(Buffer { name, store: Mutex::new(store) })
        };
        let buffer = (name != 0).then(|| self.shared.buffers.lock().get_or_insert_with(name, create).clone());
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
        match (Arc::get_mut(&mut store.data), data) {
            (Some(old), Some(data)) if old.len() == size => old.copy_from_slice(data),
            (_, Some(data)) => store.data = Arc::new(try_copy(data)?),
            (_, None) => store.data = Arc::new(zeroed_vec(size)?),
        }
        (store.usage, store.access, store.mapping) = (usage, GL_READ_WRITE, None);
        Ok(())
    }

    pub fn buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        size: GLsizeiptr,
        data: ClientPtr,
    ) -> GlResult {
        let buffer = self.bound_buffer(target)?;
        let mut store = buffer.store.lock();
        let range = store.range(offset, size)?;
        if let Some(data) = data.bytes(range.len()) {
            store.data_mut()?[range].copy_from_slice(data);
        }
        Ok(())
    }

    pub fn get_buffer_sub_data(
        &mut self,
        target: GLenum,
        offset: GLintptr,
        size: GLsizeiptr,
        data: ClientPtr,
    ) -> GlResult {
        let buffer = self.bound_buffer(target)?;
        let store = buffer.store.lock();
        let range = store.range(offset, size)?;
        if let Some(data) = data.bytes_mut(range.len()) {
            data.copy_from_slice(&store.data[range]);
        }
        Ok(())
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
            store.data_mut()?.copy_within(from, to.start);
        } else {
            // One lock at a time, so that two threads copying opposite ways cannot deadlock.
            let (data, from) = {
                let store = source.store.lock();
                (store.data.clone(), store.range(offsets[0], size)?)
            };
            let mut store = destination.store.lock();
            let to = store.range(offsets[1], size)?;
            store.data_mut()?[to].copy_from_slice(&data[from]);
        }
        Ok(())
    }

    pub fn map_buffer(&mut self, target: GLenum, access: GLenum) -> GlResult<usize> {
        let access = match access {
            GL_READ_ONLY => GL_MAP_READ_BIT,
            GL_WRITE_ONLY => GL_MAP_WRITE_BIT,
            GL_READ_WRITE => READ_WRITE,
            _ => return Err(invalid_enum("access", access)),
        };
        let buffer = self.bound_buffer(target)?;
        let mut store = buffer.store.lock();
        store.check_unmapped()?;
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
        let buffer = self.bound_buffer(target)?;
        let mut store = buffer.store.lock();
        let range = store.range(offset, length)?;
        let has = |bits| access & bits != 0;
        if has(!(READ_WRITE | WRITE_HINTS | GL_MAP_FLUSH_EXPLICIT_BIT)) {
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
        let mapping = self.bound_buffer(target)?.store.lock().mapping.take();
        mapping.map(|_| true).ok_or_else(|| invalid_operation!("the buffer is not mapped"))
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
