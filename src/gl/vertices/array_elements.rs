//! Reading one element of the vertex arrays, for `glArrayElement` and for display lists.

use super::arrays::{ArrayState, Arrays};
use crate::client::Location;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, non_negative};
use crate::gl::scalar::Scalar;
use crate::gl::types::*;
use bytemuck::pod_read_unaligned;
use ferrogl_render::{Attribute, Component};
use smallvec::SmallVec;

impl ArrayState {
    fn decode(&self, bytes: &[u8]) -> [f32; 4] {
        fn read<T: Scalar + bytemuck::Pod>(bytes: &[u8], normalized: bool) -> f32 {
            let value: T = pod_read_unaligned(bytes);
            if normalized { value.normalized() } else { value.to_f32() }
        }
        let mut value = [0.0, 0.0, 0.0, 1.0];
        for (component, bytes) in value.iter_mut().zip(bytes.chunks_exact(self.component.bytes())) {
            *component = match self.component {
                Component::F32 => pod_read_unaligned(bytes),
                Component::F64 => read::<f64>(bytes, false),
                Component::F16 => half::f16::from_bits(pod_read_unaligned(bytes)).to_f32(),
                Component::I8 => read::<i8>(bytes, self.normalized),
                Component::U8 => read::<u8>(bytes, self.normalized),
                Component::I16 => read::<i16>(bytes, self.normalized),
                Component::U16 => read::<u16>(bytes, self.normalized),
                Component::I32 => read::<i32>(bytes, self.normalized),
                Component::U32 => read::<u32>(bytes, self.normalized),
            };
        }
        if self.bgra {
            value.swap(0, 2);
        }
        value
    }

    /// An element outside its buffer object reads as zero.
    fn element(&self, index: i64) -> [f32; 4] {
        let index = if self.divisor == 0 { index } else { 0 };
        let start = (index as usize).saturating_mul(self.step());
        let range = start..start.saturating_add(self.element_bytes());
        match &self.location {
            Location::Buffer(buffer, offset) => {
                let mut store = buffer.store.lock();
                self.decode(
                    store.data.get().get(*offset..).and_then(|rest| rest.get(range)).unwrap_or_default(),
                )
            }
            Location::Client(memory) => self.decode(memory.get(range).unwrap_or_default()),
            Location::Nowhere(_) => self.decode(&[]),
        }
    }
}

impl Arrays {
    pub(super) fn check_unmapped(&self) -> GlResult {
        self.sources()
            .filter_map(|(_, array)| array.location.buffer())
            .try_for_each(|buffer| buffer.store.lock().check_unmapped())
    }

    /// How many of `count` elements from `first` start inside the position's buffer object, if it has one.
    pub(super) fn worth_saving(&self, first: GLint, count: GLsizei) -> GLsizei {
        let position = self
            .sources()
            .next()
            .filter(|(attribute, array)| *attribute == Attribute::POSITION && array.divisor == 0);
        let stored = position
            .and_then(|(_, array)| Some(array.location.buffer()?.store.lock().data.len() / array.step() + 1));
        stored.map_or(count, |stored| stored.saturating_sub(first as usize).min(count as usize) as GLsizei)
    }

    /// Each enabled array's attribute, size and value, with the position last.
    fn element(&self, index: i64) -> impl Iterator<Item = (Attribute, u8, [f32; 4])> + use<> {
        let values = self.sources().map(|(attribute, array)| (attribute, array.size, array.element(index)));
        values.collect::<SmallVec<[_; 8]>>().into_iter().rev()
    }
}

impl Context {
    pub fn array_element(&mut self, index: i64) -> GlResult {
        non_negative("i", index)?;
        for (attribute, size, value) in self.vertex_arrays.arrays.element(index) {
            self.sized_attribute(attribute, size, value);
        }
        Ok(())
    }

    pub fn save_array_element(&mut self, index: i64) -> GlResult {
        non_negative("i", index)?;
        let mut values = self.vertex_arrays.arrays.element(index);
        values.try_for_each(|(attribute, size, value)| self.save_sized_attribute(attribute, size, value))
    }
}
