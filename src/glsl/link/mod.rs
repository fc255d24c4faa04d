//! The linker: gives inputs, outputs and uniforms their places, then builds each stage.

mod attributes;
mod blocks;
mod feedback;
mod geometry;
mod outputs;
mod uniforms;
mod varyings;

use std::collections::HashMap;

pub use attributes::ActiveAttribute;
pub use blocks::UniformBlock;
pub use feedback::{Feedback, FeedbackVarying, split_index};
use ferrogl_ir::{
    Carried, Code, GeometryLayout, Input, Instruction, Output, Result, Stage, Varying, bail, prune,
};
pub use outputs::FragmentOutput;
pub use uniforms::{Location, Member, Uniform, Uniforms};

use crate::lower::lower;
use crate::nesting::{Nesting, with_enough_stack};
use crate::tree::Shader;
use crate::unit::Unit;

/// What the API has asked of the next link.
#[derive(Clone, Default)]
pub struct Requests {
    pub attribute_locations: HashMap<String, usize>,
    /// The draw buffer and the source of blending.
    pub output_locations: HashMap<String, (usize, usize)>,
    pub feedback_varyings: Vec<String>,
    /// Whether each of those goes to a buffer of its own.
    pub separates_feedback: bool,
}

#[derive(Default)]
pub struct Linked {
    /// By stage.
    pub stages: [Option<Code>; 3],
    pub geometry: Option<GeometryLayout>,
    pub attributes: Vec<ActiveAttribute>,
    pub outputs: Vec<FragmentOutput>,
    pub uniforms: Uniforms,
    pub blocks: Vec<UniformBlock>,
    pub feedback: Feedback,
}

pub fn link(shaders: &[&Shader], requests: &Requests) -> Result<Linked> {
    with_enough_stack(|nesting| link_stages(shaders, requests, nesting))
}

fn check_dialects(shaders: &[&Shader]) -> Result<()> {
    for pair in shaders.windows(2) {
        let (a, b) = (pair[0].dialect, pair[1].dialect);
        if a.es != b.es || a.es && a.version != b.version {
            a.tolerate(format_args!("a program cannot mix shaders in {a} and in {b}"))?;
        }
    }
    Ok(())
}

fn link_stages(shaders: &[&Shader], requests: &Requests, nesting: &Nesting) -> Result<Linked> {
    check_dialects(shaders)?;
    let mut units = Vec::new();
    for stage in [Stage::Vertex, Stage::Geometry, Stage::Fragment] {
        let shaders: Vec<_> = shaders.iter().copied().filter(|shader| shader.stage == stage).collect();
        units.extend((!shaders.is_empty()).then(|| Unit::new(shaders)).transpose()?);
    }
    let mut linked = Linked::default();
    let may_lack_position = shaders.iter().any(|shader| shader.dialect.since(140, 100));
    for (index, unit) in units.iter_mut().enumerate() {
        check_outputs(unit, may_lack_position)?;
        if unit.stage() == Stage::Geometry {
            if index == 0 {
                bail!(None, "a geometry shader needs a vertex shader");
            }
            linked.geometry = Some(geometry::layout(unit)?);
        }
        unit.settle_instances();
    }
    linked.uniforms = uniforms::place(&mut units)?;
    linked.blocks = blocks::place(&mut units, &mut linked.uniforms.active)?;
    let taken = varyings::place(&mut units)?;
    let last_of_vertices = units.iter_mut().rfind(|unit| unit.stage() != Stage::Fragment);
    linked.feedback =
        feedback::place(last_of_vertices, &requests.feedback_varyings, requests.separates_feedback, taken)?;

    // Each stage keeps only the generic outputs that those after it need. The raster position takes the others from
    // the vertex shader, even if a geometry shader follows.
    let mut needed = linked.feedback.buffers.concat();
    for unit in units.iter_mut().rev() {
        let is_needed = |carried| {
            !matches!(carried, Carried::Varying(Varying::Generic(_), _)) || needed.contains(&carried)
        };
        unit.settle_types()?;
        match (unit.stage(), linked.geometry) {
            (Stage::Vertex, _) => linked.attributes = attributes::place(unit, &requests.attribute_locations)?,
            (Stage::Geometry, Some(layout)) => geometry::plan_emission(unit, layout, is_needed)?,
            _ => linked.outputs = outputs::place(unit, &requests.output_locations)?,
        }
        let mut code = lower(unit, nesting)?;
        clip_by_position(unit, &mut code);
        code.outputs.retain(|(output, _)| output.carried().is_none_or(is_needed));
        let code = prune(&code);
        if code.stage == Stage::Geometry {
            needed.clear();
        }
        needed.extend(carried_inputs(&code));
        linked.stages[unit.stage() as usize] = Some(code);
    }
    Ok(linked)
}

fn check_outputs(unit: &Unit, may_lack_position: bool) -> Result<()> {
    let stage = unit.stage();
    if unit.writes("gl_ClipVertex") && unit.writes("gl_ClipDistance") {
        bail!(None, "the {stage} shader writes both gl_ClipVertex and gl_ClipDistance");
    }

    if stage == Stage::Vertex && !may_lack_position && !unit.writes("gl_Position") {
        bail!(None, "the vertex shader does not write gl_Position");
    }
    Ok(())
}

/// From GLSL 1.30 on, clip planes meet `gl_Position` as it is if the shader gives them nothing else.
fn clip_by_position(unit: &Unit, code: &mut Code) {
    let has_rule =
        unit.shaders.iter().any(|shader| shader.dialect.compatibility && shader.dialect.version >= 130);
    if has_rule && !unit.writes("gl_ClipVertex") && !unit.writes("gl_ClipDistance") {
        let copies = code.outputs.iter().filter_map(|&(output, value)| match output {
            Output::Position(n) => Some((Output::ClipVertex(n), value)),
            Output::Emitted(vertex, Carried::Position(n)) => {
                Some((Output::Emitted(vertex, Carried::ClipVertex(n)), value))
            }
            _ => None,
        });
        code.outputs.extend(copies.collect::<Vec<_>>());
    }
}

fn carried_inputs(code: &Code) -> impl Iterator<Item = Carried> {
    use Input::*;
    code.instructions.iter().filter_map(|instruction| match *instruction {
        Instruction::Input(Vertex(_, carried)) => Some(carried),
        Instruction::Input(
            Varying(varying, n)
            | Centroid(varying, n)
            | NoPerspective(varying, n)
            | NoPerspectiveCentroid(varying, n)
            | Flat(varying, n),
        ) => Some(Carried::Varying(varying, n)),
        _ => None,
    })
}
