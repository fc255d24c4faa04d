//! Setting and querying the parameters of the bound texture (OpenGL 3.3, sections 3.8.8 and 6.1.3).

use super::object::TextureObject;
use super::parameters::Parameters;
use super::sampler_state::BorderAs;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, invalid_enum};
use crate::gl::params::Params;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::saturate;
use ferrogl_render::TextureKind;
use std::sync::Arc;

impl Context {
    fn texture_with_parameters(&self, target: GLenum) -> GlResult<&Arc<TextureObject>> {
        match self.texture_kind(target)? {
            TextureKind::Buffer => Err(invalid_enum("target (a buffer texture has no parameters)", target)),
            kind => Ok(self.bound_texture(kind)),
        }
    }

    pub fn tex_parameter(&mut self, target: GLenum, pname: GLenum, params: Params) -> GlResult {
        let object = self.texture_with_parameters(target)?.clone();
        let mut parameters = object.state.lock().parameters;
        parameters.set(self.capabilities, object.kind, pname, params)?;
        self.set_texture_parameters(&object, parameters);
        Ok(())
    }

    pub(super) fn set_texture_parameters(&mut self, object: &TextureObject, parameters: Parameters) {
        if object.state.lock().parameters == parameters {
            return;
        }
        self.flush_vertices();
        let mut texture = object.state.lock();
        if (Parameters { sampler: parameters.sampler, ..texture.parameters }) != parameters {
            texture.sampled = None;
        }
        texture.parameters = parameters;
        self.changed_shared(Dirty::TEXTURES);
    }

    pub fn get_tex_parameter(&mut self, target: GLenum, pname: GLenum, border: BorderAs) -> GlResult<Value> {
        // This looks at the attached textures, so it comes before the lock.
        let clamps = pname == GL_TEXTURE_BORDER_COLOR
            && matches!(border, BorderAs::Floats)
            && self.clamps_fragment_color();
        let texture = self.texture_with_parameters(target)?.state.lock();
        let value = queries! { self.capabilities.check("pname", pname)?;
            GL_TEXTURE_BORDER_COLOR if clamps => Value::normalized(texture.parameters.sampler.border_color.map(|bits| saturate(f32::from_bits(bits)))),
            GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES if target == GL_TEXTURE_EXTERNAL_OES => 1,
            GL_TEXTURE_RESIDENT => true,
            GL_TEXTURE_IMMUTABLE_FORMAT => texture.immutable_levels.is_some(),
            GL_TEXTURE_IMMUTABLE_LEVELS => texture.immutable_levels.unwrap_or(0),
        };
        value.or_else(|| texture.parameters.query(pname, border)).ok_or_else(|| invalid_enum("pname", pname))
    }
}
