//! The linker: gives attributes, varyings and uniforms their places, then builds each stage.

mod uniforms;

use std::collections::HashMap;

use ferrogl_ir::limits::{VARYING_FLOATS, VERTEX_ATTRIBS};
use ferrogl_ir::{Attribute, Code, Input, Instruction, Output, Result, Stage, Varying, bail, prune};
pub use uniforms::Uniform;

use crate::lower::lower;
use crate::nesting::{Nesting, with_enough_stack};
use crate::tree::Shader;
use crate::types::{Shape, Type};
use crate::unit::{Unit, merge, settle_size};
use crate::variable::{Binding, Storage, Variable};

#[derive(Default)]
pub struct Linked {
    pub vertex: Option<Code>,
    pub fragment: Option<Code>,
    pub attributes: Vec<ActiveAttribute>,
    pub uniforms: Vec<Uniform>,
    /// What the uniform storage starts as.
    pub initial_values: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct ActiveAttribute {
    pub name: String,
    pub shape: Shape,
    /// `None` for a built-in one.
    pub location: Option<usize>,
}

/// `bindings` holds the locations asked for attributes.
pub fn link(shaders: &[&Shader], bindings: &HashMap<String, usize>) -> Result<Linked> {
    with_enough_stack(|nesting| link_stages(shaders, bindings, nesting))
}

fn link_stages(shaders: &[&Shader], bindings: &HashMap<String, usize>, nesting: &Nesting) -> Result<Linked> {
    let unit = |stage| {
        let shaders: Vec<_> = shaders.iter().copied().filter(|shader| shader.stage == stage).collect();
        (!shaders.is_empty()).then(|| Unit::new(shaders)).transpose()
    };
    let (mut vertex, mut fragment) = (unit(Stage::Vertex)?, unit(Stage::Fragment)?);
    let (uniforms, initial_values) = uniforms::place(vertex.iter_mut().chain(&mut fragment).collect())?;
    let mut linked = Linked { uniforms, initial_values, ..Linked::default() };
    if let Some(fragment) = &mut fragment {
        if fragment.writes("gl_FragColor") && fragment.writes("gl_FragData") {
            bail!(None, "the fragment shader writes both gl_FragColor and gl_FragData");
        }
        place_varyings(vertex.as_mut(), fragment)?;
        fragment.variables.iter_mut().for_each(settle_size);
        linked.fragment = Some(prune(&lower(fragment, nesting)?));
    }
    if let Some(vertex) = &mut vertex {
        if !vertex.writes("gl_Position") {
            bail!(None, "the vertex shader does not write gl_Position");
        }
        linked.attributes = place_attributes(vertex, bindings)?;
        vertex.variables.iter_mut().for_each(settle_size);
        let mut code = lower(vertex, nesting)?;
        let read = linked.fragment.as_ref().map(varyings_read).unwrap_or_default();
        code.outputs.retain(|&(output, _)| match output {
            Output::Varying(varying @ Varying::Generic(_), component) => read.contains(&(varying, component)),
            _ => true,
        });
        linked.vertex = Some(prune(&code));
    }
    Ok(linked)
}

fn varyings_read(fragment: &Code) -> Vec<(Varying, u8)> {
    let read = fragment.instructions.iter().filter_map(|instruction| match *instruction {
        Instruction::Input(Input::Varying(varying, n) | Input::Centroid(varying, n)) => Some((varying, n)),
        _ => None,
    });
    read.collect()
}

fn is_own(variable: &Variable, storage: Storage) -> bool {
    variable.storage == storage && variable.binding.is_none()
}

/// Packs the varyings that the fragment stage uses, scalar after scalar.
fn place_varyings(mut vertex: Option<&mut Unit>, fragment: &mut Unit) -> Result<()> {
    let all_invariant = vertex.iter().flat_map(|vertex| &vertex.shaders).any(|shader| shader.all_invariant);
    let mut next = 0;
    for input in fragment.variables.iter_mut().filter(|variable| is_own(variable, Storage::Varying)) {
        let mut output = None;
        if let Some(vertex) = vertex.as_deref_mut() {
            let id =
                vertex.global(&input.name).filter(|&id| vertex.variables[id].storage == Storage::Varying);
            if input.used && !id.is_some_and(|id| vertex.written[id]) {
                bail!(
                    None,
                    "the fragment shader reads the varying `{}`, which the vertex shader does not write",
                    input.name
                );
            }
            output = id.map(|id| &mut vertex.variables[id]);
        }
        if let Some(output) = &mut output {
            output.invariant |= all_invariant && input.invariant;
            merge(input, output)?;
        }
        settle_size(input);
        if !input.used {
            continue;
        }
        let slots = next..next + input.ty.size();
        next = slots.end;
        if next > VARYING_FLOATS {
            bail!(None, "the varyings hold more than {VARYING_FLOATS} floats");
        }
        let slots = slots.map(|slot| (Varying::Generic((slot / 4) as u8), (slot % 4) as u8));
        let interpolated = if input.centroid { Input::Centroid } else { Input::Varying };
        input.binding =
            Some(Binding::Inputs(slots.clone().map(|(varying, n)| interpolated(varying, n)).collect()));
        if let Some(output) = output {
            output.ty = input.ty.clone();
            output.binding =
                Some(Binding::Outputs(slots.map(|(varying, n)| Output::Varying(varying, n)).collect()));
        }
    }
    Ok(())
}

fn place_attributes(vertex: &mut Unit, bindings: &HashMap<String, usize>) -> Result<Vec<ActiveAttribute>> {
    let mut attributes: Vec<_> = (vertex.variables.iter_mut())
        .filter(|variable| variable.storage == Storage::Attribute && variable.used)
        .filter_map(|variable| Some((variable.ty.shape()?, variable)))
        .collect();
    // Generic attribute 0 is gl_Vertex.
    let mut taken = u32::from(attributes.iter().any(|(_, variable)| variable.name == "gl_Vertex"));
    // Those with bindings choose first, then matrices, which need locations in a row.
    attributes.sort_by_key(|(shape, variable)| (!bindings.contains_key(&variable.name), 4 - shape.columns));
    let mut active = Vec::new();
    for (shape, variable) in attributes {
        let mut location = None;
        if variable.binding.is_none() {
            let (columns, run) = (usize::from(shape.columns), (1 << shape.columns) - 1);
            let free = || (0..VERTEX_ATTRIBS).find(|first| taken & run << first == 0);
            location = bindings.get(&variable.name).copied().or_else(free);
            let Some(first) = location.filter(|first| first + columns <= VERTEX_ATTRIBS) else {
                let ty = Type::Basic(shape);
                bail!(
                    None,
                    "the attribute `{ty} {}` does not fit in the {VERTEX_ATTRIBS} locations",
                    variable.name
                );
            };
            taken |= run << first;
            let column =
                |index| (0..shape.rows).map(move |row| Input::Attribute(Attribute::generic(index), row));
            variable.binding = Some(Binding::Inputs((first..first + columns).flat_map(column).collect()));
        }
        active.push(ActiveAttribute { name: variable.name.clone(), shape, location });
    }
    Ok(active)
}
