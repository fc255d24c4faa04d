//! Creating, compiling, linking and using shaders (OpenGL 3.3, section 2.11).

use std::sync::Arc;

use ferrogl_base::Setting;
use ferrogl_glsl as glsl;
use ferrogl_ir::{Stage, limits};

use super::instance::Instance;
use super::objects::{Kind, ProgramObject, ShaderObject};
use crate::gl::capabilities::{Capabilities, Profile};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{
    GlResult, check_memory, invalid_enum, invalid_operation, invalid_value, non_negative, out_of_memory,
    try_copy, try_vec,
};
use crate::gl::types::{GLenum, GLsizei, GLuint};

/// Leaves out the closing NUL that a length may count. UTF-16 text keeps its zeros, which betray it.
fn without_nul(text: &[u8]) -> &[u8] {
    let length = text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    if text[..length].contains(&0) { text } else { &text[..length] }
}

fn support(capabilities: &Capabilities) -> glsl::Support {
    let (profile, offers) = (capabilities.kind.profile, |name: &str| capabilities.offers(name));
    let (version, es_version) = match profile {
        Profile::Es | Profile::Es1 => (0, capabilities.glsl_version),
        _ if offers("GL_ARB_ES3_compatibility") => (capabilities.glsl_version, 300),
        _ => (capabilities.glsl_version, if offers("GL_ARB_ES2_compatibility") { 100 } else { 0 }),
    };
    // Shaders for the core profile still ask for what it has taken in.
    let absorbed = ["GL_ARB_draw_buffers", "GL_ARB_shader_texture_lod", "GL_ARB_texture_rectangle"];
    // ARB_ES2_compatibility gives no way to offer this, and shaders that are shared with ES ask for it.
    let absorbed = |name: &str| absorbed.contains(&name) || name == "GL_OES_standard_derivatives";
    let extensions = glsl::Extensions::named(|name| offers(name) || absorbed(name));
    static LENIENT: Setting = Setting::switch("FERROGL_LENIENT");
    glsl::Support {
        version,
        es_version,
        compatibility: profile == Profile::Compatibility,
        extensions,
        lenient: LENIENT.is_on(),
    }
}

impl Context {
    pub fn create_shader(&mut self, kind: GLenum) -> GlResult<GLuint> {
        let stage = match self.capabilities.check("shader type", kind)? {
            GL_GEOMETRY_SHADER => Stage::Geometry,
            GL_VERTEX_SHADER => Stage::Vertex,
            GL_FRAGMENT_SHADER => Stage::Fragment,
            _ => return Err(invalid_enum("shader type", kind)),
        };
        self.programs.objects.lock().create(Kind::Shader(ShaderObject {
            stage,
            source: None,
            compiled: None,
        }))
    }

    pub fn create_program(&mut self) -> GlResult<GLuint> {
        self.programs.objects.lock().create(Kind::Program(ProgramObject::default()))
    }

    pub fn delete_shader(&mut self, name: GLuint) -> GlResult {
        if name != 0 {
            self.programs.objects.lock().shader(name)?;
        }
        self.delete_object_arb(name)
    }

    pub fn delete_program(&mut self, name: GLuint) -> GlResult {
        if name != 0 {
            self.programs.objects.lock().program(name)?;
        }
        self.delete_object_arb(name)
    }

    pub fn delete_object_arb(&mut self, name: GLuint) -> GlResult {
        if name == 0 { Ok(()) } else { self.programs.objects.lock().delete(name) }
    }

    /// Comes before the strings are read, since a call that fails may pass any pointers.
    pub fn check_shader_source(&mut self, name: GLuint, count: GLsizei) -> GlResult<GLsizei> {
        self.programs.objects.lock().shader(name)?;
        non_negative("count", count).map(|_| count)
    }

    pub fn shader_source(&mut self, name: GLuint, strings: &[&[u8]]) -> GlResult {
        let mut objects = self.programs.objects.lock();
        let shader = objects.shader(name)?;
        let mut source =
            try_vec(strings.iter().fold(0, |sum: usize, string| sum.saturating_add(string.len())))?;
        strings.iter().for_each(|string| source.extend_from_slice(without_nul(string)));
        shader.source = Some(Arc::new(source));
        Ok(())
    }

    pub fn compile_shader(&mut self, name: GLuint) -> GlResult {
        let (stage, source) =
            self.programs.objects.lock().shader(name).map(|shader| (shader.stage, shader.source.clone()))?;
        check_memory()?;
        let support = *self.programs.support.get_or_insert_with(|| support(self.capabilities));
        // Other contexts may go on using their objects meanwhile.
        let (compiled, log) = match source.map(|source| glsl::compile(stage, &source, support)) {
            Some(Err(error)) if error.is_out_of_memory() => return Err(out_of_memory()),
            Some(Ok(mut compiled)) => {
                let warnings = std::mem::take(&mut compiled.warnings);
                (Some(Arc::new(compiled)), warnings)
            }
            Some(Err(error)) => (None, format!("{error}\n")),
            None => (None, "error: the shader has no source\n".into()),
        };
        if compiled.is_none() {
            self.notice(|_| format!("shader {name} does not compile: {}", log.trim_end()));
        }
        let mut objects = self.programs.objects.lock();
        objects.shader(name)?.compiled = compiled;
        objects.object(name)?.log = log;
        Ok(())
    }

    pub fn attach_shader(&mut self, program: GLuint, shader: GLuint) -> GlResult {
        let mut objects = self.programs.objects.lock();
        objects.program(program)?;
        let stage = objects.shader(shader)?.stage;
        if self.is_es() {
            for other in objects.program(program)?.attached.clone() {
                if objects.shader(other)?.stage == stage {
                    return Err(invalid_operation!(
                        "program {program} already has a {stage} shader, {other}"
                    ));
                }
            }
        }
        let attached = &mut objects.program(program)?.attached;
        if attached.contains(&shader) {
            return Err(invalid_operation!("shader {shader} is already attached to program {program}"));
        }
        check_memory()?;
        attached.try_reserve(1)?;
        attached.push(shader);
        objects.object(shader)?.users += 1;
        Ok(())
    }

    pub fn detach_shader(&mut self, program: GLuint, shader: GLuint) -> GlResult {
        let mut objects = self.programs.objects.lock();
        objects.program(program)?;
        objects.shader(shader)?;
        let attached = &mut objects.program(program)?.attached;
        let position = attached.iter().position(|&name| name == shader);
        attached.remove(
            position
                .ok_or_else(|| invalid_operation!("shader {shader} is not attached to program {program}"))?,
        );
        objects.release(shader);
        Ok(())
    }

    pub fn bind_attrib_location(&mut self, program: GLuint, index: GLuint, name: &[u8]) -> GlResult {
        let mut objects = self.programs.objects.lock();
        let program = objects.program(program)?;
        if name.starts_with(b"gl_") {
            return Err(invalid_operation!("built-in attributes cannot be bound"));
        }
        if index as usize >= limits::VERTEX_ATTRIBS {
            return Err(invalid_value!("index is {index}, and must be below {}", limits::VERTEX_ATTRIBS));
        }
        // No attribute has a name that is not text.
        if let Ok(name) = String::from_utf8(try_copy(name)?) {
            let bindings = &mut Arc::make_mut(&mut program.requests).attribute_locations;
            bindings.try_reserve(1)?;
            bindings.insert(name, index as usize);
        }
        Ok(())
    }

    pub fn link_program(&mut self, name: GLuint) -> GlResult {
        let mut objects = self.programs.objects.lock();
        let program = objects.program(name)?;
        let recorded = program.linked.as_ref().and_then(|instance| instance.recorded.as_ref());
        if recorded.is_some_and(|recorded| self.recorder.is_using(recorded)) {
            return Err(invalid_operation!("transform feedback is recording from program {name}"));
        }
        check_memory()?;
        program.is_retrievable = program.will_be_retrievable;
        let (attached, requests) = (program.attached.clone(), program.requests.clone());
        let compiled = |&shader: &GLuint| {
            let compiled = objects.shader(shader).ok().and_then(|shader| shader.compiled.clone());
            compiled.ok_or_else(|| format!("error: shader {shader} has not been compiled successfully\n"))
        };
        let shaders: Result<Vec<_>, _> = match self.capabilities.kind.profile {
            Profile::Core if attached.is_empty() => Err("error: the program has no shaders\n".into()),
            Profile::Es if attached.len() < 2 => {
                Err("error: the program needs a vertex shader and a fragment shader\n".into())
            }
            _ => attached.iter().map(compiled).collect(),
        };
        drop(objects);
        let link = |shaders: Vec<Arc<_>>| {
            glsl::link(&shaders.iter().map(Arc::as_ref).collect::<Vec<_>>(), &requests)
                .and_then(Instance::new)
        };
        let result = match shaders.map(link) {
            Ok(Err(error)) if error.is_out_of_memory() => return Err(out_of_memory()),
            linked => linked.and_then(|linked| linked.map_err(|error| format!("{error}\n"))),
        };
        if let Err(log) = &result {
            self.notice(|_| format!("program {name} does not link: {}", log.trim_end()));
        }
        let mut objects = self.programs.objects.lock();
        let program = objects.program(name)?;
        (program.linked, program.validated) = (result.as_ref().ok().cloned(), false);
        if let (Ok(instance), Some(current)) = (&result, &mut self.programs.current)
            && current.0 == name
        {
            current.1 = instance.clone();
            self.dirty |= Dirty::PROGRAMS;
        }
        objects.object(name)?.log = result.err().unwrap_or_default();
        Ok(())
    }

    pub fn validate_program(&mut self, name: GLuint) -> GlResult {
        let mut objects = self.programs.objects.lock();
        objects.program(name)?;
        let result = objects.linked(name).and_then(|instance| instance.check_samplers());
        objects.program(name)?.validated = result.is_ok();
        if let Err(error) = result {
            objects.object(name)?.log = format!("error: {}\n", error.explanation());
        }
        Ok(())
    }

    pub fn use_program(&mut self, name: GLuint) -> GlResult {
        self.recorder.check_idle()?;
        let mut objects = self.programs.objects.lock();
        let mut next = None;
        if name != 0 {
            next = Some((name, objects.linked(name)?.clone()));
            objects.object(name)?.users += 1;
        }
        if let Some((previous, _)) = std::mem::replace(&mut self.programs.current, next) {
            objects.release(previous);
        }
        self.dirty |= Dirty::PROGRAMS;
        Ok(())
    }
}
