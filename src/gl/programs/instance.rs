//! The result of one link, with the values of its uniforms.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_exec::Executable;
use ferrogl_glsl::{ActiveAttribute, Linked, Uniform};
use ferrogl_ir::Stage;
use parking_lot::Mutex;

use crate::gl::error::{GlResult, invalid_operation};
use crate::gl::types::GLint;

pub const STAGES: [Stage; 2] = [Stage::Vertex, Stage::Fragment];

pub struct Instance {
    /// By stage.
    pub executables: [Option<Arc<Executable>>; 2],
    pub attributes: Vec<ActiveAttribute>,
    pub uniforms: Vec<Uniform>,
    /// For each location, a uniform and one of its elements.
    locations: Vec<(usize, usize)>,
    pub values: Mutex<Values>,
}

pub struct Values {
    pub words: Vec<u32>,
    /// For each stage, counts the changes to what it reads.
    pub versions: [u64; 2],
}

impl Instance {
    pub fn new(linked: Linked) -> ferrogl_ir::Result<Arc<Self>> {
        let Linked { vertex, fragment, attributes, uniforms, initial_values } = linked;
        let executables =
            [vertex.map(Executable::new).transpose()?, fragment.map(Executable::new).transpose()?];
        let own = uniforms.iter().enumerate().filter(|(_, uniform)| uniform.offset.is_some());
        let elements = |(index, uniform): (usize, &Uniform)| {
            (0..uniform.array_length.unwrap_or(1)).map(move |n| (index, n))
        };
        let values = Mutex::new(Values { words: initial_values, versions: [0; 2] });
        Ok(Arc::new(Self {
            locations: own.flat_map(elements).collect(),
            executables,
            attributes,
            uniforms,
            values,
        }))
    }

    pub fn note_change(&self, values: &mut Values, words: Range<usize>) {
        for (version, executable) in values.versions.iter_mut().zip(&self.executables) {
            *version +=
                u64::from(executable.as_ref().is_some_and(|executable| executable.reads(words.clone())));
        }
    }

    /// The uniform at a location, and its storage from that element to its end.
    pub fn at(&self, location: GLint) -> GlResult<(&Uniform, Range<usize>)> {
        let Some(&(index, element)) =
            usize::try_from(location).ok().and_then(|location| self.locations.get(location))
        else {
            return Err(invalid_operation!("the program has no uniform at location {location}"));
        };
        let uniform = &self.uniforms[index];
        let offset = |element| uniform.offset.unwrap_or(0) + element * uniform.ty.size();
        Ok((uniform, offset(element)..offset(uniform.array_length.unwrap_or(1))))
    }

    pub fn location(&self, name: &str) -> Option<usize> {
        let (name, element) = match name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            Some((array, digits)) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                (array, Some(digits.parse().ok()?))
            }
            _ => (name, None),
        };
        let index = self.uniforms.iter().position(|uniform| uniform.name == name)?;
        if element.is_some() {
            self.uniforms[index].array_length?;
        }
        self.locations.binary_search(&(index, element.unwrap_or(0))).ok()
    }
}
