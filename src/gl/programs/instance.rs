//! The result of one link, with the values of its uniforms.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_exec::Executable;
use ferrogl_glsl::{
    ActiveAttribute, FeedbackVarying, FragmentOutput, Linked, Location, Uniform, UniformBlock, split_index,
};
use ferrogl_ir::{Carried, GeometryLayout, Stage};
use once_cell::race::OnceBox;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::gl::error::{GlResult, invalid_operation};
use crate::gl::types::GLint;

pub const STAGES: [Stage; 3] = [Stage::Vertex, Stage::Fragment, Stage::Geometry];

pub struct Instance {
    /// By stage.
    pub executables: [Option<Arc<Executable>>; 3],
    pub geometry: Option<GeometryLayout>,
    pub attributes: Vec<ActiveAttribute>,
    pub outputs: Vec<FragmentOutput>,
    pub uniforms: Vec<Uniform>,
    /// Those of the uniforms, by name.
    indices: OnceBox<FxHashMap<Box<[u8]>, usize>>,
    locations: Vec<Location>,
    pub blocks: Vec<UniformBlock>,
    pub feedback_varyings: Vec<FeedbackVarying>,
    /// What each buffer of transform feedback gets of a vertex.
    pub recorded: Option<Arc<[Vec<Carried>]>>,
    pub values: Mutex<Values>,
}

pub struct Values {
    pub words: Vec<u32>,
    /// For each stage, counts the changes to what it reads of them.
    pub versions: [u64; 3],
    pub block_bindings: Vec<usize>,
}

impl Instance {
    pub fn new(linked: Linked) -> ferrogl_ir::Result<Arc<Self>> {
        let Linked { stages, geometry, attributes, outputs, uniforms, blocks, feedback } = linked;
        let [vertex, fragment, emitting] = stages.map(|code| code.map(Executable::new).transpose());
        let block_bindings = blocks.iter().map(|block| block.binding).collect();
        Ok(Arc::new(Self {
            executables: [vertex?, fragment?, emitting?],
            geometry,
            attributes,
            outputs,
            uniforms: uniforms.active,
            indices: OnceBox::new(),
            locations: uniforms.locations,
            blocks,
            feedback_varyings: feedback.varyings,
            recorded: (!feedback.buffers.is_empty()).then(|| feedback.buffers.into()),
            values: Mutex::new(Values { words: uniforms.initial_values, versions: [0; 3], block_bindings }),
        }))
    }

    pub fn note_change(&self, values: &mut Values, words: Range<usize>) {
        for (version, executable) in values.versions.iter_mut().zip(&self.executables) {
            *version +=
                u64::from(executable.as_ref().is_some_and(|executable| executable.reads(words.clone())));
        }
    }

    /// The uniform at a location, and its storage from that element to its end. `None` for one that is not active.
    #[inline]
    pub fn at(&self, location: GLint) -> GlResult<Option<(&Uniform, Range<usize>)>> {
        let (uniform, element) = match usize::try_from(location)
            .ok()
            .and_then(|location| self.locations.get(location))
        {
            Some(&Location::Element(index, element)) => (&self.uniforms[index as usize], element as usize),
            Some(Location::Inactive) => return Ok(None),
            _ => return Err(invalid_operation!("the program has no uniform at location {location}")),
        };
        let offset = |element| uniform.offset.unwrap_or(0) + element * uniform.ty.size();
        Ok(Some((uniform, offset(element)..offset(uniform.array_length.unwrap_or(1)))))
    }

    /// The index of the uniform that a name gives, and the element.
    pub fn find_uniform(&self, name: &[u8]) -> Option<(usize, usize)> {
        let indices = self.indices.get_or_init(|| {
            Box::new(
                self.uniforms
                    .iter()
                    .enumerate()
                    .rev()
                    .map(|(index, it)| (it.name.as_bytes().into(), index))
                    .collect(),
            )
        });
        let (name, element) = if name.ends_with(b"]") {
            split_index(str::from_utf8(name).ok()?).map(|(name, element)| (name.as_bytes(), element))?
        } else {
            (name, None)
        };
        let index = *indices.get(name)?;
        (element.is_none() || element < self.uniforms[index].array_length)
            .then_some((index, element.unwrap_or(0)))
    }
}
