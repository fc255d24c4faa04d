//! The arrays of generic attributes (OpenGL 3.3, section 2.8), with ARB_vertex_attrib_binding.

use super::arrays::{ArrayState, Arrays, Format, generic_array, generic_index};
use crate::client::{ClientPtr, Location, Out};
use crate::gl::capabilities::Profile;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{Attribute, Component, Conversion};
use std::sync::Arc;

pub(super) const MAX_RELATIVE_OFFSET: GLuint = 2047;

/// The arguments of a `gl*Pointer` command: size, type, stride and pointer.
pub struct Layout(pub GLint, pub GLenum, pub GLsizei, pub ClientPtr<'static>);

/// Whether an attribute holds floats, and if so whether they are normalized, or integers.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    Floats(GLboolean),
    Integers,
}

impl Context {
    #[inline]
    pub(super) fn check_array_object(&self) -> GlResult {
        match self.vertex_arrays.bound {
            0 if self.capabilities.kind.profile == Profile::Core => {
                Err(invalid_operation!("the core profile needs a vertex array object to be bound"))
            }
            _ => Ok(()),
        }
    }

    fn arrays_to_change(&mut self) -> GlResult<&mut Arrays> {
        self.check_array_object().map(|()| &mut *self.vertex_arrays.arrays)
    }

    /// Core contexts take the rule of OpenGL 4.2, as other implementations do: their programs need a zero.
    pub(super) fn normalization(&self) -> Conversion {
        if self.is_compatible() { Conversion::Normalized } else { Conversion::Symmetric }
    }

    fn array_format(&self, size: GLint, kind: GLenum, holding: Holding) -> GlResult<Format> {
        use Component::*;
        let component = Component::parse("type", self.capabilities.check("type", kind)?)?;
        let (bgra, conversion) = match holding {
            Holding::Floats(0) => (size == GL_BGRA as GLint, Conversion::Float),
            Holding::Floats(_) if component.is_packed() => (size == GL_BGRA as GLint, Conversion::Symmetric),
            Holding::Floats(_) => (size == GL_BGRA as GLint, self.normalization()),
            Holding::Integers if matches!(component, I8 | U8 | I16 | U16 | I32 | U32) => {
                (false, Conversion::Integer)
            }
            Holding::Integers => return Err(invalid_enum("type", kind)),
        };
        if !bgra && !(1..=4).contains(&size) {
            Err(invalid_value!("{size} is not a valid size"))
        } else if bgra && (conversion == Conversion::Float || !matches!(component, U8 | I10 | U10)) {
            Err(invalid_operation!("GL_BGRA needs unsigned bytes or a packed type, normalized"))
        } else if component.is_packed() && !bgra && size != 4 {
            Err(invalid_operation!("a packed type has four components"))
        } else {
            Ok(Format { size: if bgra { 4 } else { size as u8 }, component, conversion, bgra })
        }
    }

    pub(super) fn set_array(
        &mut self,
        number: usize,
        Layout(size, kind, stride, pointer): Layout,
        holding: Holding,
    ) -> GlResult {
        let (format, stride) =
            (self.array_format(size, kind, holding)?, non_negative("stride", stride)? as u32);
        self.check_array_object()?;
        let takes_memory = || self.is_compatible() || self.vertex_arrays.bound == 0;
        if self.buffers.array.is_none() && pointer.address() != 0 && !takes_memory() {
            return Err(invalid_operation!(
                "a vertex array object reads arrays only from buffers, and GL_ARRAY_BUFFER has none"
            ));
        }
        let arrays = &mut self.vertex_arrays.arrays;
        arrays.each[number] =
            ArrayState { format, source: number as u8, offset: 0, stride, pointer: pointer.address() };
        let source = &mut arrays.sources[number];
        source.stride = if stride == 0 { format.bytes() as u32 } else { stride };
        match (&mut source.location, &self.buffers.array) {
            // Programs set many offsets into one buffer, and counting references is dear.
            (Location::Buffer(old, offset), Some(new)) if Arc::ptr_eq(old, new) => {
                *offset = pointer.address()
            }
            (location, binding) => *location = pointer.locate(binding.clone()),
        }
        Ok(())
    }

    pub fn vertex_attrib_pointer(&mut self, index: GLuint, layout: Layout, holding: Holding) -> GlResult {
        self.set_array(generic_array(index)?, layout, holding)
    }

    pub fn vertex_attrib_divisor(&mut self, index: GLuint, divisor: GLuint) -> GlResult {
        self.vertex_attrib_binding(index, index)?;
        self.vertex_binding_divisor(index, divisor)
    }

    pub fn set_attrib_array(&mut self, index: GLuint, enabled: bool) -> GlResult {
        let number = generic_array(index)?;
        self.arrays_to_change().map(|arrays| arrays.enable(number, enabled))
    }

    pub fn vertex_attrib_format(
        &mut self,
        index: GLuint,
        (size, kind): (GLint, GLenum),
        holding: Holding,
        offset: GLuint,
    ) -> GlResult {
        self.check_array_object()?;
        let (number, format) = (generic_array(index)?, self.array_format(size, kind, holding)?);
        if offset > MAX_RELATIVE_OFFSET {
            return Err(invalid_value!("relativeoffset {offset} is above {MAX_RELATIVE_OFFSET}"));
        }
        let array = &mut self.vertex_arrays.arrays.each[number];
        (array.format, array.offset) = (format, offset as u16);
        Ok(())
    }

    /// No shader has double inputs, so this only describes an array of doubles.
    pub fn vertex_attrib_l_format(
        &mut self,
        index: GLuint,
        size: GLint,
        kind: GLenum,
        offset: GLuint,
    ) -> GlResult {
        self.vertex_attrib_format(
            index,
            (size, one_of("type", kind, &[GL_DOUBLE])?),
            Holding::Floats(0),
            offset,
        )
    }

    pub fn vertex_attrib_binding(&mut self, index: GLuint, binding: GLuint) -> GlResult {
        self.arrays_to_change()?.each[generic_array(index)?].source = generic_array(binding)? as u8;
        Ok(())
    }

    pub fn vertex_binding_divisor(&mut self, binding: GLuint, divisor: GLuint) -> GlResult {
        self.arrays_to_change()?.sources[generic_array(binding)?].divisor = divisor;
        Ok(())
    }

    pub fn bind_vertex_buffer(
        &mut self,
        binding: GLuint,
        name: GLuint,
        offset: GLintptr,
        stride: GLsizei,
    ) -> GlResult {
        self.check_array_object()?;
        let (number, offset, stride) =
            (generic_array(binding)?, non_negative("offset", offset)?, non_negative("stride", stride)?);
        let location = self
            .buffer_to_bind(name)?
            .map_or(Location::Nowhere(offset), |buffer| Location::Buffer(buffer, offset));
        let source = &mut self.vertex_arrays.arrays.sources[number];
        (source.location, source.stride) = (location, stride as u32);
        Ok(())
    }

    /// `current` reads a word of the current value, which may be a float or an integer.
    pub fn get_vertex_attrib(
        &mut self,
        index: GLuint,
        pname: GLenum,
        current: fn(f32) -> f64,
    ) -> GlResult<Value> {
        let (number, arrays) = (generic_array(index)?, &self.vertex_arrays.arrays);
        if pname == GL_CURRENT_VERTEX_ATTRIB && index == 0 && self.is_compatible() {
            return Err(invalid_operation!("attribute 0 has no current value"));
        }
        let (array, source) = arrays.get(number);
        let binding = (0..)
            .take(Attribute::GENERICS)
            .find(|&it| generic_array(it).is_ok_and(|it| it == array.source.into()));
        let value = queries! { self.capabilities.check("pname", pname)?;
            GL_CURRENT_VERTEX_ATTRIB => self.current[Attribute::generic(generic_index(index)?).index()].map(current),
            GL_VERTEX_ATTRIB_ARRAY_ENABLED => arrays.enabled >> number & 1 != 0,
            GL_VERTEX_ATTRIB_ARRAY_SIZE => array.format.reported_size(),
            GL_VERTEX_ATTRIB_ARRAY_STRIDE => array.stride,
            GL_VERTEX_ATTRIB_ARRAY_TYPE => array.format.component.to_gl(),
            GL_VERTEX_ATTRIB_ARRAY_NORMALIZED => matches!(array.format.conversion, Conversion::Normalized | Conversion::Symmetric),
            GL_VERTEX_ATTRIB_ARRAY_INTEGER => array.format.conversion == Conversion::Integer,
            GL_VERTEX_ATTRIB_ARRAY_DIVISOR => source.divisor,
            GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => source.buffer_name(),
            GL_VERTEX_ATTRIB_BINDING => binding.unwrap_or(index),
            GL_VERTEX_ATTRIB_RELATIVE_OFFSET => array.offset,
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
        one_of("pname", pname, &[GL_VERTEX_ATTRIB_ARRAY_POINTER]).map(|_| pointer.put([array.pointer]))
    }

    pub(in crate::gl) fn query_vertex_bindings(
        &self,
        pname: GLenum,
        index: GLuint,
    ) -> GlResult<Option<Value>> {
        let source = || generic_array(index).map(|number| &self.vertex_arrays.arrays.sources[number]);
        Ok(queries! { pname;
            GL_VERTEX_BINDING_BUFFER => source()?.buffer_name(),
            GL_VERTEX_BINDING_OFFSET => source()?.location.address(),
            GL_VERTEX_BINDING_STRIDE => source()?.stride,
            GL_VERTEX_BINDING_DIVISOR => source()?.divisor,
        })
    }
}
