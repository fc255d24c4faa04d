//! Reading vertex arrays into lanes.

use ferrogl_ir::Attribute;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, kernel, prefetch, set_bits, unrolled};

use crate::math::V4;
use crate::state::{Array, Buffer, Component, Conversion, Draw};

/// The attributes of the group in hand.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Inputs([[Lanes<f32>; 4]; Attribute::COUNT]);

impl Inputs {
    #[inline(always)]
    pub fn get<S: Isa>(&self, attribute: Attribute) -> V4<S> {
        unrolled!(4, |i| F32::load(&self.0[attribute.index()][i]))
    }

    #[inline(always)]
    pub fn component(&self, attribute: Attribute, component: usize) -> &Lanes<f32> {
        &self.0[attribute.index()][component % 4]
    }

    #[inline(always)]
    fn set<S: Isa>(&mut self, attribute: usize, value: V4<S>) {
        for (value, lanes) in value.into_iter().zip(&mut self.0[attribute]) {
            value.store(lanes);
        }
    }
}

/// Which array elements make up each group.
#[derive(Clone, Copy)]
pub enum Ids<'a> {
    /// Lanes past the last repeat it.
    Range {
        first: i32,
        last: i32,
    },
    Listed(&'a [[u32; LANES]]),
    /// With each vertex's instance, counted from the fetcher's.
    Instanced(&'a [[u32; LANES]], &'a [[u32; LANES]]),
}

impl Ids<'_> {
    #[inline(always)]
    pub fn group<S: Isa>(self, group: usize) -> I32<S> {
        match self {
            Self::Range { first, last } => {
                (I32::iota() + (group * LANES) as i32).min(I32::splat(last.wrapping_sub(first))) + first
            }
            Self::Listed(ids) | Self::Instanced(ids, _) => I32::load(&ids[group]),
        }
    }
}

pub struct Fetcher<'a> {
    draw: &'a Draw<'a>,
    pub instance: u32,
    /// A bit for each attribute that is read from an array.
    pub arrays: u64,
    array_of: [u8; Attribute::COUNT],
}

impl<'a> Fetcher<'a> {
    /// Fills in those of `attributes` that have no array.
    #[inline(always)]
    pub fn new<S: Isa>(draw: &'a Draw<'a>, attributes: u64, inputs: &mut Inputs) -> Self {
        let (mut arrays, mut array_of) = (0, [0; Attribute::COUNT]);
        for (index, array) in draw.arrays.iter().enumerate() {
            arrays |= 1 << array.attribute.0;
            array_of[array.attribute.index()] = index as u8;
        }
        for attribute in set_bits(attributes & !arrays) {
            inputs.set::<S>(attribute, unrolled!(4, |i| F32::splat(draw.current[attribute][i])));
        }
        Self { draw, instance: 0, arrays: arrays & attributes, array_of }
    }

    #[inline(always)]
    pub fn instances<S: Isa>(&self, ids: Ids, group: usize) -> I32<S> {
        match ids {
            Ids::Instanced(_, instances) => I32::load(&instances[group]) + self.instance as i32,
            _ => I32::splat(self.instance as i32),
        }
    }

    /// Reads those of `attributes` that have an array.
    #[inline(always)]
    pub fn fetch<S: Isa>(&self, attributes: u64, ids: Ids, group: usize, inputs: &mut Inputs) {
        for attribute in set_bits(attributes & self.arrays) {
            inputs.set(attribute, self.read::<S>(self.source(attribute), ids, group));
        }
    }

    /// For an attribute that has an array.
    #[inline(always)]
    pub fn source(&self, attribute: usize) -> Source<'a> {
        let array = self.draw.arrays[usize::from(self.array_of[attribute])];
        let bytes = match self.draw.buffers[usize::from(array.buffer)] {
            Buffer::Shared(bytes) => bytes.and_spare(),
            Buffer::Borrowed(bytes) => bytes,
        };
        Source { array, bytes }
    }

    #[inline(always)]
    pub fn read<S: Isa>(&self, Source { ref array, bytes }: Source, ids: Ids, group: usize) -> V4<S> {
        let elements = match array.divisor {
            0 => ids.group::<S>(group),
            1 => self.instances(ids, group),
            divisor => I32::load(&divided(self.instances::<S>(ids, group).lanes(), divisor)),
        };
        let offsets = elements * array.stride as i32 + array.offset as i32;
        let first = offsets.lanes()[0];
        if matches!(ids, Ids::Range { .. }) && array.divisor == 0 {
            prefetch_groups(bytes, first as usize, array.stride as usize);
        }
        let is_one_element = array.divisor != 0 && !offsets.ne(first).any();
        let words = match bytes
            .get(first as u32 as usize..)
            .filter(|_| is_one_element)
            .and_then(<[u8]>::first_chunk::<16>)
        {
            Some(record) => unrolled!(4, |i| I32::splat(i32::from_ne_bytes(record.as_chunks().0[i]))),
            None => I32::gather_records(bytes, offsets, 0),
        };
        let mut value = unrolled!(4, |i| words[i].as_f32());
        if array.component != Component::F32 {
            value = convert(array, bytes, offsets, words);
        }
        let one = if array.conversion == Conversion::Integer { f32::from_bits(1) } else { 1.0 };
        unrolled!(4, |i| if i < usize::from(array.size) { value[i] } else { F32::splat([0.0, one][i / 3]) })
    }
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    array: Array,
    bytes: &'a [u8],
}

/// The processor's own guesses stop at the end of each page.
#[inline(always)]
fn prefetch_groups(bytes: &[u8], offset: usize, stride: usize) {
    const GROUPS_AHEAD: usize = 6;
    let (start, length) =
        (offset.wrapping_add(stride.wrapping_mul(GROUPS_AHEAD * LANES)), stride.wrapping_mul(LANES));
    (0..length).step_by(stride.max(64)).for_each(|within| prefetch(bytes, start.wrapping_add(within)));
}

/// The lanes never decrease, and mostly agree.
#[inline(never)]
fn divided(instances: Lanes<i32>, divisor: u32) -> [u32; LANES] {
    let [first, last] = [0, LANES - 1].map(|lane| instances[lane] as u32 / divisor);
    if first == last { [first; LANES] } else { instances.map(|instance| instance as u32 / divisor) }
}

#[inline(always)]
fn convert<S: Isa>(array: &Array, bytes: &[u8], offsets: I32<S>, words: [I32<S>; 4]) -> V4<S> {
    let integers = match array.component {
        Component::U8 => unrolled!(4, |i| (words[0] >> (8 * i as u32)) & 255),
        Component::I8 => unrolled!(4, |i| (words[0] << (24 - 8 * i as u32)) >> 24),
        Component::U16 | Component::F16 => unrolled!(4, |i| (words[i / 2] >> (16 * (i as u32 % 2))) & 0xFFFF),
        Component::I16 => unrolled!(4, |i| (words[i / 2] << (16 - 16 * (i as u32 % 2))) >> 16),
        Component::U10 => unrolled!(4, |i| words[0].shr_unsigned(10 * i as u32) & 1023),
        Component::I10 => {
            unrolled!(4, |i| if i < 3 { (words[0] << (22 - 10 * i as u32)) >> 22 } else { words[0] >> 30 })
        }
        Component::F64 => return doubles(words, bytes, offsets),
        Component::I32 | Component::U32 | Component::F32 | Component::Fixed => words,
    };
    let mut value = match array.component {
        _ if array.conversion == Conversion::Integer => return unrolled!(4, |i| integers[i].as_f32()),
        Component::F16 => return unrolled!(4, |i| F32::from_half(integers[i])),
        Component::Fixed => return unrolled!(4, |i| integers[i].to_f32() * (1.0 / 65536.0)),
        Component::U32 => unrolled!(4, |i| integers[i].shr_unsigned(16).to_f32() * 65536.0
            + (integers[i] & 0xFFFF).to_f32()),
        _ => unrolled!(4, |i| integers[i].to_f32()),
    };
    if array.conversion != Conversion::Float {
        let greatest = array.component.greatest();
        value = match (array.component.is_signed(), array.conversion) {
            (false, _) => unrolled!(4, |i| value[i] / greatest[i / 3]),
            (true, Conversion::Symmetric) => {
                unrolled!(4, |i| (value[i] / greatest[i / 3]).max(F32::splat(-1.0)))
            }
            (true, _) => unrolled!(4, |i| (value[i] * 2.0 + 1.0) / (2.0 * greatest[i / 3] + 1.0)),
        };
    }
    if array.bgra { [value[2], value[1], value[0], value[3]] } else { value }
}

fn doubles<S: Isa>(first: [I32<S>; 4], bytes: &[u8], offsets: I32<S>) -> V4<S> {
    kernel!(S, {
        let words = [first, I32::gather_records(bytes, offsets + 16, 0)];
        unrolled!(4, |i| {
            let [low, high] = unrolled!(2, |half| words[i / 2][i % 2 * 2 + half].lanes());
            let mut floats = [0.0; LANES];
            for (lane, float) in floats.iter_mut().enumerate() {
                *float =
                    f64::from_bits(u64::from(high[lane] as u32) << 32 | u64::from(low[lane] as u32)) as f32;
            }
            F32::load(&floats)
        })
    })
}
