//! Lays out the uniforms of all stages that are in no block, in one array of words.

use ferrogl_ir::limits::{TEXTURE_IMAGE_UNITS, UNIFORM_COMPONENTS, UNIFORM_LOCATIONS};
use ferrogl_ir::{Parameter, Result, bail};
use rustc_hash::FxHashMap;

use crate::dialect::Dialect;
use crate::merge::merge;
use crate::types::Type;
use crate::unit::Unit;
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
    /// Where it starts in the storage; `None` for built-in state and the members of blocks.
    pub offset: Option<usize>,
    /// Of its first element, if it has an offset.
    pub location: Option<usize>,
    pub member: Option<Member>,
}

impl Uniform {
    pub(super) fn new(name: String, ty: &Type) -> Self {
        Self {
            name,
            ty: ty.element().clone(),
            array_length: ty.array_length(),
            offset: None,
            location: None,
            member: None,
        }
    }
}

/// Where a uniform lies in its block, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub block: usize,
    pub offset: usize,
    pub array_stride: usize,
    pub matrix_stride: usize,
    pub row_major: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Free,
    /// A shader gives it to something that is not active. Setting it does nothing.
    Inactive,
    /// An active uniform, and one of its elements.
    Element(u32, u32),
}

#[derive(Default)]
pub struct Uniforms {
    pub active: Vec<Uniform>,
    pub locations: Vec<Location>,
    /// What the storage starts as.
    pub initial_values: Vec<u32>,
}

/// Also makes the stages agree on the types of the members of blocks.
pub fn place(units: &mut [Unit]) -> Result<Uniforms> {
    let (mut merged, mut indices) = (Vec::<Variable>::new(), FxHashMap::default());
    let is_uniform = |variable: &Variable| variable.storage == Storage::Uniform;
    for variable in units.iter().flat_map(|unit| &unit.variables).filter(|variable| is_uniform(variable)) {
        let index = *indices.entry(variable.name.clone()).or_insert(merged.len());
        match merged.get_mut(index) {
            Some(first) => {
                merge(first, variable)?;
                check_precision(first, variable, units[0].shaders[0].dialect)?;
                first.used |= variable.used;
            }
            None => merged.push(variable.clone()),
        }
    }
    merged.iter_mut().for_each(Variable::settle_size);
    if units.iter().any(|unit| unit.shaders[0].dialect.lenient) {
        // Some programs count on the locations of elements that no shader reads.
        merged
            .iter_mut()
            .filter(|variable| !variable.is_builtin())
            .for_each(|variable| variable.whole_uses += 1);
    }
    let is_active = |variable: &Variable| variable.used && variable.block.is_none();
    for unit in units.iter() {
        let used = unit.variables.iter().filter(|variable| is_uniform(variable) && is_active(variable));
        let types: Vec<_> = used.map(|variable| &merged[indices[&variable.name]].ty).collect();
        check_limits(unit, &types)?;
    }
    let (mut uniforms, mut name_bytes) = (Uniforms::default(), 0);
    merged.iter().try_for_each(|variable| uniforms.reserve_locations(variable))?;
    let mut next_location = 0;
    for variable in merged.iter_mut().filter(|variable| is_active(variable)) {
        check_name_bytes(variable, &mut name_bytes)?;
        uniforms.add(variable, &mut next_location);
    }
    if uniforms.locations.len() > UNIFORM_LOCATIONS {
        bail!(None, "the uniforms do not fit in the {UNIFORM_LOCATIONS} locations");
    }
    for variable in
        units.iter_mut().flat_map(|unit| &mut unit.variables).filter(|variable| is_uniform(variable))
    {
        let placed = &merged[indices[&variable.name]];
        (variable.ty, variable.binding) = (placed.ty.clone(), placed.binding.clone());
    }
    Ok(uniforms)
}

impl Uniforms {
    fn locations_mut(&mut self, first: usize, count: usize) -> &mut [Location] {
        self.locations.resize(self.locations.len().max(first + count), Location::Free);
        &mut self.locations[first..][..count]
    }

    fn reserve_locations(&mut self, variable: &Variable) -> Result<()> {
        let Some(first) = variable.qualities.location else { return Ok(()) };
        let locations = self.locations_mut(first, variable.ty.locations());
        if locations.iter().any(|&location| location != Location::Free) {
            bail!(None, "the uniform `{}` shares a location with another", variable.name);
        }
        locations.fill(Location::Inactive);
        Ok(())
    }

    /// The first run of free locations from `from` on.
    fn free_locations(&self, mut from: usize, count: usize) -> usize {
        while let Some(taken) =
            self.locations.iter().skip(from).take(count).rposition(|&location| location != Location::Free)
        {
            from += taken + 1;
        }
        from
    }

    fn add(&mut self, variable: &mut Variable, next_location: &mut usize) {
        let active = variable
            .used_elements()
            .map_or_else(|| variable.ty.clone(), |used| variable.ty.element().clone().array(used));
        if variable.is_builtin() {
            return each_leaf(variable.name.clone(), &active, &mut |name, ty| {
                self.active.push(Uniform::new(name, ty))
            });
        }
        let (start, size) = (self.initial_values.len(), variable.ty.size());
        self.initial_values.extend(variable.value.as_deref().unwrap_or_default());
        self.initial_values
            .extend(variable.qualities.unit.iter().flat_map(|&first| first as u32..(first + size) as u32));
        self.initial_values.resize(start + size, 0);
        variable.binding = Some(Binding::Parameters(
            (start as u32..(start + size) as u32).map(Parameter::Uniform).collect(),
        ));

        let mut location = variable
            .qualities
            .location
            .unwrap_or_else(|| self.free_locations(*next_location, active.locations()));
        let mut offset = start;
        each_leaf(variable.name.clone(), &active, &mut |name, ty| {
            let (index, count) = (self.active.len() as u32, ty.locations());
            self.locations_mut(location, count)
                .iter_mut()
                .zip(0..)
                .for_each(|(location, element)| *location = Location::Element(index, element));
            self.active.push(Uniform {
                offset: Some(offset),
                location: Some(location),
                ..Uniform::new(name, ty)
            });
            (offset, location) = (offset + ty.size(), location + count);
        });
        if variable.qualities.location.is_none() {
            *next_location = location;
        }
    }
}

/// Adds what listing a variable takes to `total`.
pub fn check_name_bytes(variable: &Variable, total: &mut usize) -> Result<()> {
    *total = total
        .saturating_add(variable.ty.size().saturating_mul(variable.name.len() + longest_path(&variable.ty)));
    if *total > MAX_NAME_BYTES && variable.ty.depth() > 0 {
        bail!(None, "the names of the uniforms take more than {MAX_NAME_BYTES} bytes");
    }
    Ok(())
}

/// GLSL ES 1.00 lets a stage that does not use a uniform differ, and blocks are laid out alike in any precision.
fn check_precision(first: &Variable, other: &Variable, dialect: Dialect) -> Result<()> {
    let must_match =
        dialect.es && first.block.is_none() && (dialect.version >= 300 || first.used && other.used);
    if must_match
        && (first.qualities.precision != other.qualities.precision || !first.ty.has_precisions_of(&other.ty))
    {
        dialect
            .tolerate(format_args!("the uniform `{}` is declared with different precisions", first.name))?;
    }
    Ok(())
}

fn check_limits(unit: &Unit, types: &[&Type]) -> Result<()> {
    let stage = unit.stage();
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

/// Visits the parts that are no structures and no arrays of them.
pub fn each_leaf(name: String, ty: &Type, visit: &mut impl FnMut(String, &Type)) {
    match ty {
        Type::Struct(structure) => structure
            .fields
            .iter()
            .for_each(|field| each_leaf(format!("{name}.{}", field.name), &field.ty, visit)),
        Type::Array(element, length) if element.depth() > 0 => {
            (0..*length).for_each(|index| each_leaf(format!("{name}[{index}]"), element, visit))
        }
        _ => visit(name, ty),
    }
}
