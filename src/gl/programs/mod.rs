//! GLSL and ARB assembly program objects.

use super::*;

/// Whether to report OpenGL 2.1 and the programmable extensions.
pub const ADVERTISED: bool = false;

pub struct ProgramState {}

impl ProgramState {
    pub fn new(_shared: &Shared) -> Self {
        Self {}
    }
}

#[derive(Default)]
pub struct SharedPrograms {}

impl Context {
    /// `None` for a name that belongs to another topic.
    pub fn query_programs(&mut self, _pname: GLenum) -> Option<Value> {
        None
    }

    /// Visits the debug label of a shader or program, if it exists.
    pub fn visit_program_label(
        &mut self,
        _identifier: GLenum,
        _name: GLuint,
        _visit: &mut dyn FnMut(&mut Label),
    ) {
    }
}
