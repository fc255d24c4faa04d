//! Vertex array state (OpenGL 3.3, section 2.8), with formats apart from buffers as in ARB_vertex_attrib_binding.

use super::restart::Restart;
use crate::client::Location;
use crate::gl::attributes::{INDEX, MATERIALS, bits};
use crate::gl::buffers::{Binding, Buffer};
use crate::gl::constants::*;
use crate::gl::debug::Label;
use crate::gl::enumerated::{enumerated, nth};
use crate::gl::error::{GlResult, invalid_value};
use crate::gl::names::Names;
use crate::gl::types::*;
use ferrogl_render::{Attribute, Component, Conversion};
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
    GL_HALF_FLOAT_OES => F16,
    GL_FIXED => Fixed,
    GL_INT_2_10_10_10_REV => I10,
    GL_UNSIGNED_INT_2_10_10_10_REV => U10,
});

#[derive(Clone, Copy)]
pub(super) struct Format {
    pub size: u8,
    pub component: Component,
    pub conversion: Conversion,
    pub bgra: bool,
}

impl Format {
    #[inline]
    pub fn bytes(self) -> usize {
        usize::from(self.size) * self.component.bytes()
    }

    pub fn reported_size(self) -> GLenum {
        if self.bgra { GL_BGRA } else { self.size.into() }
    }
}

#[derive(Clone)]
pub(super) struct ArrayState {
    pub format: Format,
    /// An index into `Arrays::sources`, and an offset from where that starts.
    pub source: u8,
    pub offset: u16,
    /// As they were given, for queries only.
    pub stride: u32,
    pub pointer: usize,
}

#[derive(Clone)]
pub(super) struct Source {
    pub location: Location<Arc<Buffer>, &'static [u8]>,
    pub stride: u32,
    pub divisor: u32,
}

impl Source {
    pub fn buffer_name(&self) -> GLuint {
        self.location.buffer().map_or(0, |buffer| buffer.name)
    }
}

/// The state of a vertex array object, but for its element buffer.
#[derive(Clone)]
pub struct Arrays {
    pub(super) each: [ArrayState; ARRAYS],
    /// Numbered as the arrays, each of which starts with its own.
    pub(super) sources: [Source; ARRAYS],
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
            let format = Format { size, component, conversion: Conversion::Float, bgra: false };
            ArrayState { format, source: index as u8, offset: 0, stride: 0, pointer: 0 }
        });
        let sources =
            std::array::from_fn(|_| Source { location: Location::Nowhere(0), stride: 16, divisor: 0 });
        Self { each, sources, enabled: 0 }
    }
}

impl Arrays {
    #[inline]
    pub(super) fn get(&self, number: usize) -> (&ArrayState, &Source) {
        (&self.each[number], &self.sources[usize::from(self.each[number].source)])
    }

    #[inline]
    pub(super) fn enable(&mut self, number: usize, enabled: bool) {
        self.enabled = self.enabled & !(1 << number) | u64::from(enabled) << number;
    }

    /// The enabled arrays that have any memory, with the position's first.
    #[inline]
    pub(super) fn in_use(&self) -> impl Iterator<Item = (Attribute, &ArrayState, &Source)> {
        let has_generic_zero = self.enabled >> GENERIC_ZERO & 1;
        let arrays = bits(self.enabled & !(1 << GENERIC_ZERO) | has_generic_zero).map(move |number| {
            let (array, source) =
                self.get(if number == 0 && has_generic_zero != 0 { GENERIC_ZERO } else { number });
            (if number == INDEX_ARRAY { INDEX } else { Attribute(number as u8) }, array, source)
        });
        arrays.filter(|(.., source)| !matches!(source.location, Location::Nowhere(_)))
    }
}

pub fn generic_index(index: GLuint) -> GlResult<usize> {
    nth(index, 0, Attribute::GENERICS)
        .ok_or_else(|| invalid_value!("index {index} is not below GL_MAX_VERTEX_ATTRIBS"))
}

/// The number of a generic attribute's array, or of a binding point's source.
pub(super) fn generic_array(index: GLuint) -> GlResult<usize> {
    Ok(match generic_index(index)? {
        0 => GENERIC_ZERO,
        index => Attribute::generic(index).index(),
    })
}

#[derive(Default)]
pub(super) struct ArrayObject {
    /// Stale while the object is bound: the context holds its state then.
    pub arrays: Box<Arrays>,
    pub element_buffer: Binding,
    pub label: Label,
}

#[derive(Default)]
pub struct ArrayObjects {
    pub(super) arrays: Box<Arrays>,
    pub(super) bound: GLuint,
    pub(super) named: Names<ArrayObject>,
    pub(super) client_texture: usize,
    pub(in crate::gl) restart: Restart,
    /// The first element and the count, for EXT_compiled_vertex_array.
    pub(super) locked: [GLint; 2],
}

impl ArrayObjects {
    /// Detaches a deleted buffer from the bound object's arrays.
    pub(in crate::gl) fn detach(&mut self, buffer: &Arc<Buffer>) {
        for source in &mut self.arrays.sources {
            if source.location.buffer().is_some_and(|bound| Arc::ptr_eq(bound, buffer)) {
                source.location = Location::Nowhere(0);
            }
        }
    }
}
