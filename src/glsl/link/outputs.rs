//! The draw buffers of a fragment shader's outputs (OpenGL 3.3, section 3.9.2).

use std::collections::HashMap;

use ferrogl_ir::limits::{DRAW_BUFFERS, DUAL_SOURCE_BUFFERS};
use ferrogl_ir::{Output, Result, bail};

use crate::dialect::Extension;
use crate::unit::Unit;
use crate::variable::{Binding, Storage, Variable};

#[derive(Clone, Debug)]
pub struct FragmentOutput {
    pub name: String,
    pub array_length: Option<usize>,
    pub location: usize,
    /// Which source of blending it is.
    pub source: usize,
}

pub fn place(
    fragment: &mut Unit,
    requested: &HashMap<String, (usize, usize)>,
) -> Result<Vec<FragmentOutput>> {
    let is_own = |variable: &Variable| variable.storage == Storage::Out && !variable.is_builtin();
    let mut own: Vec<_> =
        (0..fragment.variables.len()).filter(|&id| is_own(&fragment.variables[id])).collect();
    let ways = [
        fragment.writes("gl_FragColor"),
        fragment.writes("gl_FragData"),
        own.iter().any(|&id| fragment.written[id]),
    ];
    if ways.into_iter().filter(|&is_taken| is_taken).count() > 1 {
        bail!(
            None,
            "the fragment shader writes more than one of gl_FragColor, gl_FragData and its own outputs"
        );
    }
    let given = |Variable { name, ty, qualities, .. }: &Variable| {
        let declared = qualities.location.map(|location| (location, qualities.source.unwrap_or(0)));
        let by_first_element = || requested.get(&format!("{name}[0]")).filter(|_| ty.is_array());
        declared.or_else(|| requested.get(name).or_else(by_first_element).copied())
    };
    // The rest are numbered as they are declared, which programs rely on.
    own.sort_by_key(|&id| given(&fragment.variables[id]).is_none());
    let dialect = &fragment.shaders[0].dialect;
    let needs_locations = dialect.es && !dialect.has(Extension::BlendFuncExtended) && own.len() > 1;
    let (mut outputs, mut taken, mut written) = (Vec::new(), [0u64; 2], [0u64; 2]);
    for id in own {
        let variable = &mut fragment.variables[id];
        let (name, length) = (&variable.name, variable.ty.array_length().unwrap_or(1));
        let run = (1 << length.min(DRAW_BUFFERS)) - 1;
        let free = || (0..DRAW_BUFFERS).find(|first| taken[0] & run << first == 0).map(|first| (first, 0));
        if needs_locations && given(variable).is_none() {
            bail!(None, "`{name}` needs a location, as one of several outputs");
        }
        let fits =
            |&(first, source): &(usize, usize)| first + length <= [DRAW_BUFFERS, DUAL_SOURCE_BUFFERS][source];
        let Some((location, source)) = given(variable).or_else(free).filter(fits) else {
            bail!(None, "the output `{} {name}` does not fit in the draw buffers", variable.ty);
        };
        if taken[source] & run << location != 0 {
            bail!(None, "the output `{name}` shares its location with another");
        }
        taken[source] |= run << location;
        written[source] |= if fragment.written[id] { run << location } else { 0 };
        outputs.push(FragmentOutput {
            name: name.clone(),
            array_length: variable.ty.array_length(),
            location,
            source,
        });
        let rows = variable.ty.element().size();
        let output = |scalar: usize| match source {
            0 => Output::FragData((location + scalar / rows) as u8, (scalar % rows) as u8),
            _ => Output::SecondSource(scalar as u8),
        };
        variable.binding = Some(Binding::Outputs((0..variable.ty.size()).map(output).collect()));
    }
    if written[1] != 0 && written[0] >> DUAL_SOURCE_BUFFERS != 0 {
        bail!(
            None,
            "a shader with a second source of blending can write only {DUAL_SOURCE_BUFFERS} draw buffer"
        );
    }
    Ok(outputs)
}
