//! Reads of tables and buffers, and an invocation's own arrays.

use ferrogl_jit::{GROUPS, Span};
use ferrogl_simd::{I32, Isa, Lanes, kernel, set_bits};

use super::file::File;
use super::flow::groups_of;
use crate::routine::{Column, Operand};

/// The entries of a routine's tables.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub constant: &'a [u32],
    pub uniform: &'a [u32],
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn get(self, column: Column, length: u32) -> &'a [u32] {
        &(if column.is_constant { self.constant } else { self.uniform })[column.start as usize..]
            [..length as usize]
    }
}

/// The index of every lane, limited to `0..=last`, and the one that they share if they agree.
#[inline(always)]
fn limit<S: Isa>(index: I32<S>, last: i32) -> (I32<S>, Option<usize>) {
    let indices = index.clamp(0, last);
    let first = indices.lanes()[0];
    (indices, indices.eq(first).all().then_some(first as usize))
}

pub fn lookup<S: Isa>(
    file: &mut File,
    tables: Tables,
    index: Operand,
    length: u32,
    columns: &[Column],
    groups: u16,
) {
    kernel!(S, {
        let (mut entries, mut agreeing) = ([0; GROUPS], 0u16);
        for group in set_bits(groups) {
            match limit::<S>(file.read(index, group), length as i32 - 1) {
                (_, Some(shared)) => (entries[group], agreeing) = (shared, agreeing | 1 << group),
                (indices, None) => {
                    for &column in columns {
                        file.write(column.result, group, I32::gather(tables.get(column, length), indices));
                    }
                }
            }
        }
        for &column in columns.iter().filter(|_| agreeing != 0) {
            let (table, into) = (tables.get(column, length), &mut file.registers[usize::from(column.result)]);
            for group in set_bits(agreeing) {
                I32::<S>::splat(table[entries[group % GROUPS]] as i32).store(&mut into[group % GROUPS]);
            }
        }
    })
}

pub fn fetch<S: Isa>(file: &mut File, buffer: &[u32], index: Operand, columns: &[Column], groups: u16) {
    kernel!(S, {
        for group in set_bits(groups) {
            let indices = file.read::<S>(index, group);
            let first = indices.lanes()[0];
            if indices.eq(first).all() {
                let words = buffer.get(first as u32 as usize..).unwrap_or_default();
                for column in columns {
                    let word = *words.get(column.start as usize).unwrap_or(&0);
                    file.write(column.result, group, I32::<S>::splat(word as i32));
                }
                continue;
            }
            // Neighbouring columns are mostly the components of a vector, which one load for each lane brings.
            let mut rest = columns;
            while let [Column { start, .. }, ..] = *rest {
                let words = buffer.get(start as usize..).unwrap_or_default();
                let record = I32::<S>::gather_records(bytemuck::cast_slice(words), indices, 2);
                while let [column, after @ ..] = rest
                    && let Some(&word) = record.get(column.start.wrapping_sub(start) as usize)
                {
                    file.write(column.result, group, word);
                    rest = after;
                }
            }
        }
    })
}

pub fn load<S: Isa>(file: &mut File, words: Span, offset: Operand, result: u16, groups: u16) {
    kernel!(S, {
        for group in set_bits(groups) {
            let (offsets, shared) = limit::<S>(file.read(offset, group), (words.last - words.first).into());
            let array = &file.registers[words.first.into()..];
            let loaded = match shared {
                Some(offset) => I32::load(&array[offset][group]),
                // A register holds 256 words.
                None => I32::gather::<f32>(
                    bytemuck::cast_slice(array),
                    (offsets << 8) + I32::iota() + 16 * group as i32,
                ),
            };
            file.write(result, group, loaded);
        }
    })
}

pub fn store<S: Isa>(file: &mut File, words: Span, offset: Operand, value: Operand, lanes: &Lanes<i32>) {
    kernel!(S, {
        for group in set_bits(groups_of(I32::<S>::load(lanes))) {
            let (offsets, shared) = limit::<S>(file.read(offset, group), (words.last - words.first).into());
            let (value, lanes) = (file.read::<S>(value, group), lanes[group] as u16);
            if let Some(offset) = shared {
                file.write_lanes(words.first + offset as u16, group, lanes, value);
                continue;
            }
            let (array, offsets, values) =
                (&mut file.registers[words.first.into()..], offsets.lanes(), value.as_f32().lanes());
            for lane in set_bits(lanes) {
                array[offsets[lane] as usize][group][lane] = values[lane];
            }
        }
    })
}

pub fn clear<S: Isa>(file: &mut File, words: Span, lanes: &Lanes<i32>) {
    kernel!(S, {
        for group in set_bits(groups_of(I32::<S>::load(lanes))) {
            let (registers, lanes) = (words.first..words.last + 1, lanes[group] as u16);
            if lanes == !0 {
                for register in registers {
                    file.write(register, group, I32::<S>::splat(0));
                }
            } else {
                for register in registers {
                    file.write_lanes(register, group, lanes, I32::<S>::splat(0));
                }
            }
        }
    })
}
