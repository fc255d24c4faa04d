//! GLSL and ARB assembly program objects, and the programs that they give the renderer.

mod assembly;
mod binding;
mod objects;
mod queries;
mod shaders;
mod state;
mod uniforms;

use std::ffi::CString;
use std::sync::Arc;

pub use assembly::Bank;
use assembly::{Assemblies, Assembly};
use binding::Binding;
use ferrogl_render::Program;
use ferrogl_shader::{SamplerType, Stage, limits};
use objects::Objects;
use parking_lot::Mutex;
pub use queries::TextOut;
use uniforms::Instance;

use super::*;

const STAGES: [Stage; 2] = [Stage::Vertex, Stage::Fragment];

#[derive(Default)]
pub struct SharedPrograms {
    objects: Arc<Mutex<Objects>>,
    assemblies: Mutex<Names<Arc<Mutex<Assembly>>>>,
}

#[derive(Clone, Copy, Default)]
pub struct ProgramEnables {
    /// The assembly program of each stage.
    assembly: [bool; 2],
    pub point_size: bool,
    pub two_side: bool,
}

/// Arrays of two are indexed by stage.
pub struct ProgramState {
    objects: Arc<Mutex<Objects>>,
    /// The program in use, with the result of its last successful link.
    current: Option<(GLuint, Arc<Instance>)>,
    assemblies: [Assemblies; 2],
    pub enables: ProgramEnables,
    error_position: i32,
    pub error_string: CString,
    bindings: [Option<Binding>; 2],
    /// What the programs sample on each texture image unit.
    pub sampled: [Option<SamplerType>; limits::TEXTURE_IMAGE_UNITS],
}

impl ProgramState {
    pub fn new(shared: &SharedPrograms) -> Self {
        Self {
            objects: shared.objects.clone(),
            current: None,
            assemblies: STAGES.map(Assemblies::new),
            enables: ProgramEnables::default(),
            error_position: -1,
            error_string: CString::default(),
            bindings: [None, None],
            sampled: Default::default(),
        }
    }

    pub fn in_use(&self) -> bool {
        self.current.is_some() || self.enables.assembly != [false; 2]
    }

    fn bound(&self, stage: Stage) -> Option<Arc<dyn Program>> {
        self.bindings[stage as usize].as_ref().map(|binding| binding.bound.clone() as _)
    }

    /// As of the last `Context::update_programs`.
    pub fn vertex(&self) -> Option<Arc<dyn Program>> {
        self.bound(Stage::Vertex)
    }

    /// As of the last `Context::update_programs`.
    pub fn fragment(&self) -> Option<Arc<dyn Program>> {
        self.bound(Stage::Fragment)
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
            GL_MAX_VERTEX_UNIFORM_COMPONENTS | GL_MAX_FRAGMENT_UNIFORM_COMPONENTS => limits::UNIFORM_COMPONENTS,
            GL_MAX_VARYING_FLOATS => limits::VARYING_FLOATS,
            GL_MAX_TEXTURE_IMAGE_UNITS | GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS | GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS
                => limits::TEXTURE_IMAGE_UNITS,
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
