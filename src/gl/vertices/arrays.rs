//! Vertex array state (OpenGL 2.1, section 2.8).

use super::immediate::generic_index;
use crate::client::{ClientPtr, Location, Out};
use crate::gl::attributes::MATERIALS;
use crate::gl::buffers::{Binding, Buffer};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::enumerated::{Enumerated, enumerated, nth};
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::names::Names;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{Attribute, Component, TEXTURE_UNITS};
use std::sync::Arc;

/// Arrays are numbered as attributes are, up to the materials. Then come two that are not.
pub(super) const GENERIC_ZERO: usize = MATERIALS.start;
pub(super) const INDEX_ARRAY: usize = GENERIC_ZERO + 1;
const ARRAYS: usize = INDEX_ARRAY + 1;

enumerated!(Component {
    GL_FLOAT => F32,
    GL_UNSIGNED_BYTE => U8,
    GL_UNSIGNED_SHORT => U16,
    GL_UNSIGNED_INT => U32,
    GL_BYTE => I8,
    GL_SHORT => I16,
    GL_INT => I32,
    GL_DOUBLE => F64,
    GL_HALF_FLOAT => F16,
});

#[derive(Clone)]
pub(super) struct ArrayState {
    pub size: u8,
    pub component: Component,
    pub normalized: bool,
    pub bgra: bool,
    /// As it was given: zero means packed.
    pub stride: u32,
    pub divisor: u32,
    pub location: Location<Arc<Buffer>, &'static [u8]>,
}

impl ArrayState {
    pub fn element_bytes(&self) -> usize {
        usize::from(self.size) * self.component.bytes()
    }

    pub fn step(&self) -> usize {
        if self.stride == 0 { self.element_bytes() } else { self.stride as usize }
    }

    fn buffer_name(&self) -> GLuint {
        self.location.buffer().map_or(0, |buffer| buffer.name)
    }

    fn reported_size(&self) -> GLenum {
        if self.bgra { GL_BGRA } else { self.size.into() }
    }
}

/// The state of a vertex array object, but for its element buffer.
#[derive(Clone)]
pub struct Arrays {
    pub(super) each: [ArrayState; ARRAYS],
    pub(super) enabled: u64,
}

impl Default for Arrays {
    fn default() -> Self {
        let each = std::array::from_fn(|index| {
            let (size, component) = match Attribute(index as u8) {
                Attribute::NORMAL | Attribute::SECONDARY_COLOR => (3, Component::F32),
                Attribute::EDGE_FLAG => (1, Component::U8),
                Attribute::FOG_COORD => (1, Component::F32),
                _ => (if index == INDEX_ARRAY { 1 } else { 4 }, Component::F32),
            };
            ArrayState {
                size,
                component,
                normalized: false,
                bgra: false,
                stride: 0,
                divisor: 0,
                location: Location::Nowhere(0),
            }
        });
        Self { each, enabled: 0 }
    }
}

#[derive(Default)]
pub(super) struct ArrayObject {
    /// Stale while the object is bound: the context holds its state then.
    pub arrays: Arrays,
    pub element_buffer: Binding,
    pub label: Label,
}

#[derive(Default)]
pub struct ArrayObjects {
    pub(super) arrays: Arrays,
    pub(super) bound: GLuint,
    pub(super) named: Names<Box<ArrayObject>>,
    pub(super) client_texture: usize,
    /// The first element and the count, for EXT_compiled_vertex_array.
    locked: [GLint; 2],
}

/// The names that one conventional array is enabled and queried by.
struct Queries {
    array: usize,
    /// The capability, the pointer, the buffer binding and the stride.
    names: [GLenum; 4],
    kind: Option<GLenum>,
    size: Option<GLenum>,
}

#[rustfmt::skip]
const QUERIES: [Queries; 8] = {
    const fn row(array: usize, names: [GLenum; 4], kind: Option<GLenum>, size: Option<GLenum>) -> Queries {
        Queries { array, names, kind, size }
    }
    [
        row(Attribute::POSITION.index(),
            [GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_POINTER, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_STRIDE],
            Some(GL_VERTEX_ARRAY_TYPE), Some(GL_VERTEX_ARRAY_SIZE)),
        row(Attribute::COLOR.index(),
            [GL_COLOR_ARRAY, GL_COLOR_ARRAY_POINTER, GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_STRIDE],
            Some(GL_COLOR_ARRAY_TYPE), Some(GL_COLOR_ARRAY_SIZE)),
        row(Attribute::tex_coord(0).index(),
            [GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING,
                GL_TEXTURE_COORD_ARRAY_STRIDE],
            Some(GL_TEXTURE_COORD_ARRAY_TYPE), Some(GL_TEXTURE_COORD_ARRAY_SIZE)),
        row(Attribute::NORMAL.index(),
            [GL_NORMAL_ARRAY, GL_NORMAL_ARRAY_POINTER, GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_STRIDE],
            Some(GL_NORMAL_ARRAY_TYPE), None),
        row(Attribute::SECONDARY_COLOR.index(),
            [GL_SECONDARY_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY_POINTER, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING,
                GL_SECONDARY_COLOR_ARRAY_STRIDE],
            Some(GL_SECONDARY_COLOR_ARRAY_TYPE), Some(GL_SECONDARY_COLOR_ARRAY_SIZE)),
        row(Attribute::FOG_COORD.index(),
            [GL_FOG_COORD_ARRAY, GL_FOG_COORD_ARRAY_POINTER, GL_FOG_COORD_ARRAY_BUFFER_BINDING,
                GL_FOG_COORD_ARRAY_STRIDE],
            Some(GL_FOG_COORD_ARRAY_TYPE), None),
        row(INDEX_ARRAY,
            [GL_INDEX_ARRAY, GL_INDEX_ARRAY_POINTER, GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_STRIDE],
            Some(GL_INDEX_ARRAY_TYPE), None),
        row(Attribute::EDGE_FLAG.index(),
            [GL_EDGE_FLAG_ARRAY, GL_EDGE_FLAG_ARRAY_POINTER, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING,
                GL_EDGE_FLAG_ARRAY_STRIDE],
            None, None),
    ]
};

/// The arguments of a `gl*Pointer` command: size, type, stride and pointer.
pub struct Layout(pub GLint, pub GLenum, pub GLsizei, pub ClientPtr<'static>);

fn generic_array(index: GLuint) -> GlResult<usize> {
    Ok(match generic_index(index)? {
        0 => GENERIC_ZERO,
        index => Attribute::generic(index).index(),
    })
}

impl ArrayObjects {
    fn resolve(&self, queries: &Queries) -> usize {
        queries.array + if queries.names[0] == GL_TEXTURE_COORD_ARRAY { self.client_texture } else { 0 }
    }

    /// The conventional array whose name of some kind, an index into `Queries::names`, is `name`.
    fn find(&self, kind: usize, name: GLenum) -> Option<usize> {
        QUERIES.iter().find(|queries| queries.names[kind] == name).map(|queries| self.resolve(queries))
    }

    fn conventional(&self, cap: GLenum) -> GlResult<usize> {
        self.find(0, cap).ok_or_else(|| invalid_enum("array", cap))
    }

    fn enable(&mut self, array: usize, enabled: bool) {
        self.arrays.enabled = self.arrays.enabled & !(1 << array) | u64::from(enabled) << array;
    }

    /// Detaches a deleted buffer from the bound object's arrays.
    pub(in crate::gl) fn detach(&mut self, buffer: &Arc<Buffer>) {
        for array in &mut self.arrays.each {
            if array.location.buffer().is_some_and(|bound| Arc::ptr_eq(bound, buffer)) {
                array.location = Location::Nowhere(0);
            }
        }
    }
}

impl Context {
    fn set_array(
        &mut self,
        array: usize,
        Layout(size, kind, stride, pointer): Layout,
        normalized: bool,
    ) -> GlResult {
        let component = Component::parse("type", self.capabilities.check("type", kind)?)?;
        let bgra = size == GL_BGRA as GLint;
        if bgra && (component != Component::U8 || !normalized) {
            return Err(invalid_operation!("GL_BGRA needs normalized unsigned bytes"));
        }
        let stride = non_negative("stride", stride)? as u32;
        let state = &mut self.vertex_arrays.arrays.each[array];
        (state.size, state.component, state.normalized) =
            (if bgra { 4 } else { size as u8 }, component, normalized);
        (state.bgra, state.stride) = (bgra, stride);
        match (&mut state.location, &self.buffers.array) {
            // Programs set many offsets into one buffer, and counting references is dear.
            (Location::Buffer(old, offset), Some(new)) if Arc::ptr_eq(old, new) => {
                *offset = pointer.address()
            }
            (location, binding) => *location = pointer.locate(binding.clone()),
        }
        Ok(())
    }

    /// Serves every conventional array; `cap` is the one that enables it.
    pub fn array_pointer(&mut self, cap: GLenum, layout: Layout) -> GlResult {
        const BGRA: GLint = GL_BGRA as GLint;
        let Layout(size, kind, ..) = layout;
        let is_float = matches!(kind, GL_FLOAT | GL_DOUBLE | GL_HALF_FLOAT);
        let is_wide_signed = is_float || matches!(kind, GL_SHORT | GL_INT);
        let (has_size, has_type) = match cap {
            GL_VERTEX_ARRAY => (matches!(size, 2..=4), is_wide_signed),
            GL_TEXTURE_COORD_ARRAY => (matches!(size, 1..=4), is_wide_signed),
            GL_NORMAL_ARRAY => (true, is_wide_signed || kind == GL_BYTE),
            GL_COLOR_ARRAY | GL_SECONDARY_COLOR_ARRAY => (matches!(size, 3 | 4 | BGRA), true),
            GL_FOG_COORD_ARRAY => (true, is_float),
            _ => (true, is_wide_signed && kind != GL_HALF_FLOAT || kind == GL_UNSIGNED_BYTE),
        };
        if !has_size {
            return Err(invalid_value!("{size} is not a valid size"));
        } else if !has_type {
            return Err(invalid_enum("type", kind));
        }
        let array = self.vertex_arrays.conventional(cap)?;
        self.set_array(
            array,
            layout,
            matches!(cap, GL_NORMAL_ARRAY | GL_COLOR_ARRAY | GL_SECONDARY_COLOR_ARRAY),
        )
    }

    pub fn vertex_attrib_pointer(
        &mut self,
        index: GLuint,
        layout: Layout,
        normalized: GLboolean,
    ) -> GlResult {
        let array = generic_array(index)?;
        if !(1..=4).contains(&layout.0) && layout.0 != GL_BGRA as GLint {
            return Err(invalid_value!("{} is not a valid size", layout.0));
        }
        self.set_array(array, layout, normalized != 0)
    }

    pub fn vertex_attrib_divisor(&mut self, index: GLuint, divisor: GLuint) -> GlResult {
        self.vertex_arrays.arrays.each[generic_array(index)?].divisor = divisor;
        Ok(())
    }

    pub fn set_client_state(&mut self, cap: GLenum, enabled: bool) -> GlResult {
        self.capabilities.check("capability", cap)?;
        let array = self.vertex_arrays.find(0, cap).ok_or_else(|| invalid_enum("capability", cap))?;
        self.vertex_arrays.enable(array, enabled);
        Ok(())
    }

    pub fn set_attrib_array(&mut self, index: GLuint, enabled: bool) -> GlResult {
        generic_array(index).map(|array| self.vertex_arrays.enable(array, enabled))
    }

    pub fn client_active_texture(&mut self, texture: GLenum) -> GlResult {
        let unit =
            nth(texture, GL_TEXTURE0, TEXTURE_UNITS).ok_or_else(|| invalid_enum("texture", texture))?;
        self.vertex_arrays.client_texture = unit;
        Ok(())
    }

    pub fn interleaved_arrays(
        &mut self,
        format: GLenum,
        stride: GLsizei,
        pointer: ClientPtr<'static>,
    ) -> GlResult {
        /// The sizes of the texture coordinates, colour, normal and position, from `GL_V2F` on.
        #[rustfmt::skip]
        const SIZES: [[GLint; 4]; 14] = [
            [0, 0, 0, 2], [0, 0, 0, 3], [0, 4, 0, 2], [0, 4, 0, 3], [0, 3, 0, 3], [0, 0, 3, 3], [0, 4, 3, 3],
            [2, 0, 0, 3], [4, 0, 0, 4], [2, 4, 0, 3], [2, 3, 0, 3], [2, 0, 3, 3], [2, 4, 3, 3], [4, 4, 3, 4],
        ];
        non_negative("stride", stride)?;
        let sizes = SIZES[nth(format, GL_V2F, SIZES.len()).ok_or_else(|| invalid_enum("format", format))?];
        let has_byte_color = matches!(format, GL_C4UB_V2F | GL_C4UB_V3F | GL_T2F_C4UB_V3F);
        let packed = 4 * sizes.iter().sum::<GLint>() - if has_byte_color { 12 } else { 0 };
        let mut offset = 0;
        for (cap, size) in
            [GL_TEXTURE_COORD_ARRAY, GL_COLOR_ARRAY, GL_NORMAL_ARRAY, GL_VERTEX_ARRAY].into_iter().zip(sizes)
        {
            let (kind, bytes) =
                if cap == GL_COLOR_ARRAY && has_byte_color { (GL_UNSIGNED_BYTE, 1) } else { (GL_FLOAT, 4) };
            self.set_client_state(cap, size > 0)?;
            if size > 0 {
                self.array_pointer(
                    cap,
                    Layout(size, kind, if stride == 0 { packed } else { stride }, pointer),
                )?;
                let array = self.vertex_arrays.conventional(cap)?;
                self.vertex_arrays.arrays.each[array].location.advance(offset);
            }
            offset += size as usize * bytes;
        }
        let capabilities = self.capabilities;
        [GL_EDGE_FLAG_ARRAY, GL_INDEX_ARRAY, GL_SECONDARY_COLOR_ARRAY, GL_FOG_COORD_ARRAY]
            .into_iter()
            .filter(|&cap| capabilities.has(cap))
            .try_for_each(|cap| self.set_client_state(cap, false))
    }

    pub fn lock_arrays(&mut self, first: GLint, count: GLsizei) -> GlResult {
        if first < 0 || count <= 0 {
            return Err(invalid_value!("{count} elements from {first} are not a range"));
        } else if self.vertex_arrays.locked[1] != 0 {
            return Err(invalid_operation!("the arrays are already locked"));
        }
        self.vertex_arrays.locked = [first, count];
        Ok(())
    }

    pub fn unlock_arrays(&mut self) -> GlResult {
        match std::mem::take(&mut self.vertex_arrays.locked) {
            [_, 0] => Err(invalid_operation!("the arrays are not locked")),
            _ => Ok(()),
        }
    }

    pub(in crate::gl) fn is_array_enabled(&self, cap: GLenum) -> Option<bool> {
        self.vertex_arrays.find(0, cap).map(|array| self.vertex_arrays.arrays.enabled >> array & 1 != 0)
    }

    pub(in crate::gl) fn query_array_pointer(&self, pname: GLenum) -> Option<usize> {
        self.vertex_arrays
            .find(1, pname)
            .map(|array| self.vertex_arrays.arrays.each[array].location.address())
    }

    pub fn get_vertex_attrib(&mut self, index: GLuint, pname: GLenum) -> GlResult<Value> {
        let number = generic_array(index)?;
        let Arrays { each, enabled } = &self.vertex_arrays.arrays;
        if pname == GL_CURRENT_VERTEX_ATTRIB && index == 0 {
            return Err(invalid_operation!("attribute 0 has no current value"));
        }
        let array = &each[number];
        let value = queries! { pname;
            GL_CURRENT_VERTEX_ATTRIB => self.current[number],
            GL_VERTEX_ATTRIB_ARRAY_ENABLED => enabled >> number & 1 != 0,
            GL_VERTEX_ATTRIB_ARRAY_SIZE => array.reported_size(),
            GL_VERTEX_ATTRIB_ARRAY_STRIDE => array.stride,
            GL_VERTEX_ATTRIB_ARRAY_TYPE => array.component.to_gl(),
            GL_VERTEX_ATTRIB_ARRAY_NORMALIZED => array.normalized,
            GL_VERTEX_ATTRIB_ARRAY_DIVISOR => array.divisor,
            GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => array.buffer_name(),
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub fn get_vertex_attrib_pointer(
        &mut self,
        index: GLuint,
        pname: GLenum,
        pointer: Out<usize>,
    ) -> GlResult {
        let array = &self.vertex_arrays.arrays.each[generic_array(index)?];
        one_of("pname", pname, &[GL_VERTEX_ATTRIB_ARRAY_POINTER])
            .map(|_| pointer.put([array.location.address()]))
    }

    pub(in crate::gl) fn query_arrays(&self, pname: GLenum) -> Option<Value> {
        let objects = &self.vertex_arrays;
        let of_array = |queries: &Queries| {
            let array = &objects.arrays.each[objects.resolve(queries)];
            queries! { pname;
                _ if pname == queries.names[2] => array.buffer_name(),
                _ if pname == queries.names[3] => array.stride,
                _ if Some(pname) == queries.kind => array.component.to_gl(),
                _ if Some(pname) == queries.size => array.reported_size(),
            }
        };
        QUERIES.iter().find_map(of_array).or_else(|| {
            queries! { pname;
                GL_CLIENT_ACTIVE_TEXTURE => GL_TEXTURE0 + objects.client_texture as GLenum,
                GL_VERTEX_ARRAY_BINDING => objects.bound,
                GL_ARRAY_ELEMENT_LOCK_FIRST_EXT => objects.locked[0],
                GL_ARRAY_ELEMENT_LOCK_COUNT_EXT => objects.locked[1],
                GL_MAX_ELEMENTS_VERTICES | GL_MAX_ELEMENTS_INDICES => 1 << 20,
                // EXT_vertex_array's counts promise that elements are static, which nothing relies on.
                GL_VERTEX_ARRAY_COUNT_EXT
                | GL_NORMAL_ARRAY_COUNT_EXT
                | GL_COLOR_ARRAY_COUNT_EXT
                | GL_INDEX_ARRAY_COUNT_EXT
                | GL_TEXTURE_COORD_ARRAY_COUNT_EXT
                | GL_EDGE_FLAG_ARRAY_COUNT_EXT => 0,
            }
        })
    }
}
