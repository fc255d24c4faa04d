//! Lays out uniform blocks, all by the rules of `std140` (OpenGL 3.3, section 2.11.4).

use std::ops::Range;
use std::sync::Arc;

use ferrogl_ir::limits::{UNIFORM_BLOCK_BYTES, UNIFORM_BLOCKS};
use ferrogl_ir::{Result, bail};

use super::uniforms::{Member, Uniform, check_name_bytes, each_leaf};
use crate::interface::{Interface, Packing};
use crate::types::Type;
use crate::unit::Unit;
use crate::variable::{Binding, Storage, Variable};

/// One block, or one element of an array of them.
#[derive(Clone, Debug)]
pub struct UniformBlock {
    pub name: String,
    pub bytes: usize,
    /// The binding point that it starts with.
    pub binding: usize,
    /// Its part of the active uniforms.
    pub uniforms: Range<usize>,
    /// By stage, whether it is used there. A stage numbers its buffers in the order of the blocks that it uses.
    pub is_used: [bool; 3],
}

const VEC4: usize = 16;

fn alignment(ty: &Type) -> usize {
    match ty.shape() {
        Some(shape) if !shape.is_matrix() => 4 * usize::from(shape.rows).next_power_of_two(),
        _ => VEC4,
    }
}

/// Lays out a value from `*end` on, and visits each scalar, vector or matrix with its offset.
fn lay_out(ty: &Type, row_major: bool, end: &mut usize, visit: &mut impl FnMut(&Type, usize)) {
    *end = end.next_multiple_of(alignment(ty));
    match ty {
        Type::Struct(structure) => {
            structure.fields.iter().for_each(|field| lay_out(&field.ty, row_major, end, visit))
        }
        Type::Array(element, length) => {
            for _ in 0..*length {
                lay_out(element, row_major, end, visit);
                *end = end.next_multiple_of(VEC4);
            }
        }
        _ => {
            visit(ty, *end);
            *end += bytes(ty, row_major);
            return;
        }
    }
    *end = end.next_multiple_of(VEC4);
}

fn bytes(ty: &Type, row_major: bool) -> usize {
    match ty.shape() {
        Some(shape) if shape.is_matrix() => {
            VEC4 * usize::from(if row_major { shape.rows } else { shape.columns })
        }
        _ => 4 * ty.size(),
    }
}

/// Lists a member's uniforms, and gives the word of each of its scalars.
fn place_member(variable: &Variable, block: usize, end: &mut usize, uniforms: &mut Vec<Uniform>) -> Vec<u32> {
    let (row_major, mut offsets, mut words) = (variable.qualities.row_major, Vec::new(), Vec::new());
    lay_out(&variable.ty, row_major, end, &mut |ty, offset| {
        let Some(shape) = ty.shape() else { return };
        let (column_step, row_step) = if row_major && shape.is_matrix() { (1, 4) } else { (4, 1) };
        let word = |column, row| (offset / 4) as u32 + u32::from(column * column_step + row * row_step);
        words.extend((0..shape.columns).flat_map(|column| (0..shape.rows).map(move |row| word(column, row))));
        offsets.push(offset);
    });
    let mut next = 0;
    each_leaf(variable.name.clone(), &variable.ty, &mut |name, ty| {
        let is_matrix = ty.holds_matrix();
        let member = Member {
            block,
            offset: offsets[next],
            array_stride: if ty.is_array() {
                bytes(ty.element(), row_major).next_multiple_of(VEC4)
            } else {
                0
            },
            matrix_stride: if is_matrix { VEC4 } else { 0 },
            row_major: row_major && is_matrix,
        };
        next += ty.array_length().unwrap_or(1);
        uniforms.push(Uniform { member: Some(member), ..Uniform::new(name, ty) });
    });
    words
}

/// The declarations of each block: a unit, and the block as that unit has it.
fn gather(units: &[Unit]) -> Result<Vec<Vec<(usize, Interface)>>> {
    let mut all: Vec<Vec<(usize, Interface)>> = Vec::new();
    for (index, unit) in units.iter().enumerate() {
        let mut count = 0;
        for block in unit.interfaces.iter().filter(|interface| interface.storage == Storage::Uniform) {
            if block.packing != Packing::Packed || is_used(unit, block) {
                count += instances(unit, block).unwrap_or(1);
            }
            if count > UNIFORM_BLOCKS {
                bail!(None, "the {} shader has more than {UNIFORM_BLOCKS} uniform blocks", unit.stage());
            }
            match all.iter_mut().find(|known| known[0].1.name == block.name) {
                Some(known) => {
                    let (first, merged) = &mut known[0];
                    merged.merge(&units[*first].variables, block, &unit.variables)?;
                    known.push((index, block.clone()));
                }
                None => all.push(vec![(index, block.clone())]),
            }
        }
    }
    Ok(all)
}

fn is_used(unit: &Unit, block: &Interface) -> bool {
    block.members.iter().any(|&id| unit.variables[id].used)
}

fn instances(unit: &Unit, block: &Interface) -> Option<usize> {
    unit.variables[block.members[0]].outer.map(|outer| outer.length)
}

/// Gives the active blocks, and adds their members to `uniforms`.
pub fn place(units: &mut [Unit], uniforms: &mut Vec<Uniform>) -> Result<Vec<UniformBlock>> {
    let (mut blocks, mut buffers, mut name_bytes) = (Vec::new(), [0; 3], 0);
    for declarations in gather(units)? {
        let (first, block) = &declarations[0];
        let mut used = [false; 3];
        for (unit, own) in &declarations {
            used[units[*unit].stage() as usize] = is_used(&units[*unit], own);
        }
        if block.packing == Packing::Packed && used == [false; 3] {
            continue;
        }
        let (start, mut end) = (uniforms.len(), 0);
        for (position, &id) in block.members.iter().enumerate() {
            let variable = &units[*first].variables[id];
            check_name_bytes(variable, &mut name_bytes)?;
            let words: Arc<[u32]> = place_member(variable, blocks.len(), &mut end, uniforms).into();
            if end > UNIFORM_BLOCK_BYTES {
                bail!(None, "the uniform block `{}` takes more than {UNIFORM_BLOCK_BYTES} bytes", block.name);
            }
            for (unit, own) in &declarations {
                let first = buffers[units[*unit].stage() as usize];
                units[*unit].variables[own.members[position]].binding =
                    Some(Binding::Buffer { first, words: words.clone() });
            }
        }
        let instances = instances(&units[*first], block);
        for index in 0..instances.unwrap_or(1) {
            blocks.push(UniformBlock {
                name: instances
                    .map_or_else(|| block.name.to_string(), |_| format!("{}[{index}]", block.name)),
                bytes: end.next_multiple_of(VEC4),
                binding: block.binding.map_or(0, |first| first + index),
                uniforms: start..uniforms.len(),
                is_used: used,
            });
            buffers.iter_mut().zip(used).for_each(|(count, is_used)| *count += u16::from(is_used));
        }
    }
    Ok(blocks)
}
