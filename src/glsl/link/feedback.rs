//! The outputs that transform feedback captures (OpenGL 3.3, section 2.11.6).

use ferrogl_ir::limits::FEEDBACK_SCALARS;
use ferrogl_ir::{Carried, Result, bail};

use super::varyings::allocate;
use crate::builtin::variables::per_vertex;
use crate::types::{Shape, Type};
use crate::unit::Unit;
use crate::variable::{Binding, Storage};

#[derive(Clone, Debug, Default)]
pub struct Feedback {
    pub varyings: Vec<FeedbackVarying>,
    /// What each buffer gets of a vertex.
    pub buffers: Vec<Vec<Carried>>,
}

#[derive(Clone, Debug)]
pub struct FeedbackVarying {
    pub name: String,
    pub shape: Shape,
    pub length: usize,
}

/// `unit` is the last stage before rasterization, of whose generic outputs `taken` have a place.
pub fn place(
    unit: Option<&mut Unit>,
    names: &[String],
    is_separate: bool,
    mut taken: usize,
) -> Result<Feedback> {
    let mut feedback = Feedback::default();
    let Some(unit) = unit else {
        return if names.is_empty() {
            Ok(feedback)
        } else {
            bail!(None, "transform feedback needs a vertex shader")
        };
    };
    for name in names {
        let Some((ty, scalars)) = find(unit, name, &mut taken)? else {
            bail!(
                None,
                "transform feedback names `{name}`, which is no output of the {} shader",
                unit.stage()
            );
        };
        let Some(shape) = ty.element().shape() else {
            bail!(None, "transform feedback must name the fields of `{name}` one by one");
        };
        if feedback.buffers.iter().flatten().any(|captured| scalars.contains(captured)) {
            bail!(None, "transform feedback names `{name}` more than once");
        }
        feedback.varyings.push(FeedbackVarying {
            name: name.clone(),
            shape,
            length: ty.array_length().unwrap_or(1),
        });
        match feedback.buffers.last_mut() {
            Some(buffer) if !is_separate => buffer.extend(scalars),
            _ => feedback.buffers.push(scalars),
        }
        if feedback.buffers.iter().any(|buffer| buffer.len() > FEEDBACK_SCALARS) {
            bail!(None, "transform feedback writes more than {FEEDBACK_SCALARS} components to one buffer");
        }
    }
    Ok(feedback)
}

/// Parts `name[index]`.
pub fn split_index(text: &str) -> Option<(&str, Option<usize>)> {
    match text.strip_suffix(']').and_then(|text| text.rsplit_once('[')) {
        Some((name, digits)) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some((name, Some(digits.parse().ok()?)))
        }
        _ => Some((text, None)),
    }
}

/// A step from a value to a part of it.
enum Step<'a> {
    Field(&'a str),
    Element(usize),
}

/// The variable that a name starts with, and the way from there.
fn parse<'a>(unit: &Unit, name: &'a str) -> Option<(String, Vec<Step<'a>>)> {
    let mut segments = name.split('.').map(split_index).collect::<Option<Vec<_>>>()?.into_iter();
    let (first, index) = segments.next()?;
    let (mut variable, mut steps) = (first.to_string(), Vec::from_iter(index.map(Step::Element)));
    if unit.interfaces.iter().any(|block| *block.name == *first && block.storage == Storage::Out) {
        let (member, index) = segments.next()?;
        variable = format!("{first}.{member}");
        steps.extend(index.map(Step::Element));
    }
    for (field, index) in segments {
        steps.extend([Step::Field(field)].into_iter().chain(index.map(Step::Element)));
    }
    Some((variable, steps))
}

/// The type of the part, and where it starts.
fn follow(mut ty: Type, steps: &[Step]) -> Option<(Type, usize)> {
    let mut offset = 0;
    for step in steps {
        ty = match (step, &ty) {
            (&Step::Element(index), Type::Array(element, length)) if index < *length => {
                offset += index * element.size();
                (**element).clone()
            }
            (Step::Field(name), Type::Struct(structure)) => {
                let position = structure.fields.iter().position(|field| field.name == *name)?;
                offset += structure.fields[..position].iter().map(|field| field.ty.size()).sum::<usize>();
                structure.fields[position].ty.clone()
            }
            _ => return None,
        };
    }
    Some((ty, offset))
}

fn find(unit: &mut Unit, name: &str, taken: &mut usize) -> Result<Option<(Type, Vec<Carried>)>> {
    let Some((root, steps)) = parse(unit, name) else { return Ok(None) };
    let mut unnamed = per_vertex(&root, unit.shaders[0].dialect, Storage::Out);
    let declared =
        unit.variables.iter_mut().find(|variable| variable.storage == Storage::Out && variable.name == root);
    let Some(variable) = declared.or(unnamed.as_mut()) else { return Ok(None) };
    let names_instance = name.split_once('.').is_some_and(|(block, _)| block.ends_with(']'));
    if variable.outer.is_some() != names_instance && variable.block.is_some() && root.contains('.') {
        return Ok(None);
    }
    variable.settle_size();
    let Some((ty, offset)) = follow(variable.whole_type(), &steps) else { return Ok(None) };
    if variable.binding.is_none() {
        variable.binding = Some(allocate(taken, variable.whole_type().size())?);
    }
    let Some(Binding::Carried(scalars)) = &variable.binding else { return Ok(None) };
    let scalars = scalars[offset..][..ty.size()].to_vec();
    Ok(Some((ty, scalars)))
}
