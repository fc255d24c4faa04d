//! Queries of shader and program objects (OpenGL 2.1, section 6.1.14).

use ferrogl_glsl::{Type, Uniform};
use ferrogl_ir::Stage;

use super::objects::{Kind, Object, ProgramObject, ShaderObject};
use crate::client::Out;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_value, non_negative, one_of};
use crate::gl::sampler_types::sampler_type_name;
use crate::gl::types::{GLenum, GLint, GLsizei, GLuint};
use crate::gl::value::{Value, queries};

/// Where a query stores a string and its length.
pub struct TextOut {
    capacity: GLsizei,
    length: Out<GLsizei>,
    text: Out<u8>,
}

impl TextOut {
    pub fn new(capacity: GLsizei, length: Out<GLsizei>, text: Out<u8>) -> GlResult<Self> {
        non_negative("the size of the buffer", capacity).map(|_| Self { capacity, length, text })
    }

    fn put(self, text: &[u8]) {
        self.length.set(0, self.text.put_text(self.capacity, text));
    }
}

fn type_name(ty: &Type) -> GLenum {
    const VECTORS: [[GLenum; 4]; 4] = [
        [GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4],
        [GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4],
        [GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4],
        [GL_UNSIGNED_INT, GL_UNSIGNED_INT_VEC2, GL_UNSIGNED_INT_VEC3, GL_UNSIGNED_INT_VEC4],
    ];
    const MATRICES: [[GLenum; 3]; 3] = [
        [GL_FLOAT_MAT2, GL_FLOAT_MAT2x3, GL_FLOAT_MAT2x4],
        [GL_FLOAT_MAT3x2, GL_FLOAT_MAT3, GL_FLOAT_MAT3x4],
        [GL_FLOAT_MAT4x2, GL_FLOAT_MAT4x3, GL_FLOAT_MAT4],
    ];
    match ty {
        Type::Basic(shape) if shape.is_matrix() => {
            MATRICES[usize::from(shape.columns) - 2][usize::from(shape.rows) - 2]
        }
        Type::Basic(shape) => VECTORS[shape.scalar as usize][usize::from(shape.rows) - 1],
        Type::Sampler(sampler) => sampler_type_name(*sampler),
        _ => GL_NONE,
    }
}

fn listed_name(uniform: &Uniform) -> String {
    format!("{}{}", uniform.name, if uniform.array_length.is_some() { "[0]" } else { "" })
}

/// With its NUL; 0 for no string.
fn buffer_size(length: usize) -> usize {
    length + usize::from(length > 0)
}

fn shader_parameter(shader: &ShaderObject, pname: GLenum) -> Option<Value> {
    queries!(pname;
        GL_SHADER_TYPE => if shader.stage == Stage::Vertex { GL_VERTEX_SHADER } else { GL_FRAGMENT_SHADER },
        GL_COMPILE_STATUS => shader.compiled.is_some(),
        GL_SHADER_SOURCE_LENGTH => shader.source.as_ref().map_or(0, |source| source.len() + 1),
    )
}

fn program_parameter(program: &ProgramObject, pname: GLenum) -> Option<Value> {
    let linked = program.linked.as_deref();
    let attributes = linked.map_or(&[][..], |instance| &instance.attributes);
    let uniforms = linked.map_or(&[][..], |instance| &instance.uniforms);
    queries!(pname;
        GL_LINK_STATUS => program.linked.is_some(),
        GL_VALIDATE_STATUS => program.validated,
        GL_ATTACHED_SHADERS => program.attached.len(),
        GL_ACTIVE_ATTRIBUTES => attributes.len(),
        GL_ACTIVE_ATTRIBUTE_MAX_LENGTH => attributes.iter().map(|attribute| attribute.name.len() + 1).max().unwrap_or(0),
        GL_ACTIVE_UNIFORMS => uniforms.len(),
        GL_ACTIVE_UNIFORM_MAX_LENGTH => uniforms.iter().map(|uniform| listed_name(uniform).len() + 1).max().unwrap_or(0),
    )
}

fn parameter(object: &Object, pname: GLenum) -> GlResult<Value> {
    let common = queries!(pname; GL_DELETE_STATUS => object.deleted, GL_INFO_LOG_LENGTH => buffer_size(object.log.len()));
    let value = common.or_else(|| match &object.kind {
        Kind::Shader(shader) => shader_parameter(shader, pname),
        Kind::Program(program) => program_parameter(program, pname),
    });
    value.ok_or_else(|| invalid_enum("pname", pname))
}

impl Context {
    pub fn is_shader(&mut self, name: GLuint) -> bool {
        self.programs.objects.lock().find(name).is_some_and(Object::is_shader)
    }

    pub fn is_program(&mut self, name: GLuint) -> bool {
        self.programs.objects.lock().find(name).is_some_and(|object| !object.is_shader())
    }

    pub fn get_handle_arb(&mut self, pname: GLenum) -> GlResult<GLuint> {
        one_of("pname", pname, &[GL_PROGRAM_OBJECT_ARB])?;
        Ok(self.programs.current.as_ref().map_or(0, |current| current.0))
    }

    pub fn get_shader(&mut self, name: GLuint, pname: GLenum) -> GlResult<Value> {
        let mut objects = self.programs.objects.lock();
        objects.shader(name)?;
        parameter(objects.object(name)?, pname)
    }

    pub fn get_program(&mut self, name: GLuint, pname: GLenum) -> GlResult<Value> {
        let mut objects = self.programs.objects.lock();
        objects.program(name)?;
        parameter(objects.object(name)?, pname)
    }

    pub fn get_object_parameter(&mut self, name: GLuint, pname: GLenum) -> GlResult<Value> {
        let mut objects = self.programs.objects.lock();
        let object = objects.object(name)?;
        match pname {
            GL_OBJECT_TYPE_ARB => {
                Ok(if object.is_shader() { GL_SHADER_OBJECT_ARB } else { GL_PROGRAM_OBJECT_ARB }.into())
            }
            _ => parameter(object, pname),
        }
    }

    pub fn get_shader_source(&mut self, name: GLuint, out: TextOut) -> GlResult {
        out.put(self.programs.objects.lock().shader(name)?.source.as_ref().map_or(&[], |source| source));
        Ok(())
    }

    pub fn get_info_log(&mut self, name: GLuint, out: TextOut) -> GlResult {
        self.programs.objects.lock().object(name).map(|object| out.put(object.log.as_bytes()))
    }

    pub fn get_shader_info_log(&mut self, name: GLuint, out: TextOut) -> GlResult {
        self.programs.objects.lock().shader(name)?;
        self.get_info_log(name, out)
    }

    pub fn get_program_info_log(&mut self, name: GLuint, out: TextOut) -> GlResult {
        self.programs.objects.lock().program(name)?;
        self.get_info_log(name, out)
    }

    pub fn get_attached_shaders(
        &mut self,
        name: GLuint,
        size: GLsizei,
        count: Out<GLsizei>,
        shaders: Out<GLuint>,
    ) -> GlResult {
        let mut objects = self.programs.objects.lock();
        let attached = objects.program(name)?.attached.iter().copied().take(non_negative("maxCount", size)?);
        count.set(0, attached.len() as GLsizei);
        shaders.put(attached);
        Ok(())
    }

    pub fn get_attrib_location(&mut self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let instance = self.programs.objects.lock().linked(program)?;
        let attribute = instance.attributes.iter().find(|attribute| attribute.name.as_bytes() == name);
        Ok(attribute.and_then(|attribute| attribute.location).map_or(-1, |location| location as GLint))
    }

    pub fn get_active_attrib(
        &mut self,
        program: GLuint,
        index: GLuint,
        name: TextOut,
        size: Out<GLint>,
        kind: Out<GLenum>,
    ) -> GlResult {
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        let attribute = instance.as_ref().and_then(|instance| instance.attributes.get(index as usize));
        let attribute =
            attribute.ok_or_else(|| invalid_value!("program {program} has no active attribute {index}"))?;
        name.put(attribute.name.as_bytes());
        size.set(0, 1);
        kind.set(0, type_name(&Type::Basic(attribute.shape)));
        Ok(())
    }

    pub fn get_active_uniform(
        &mut self,
        program: GLuint,
        index: GLuint,
        name: TextOut,
        size: Out<GLint>,
        kind: Out<GLenum>,
    ) -> GlResult {
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        let uniform = instance.as_ref().and_then(|instance| instance.uniforms.get(index as usize));
        let uniform =
            uniform.ok_or_else(|| invalid_value!("program {program} has no active uniform {index}"))?;
        name.put(listed_name(uniform).as_bytes());
        size.set(0, uniform.array_length.unwrap_or(1) as GLint);
        kind.set(0, type_name(&uniform.ty));
        Ok(())
    }
}
