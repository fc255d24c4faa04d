//! The locations of a vertex shader's inputs (OpenGL 3.3, section 2.11.3).

use std::cmp::Reverse;
use std::collections::HashMap;

use ferrogl_ir::limits::VERTEX_ATTRIBS;
use ferrogl_ir::{Attribute, Input, Result, bail};

use crate::dialect::NEVER;
use crate::types::Shape;
use crate::unit::Unit;
use crate::variable::{Binding, Storage, Variable};

#[derive(Clone, Debug)]
pub struct ActiveAttribute {
    pub name: String,
    pub shape: Shape,
    pub array_length: Option<usize>,
    /// `None` for a built-in one.
    pub location: Option<usize>,
}

pub fn place(vertex: &mut Unit, requested: &HashMap<String, usize>) -> Result<Vec<ActiveAttribute>> {
    let given =
        |variable: &Variable| variable.qualities.location.or_else(|| requested.get(&variable.name).copied());
    let columns = |shape: Shape, variable: &Variable| variable.ty.size() / usize::from(shape.rows);
    if vertex.shaders[0].dialect.since(NEVER, 300) {
        // Even those that are not used may share no location.
        let mut taken = 0u64;
        for variable in vertex.variables.iter().filter(|variable| variable.storage == Storage::In) {
            let Some((first, shape)) = given(variable).zip(variable.ty.element().shape()) else { continue };
            let run = ((1 << columns(shape, variable).min(VERTEX_ATTRIBS)) - 1) << first.min(VERTEX_ATTRIBS);
            if taken & run != 0 {
                bail!(None, "the attribute `{}` shares its location with another", variable.name);
            }
            taken |= run;
        }
    }
    let mut attributes: Vec<_> = (vertex.variables.iter_mut())
        .filter(|variable| variable.storage == Storage::In && variable.used)
        .filter_map(|variable| Some((variable.ty.element().shape()?, variable)))
        .collect();
    // Generic attribute 0 is gl_Vertex.
    let mut taken = u64::from(attributes.iter().any(|(_, variable)| variable.name == "gl_Vertex"));
    // Those with locations choose first, then those that need several in a row.
    attributes
        .sort_by_key(|(shape, variable)| (given(variable).is_none(), Reverse(columns(*shape, variable))));
    let mut active = Vec::new();
    for (shape, variable) in attributes {
        let mut location = None;
        if variable.binding.is_none() {
            let (Variable { name, ty, .. }, columns) = (&*variable, columns(shape, variable));
            let run = (1 << columns.min(VERTEX_ATTRIBS)) - 1;
            location =
                given(variable).or_else(|| (0..VERTEX_ATTRIBS).find(|first| taken & run << first == 0));
            let Some(first) = location.filter(|first| first + columns <= VERTEX_ATTRIBS) else {
                bail!(None, "the attribute `{ty} {name}` does not fit in the {VERTEX_ATTRIBS} locations");
            };
            taken |= run << first;
            let column =
                |index| (0..shape.rows).map(move |row| Input::Attribute(Attribute::generic(index), row));
            variable.binding = Some(Binding::Inputs((first..first + columns).flat_map(column).collect()));
        }
        let array_length = variable.ty.array_length();
        active.push(ActiveAttribute { name: variable.name.clone(), shape, array_length, location });
    }
    Ok(active)
}
