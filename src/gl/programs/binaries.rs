//! The commands about the compiler and its binaries (ARB_ES2_compatibility, ARB_get_program_binary).
//!
//! There is no binary format, so that nothing is stored that later versions would have to read.

use crate::client::Out;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::types::{GLenum, GLint, GLsizei, GLuint};

impl Context {
    /// A hint. The compiler keeps nothing between shaders.
    pub fn release_shader_compiler(&mut self) {}

    /// Every precision has 32 bits.
    pub fn get_shader_precision_format(
        &mut self,
        stage: GLenum,
        kind: GLenum,
        range: Out<GLint>,
        precision: Out<GLint>,
    ) -> GlResult {
        one_of("shadertype", stage, &[GL_VERTEX_SHADER, GL_FRAGMENT_SHADER])?;
        let (exponents, bits) = match kind {
            GL_LOW_FLOAT | GL_MEDIUM_FLOAT | GL_HIGH_FLOAT => ([127, 127], 23),
            GL_LOW_INT | GL_MEDIUM_INT | GL_HIGH_INT => ([31, 30], 0),
            _ => return Err(invalid_enum("precisiontype", kind)),
        };
        range.put(exponents);
        precision.set(0, bits);
        Ok(())
    }

    pub fn shader_binary(&mut self, count: GLsizei, format: GLenum, length: GLsizei) -> GlResult {
        non_negative("count", count)?;
        non_negative("length", length)?;
        Err(invalid_enum("binaryformat", format))
    }

    pub fn get_program_binary(
        &mut self,
        program: GLuint,
        capacity: GLsizei,
        length: Out<GLsizei>,
    ) -> GlResult {
        self.programs.objects.lock().program(program)?;
        non_negative("bufSize", capacity)?;
        length.set(0, 0);
        Err(invalid_operation!("there are no formats of program binaries"))
    }

    pub fn program_binary(&mut self, program: GLuint, format: GLenum, length: GLsizei) -> GlResult {
        let mut objects = self.programs.objects.lock();
        objects.program(program)?;
        non_negative("length", length)?;
        // Programs learn from the link status that they must compile their sources.
        objects.program(program)?.linked = None;
        objects.object(program)?.log = "error: there are no formats of program binaries\n".into();
        Err(invalid_enum("binaryFormat", format))
    }

    pub fn program_parameter(&mut self, program: GLuint, pname: GLenum, value: GLint) -> GlResult {
        let mut objects = self.programs.objects.lock();
        let program = objects.program(program)?;
        one_of("pname", pname, &[GL_PROGRAM_BINARY_RETRIEVABLE_HINT])?;
        if !matches!(value, 0 | 1) {
            return Err(invalid_value!("the value is {value}, and must be GL_TRUE or GL_FALSE"));
        }
        program.will_be_retrievable = value == 1;
        Ok(())
    }
}
