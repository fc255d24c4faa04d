//! Decoding one element, for `glArrayElement`, display lists and the commands that take a packed word.

use super::arrays::{ArrayState, Arrays, Format, Source, generic_index};
use super::immediate::tex_coord_attribute;
use crate::client::Location;

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, invalid_enum, non_negative, one_of};
use crate::gl::scalar::{Scalar, padded_slice};
use crate::gl::types::*;
use bytemuck::pod_read_unaligned;
use ferrogl_render::{Attribute, Component, Conversion};
use smallvec::SmallVec;

impl Format {
    pub(super) fn decode(self, bytes: &[u8]) -> [f32; 4] {
        let one = if self.conversion == Conversion::Integer { f32::from_bits(1) } else { 1.0 };
        let mut value = [0.0, 0.0, 0.0, one];
        for (index, value) in value.iter_mut().enumerate().take(bytes.len() / self.component.bytes()) {
            *value = self.component(bytes, index);
        }
        if self.bgra {
            value.swap(0, 2);
        }
        value
    }

    fn component(self, element: &[u8], index: usize) -> f32 {
        let bytes = &element[index * self.component.bytes()..][..self.component.bytes()];
        let (integer, width) = (pod_read_unaligned::<i32>, if index < 3 { 10 } else { 2 });
        let number = match self.component {
            Component::F32 => return pod_read_unaligned(bytes),
            Component::F64 => return pod_read_unaligned::<f64>(bytes).to_f32(),
            Component::F16 => return half::f16::from_bits(pod_read_unaligned(bytes)).to_f32(),
            Component::Fixed => return integer(bytes).to_f32() / 65536.0,
            Component::I8 => f64::from(bytes[0] as i8),
            Component::U8 => bytes[0].into(),
            Component::I16 => pod_read_unaligned::<i16>(bytes).into(),
            Component::U16 => pod_read_unaligned::<u16>(bytes).into(),
            Component::I32 => integer(bytes).into(),
            Component::U32 => (integer(bytes) as u32).into(),
            Component::I10 => (integer(element) << (32 - width - 10 * index) >> (32 - width)).into(),
            Component::U10 => (integer(element) as u32 >> (10 * index) & 1023).into(),
        };
        let (value, greatest) = (number.to_f32(), self.component.greatest()[index / 3]);
        match self.conversion {
            Conversion::Float => value,
            Conversion::Integer if number < 0.0 => f32::from_bits(number as i32 as u32),
            Conversion::Integer => f32::from_bits(number as u32),
            Conversion::Normalized if self.component.is_signed() => {
                (2.0 * value + 1.0) / (2.0 * greatest + 1.0)
            }
            Conversion::Normalized | Conversion::Symmetric => (value / greatest).max(-1.0),
        }
    }
}

/// An element outside its buffer object reads as zero.
fn element(array: &ArrayState, source: &Source, index: i64) -> [f32; 4] {
    let index = if source.divisor == 0 { index } else { 0 };
    let start = (index as usize).saturating_mul(source.stride as usize).saturating_add(array.offset.into());
    let (range, format) = (start..start.saturating_add(array.format.bytes()), array.format);
    match &source.location {
        Location::Buffer(buffer, offset) => {
            let mut store = buffer.store.lock();
            format
                .decode(store.data.get().get(*offset..).and_then(|rest| rest.get(range)).unwrap_or_default())
        }
        Location::Client(memory) => format.decode(memory.get(range).unwrap_or_default()),
        Location::Nowhere(_) => format.decode(&[]),
    }
}

impl Arrays {
    pub(super) fn check_unmapped(&self) -> GlResult {
        self.in_use()
            .filter_map(|(.., source)| source.location.buffer())
            .try_for_each(|buffer| buffer.store.lock().check_unmapped())
    }

    /// How many of `count` elements from `first` start inside the position's buffer object, if it has one.
    pub(super) fn worth_saving(&self, first: GLint, count: GLsizei) -> GLsizei {
        let position = self
            .in_use()
            .next()
            .filter(|(attribute, _, source)| *attribute == Attribute::POSITION && source.divisor == 0);
        let stored = position.and_then(|(.., source)| {
            Some(source.location.buffer()?.size().checked_div(source.stride as usize)? + 1)
        });
        stored.map_or(count, |stored| stored.saturating_sub(first as usize).min(count as usize) as GLsizei)
    }

    /// Each enabled array's attribute, size and value, with the position last.
    fn element(&self, index: i64) -> impl Iterator<Item = (Attribute, u8, [f32; 4])> + use<> {
        let values = self.in_use().map(|(attribute, array, source)| {
            // What a short vector leaves out is only implied for floats.
            let size = if array.format.conversion == Conversion::Integer { 4 } else { array.format.size };
            (attribute, size, element(array, source, index))
        });
        values.collect::<SmallVec<[_; 8]>>().into_iter().rev()
    }
}

impl Context {
    pub fn array_element(&mut self, index: GLint) -> GlResult {
        if self.restarts_at(index) {
            return self.primitive_restart();
        }
        non_negative("i", index)?;
        for (attribute, size, value) in self.vertex_arrays.arrays.element(index.into()) {
            self.sized_attribute(attribute, size, value);
        }
        Ok(())
    }

    pub fn save_array_element(&mut self, index: GLint) -> GlResult {
        if self.restarts_at(index) {
            self.record(Self::primitive_restart)
        } else {
            self.save_element(index.into())
        }
    }

    pub(super) fn save_element(&mut self, index: i64) -> GlResult {
        non_negative("i", index)?;
        let mut values = self.vertex_arrays.arrays.element(index);
        values.try_for_each(|(attribute, size, value)| self.save_sized_attribute(attribute, size, value))
    }

    fn restarts_at(&self, index: GLint) -> bool {
        self.vertex_arrays.restart.is_enabled && self.vertex_arrays.restart.index == index as GLuint
    }

    pub fn primitive_restart_index(&mut self, index: GLuint) {
        self.vertex_arrays.restart.index = index;
    }

    /// Serves `glVertexP*`, `glColorP*` and the others that take a packed word.
    pub fn packed_attribute(
        &mut self,
        attribute: Attribute,
        size: usize,
        kind: GLenum,
        normalized: bool,
        word: GLuint,
    ) -> GlResult {
        let kind = one_of("type", kind, &[GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV])?;
        let component = Component::parse("type", kind)?;
        let conversion = if normalized { self.normalization() } else { Conversion::Float };
        let value = Format { size: 4, component, conversion, bgra: false }.decode(&word.to_ne_bytes());
        self.sized_attribute(attribute, size as u8, padded_slice(&value[..size]));
        Ok(())
    }

    pub fn packed_tex_coord(&mut self, target: GLenum, size: usize, kind: GLenum, word: GLuint) -> GlResult {
        let attribute = tex_coord_attribute(target).ok_or_else(|| invalid_enum("texture", target))?;
        self.packed_attribute(attribute, size, kind, false, word)
    }

    pub fn packed_vertex_attrib(
        &mut self,
        index: GLuint,
        size: usize,
        kind: GLenum,
        normalized: bool,
        word: GLuint,
    ) -> GlResult {
        self.packed_attribute(Attribute::generic(generic_index(index)?), size, kind, normalized, word)
    }
}
