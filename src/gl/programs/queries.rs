//! Queries of shader and program objects (OpenGL 3.3, section 6.1.10).

use ferrogl_glsl::{Member, Type, Uniform, split_index};
use ferrogl_ir::GeometryLayout;

use super::objects::{Kind, Object, ProgramObject, ShaderObject};
use crate::client::Out;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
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

    pub(super) fn put(self, text: &[u8]) {
        self.length.set(0, self.text.put_text(self.capacity, text));
    }
}

pub(super) fn type_name(ty: &Type) -> GLenum {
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

/// The size of a buffer for any of some names.
fn longest<T>(items: &[T], length: impl Fn(&T) -> usize) -> usize {
    buffer_size(items.iter().map(length).max().unwrap_or(0))
}

/// With its NUL; 0 for no string.
fn buffer_size(length: usize) -> usize {
    length + usize::from(length > 0)
}

fn shader_parameter(shader: &ShaderObject, pname: GLenum) -> Option<Value> {
    queries!(pname;
        GL_SHADER_TYPE => [GL_VERTEX_SHADER, GL_FRAGMENT_SHADER, GL_GEOMETRY_SHADER][shader.stage as usize],
        GL_COMPILE_STATUS => shader.compiled.is_some(),
        GL_SHADER_SOURCE_LENGTH => shader.source.as_ref().map_or(0, |source| source.len() + 1),
    )
}

fn program_parameter(program: &ProgramObject, pname: GLenum) -> Option<Value> {
    let linked = program.linked.as_deref();
    let attributes = linked.map_or(&[][..], |instance| &instance.attributes);
    let uniforms = linked.map_or(&[][..], |instance| &instance.uniforms);
    let blocks = linked.map_or(&[][..], |instance| &instance.blocks);
    let varyings = linked.map_or(&[][..], |instance| &instance.feedback_varyings);
    queries!(pname;
        GL_LINK_STATUS => program.linked.is_some(),
        GL_VALIDATE_STATUS => program.validated,
        GL_ATTACHED_SHADERS => program.attached.len(),
        GL_ACTIVE_ATTRIBUTES => attributes.len(),
        GL_ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(attributes, |attribute| attribute.name.len()),
        GL_ACTIVE_UNIFORMS => uniforms.len(),
        GL_ACTIVE_UNIFORM_MAX_LENGTH => longest(uniforms, |it| listed_name(it).len()),
        GL_ACTIVE_UNIFORM_BLOCKS => blocks.len(),
        GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => longest(blocks, |block| block.name.len()),
        GL_TRANSFORM_FEEDBACK_VARYINGS => varyings.len(),
        GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => longest(varyings, |varying| varying.name.len()),
        GL_TRANSFORM_FEEDBACK_BUFFER_MODE
            => if program.requests.separates_feedback { GL_SEPARATE_ATTRIBS } else { GL_INTERLEAVED_ATTRIBS },
        GL_PROGRAM_BINARY_LENGTH => 0,
        GL_PROGRAM_BINARY_RETRIEVABLE_HINT => program.is_retrievable,
    )
}

fn geometry_parameter(layout: Option<GeometryLayout>, pname: GLenum) -> GlResult<Value> {
    const INPUTS: [GLenum; 5] =
        [GL_POINTS, GL_LINES, GL_TRIANGLES, GL_LINES_ADJACENCY, GL_TRIANGLES_ADJACENCY];
    const OUTPUTS: [GLenum; 3] = [GL_POINTS, GL_LINE_STRIP, GL_TRIANGLE_STRIP];
    let layout =
        layout.ok_or_else(|| invalid_operation!("the program is not linked with a geometry shader"))?;
    Ok(match pname {
        GL_GEOMETRY_INPUT_TYPE => INPUTS[layout.input as usize].into(),
        GL_GEOMETRY_OUTPUT_TYPE => OUTPUTS[layout.output as usize].into(),
        _ => layout.max_vertices.into(),
    })
}

fn uniform_parameter(pname: GLenum) -> GlResult<fn(&Uniform) -> GLint> {
    fn of_member(uniform: &Uniform, get: fn(Member) -> usize) -> GLint {
        uniform.member.map_or(-1, |member| get(member) as GLint)
    }
    Ok(match pname {
        GL_UNIFORM_TYPE => |it| type_name(&it.ty) as GLint,
        GL_UNIFORM_SIZE => |it| it.array_length.unwrap_or(1) as GLint,
        GL_UNIFORM_NAME_LENGTH => |it| listed_name(it).len() as GLint + 1,
        GL_UNIFORM_BLOCK_INDEX => |it| of_member(it, |member| member.block),
        GL_UNIFORM_OFFSET => |it| of_member(it, |member| member.offset),
        GL_UNIFORM_ARRAY_STRIDE => |it| of_member(it, |member| member.array_stride),
        GL_UNIFORM_MATRIX_STRIDE => |it| of_member(it, |member| member.matrix_stride),
        GL_UNIFORM_IS_ROW_MAJOR => |it| it.member.is_some_and(|member| member.row_major).into(),
        _ => return Err(invalid_enum("pname", pname)),
    })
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
        let geometry = objects.program(name)?.linked.as_ref().and_then(|instance| instance.geometry);
        match self.capabilities.check("pname", pname)? {
            GL_GEOMETRY_INPUT_TYPE | GL_GEOMETRY_OUTPUT_TYPE | GL_GEOMETRY_VERTICES_OUT => {
                geometry_parameter(geometry, pname)
            }
            _ => parameter(objects.object(name)?, pname),
        }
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
        let mut objects = self.programs.objects.lock();
        let instance = objects.linked(program)?;
        let location = str::from_utf8(name).ok().and_then(split_index).and_then(|(name, element)| {
            let attribute = instance.attributes.iter().find(|attribute| attribute.name == name)?;
            let first =
                attribute.location.filter(|_| element.is_none() || element < attribute.array_length)?;
            Some(first + element.unwrap_or(0) * usize::from(attribute.shape.columns))
        });
        Ok(location.map_or(-1, |location| location as GLint))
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
        size.set(0, attribute.array_length.unwrap_or(1) as GLint);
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

    pub fn get_active_uniform_name(&mut self, program: GLuint, index: GLuint, name: TextOut) -> GlResult {
        self.get_active_uniform(program, index, name, Out::NONE, Out::NONE)
    }

    /// Comes before the names are read, since a call that fails may pass any pointers.
    pub fn check_uniform_count(&mut self, program: GLuint, count: GLsizei) -> GlResult<GLsizei> {
        self.programs.objects.lock().program(program)?;
        non_negative("uniformCount", count).map(|_| count)
    }

    pub fn get_uniform_indices(
        &mut self,
        program: GLuint,
        names: &[&[u8]],
        indices: Out<GLuint>,
    ) -> GlResult {
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        indices.put(names.iter().map(|name| {
            match instance.as_ref().and_then(|instance| instance.find_uniform(name)) {
                Some((index, 0)) => index as GLuint,
                _ => GL_INVALID_INDEX,
            }
        }));
        Ok(())
    }

    pub fn get_active_uniforms(
        &mut self,
        program: GLuint,
        count: GLsizei,
        indices: &[GLuint],
        pname: GLenum,
        out: Out<GLint>,
    ) -> GlResult {
        self.check_uniform_count(program, count)?;
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        let uniforms = instance.as_ref().map_or(&[][..], |instance| &instance.uniforms);
        if let Some(index) = indices.iter().find(|&&index| index as usize >= uniforms.len()) {
            return Err(invalid_value!("program {program} has no active uniform {index}"));
        }
        let parameter = uniform_parameter(pname)?;
        out.put(indices.iter().map(|&index| parameter(&uniforms[index as usize])));
        Ok(())
    }
}
