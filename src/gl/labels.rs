//! KHR_debug's object labels.

use super::constants::*;
use super::context::Context;
use super::debug::{Label, MAX_LABEL_LENGTH};
use super::error::{GlResult, Name, invalid_enum, invalid_value, non_negative, try_copy};
use super::legacy::List;
use super::types::*;
use crate::client::Out;

/// What a label belongs to.
#[derive(Clone, Copy)]
pub enum Labeled {
    Object { identifier: GLenum, name: GLuint },
    Sync(usize),
}

impl Context {
    fn visit_label(&mut self, object: Labeled, mut visit: impl FnMut(&mut Label)) -> GlResult {
        let mut exists = false;
        let mut visit = |label: &mut Label| {
            exists = true;
            visit(label);
        };
        let (identifier, name) = match object {
            Labeled::Object { identifier, name } => (identifier, name),
            Labeled::Sync(sync) => {
                let name = self.sync_name(sync)?;
                self.shared.syncs.lock().get_mut(name).into_iter().for_each(|sync| visit(&mut sync.label));
                return Ok(());
            }
        };
        match identifier {
            GL_BUFFER => self
                .shared
                .buffers
                .lock()
                .get(name)
                .iter()
                .for_each(|buffer| visit(&mut buffer.store.lock().label)),
            GL_DISPLAY_LIST if self.is_list(name) => {
                visit(&mut self.shared.lists.lock().get_or_create(name, List::default)?.label);
            }
            GL_DISPLAY_LIST => {}
            GL_VERTEX_ARRAY => self.vertex_arrays.label(name).into_iter().for_each(visit),
            GL_TRANSFORM_FEEDBACK => {
                self.recorder.object(name).into_iter().for_each(|it| visit(&mut it.label))
            }
            GL_QUERY => self.queries.label(name).into_iter().for_each(visit),
            GL_TEXTURE => {
                self.shared.textures.lock().get(name).iter().for_each(|it| visit(&mut it.state.lock().label))
            }
            GL_SAMPLER => self.sampler_object(name).iter().for_each(|it| visit(&mut it.label.lock())),
            GL_RENDERBUFFER => self
                .shared
                .renderbuffers
                .lock()
                .get(name)
                .iter()
                .for_each(|it| visit(&mut it.state.lock().label)),
            GL_FRAMEBUFFER => self
                .shared
                .framebuffers
                .lock()
                .get(name)
                .iter()
                .for_each(|it| visit(&mut it.state.lock().label)),
            GL_SHADER | GL_PROGRAM => self.visit_program_label(identifier, name, &mut visit),
            _ => return Err(invalid_enum("identifier", identifier)),
        }
        if exists { Ok(()) } else { Err(invalid_value!("{name} is not a {} object", Name(identifier))) }
    }

    pub fn set_label(&mut self, object: Labeled, text: &[u8]) -> GlResult {
        if text.len() >= MAX_LABEL_LENGTH {
            return Err(invalid_value!("the label must be shorter than {MAX_LABEL_LENGTH} bytes"));
        }
        let mut text = try_copy(text)?;
        self.visit_label(object, |label| std::mem::swap(label, &mut text))
    }

    pub fn get_label(
        &mut self,
        object: Labeled,
        capacity: GLsizei,
        length: Out<GLsizei>,
        text: Out<u8>,
    ) -> GlResult {
        non_negative("bufSize", capacity)?;
        self.visit_label(object, |label| {
            let only_measures = text.is_null() || capacity == 0;
            length.put([if only_measures { label.len() as GLsizei } else { text.put_text(capacity, label) }]);
        })
    }
}
