//! The arrays of the fixed functions' attributes (OpenGL 2.1, section 2.8).

use super::arrays::{ArrayObjects, INDEX_ARRAY};
use super::generic_arrays::{Holding, Layout, MAX_RELATIVE_OFFSET};
use crate::client::ClientPtr;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::{Enumerated, nth};
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{Attribute, PointSize, TEXTURE_UNITS};

/// The names that one conventional array is enabled and queried by.
struct Queries {
    array: usize,
    /// The capability, the pointer, the buffer binding and the stride.
    names: [GLenum; 4],
    kind: Option<GLenum>,
    size: Option<GLenum>,
}

#[rustfmt::skip]
const QUERIES: [Queries; 9] = {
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
        row(PointSize::ATTRIBUTE.index(),
            [GL_POINT_SIZE_ARRAY_OES, GL_POINT_SIZE_ARRAY_POINTER_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
                GL_POINT_SIZE_ARRAY_STRIDE_OES],
            Some(GL_POINT_SIZE_ARRAY_TYPE_OES), None),
    ]
};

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
}

/// Whether an array can have a size, and a type (OpenGL ES 1.1, table 2.4).
fn rules_of_es1(cap: GLenum, size: GLint, kind: GLenum) -> (bool, bool) {
    let is_real = matches!(kind, GL_FIXED | GL_FLOAT);
    match cap {
        GL_COLOR_ARRAY => (size == 4, is_real || kind == GL_UNSIGNED_BYTE),
        GL_POINT_SIZE_ARRAY_OES => (true, is_real),
        _ => (matches!(size, 2..=4), is_real || matches!(kind, GL_BYTE | GL_SHORT)),
    }
}

impl Context {
    /// Serves every conventional array; `cap` is the one that enables it.
    pub fn array_pointer(&mut self, cap: GLenum, layout: Layout) -> GlResult {
        const BGRA: GLint = GL_BGRA as GLint;
        let Layout(size, kind, stride, pointer) = layout;
        let is_packed = matches!(kind, GL_INT_2_10_10_10_REV | GL_UNSIGNED_INT_2_10_10_10_REV);
        let is_float = matches!(kind, GL_FLOAT | GL_DOUBLE | GL_HALF_FLOAT);
        let is_wide_signed = is_float || matches!(kind, GL_SHORT | GL_INT);
        let (has_size, has_type) = match cap {
            _ if self.is_es1() => rules_of_es1(cap, size, kind),
            GL_VERTEX_ARRAY => (matches!(size, 2..=4), is_wide_signed || is_packed),
            GL_TEXTURE_COORD_ARRAY => (matches!(size, 1..=4), is_wide_signed || is_packed),
            GL_NORMAL_ARRAY => (true, is_wide_signed || is_packed || kind == GL_BYTE),
            GL_COLOR_ARRAY | GL_SECONDARY_COLOR_ARRAY => (matches!(size, 3 | 4 | BGRA), kind != GL_FIXED),
            GL_FOG_COORD_ARRAY => (true, is_float),
            _ => (true, is_wide_signed && kind != GL_HALF_FLOAT || kind == GL_UNSIGNED_BYTE),
        };
        if !has_size {
            return Err(invalid_value!("{size} is not a valid size"));
        } else if !has_type {
            return Err(invalid_enum("type", kind));
        }
        let array = self.vertex_arrays.conventional(cap)?;
        let is_normalized = matches!(cap, GL_NORMAL_ARRAY | GL_COLOR_ARRAY | GL_SECONDARY_COLOR_ARRAY);
        // A normal takes three of a packed word's components.
        let size = if is_packed && cap == GL_NORMAL_ARRAY { 4 } else { size };
        self.set_array(array, Layout(size, kind, stride, pointer), Holding::Floats(is_normalized.into()))
    }

    pub fn set_client_state(&mut self, cap: GLenum, enabled: bool) -> GlResult {
        if self.capabilities.check("capability", cap)? == GL_PRIMITIVE_RESTART_NV {
            self.vertex_arrays.restart.is_enabled = enabled;
            return Ok(());
        }
        let array = self.vertex_arrays.find(0, cap).ok_or_else(|| invalid_enum("capability", cap))?;
        if cap == GL_POINT_SIZE_ARRAY_OES {
            self.dirty |= Dirty::VERTEX;
        }
        self.vertex_arrays.arrays.enable(array, enabled);
        Ok(())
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
                self.vertex_arrays.arrays.sources[array].location.advance(offset);
                self.vertex_arrays.arrays.each[array].pointer = pointer.address().wrapping_add(offset);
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
        if cap == GL_PRIMITIVE_RESTART_NV {
            return Some(self.vertex_arrays.restart.is_enabled);
        }
        self.vertex_arrays.find(0, cap).map(|array| self.vertex_arrays.arrays.enabled >> array & 1 != 0)
    }

    pub(in crate::gl) fn query_array_pointer(&self, pname: GLenum) -> Option<usize> {
        self.vertex_arrays.find(1, pname).map(|array| self.vertex_arrays.arrays.each[array].pointer)
    }

    pub(in crate::gl) fn query_arrays(&self, pname: GLenum) -> Option<Value> {
        let objects = &self.vertex_arrays;
        let of_array = |queries: &Queries| {
            let (array, source) = objects.arrays.get(objects.resolve(queries));
            queries! { pname;
                _ if pname == queries.names[2] => source.buffer_name(),
                _ if pname == queries.names[3] => array.stride,
                _ if Some(pname) == queries.kind => array.format.component.to_gl(),
                _ if Some(pname) == queries.size => array.format.reported_size(),
            }
        };
        QUERIES.iter().find_map(of_array).or_else(|| {
            queries! { pname;
                GL_CLIENT_ACTIVE_TEXTURE => GL_TEXTURE0 + objects.client_texture as GLenum,
                GL_VERTEX_ARRAY_BINDING => objects.bound,
                GL_ARRAY_ELEMENT_LOCK_FIRST_EXT => objects.locked[0],
                GL_ARRAY_ELEMENT_LOCK_COUNT_EXT => objects.locked[1],
                GL_PRIMITIVE_RESTART_INDEX | GL_PRIMITIVE_RESTART_INDEX_NV => objects.restart.index,
                GL_MAX_ELEMENT_INDEX => f64::from(u32::MAX),
                GL_MAX_VERTEX_ATTRIB_BINDINGS => Attribute::GENERICS,
                GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET => MAX_RELATIVE_OFFSET,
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
