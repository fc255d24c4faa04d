//! Matches each stage's inputs with the outputs of the one before, and packs those in use scalar after scalar.

use ferrogl_ir::limits::VARYING_FLOATS;
use ferrogl_ir::{Carried, Result, Stage, Varying, bail};

use crate::dialect::NEVER;
use crate::interface::PER_VERTEX;
use crate::merge::merge_types;
use crate::unit::Unit;
use crate::variable::{Binding, Interpolation, Storage, Variable};

/// Gives how many scalars the fragment stage takes.
pub fn place(units: &mut [Unit]) -> Result<usize> {
    let mut taken = 0;
    for index in 0..units.len() {
        let (before, [consumer, ..]) = units.split_at_mut(index) else { continue };
        if consumer.stage() != Stage::Vertex {
            let count = connect(before.last_mut(), consumer)?;
            taken = if consumer.stage() == Stage::Fragment { count } else { 0 };
        }
    }
    Ok(taken)
}

/// The next `count` generic scalars.
pub fn allocate(taken: &mut usize, count: usize) -> Result<Binding> {
    let slots = *taken..*taken + count;
    if slots.end > VARYING_FLOATS {
        bail!(None, "the varyings hold more than {VARYING_FLOATS} components");
    }
    *taken = slots.end;
    Ok(Binding::Carried(
        slots.map(|slot| Carried::Varying(Varying::Generic((slot / 4) as u8), (slot % 4) as u8)).collect(),
    ))
}

fn connect(mut producer: Option<&mut Unit>, consumer: &mut Unit) -> Result<usize> {
    let mut sources = vec![None; consumer.variables.len()];
    if let Some(producer) = producer.as_deref() {
        match_blocks(producer, consumer, &mut sources)?;
        check_builtins(producer, consumer)?;
    }
    let (stage, mut taken) = (consumer.stage(), 0);
    let is_own = |variable: &Variable| variable.storage == Storage::In && !variable.is_builtin();
    for (input, source) in consumer.variables.iter_mut().zip(sources).filter(|(input, _)| is_own(input)) {
        let mut output = None;
        if let Some(producer) = producer.as_deref_mut() {
            let is_plain = |&id: &usize| {
                producer.variables[id].storage == Storage::Out && producer.variables[id].block.is_none()
            };
            let is_at = |id: &usize| {
                is_plain(id) && producer.variables[*id].qualities.location == input.qualities.location
            };
            let id = match input.qualities.location {
                _ if input.block.is_some() => source,
                Some(_) if !input.used => None,
                Some(_) => (0..producer.variables.len()).find(is_at),
                None => producer.global(&input.name).filter(is_plain),
            };
            let must_write = producer.shaders.iter().all(|shader| !shader.dialect.since(130, 100));
            if input.used && !id.is_some_and(|id| producer.written[id] || !must_write) {
                producer.shaders[0].dialect.tolerate(format_args!(
                    "the {stage} shader reads `{}`, which the {} shader does not write",
                    input.name,
                    producer.stage()
                ))?;
            }
            if let Some(id) = id {
                check_qualities(producer, &producer.variables[id], input)?;
                match_types(&mut producer.variables[id], input, stage)?;
                output = Some(&mut producer.variables[id]);
            }
        }
        input.settle_size();
        if input.used {
            let size = if stage == Stage::Geometry { input.ty.size() } else { input.whole_type().size() };
            input.binding = Some(allocate(&mut taken, size)?);
            if let Some(output) = output {
                (output.ty, output.binding) = (input.ty.clone(), input.binding.clone());
            }
        }
    }
    Ok(taken)
}

/// Notes the output that each member of an input block comes from.
fn match_blocks(producer: &Unit, consumer: &Unit, sources: &mut [Option<usize>]) -> Result<()> {
    for input in consumer.interfaces.iter().filter(|interface| interface.storage == Storage::In) {
        let mut outputs = producer.interfaces.iter().filter(|interface| interface.storage == Storage::Out);
        let Some(output) = outputs.find(|output| output.name == input.name) else { continue };
        input.check_members(&consumer.variables, output, &producer.variables)?;
        if *input.name != *PER_VERTEX {
            input
                .members
                .iter()
                .zip(&output.members)
                .for_each(|(&input, &output)| sources[input] = Some(output));
        }
    }
    Ok(())
}

fn match_types(output: &mut Variable, input: &mut Variable, stage: Stage) -> Result<()> {
    let instances = |variable: &Variable| variable.outer.map(|outer| outer.length);
    if instances(output) != instances(input).filter(|_| stage != Stage::Geometry) {
        bail!(None, "the block of `{}` is declared with different array sizes", input.name);
    }
    if input.block.is_some() {
        output.settle_size();
        input.settle_size();
    }
    merge_types(input, output)
}

fn check_qualities(producer: &Unit, output: &Variable, input: &Variable) -> Result<()> {
    let (given, wanted) = (output.qualities, input.qualities);
    let since = |desktop, es| producer.shaders.iter().any(|shader| shader.dialect.since(desktop, es));
    let is_all_invariant = wanted.invariant && producer.shaders.iter().any(|shader| shader.all_invariant);
    let [from, to] =
        [given, wanted].map(|qualities| qualities.interpolation.unwrap_or(Interpolation::Smooth));
    let qualifier = match () {
        _ if from != to && !since(440, NEVER) => "interpolation",
        _ if given.centroid != wanted.centroid && !since(130, 300) => "centroid",
        _ if given.invariant != wanted.invariant && !is_all_invariant && !since(NEVER, 300) => "invariant",
        _ => return Ok(()),
    };
    producer.shaders[0].dialect.tolerate(format_args!(
        "`{}` is declared with different qualifiers: the stages disagree on {qualifier}",
        input.name
    ))
}

fn check_builtins(producer: &Unit, consumer: &Unit) -> Result<()> {
    const COLORS: [(&str, [&str; 2]); 2] = [
        ("gl_Color", ["gl_FrontColor", "gl_BackColor"]),
        ("gl_SecondaryColor", ["gl_FrontSecondaryColor", "gl_BackSecondaryColor"]),
    ];
    let qualities =
        |unit: &Unit, name| unit.global(name).map(|id| unit.variables[id].qualities).unwrap_or_default();
    for (input, outputs) in COLORS {
        let is_read = consumer.global(input).is_some_and(|id| consumer.variables[id].used);
        for output in outputs.into_iter().filter(|output| is_read && producer.writes(output)) {
            if qualities(producer, output).interpolation != qualities(consumer, input).interpolation {
                producer.shaders[0].dialect.tolerate(format_args!(
                    "{output} and {input} are declared with different interpolation"
                ))?;
            }
        }
    }
    let checks_invariance = producer.shaders[0].dialect.es && !producer.shaders[0].all_invariant;
    for (input, output) in [("gl_FragCoord", "gl_Position"), ("gl_PointCoord", "gl_PointSize")] {
        if checks_invariance && qualities(consumer, input).invariant && !qualities(producer, output).invariant
        {
            bail!(None, "{input} can be invariant only if {output} is");
        }
    }
    Ok(())
}
