//! What a program gives to draw buffers and to transform feedback (OpenGL 3.3, sections 2.11.6 and 3.9.2).

use std::sync::Arc;

use ferrogl_glsl::{FragmentOutput, Type, split_index};
use ferrogl_ir::limits::{DRAW_BUFFERS, DUAL_SOURCE_BUFFERS, FEEDBACK_BUFFERS};

use super::queries::{TextOut, type_name};
use crate::client::Out;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation, invalid_value, non_negative, one_of, try_copy, try_vec};
use crate::gl::types::{GLenum, GLint, GLsizei, GLuint};

impl Context {
    pub fn bind_frag_data_location(
        &mut self,
        program: GLuint,
        location: GLuint,
        source: GLuint,
        name: &[u8],
    ) -> GlResult {
        let mut objects = self.programs.objects.lock();
        let program = objects.program(program)?;
        if name.starts_with(b"gl_") {
            return Err(invalid_operation!("built-in outputs cannot be bound"));
        }
        let Some(&count) = [DRAW_BUFFERS, DUAL_SOURCE_BUFFERS].get(source as usize) else {
            return Err(invalid_value!("index is {source}, and must be 0 or 1"));
        };
        if location as usize >= count {
            return Err(invalid_value!("colorNumber is {location}, and must be below {count}"));
        }
        // No output has a name that is not text.
        if let Ok(name) = String::from_utf8(try_copy(name)?) {
            let locations = &mut Arc::make_mut(&mut program.requests).output_locations;
            locations.try_reserve(1)?;
            locations.insert(name, (location as usize, source as usize));
        }
        Ok(())
    }

    /// -1 if there is no such output. `answer` also gets the element that is named.
    fn query_output(
        &mut self,
        program: GLuint,
        name: &[u8],
        answer: fn(&FragmentOutput, usize) -> usize,
    ) -> GlResult<GLint> {
        let mut objects = self.programs.objects.lock();
        let instance = objects.linked(program)?;
        let found = str::from_utf8(name).ok().and_then(split_index).and_then(|(name, element)| {
            let output = instance.outputs.iter().find(|output| output.name == name)?;
            (element.is_none() || element < output.array_length).then(|| answer(output, element.unwrap_or(0)))
        });
        Ok(found.map_or(-1, |found| found as GLint))
    }

    pub fn get_frag_data_location(&mut self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        self.query_output(program, name, |output, element| output.location + element)
    }

    pub fn get_frag_data_index(&mut self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        self.query_output(program, name, |output, _| output.source)
    }

    pub fn get_output_index(&mut self, program: GLuint, interface: GLenum, name: &[u8]) -> GlResult<GLint> {
        one_of("programInterface", interface, &[GL_PROGRAM_OUTPUT])?;
        self.get_frag_data_index(program, name)
    }

    /// Comes before the names are read, since a call that fails may pass any pointers.
    pub fn check_feedback_varyings(
        &mut self,
        program: GLuint,
        count: GLsizei,
        mode: GLenum,
    ) -> GlResult<GLsizei> {
        one_of("bufferMode", mode, &[GL_INTERLEAVED_ATTRIBS, GL_SEPARATE_ATTRIBS])?;
        if non_negative("count", count)? > FEEDBACK_BUFFERS && mode == GL_SEPARATE_ATTRIBS {
            return Err(invalid_value!(
                "count is {count}, but there are {FEEDBACK_BUFFERS} separate buffers"
            ));
        }
        self.programs.objects.lock().program(program).map(|_| count)
    }

    pub fn transform_feedback_varyings(
        &mut self,
        program: GLuint,
        names: &[&[u8]],
        mode: GLenum,
    ) -> GlResult {
        let mut varyings = try_vec(names.len())?;
        for name in names {
            // What is not text names no output, and neither does this.
            varyings.push(
                String::from_utf8(try_copy(name)?).unwrap_or_else(|_| char::REPLACEMENT_CHARACTER.into()),
            );
        }
        let mut objects = self.programs.objects.lock();
        let requests = Arc::make_mut(&mut objects.program(program)?.requests);
        (requests.feedback_varyings, requests.separates_feedback) = (varyings, mode == GL_SEPARATE_ATTRIBS);
        Ok(())
    }

    pub fn get_transform_feedback_varying(
        &mut self,
        program: GLuint,
        index: GLuint,
        name: TextOut,
        size: Out<GLsizei>,
        kind: Out<GLenum>,
    ) -> GlResult {
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        let varying = instance.as_ref().and_then(|instance| instance.feedback_varyings.get(index as usize));
        let varying =
            varying.ok_or_else(|| invalid_value!("program {program} has no feedback varying {index}"))?;
        name.put(varying.name.as_bytes());
        size.set(0, varying.length as GLsizei);
        kind.set(0, type_name(&Type::Basic(varying.shape)));
        Ok(())
    }
}
