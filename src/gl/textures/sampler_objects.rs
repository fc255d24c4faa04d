//! Sampler objects (OpenGL 3.3, sections 3.8.2 and 6.1.5).

use super::sampler_state::{BorderAs, SamplerState};
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, below, invalid_enum, invalid_operation, non_negative};
use crate::gl::params::Params;
use crate::gl::types::*;
use crate::gl::value::Value;
use ferrogl_render::IMAGE_UNITS;
use parking_lot::Mutex;
use std::sync::Arc;

pub struct SamplerObject {
    pub(super) name: GLuint,
    pub(super) state: Mutex<SamplerState>,
    pub label: Mutex<Label>,
}

impl Context {
    /// Any use of a generated name makes its object.
    pub(in crate::gl) fn sampler_object(&self, name: GLuint) -> GlResult<Arc<SamplerObject>> {
        let mut samplers = self.shared.samplers.lock();
        if !samplers.is_used(name) {
            return Err(invalid_operation!("{name} is not the name of a sampler object"));
        }
        let create = || {
            Arc::new(SamplerObject { name, state: SamplerState::INITIAL.into(), label: Label::new().into() })
        };
        samplers.get_or_create(name, create).cloned()
    }

    pub fn gen_samplers(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.samplers.lock().generate(n, names)
    }

    pub fn is_sampler(&mut self, name: GLuint) -> bool {
        self.shared.samplers.lock().is_used(name)
    }

    pub fn delete_samplers(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(object) = self.shared.samplers.lock().remove(name) else { continue };
            for bound in &mut self.textures.samplers {
                bound.take_if(|bound| Arc::ptr_eq(bound, &object));
            }
            self.dirty |= Dirty::TEXTURES;
        }
        Ok(())
    }

    pub fn bind_sampler(&mut self, unit: GLuint, name: GLuint) -> GlResult {
        let unit = below("unit", unit, IMAGE_UNITS)?;
        let object = (name != 0).then(|| self.sampler_object(name)).transpose()?;
        if self.textures.sampler(unit).map(Arc::as_ptr) != object.as_ref().map(Arc::as_ptr)
            || self.has_unseen_changes()
        {
            self.flush_vertices();
            let samplers = &mut self.textures.samplers;
            samplers.resize(samplers.len().max(unit + 1), None);
            samplers[unit] = object;
            self.dirty |= Dirty::TEXTURES;
        }
        Ok(())
    }

    pub fn sampler_parameter(&mut self, name: GLuint, pname: GLenum, params: Params) -> GlResult {
        let object = self.sampler_object(name)?;
        let old = *object.state.lock();
        let mut state = old;
        if !state.set(self.capabilities, self.capabilities.check("pname", pname)?, params)? {
            return Err(invalid_enum("pname", pname));
        }
        if state != old {
            self.flush_vertices();
            *object.state.lock() = state;
            self.changed_shared(Dirty::TEXTURES);
        }
        Ok(())
    }

    pub fn get_sampler_parameter(
        &mut self,
        name: GLuint,
        pname: GLenum,
        border: BorderAs,
    ) -> GlResult<Value> {
        let state = *self.sampler_object(name)?.state.lock();
        state
            .query(self.capabilities.check("pname", pname)?, border)
            .ok_or_else(|| invalid_enum("pname", pname))
    }
}
