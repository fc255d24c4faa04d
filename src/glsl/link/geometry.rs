//! What the shaders of the geometry stage say together.

use ferrogl_ir::limits::GEOMETRY_SCALARS;
use ferrogl_ir::{Carried, GeometryLayout, Result, bail};

use crate::tree::{PartialLayout, agree};
use crate::types::Type;
use crate::unit::{Emission, Unit};
use crate::variable::{Binding, EMISSION, EMITTED, Storage};

/// Also gives the inputs their number of vertices.
pub fn layout(unit: &mut Unit) -> Result<GeometryLayout> {
    let mut all = PartialLayout::default();
    for own in unit.shaders.iter().map(|shader| shader.geometry) {
        if !agree(&mut all.input, own.input)
            || !agree(&mut all.output, own.output)
            || !agree(&mut all.max_vertices, own.max_vertices)
        {
            bail!(None, "the geometry shaders declare different layouts");
        }
    }
    let Some(input) = all.input else { bail!(None, "no geometry shader declares its input primitive") };
    let Some(output) = all.output else { bail!(None, "no geometry shader declares its output primitive") };
    let Some(max_vertices) = all.max_vertices else {
        bail!(None, "no geometry shader declares max_vertices")
    };
    for variable in unit.variables.iter_mut().filter(|variable| variable.storage == Storage::In) {
        variable.take_vertices(input.vertices(), None)?;
    }
    Ok(GeometryLayout { input, output, max_vertices: max_vertices as u16 })
}

/// Chooses the scalars that `EmitVertex` keeps, and makes room for them.
pub fn plan_emission(
    unit: &mut Unit,
    layout: GeometryLayout,
    is_needed: impl Fn(Carried) -> bool,
) -> Result<()> {
    let Some((state, records)) = unit.global(EMISSION).zip(unit.global(EMITTED)) else { return Ok(()) };
    let mut outputs: Vec<(usize, Vec<_>)> = Vec::new();
    for (id, variable) in unit.variables.iter().enumerate().filter(|(id, _)| unit.written[*id]) {
        if let Some(Binding::Carried(scalars)) = &variable.binding {
            let scalars = scalars.iter().copied().take(variable.ty.size()).enumerate();
            outputs.push((id, scalars.filter(|&(_, carried)| is_needed(carried)).collect()));
        }
    }
    let (scalars, max_vertices) =
        (outputs.iter().map(|output| output.1.len()).sum::<usize>(), layout.max_vertices.into());
    if scalars * max_vertices > GEOMETRY_SCALARS {
        bail!(
            None,
            "{max_vertices} vertices of {scalars} components are more than the {GEOMETRY_SCALARS} that a geometry shader can emit"
        );
    }
    unit.variables[records].ty = Type::FLOAT.array(scalars + 1).array(max_vertices + 1);
    unit.emission = Some(Emission { state, records, outputs, max_vertices });
    Ok(())
}
