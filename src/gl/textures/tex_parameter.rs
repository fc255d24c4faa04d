//! Setting and querying the parameters of the bound texture (OpenGL 2.1, sections 3.8.4 and 6.1.3).

use super::object::TextureObject;
use super::parameters::Parameters;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, invalid_enum};
use crate::gl::params::Params;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::TextureKind;

impl Context {
    pub fn tex_parameter(&mut self, target: GLenum, pname: GLenum, params: Params) -> GlResult {
        let object = self.bound_texture(TextureKind::parse("target", target)?).clone();
        let mut parameters = object.state.lock().parameters;
        parameters.set(pname, params)?;
        if object.kind == TextureKind::Rectangle {
            parameters.check_for_rectangle()?;
        }
        self.set_texture_parameters(&object, parameters);
        Ok(())
    }

    pub(super) fn set_texture_parameters(&mut self, object: &TextureObject, parameters: Parameters) {
        if object.state.lock().parameters == parameters {
            return;
        }
        self.flush_vertices();
        let mut texture = object.state.lock();
        (texture.parameters, texture.sampled) = (parameters, None);
        self.changed_shared(Dirty::TEXTURES);
    }

    pub fn get_tex_parameter(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let texture = self.bound_texture(self.texture_kind(target)?).state.lock();
        let parameters = &texture.parameters;
        let value = queries! { pname;
            GL_TEXTURE_WRAP_S => parameters.wrap[0].to_gl(),
            GL_TEXTURE_WRAP_T => parameters.wrap[1].to_gl(),
            GL_TEXTURE_WRAP_R => parameters.wrap[2].to_gl(),
            GL_TEXTURE_MIN_FILTER => parameters.min_filter.to_gl(),
            GL_TEXTURE_MAG_FILTER => parameters.mag_filter.to_gl(),
            GL_TEXTURE_BORDER_COLOR => Value::normalized(parameters.border_color),
            GL_TEXTURE_PRIORITY => Value::normalized([parameters.priority]),
            GL_TEXTURE_RESIDENT => true,
            GL_TEXTURE_MIN_LOD => parameters.min_lod,
            GL_TEXTURE_MAX_LOD => parameters.max_lod,
            GL_TEXTURE_LOD_BIAS => parameters.lod_bias,
            GL_TEXTURE_BASE_LEVEL => parameters.base_level,
            GL_TEXTURE_MAX_LEVEL => parameters.max_level,
            GL_TEXTURE_MAX_ANISOTROPY_EXT => parameters.max_anisotropy,
            GL_DEPTH_TEXTURE_MODE => parameters.depth_mode.to_gl(),
            GL_TEXTURE_COMPARE_MODE => parameters.compare_mode,
            GL_TEXTURE_COMPARE_FUNC => parameters.compare_func.to_gl(),
            GL_GENERATE_MIPMAP => parameters.generate_mipmap,
            GL_TEXTURE_IMMUTABLE_FORMAT => texture.immutable_levels.is_some(),
            GL_TEXTURE_IMMUTABLE_LEVELS => texture.immutable_levels.unwrap_or(0),
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }
}
