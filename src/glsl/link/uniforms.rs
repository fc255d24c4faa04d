//! Lays out the uniforms of all stages in one array of words.

use ferrogl_ir::limits::{TEXTURE_IMAGE_UNITS, UNIFORM_COMPONENTS};
use ferrogl_ir::{Parameter, Result, bail};
use rustc_hash::FxHashMap;

use crate::types::Type;
use crate::unit::{Unit, merge, settle_size};
use crate::variable::{Binding, Storage, Variable};

/// Together the names of a program's uniforms stay under this.
const MAX_NAME_BYTES: usize = 16 << 20;

/// An active uniform as OpenGL sees it: structures are taken apart, and only the last array is kept whole.
#[derive(Clone, Debug)]
pub struct Uniform {
    pub name: String,
    /// Basic or a sampler.
    pub ty: Type,
    /// Up to the last element that is used.
    pub array_length: Option<usize>,
    /// Where it starts in the storage; `None` for built-in state.
    pub offset: Option<usize>,
}

/// Gives the active uniforms, and what their storage starts as.
pub fn place(mut units: Vec<&mut Unit>) -> Result<(Vec<Uniform>, Vec<u32>)> {
    let (mut merged, mut indices) = (Vec::<Variable>::new(), FxHashMap::default());
    let is_uniform = |variable: &Variable| variable.storage == Storage::Uniform;
    for variable in units.iter().flat_map(|unit| &unit.variables).filter(|variable| is_uniform(variable)) {
        let index = *indices.entry(variable.name.clone()).or_insert(merged.len());
        match merged.get_mut(index) {
            Some(first) => merge(first, variable).map(|()| first.used |= variable.used)?,
            None => merged.push(variable.clone()),
        }
    }
    merged.iter_mut().for_each(settle_size);
    for unit in &units {
        let used = unit.variables.iter().filter(|variable| is_uniform(variable) && variable.used);
        let types: Vec<_> = used.map(|variable| &merged[indices[&variable.name]].ty).collect();
        check_limits(unit, &types)?;
    }
    let (mut uniforms, mut storage, mut name_bytes) = (Vec::new(), Vec::new(), 0);
    for variable in merged.iter_mut().filter(|variable| variable.used) {
        let (start, size) = (storage.len(), variable.ty.size());
        name_bytes += size * (variable.name.len() + longest_path(&variable.ty));
        if name_bytes > MAX_NAME_BYTES && variable.ty.depth() > 0 {
            bail!(None, "the names of the uniforms take more than {MAX_NAME_BYTES} bytes");
        }
        let mut offset = variable.binding.is_none().then_some(start);
        let active = variable.used_elements().map(|used| variable.ty.element().clone().array(used));
        list(variable.name.clone(), active.as_ref().unwrap_or(&variable.ty), &mut offset, &mut uniforms);
        if offset.is_some() {
            storage.extend(variable.value.as_deref().unwrap_or_default());
            storage.resize(start + size, 0);
            let slots = start as u32..(start + size) as u32;
            variable.binding = Some(Binding::Parameters(slots.map(Parameter::Uniform).collect()));
        }
    }
    for variable in
        units.iter_mut().flat_map(|unit| &mut unit.variables).filter(|variable| is_uniform(variable))
    {
        let placed = &merged[indices[&variable.name]];
        (variable.ty, variable.binding) = (placed.ty.clone(), placed.binding.clone());
    }
    Ok((uniforms, storage))
}

fn check_limits(unit: &Unit, types: &[&Type]) -> Result<()> {
    let stage = unit.shaders[0].stage;
    let size: usize = types.iter().map(|ty| ty.size()).sum();
    let samplers: usize = types.iter().map(|ty| count_samplers(ty)).sum();
    if size - samplers > UNIFORM_COMPONENTS {
        bail!(None, "the {stage} shader uses more than {UNIFORM_COMPONENTS} uniform components");
    }
    if samplers > TEXTURE_IMAGE_UNITS {
        bail!(None, "the {stage} shader uses more than {TEXTURE_IMAGE_UNITS} samplers");
    }
    Ok(())
}

fn count_samplers(ty: &Type) -> usize {
    match ty {
        Type::Sampler(_) => 1,
        Type::Array(element, length) => count_samplers(element) * length,
        Type::Struct(structure) if ty.has_sampler() => {
            structure.fields.iter().map(|field| count_samplers(&field.ty)).sum()
        }
        _ => 0,
    }
}

fn longest_path(ty: &Type) -> usize {
    match ty.element() {
        Type::Struct(structure) => {
            structure.fields.iter().map(|field| field.name.len() + longest_path(&field.ty)).max().unwrap_or(0)
        }
        _ => 0,
    }
}

fn list(name: String, ty: &Type, offset: &mut Option<usize>, uniforms: &mut Vec<Uniform>) {
    match ty {
        Type::Struct(structure) => {
            for field in &structure.fields {
                list(format!("{name}.{}", field.name), &field.ty, offset, uniforms);
            }
        }
        Type::Array(element, length) if element.depth() > 0 => {
            (0..*length).for_each(|index| list(format!("{name}[{index}]"), element, offset, uniforms));
        }
        _ => {
            let array_length = if let Type::Array(_, length) = ty { Some(*length) } else { None };
            uniforms.push(Uniform { name, ty: ty.element().clone(), array_length, offset: *offset });
            *offset = offset.map(|offset| offset + ty.size());
        }
    }
}
