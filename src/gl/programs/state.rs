//! What a context and its share group hold of programs.

use std::cell::RefCell;
use std::ffi::CString;
use std::sync::Arc;

use ferrogl_exec::{Binder, Bound, Program, Selection};
use ferrogl_glsl::Support;
use ferrogl_ir::{Carried, GeometryLayout, Stage, limits};
use parking_lot::Mutex;

use super::assembly_object::{Assemblies, Assembly};
use super::blocks::BlockWords;
use super::instance::{Instance, STAGES};
use super::objects::Objects;
use super::sampled::Sampled;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::dirty::Dirty;
use crate::gl::names::Names;
use crate::gl::types::{GLenum, GLuint};
use crate::gl::value::{Value, queries};

#[derive(Default)]
pub struct SharedPrograms {
    pub(super) objects: Arc<Mutex<Objects>>,
    pub(super) assemblies: Mutex<Names<Arc<Mutex<Assembly>>>>,
}

#[cfg(windows)]
impl SharedPrograms {
    pub fn is_empty(&self) -> bool {
        self.objects.lock().is_empty() && self.assemblies.lock().is_empty()
    }
}

#[derive(Clone, Copy, Default)]
pub struct ProgramEnables {
    /// The assembly program of each stage.
    pub(super) assembly: [bool; 2],
    pub point_size: bool,
    pub two_side: bool,
}

/// Counts of the changes to a stage's uniforms and to its blocks.
pub(super) type Versions = [u64; 2];

/// A stage as the renderer has it.
pub(super) struct Binding {
    pub program: Arc<Selection>,
    pub clips: bool,
    /// A bit for each material attribute that it reads.
    pub materials: u64,
}

/// The last that was made of a stage, and what from.
#[derive(Default)]
pub(super) struct StageBinder {
    pub binder: Binder,
    pub bound: Option<Bound>,
    pub versions: Versions,
    pub states: Vec<[f32; 4]>,
    pub clips: bool,
    /// The renderer has yet to get its uniforms.
    pub is_new: bool,
}

/// Arrays are indexed by stage.
pub struct ProgramState {
    pub(super) objects: Arc<Mutex<Objects>>,
    /// The program in use, with the result of its last successful link.
    pub(super) current: Option<(GLuint, Arc<Instance>)>,
    pub(super) assemblies: [Assemblies; 2],
    pub enables: ProgramEnables,
    pub(super) error_position: i32,
    pub error_string: CString,
    pub(super) bindings: [Option<Binding>; 3],
    pub(super) blocks: BlockWords,
    /// What the compiler accepts, once it has been asked.
    pub(super) support: Option<Support>,
    /// They are used while the rest of the context is being read.
    pub(super) binders: [RefCell<StageBinder>; 3],
    /// What the programs sample on each texture image unit.
    pub sampled: Sampled,
}

impl ProgramState {
    pub fn new(shared: &SharedPrograms) -> Self {
        Self {
            objects: shared.objects.clone(),
            current: None,
            assemblies: [Stage::Vertex, Stage::Fragment].map(Assemblies::new),
            enables: ProgramEnables::default(),
            error_position: -1,
            error_string: CString::default(),
            bindings: Default::default(),
            blocks: BlockWords::default(),
            support: None,
            binders: Default::default(),
            sampled: Default::default(),
        }
    }

    #[cfg(windows)]
    pub fn join(&mut self, shared: &SharedPrograms) {
        self.objects = shared.objects.clone();
    }

    pub fn in_use(&self) -> bool {
        self.current.is_some() || self.enables.assembly != [false; 2]
    }

    fn bound(&self, stage: Stage) -> Option<Arc<dyn Program>> {
        self.bindings[stage as usize].as_ref().map(|binding| binding.program.clone() as _)
    }

    /// As of the last `Context::update_programs`.
    pub fn vertex(&self) -> Option<Arc<dyn Program>> {
        self.bound(Stage::Vertex)
    }

    /// As of the last `Context::update_programs`.
    pub fn fragment(&self) -> Option<Arc<dyn Program>> {
        self.bound(Stage::Fragment)
    }

    /// As of the last `Context::update_programs`.
    pub fn geometry(&self) -> Option<(Arc<dyn Program>, GeometryLayout)> {
        self.bound(Stage::Geometry).zip(self.current.as_ref()?.1.geometry)
    }

    /// A bit for each material attribute that a program reads, as of the last `Context::update_programs`.
    pub fn materials(&self) -> u64 {
        self.bindings.iter().flatten().fold(0, |mask, binding| mask | binding.materials)
    }

    /// What the program in use gives to each buffer of transform feedback, if anything.
    pub fn recorded(&self) -> Option<Arc<[Vec<Carried>]>> {
        self.current.as_ref()?.1.recorded.clone()
    }

    /// ARB_vertex_program ignores user clip planes unless the program is position-invariant.
    pub fn clips_to_user_planes(&self) -> bool {
        self.bindings[Stage::Vertex as usize].as_ref().is_none_or(|binding| binding.clips)
    }
}

impl Drop for ProgramState {
    fn drop(&mut self) {
        if let Some((name, _)) = self.current.take() {
            self.objects.lock().release(name);
        }
    }
}

impl Context {
    /// `None` for a name that belongs to another topic.
    pub fn query_programs(&mut self, pname: GLenum) -> Option<Value> {
        queries!(pname;
            GL_CURRENT_PROGRAM => self.programs.current.as_ref().map_or(0, |current| current.0),
            GL_MAX_VERTEX_UNIFORM_COMPONENTS | GL_MAX_GEOMETRY_UNIFORM_COMPONENTS | GL_MAX_FRAGMENT_UNIFORM_COMPONENTS
                => limits::UNIFORM_COMPONENTS,
            GL_MAX_VERTEX_UNIFORM_VECTORS | GL_MAX_FRAGMENT_UNIFORM_VECTORS => limits::UNIFORM_COMPONENTS / 4,
            GL_MAX_UNIFORM_LOCATIONS => limits::UNIFORM_LOCATIONS,
            GL_MAX_VERTEX_UNIFORM_BLOCKS | GL_MAX_GEOMETRY_UNIFORM_BLOCKS | GL_MAX_FRAGMENT_UNIFORM_BLOCKS
                => limits::UNIFORM_BLOCKS,
            GL_MAX_COMBINED_UNIFORM_BLOCKS => STAGES.len() * limits::UNIFORM_BLOCKS,
            GL_MAX_UNIFORM_BLOCK_SIZE => limits::UNIFORM_BLOCK_BYTES,
            GL_MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS | GL_MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS
                | GL_MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS
                => limits::UNIFORM_BLOCKS * limits::UNIFORM_BLOCK_BYTES / 4 + limits::UNIFORM_COMPONENTS,
            GL_MAX_VARYING_FLOATS | GL_MAX_VERTEX_OUTPUT_COMPONENTS | GL_MAX_GEOMETRY_INPUT_COMPONENTS
                | GL_MAX_GEOMETRY_OUTPUT_COMPONENTS | GL_MAX_FRAGMENT_INPUT_COMPONENTS => limits::VARYING_FLOATS,
            GL_MAX_VARYING_VECTORS => limits::VARYING_FLOATS / 4,
            GL_MAX_GEOMETRY_OUTPUT_VERTICES => limits::GEOMETRY_VERTICES,
            GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS => limits::GEOMETRY_SCALARS,
            GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS | GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS
                => limits::FEEDBACK_SCALARS,
            GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS => limits::FEEDBACK_BUFFERS,
            GL_SHADER_COMPILER => true,
            GL_NUM_SHADER_BINARY_FORMATS | GL_NUM_PROGRAM_BINARY_FORMATS => 0,
            GL_SHADER_BINARY_FORMATS | GL_PROGRAM_BINARY_FORMATS => [0; 0],
            GL_PROGRAM_ERROR_POSITION_ARB => self.programs.error_position,
        )
    }

    /// The flag behind a capability, and what it dirties.
    pub fn program_capability(&mut self, cap: GLenum) -> Option<(&mut bool, Dirty)> {
        let enables = &mut self.programs.enables;
        Some(match cap {
            GL_VERTEX_PROGRAM_ARB => (&mut enables.assembly[Stage::Vertex as usize], Dirty::PROGRAMS),
            GL_FRAGMENT_PROGRAM_ARB => (&mut enables.assembly[Stage::Fragment as usize], Dirty::PROGRAMS),
            GL_VERTEX_PROGRAM_POINT_SIZE => (&mut enables.point_size, Dirty::VERTEX | Dirty::RASTER),
            GL_VERTEX_PROGRAM_TWO_SIDE => (&mut enables.two_side, Dirty::VERTEX),
            _ => return None,
        })
    }

    /// Visits the debug label of a shader or program, if it exists.
    pub fn visit_program_label(
        &mut self,
        identifier: GLenum,
        name: GLuint,
        visit: &mut dyn FnMut(&mut Label),
    ) {
        let mut objects = self.programs.objects.lock();
        if let Ok(object) = objects.object(name)
            && object.is_shader() == (identifier == GL_SHADER)
        {
            visit(&mut object.label);
        }
    }
}
