//! The commands of transform feedback (OpenGL 3.3, section 2.16), with ARB_transform_feedback2.

use super::buffers::FEEDBACK_BINDINGS;
use super::constants::*;
use super::context::Context;
use super::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use super::recorder::{FeedbackObject, Recording};
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::Primitive;
use std::sync::Arc;

const _: () = assert!(FEEDBACK_BINDINGS == ferrogl_render::STREAM_BUFFERS);

impl Context {
    pub fn begin_transform_feedback(&mut self, mode: GLenum) -> GlResult {
        let primitive = match mode {
            GL_POINTS => Primitive::Points,
            GL_LINES => Primitive::Lines,
            GL_TRIANGLES => Primitive::Triangles,
            _ => return Err(invalid_enum("primitiveMode", mode)),
        };
        if self.recorder.bound.recording.is_some() {
            return Err(invalid_operation!("transform feedback is already active"));
        }
        let outputs = self.programs.recorded();
        let outputs =
            outputs.ok_or_else(|| invalid_operation!("no program with varyings to record is in use"))?;
        let buffers = self.buffers.feedback[..outputs.len()].to_vec();
        if let Some(index) = buffers.iter().position(|ranged| ranged.buffer.is_none()) {
            return Err(invalid_operation!(
                "no buffer is bound to index {index} of GL_TRANSFORM_FEEDBACK_BUFFER"
            ));
        }
        self.recorder.bound.recording =
            Some(Recording { primitive, outputs, buffers, is_paused: false, vertices: 0 });
        self.buffers.holds_feedback = true;
        for buffer in self.buffers.feedback.clone().into_iter().filter_map(|ranged| ranged.buffer) {
            self.release_from_textures(&buffer);
        }
        Ok(())
    }

    pub fn end_transform_feedback(&mut self) -> GlResult {
        let object = &mut self.recorder.bound;
        let recording =
            object.recording.take().ok_or_else(|| invalid_operation!("transform feedback is not active"))?;
        (object.vertices, self.buffers.holds_feedback) = (Some(recording.vertices), false);
        Ok(())
    }

    pub fn pause_transform_feedback(&mut self, pauses: bool) -> GlResult {
        let is_in_use =
            |outputs| self.programs.recorded().is_some_and(|current| Arc::ptr_eq(&current, outputs));
        match &self.recorder.bound.recording {
            None => return Err(invalid_operation!("transform feedback is not active")),
            Some(recording) if recording.is_paused == pauses => {
                return Err(invalid_operation!(
                    "transform feedback is {} paused",
                    if pauses { "already" } else { "not" }
                ));
            }
            Some(recording) if !pauses && !is_in_use(&recording.outputs) => {
                return Err(invalid_operation!(
                    "the program that transform feedback began with is not in use"
                ));
            }
            Some(_) => {}
        }
        self.recorder.bound.recording.iter_mut().for_each(|recording| recording.is_paused = pauses);
        Ok(())
    }

    pub fn gen_transform_feedbacks(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.recorder.named.generate(n, names)
    }

    pub fn is_transform_feedback(&mut self, name: GLuint) -> bool {
        name != 0 && self.recorder.named.get(name).is_some()
    }

    pub fn bind_transform_feedback(&mut self, target: GLenum, name: GLuint) -> GlResult {
        one_of("target", target, &[GL_TRANSFORM_FEEDBACK])?;
        self.recorder.check_idle()?;
        let recorder = &mut self.recorder;
        if name != 0 && !recorder.named.is_used(name) {
            return Err(invalid_operation!("{name} is not a name from glGenTransformFeedbacks"));
        }
        // Both objects exist before anything changes.
        recorder.named.get_or_create(recorder.name, FeedbackObject::default)?;
        recorder.named.get_or_create(name, FeedbackObject::default)?;
        std::mem::swap(&mut recorder.bound.bindings, &mut self.buffers.feedback);
        for name in [std::mem::replace(&mut recorder.name, name), name] {
            std::mem::swap(recorder.named.get_or_create(name, FeedbackObject::default)?, &mut recorder.bound);
        }
        std::mem::swap(&mut recorder.bound.bindings, &mut self.buffers.feedback);
        self.buffers.holds_feedback = recorder.bound.recording.is_some();
        Ok(())
    }

    pub fn delete_transform_feedbacks(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        let names = names.iter().copied().filter(|&name| name != 0);
        let mut is_active =
            |&name: &GLuint| self.recorder.object(name).is_some_and(|it| it.recording.is_some());
        if let Some(name) = names.clone().find(&mut is_active) {
            return Err(invalid_operation!("transform feedback object {name} is active"));
        }
        for name in names {
            if name == self.recorder.name {
                self.bind_transform_feedback(GL_TRANSFORM_FEEDBACK, 0)?;
            }
            self.recorder.named.remove(name);
        }
        Ok(())
    }

    /// The count of `glDrawTransformFeedback`.
    pub(super) fn recorded_vertices(&mut self, name: GLuint) -> GlResult<GLsizei> {
        let object = self
            .recorder
            .object(name)
            .ok_or_else(|| invalid_value!("{name} is not a transform feedback object"))?;
        let vertices =
            object.vertices.ok_or_else(|| invalid_operation!("object {name} has never ended a recording"))?;
        Ok(vertices.try_into().unwrap_or(GLsizei::MAX))
    }

    pub(super) fn query_transform_feedback(&self, pname: GLenum) -> Option<Value> {
        let recording = self.recorder.bound.recording.as_ref();
        queries! { pname;
            GL_TRANSFORM_FEEDBACK_BINDING => self.recorder.name,
            GL_TRANSFORM_FEEDBACK_ACTIVE => recording.is_some(),
            GL_TRANSFORM_FEEDBACK_PAUSED => recording.is_some_and(|recording| recording.is_paused),
        }
    }
}
