//! The commands of ARB_vertex_program and ARB_fragment_program.

use std::ffi::CString;
use std::sync::Arc;

use ferrogl_arb::{Error, Usage};
use ferrogl_ir::{Stage, limits};

use super::assembly_object::{Assembled, Assemblies, Assembly};
use crate::client::Out;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::{Enumerated, enumerated};
use crate::gl::error::{
    GlResult, check_memory, invalid_enum, invalid_operation, invalid_value, non_negative, one_of,
    out_of_memory, try_copy,
};
use crate::gl::types::{GLenum, GLsizei, GLuint};
use crate::gl::value::{Value, queries};

enumerated!(Stage { GL_VERTEX_PROGRAM_ARB => Vertex, GL_FRAGMENT_PROGRAM_ARB => Fragment });

#[derive(Clone, Copy)]
pub enum Bank {
    Env,
    Local,
}

impl Bank {
    fn check(self, first: GLuint, count: usize) -> GlResult<usize> {
        let limit = match self {
            Self::Env => limits::ARB_ENV_PARAMETERS,
            Self::Local => limits::ARB_LOCAL_PARAMETERS,
        };
        if (first as usize).saturating_add(count) > limit {
            return Err(invalid_value!(
                "{count} parameters from index {first} go past the {limit} that there are"
            ));
        }
        Ok(first as usize)
    }
}

impl Context {
    fn assemblies(&mut self, target: GLenum) -> GlResult<&mut Assemblies> {
        Ok(&mut self.programs.assemblies[Stage::parse("target", target)? as usize])
    }

    pub fn gen_programs_arb(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.programs.assemblies.lock().generate(n, names)
    }

    pub fn is_program_arb(&mut self, name: GLuint) -> bool {
        self.shared.programs.assemblies.lock().get(name).is_some()
    }

    pub fn delete_programs_arb(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(deleted) = self.shared.programs.assemblies.lock().remove(name) else { continue };
            for stage in
                self.programs.assemblies.iter_mut().filter(|stage| Arc::ptr_eq(&stage.bound, &deleted))
            {
                (stage.name, stage.bound) = (0, stage.default.clone());
            }
        }
        Ok(())
    }

    pub fn bind_program_arb(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let stage = Stage::parse("target", target)?;
        let assemblies = &mut self.programs.assemblies[stage as usize];
        let named = self.shared.programs.assemblies.lock().binding(name, || Assembly::new(stage))?;
        let program = named.unwrap_or_else(|| assemblies.default.clone());
        if program.lock().stage != stage {
            return Err(invalid_operation!("program {name} is not a {stage} program"));
        }
        (assemblies.name, assemblies.bound) = (name, program);
        Ok(())
    }

    pub fn program_string_arb(
        &mut self,
        target: GLenum,
        format: GLenum,
        length: GLsizei,
        text: &[u8],
    ) -> GlResult {
        let stage = Stage::parse("target", target)?;
        one_of("format", format, &[GL_PROGRAM_FORMAT_ASCII_ARB])?;
        non_negative("len", length)?;
        check_memory()?;
        let programs = &mut self.programs;
        match Assembled::new(stage, text) {
            Ok(assembled) => {
                let mut program = programs.assemblies[stage as usize].bound.lock();
                (program.source, program.assembled) = (try_copy(text)?, Some(assembled));
                (programs.error_position, programs.error_string) = (-1, CString::default());
                Ok(())
            }
            Err(error) if error.cause.is_out_of_memory() => Err(out_of_memory()),
            Err(Error { offset, cause }) => {
                programs.error_position = offset as i32;
                programs.error_string = CString::new(cause.to_string()).unwrap_or_default();
                Err(invalid_operation!("{cause}"))
            }
        }
    }

    pub fn program_parameters(
        &mut self,
        bank: Bank,
        target: GLenum,
        first: GLuint,
        count: GLsizei,
        values: &[f32],
    ) -> GlResult {
        let assemblies = self.assemblies(target)?;
        let first = bank.check(first, non_negative("count", count)?)?;
        match bank {
            Bank::Env => assemblies.env.set(first, values.as_chunks().0),
            Bank::Local => assemblies.bound.lock().locals.set(first, values.as_chunks().0),
        }
    }

    pub fn get_program_parameter(&mut self, bank: Bank, target: GLenum, index: GLuint) -> GlResult<Value> {
        let (assemblies, index) = (self.assemblies(target)?, bank.check(index, 1)?);
        Ok(Value::from(match bank {
            Bank::Env => assemblies.env.get(index),
            Bank::Local => assemblies.bound.lock().locals.get(index),
        }))
    }

    pub fn get_program_string_arb(&mut self, target: GLenum, pname: GLenum, text: Out<u8>) -> GlResult {
        let assemblies = self.assemblies(target)?;
        one_of("pname", pname, &[GL_PROGRAM_STRING_ARB])?;
        text.put(assemblies.bound.lock().source.iter().copied());
        Ok(())
    }

    pub fn get_program_arb(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let assemblies = self.assemblies(target)?;
        let program = assemblies.bound.lock();
        let usage = program.assembled.as_ref().map(|assembled| assembled.usage).unwrap_or_default();
        let value = queries!(pname;
            GL_PROGRAM_LENGTH_ARB => program.source.len(),
            GL_PROGRAM_FORMAT_ARB => GL_PROGRAM_FORMAT_ASCII_ARB,
            GL_PROGRAM_BINDING_ARB => assemblies.name,
            GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB => true,
            GL_MAX_PROGRAM_ENV_PARAMETERS_ARB => limits::ARB_ENV_PARAMETERS,
            GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB => limits::ARB_LOCAL_PARAMETERS,
        );
        value.or_else(|| resource(program.stage, usage, pname)).ok_or_else(|| invalid_enum("pname", pname))
    }
}

/// What a program uses of a resource, or the limit on it. The native figures are the same.
fn resource(stage: Stage, usage: Usage, pname: GLenum) -> Option<Value> {
    let fragment = stage == Stage::Fragment;
    queries!(pname;
        GL_PROGRAM_INSTRUCTIONS_ARB | GL_PROGRAM_NATIVE_INSTRUCTIONS_ARB => usage.instructions,
        GL_PROGRAM_TEMPORARIES_ARB | GL_PROGRAM_NATIVE_TEMPORARIES_ARB => usage.temporaries,
        GL_PROGRAM_PARAMETERS_ARB | GL_PROGRAM_NATIVE_PARAMETERS_ARB => usage.parameters,
        GL_PROGRAM_ATTRIBS_ARB | GL_PROGRAM_NATIVE_ATTRIBS_ARB => usage.attribs,
        GL_PROGRAM_ADDRESS_REGISTERS_ARB | GL_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => usage.address_registers,
        GL_PROGRAM_ALU_INSTRUCTIONS_ARB | GL_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB if fragment
            => usage.instructions - usage.texture_instructions,
        GL_PROGRAM_TEX_INSTRUCTIONS_ARB | GL_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB if fragment
            => usage.texture_instructions,
        GL_PROGRAM_TEX_INDIRECTIONS_ARB | GL_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB if fragment
            => usage.texture_indirections,
        GL_MAX_PROGRAM_INSTRUCTIONS_ARB | GL_MAX_PROGRAM_NATIVE_INSTRUCTIONS_ARB => limits::ARB_INSTRUCTIONS,
        GL_MAX_PROGRAM_TEMPORARIES_ARB | GL_MAX_PROGRAM_NATIVE_TEMPORARIES_ARB => limits::ARB_TEMPORARIES,
        GL_MAX_PROGRAM_PARAMETERS_ARB | GL_MAX_PROGRAM_NATIVE_PARAMETERS_ARB => limits::ARB_PARAMETERS,
        GL_MAX_PROGRAM_ATTRIBS_ARB | GL_MAX_PROGRAM_NATIVE_ATTRIBS_ARB => limits::VERTEX_ATTRIBS,
        GL_MAX_PROGRAM_ADDRESS_REGISTERS_ARB | GL_MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB
            => if fragment { 0 } else { limits::ARB_ADDRESS_REGISTERS },
        GL_MAX_PROGRAM_ALU_INSTRUCTIONS_ARB | GL_MAX_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB
        | GL_MAX_PROGRAM_TEX_INSTRUCTIONS_ARB | GL_MAX_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB
        | GL_MAX_PROGRAM_TEX_INDIRECTIONS_ARB | GL_MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB if fragment
            => limits::ARB_INSTRUCTIONS,
    )
}
