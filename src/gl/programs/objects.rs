//! Shader and program objects, which share one space of names and outlive deletion while they are in use.

use std::sync::Arc;

use ferrogl_glsl::{Requests, Shader};
use ferrogl_ir::Stage;

use super::instance::Instance;
use crate::gl::debug::Label;
use crate::gl::error::{GlResult, invalid_operation, invalid_value};
use crate::gl::names::Names;
use crate::gl::types::GLuint;

pub struct ShaderObject {
    pub stage: Stage,
    pub source: Option<Arc<Vec<u8>>>,
    pub compiled: Option<Arc<Shader>>,
}

#[derive(Default)]
pub struct ProgramObject {
    pub attached: Vec<GLuint>,
    pub requests: Arc<Requests>,
    /// `None` unless the last link succeeded.
    pub linked: Option<Arc<Instance>>,
    pub validated: bool,
    /// The hint as of the last link, and for the next.
    pub is_retrievable: bool,
    pub will_be_retrievable: bool,
}

pub enum Kind {
    Shader(ShaderObject),
    Program(ProgramObject),
}

pub struct Object {
    pub kind: Kind,
    pub log: String,
    pub label: Label,
    pub deleted: bool,
    /// The programs that a shader is attached to, or the contexts that use a program.
    pub users: usize,
}

impl Object {
    pub fn is_shader(&self) -> bool {
        matches!(self.kind, Kind::Shader(_))
    }
}

#[derive(Default)]
pub struct Objects(Names<Object>);

impl Objects {
    #[cfg(windows)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn create(&mut self, kind: Kind) -> GlResult<GLuint> {
        self.0.add(Object { kind, log: String::new(), label: Label::new(), deleted: false, users: 0 })
    }

    pub fn find(&self, name: GLuint) -> Option<&Object> {
        self.0.get(name)
    }

    pub fn object(&mut self, name: GLuint) -> GlResult<&mut Object> {
        self.0.get_mut(name).ok_or_else(|| invalid_value!("{name} names no shader or program"))
    }

    pub fn shader(&mut self, name: GLuint) -> GlResult<&mut ShaderObject> {
        match &mut self.object(name)?.kind {
            Kind::Shader(shader) => Ok(shader),
            Kind::Program(_) => Err(invalid_operation!("{name} is a program, not a shader")),
        }
    }

    pub fn program(&mut self, name: GLuint) -> GlResult<&mut ProgramObject> {
        match &mut self.object(name)?.kind {
            Kind::Program(program) => Ok(program),
            Kind::Shader(_) => Err(invalid_operation!("{name} is a shader, not a program")),
        }
    }

    pub fn linked(&mut self, name: GLuint) -> GlResult<&Arc<Instance>> {
        let linked = self.program(name)?.linked.as_ref();
        linked.ok_or_else(|| invalid_operation!("program {name} has not been linked successfully"))
    }

    pub fn delete(&mut self, name: GLuint) -> GlResult {
        self.object(name)?.deleted = true;
        self.collect(name);
        Ok(())
    }

    /// Takes one user from an object.
    pub fn release(&mut self, name: GLuint) {
        if let Some(object) = self.0.get_mut(name) {
            object.users -= 1;
            self.collect(name);
        }
    }

    fn collect(&mut self, name: GLuint) {
        if self.find(name).is_some_and(|object| object.deleted && object.users == 0)
            && let Some(Object { kind: Kind::Program(program), .. }) = self.0.remove(name)
        {
            program.attached.into_iter().for_each(|shader| self.release(shader));
        }
    }
}
