//! Texture parameters (OpenGL 2.1, section 3.8.4).

use crate::gl::constants::*;
use crate::gl::enumerated::{Enumerated, enumerated};
use crate::gl::error::{
    GlResult, gl_error, invalid_enum, invalid_operation, invalid_value, non_negative, one_of,
};
use crate::gl::params::Params;
use crate::gl::types::*;
use ferrogl_image::{Channels, saturate};
use ferrogl_render::{Compare, Filter, MAX_ANISOTROPY, TextureKind, Wrap};

enumerated!(Wrap {
    GL_REPEAT => Repeat,
    GL_MIRRORED_REPEAT => MirroredRepeat,
    GL_CLAMP => Clamp,
    GL_CLAMP_TO_EDGE => ClampToEdge,
    GL_CLAMP_TO_BORDER => ClampToBorder,
});

enumerated!(Filter { GL_NEAREST => Nearest, GL_LINEAR => Linear });

/// The filter within a level, and the one between levels.
#[derive(Clone, Copy, PartialEq)]
pub struct Minification(pub Filter, pub Option<Filter>);

impl Enumerated for Minification {
    const NAMES: &[(GLenum, Self)] = &[
        (GL_NEAREST, Self(Filter::Nearest, None)),
        (GL_LINEAR, Self(Filter::Linear, None)),
        (GL_NEAREST_MIPMAP_NEAREST, Self(Filter::Nearest, Some(Filter::Nearest))),
        (GL_LINEAR_MIPMAP_NEAREST, Self(Filter::Linear, Some(Filter::Nearest))),
        (GL_NEAREST_MIPMAP_LINEAR, Self(Filter::Nearest, Some(Filter::Linear))),
        (GL_LINEAR_MIPMAP_LINEAR, Self(Filter::Linear, Some(Filter::Linear))),
    ];
}

#[derive(Clone, Copy, PartialEq)]
pub struct DepthMode(pub Channels);

impl Enumerated for DepthMode {
    const NAMES: &[(GLenum, Self)] = &[
        (GL_LUMINANCE, Self(Channels::Luminance)),
        (GL_INTENSITY, Self(Channels::Intensity)),
        (GL_ALPHA, Self(Channels::Alpha)),
        (GL_RED, Self(Channels::Red)),
    ];
}

#[derive(Clone, Copy, PartialEq)]
pub struct Parameters {
    pub wrap: [Wrap; 3],
    pub min_filter: Minification,
    pub mag_filter: Filter,
    /// Clamped when it is used, unless the texture holds floats.
    pub border_color: [f32; 4],
    pub priority: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub base_level: usize,
    pub max_level: usize,
    pub max_anisotropy: f32,
    pub depth_mode: DepthMode,
    pub compare_mode: GLenum,
    pub compare_func: Compare,
    pub generate_mipmap: bool,
}

impl Parameters {
    pub fn new(kind: TextureKind) -> Self {
        let (wrap, min_filter) = match kind {
            TextureKind::Rectangle => (Wrap::ClampToEdge, Minification(Filter::Linear, None)),
            _ => (Wrap::Repeat, Minification(Filter::Nearest, Some(Filter::Linear))),
        };
        Self {
            wrap: [wrap; 3],
            min_filter,
            mag_filter: Filter::Linear,
            border_color: [0.0; 4],
            priority: 1.0,
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            base_level: 0,
            max_level: 1000,
            max_anisotropy: 1.0,
            depth_mode: DepthMode(Channels::Luminance),
            compare_mode: GL_NONE,
            compare_func: Compare::LessOrEqual,
            generate_mipmap: false,
        }
    }

    pub(super) fn set(&mut self, pname: GLenum, params: Params) -> GlResult {
        let name = params.enumerant();
        match pname {
            GL_TEXTURE_WRAP_S => self.wrap[0] = Wrap::parse("wrap mode", name)?,
            GL_TEXTURE_WRAP_T => self.wrap[1] = Wrap::parse("wrap mode", name)?,
            GL_TEXTURE_WRAP_R => self.wrap[2] = Wrap::parse("wrap mode", name)?,
            GL_TEXTURE_MIN_FILTER => self.min_filter = Minification::parse("minification filter", name)?,
            GL_TEXTURE_MAG_FILTER => self.mag_filter = Filter::parse("magnification filter", name)?,
            GL_TEXTURE_BORDER_COLOR => self.border_color = params.color()?,
            GL_TEXTURE_PRIORITY => self.priority = saturate(params.float()),
            GL_TEXTURE_MIN_LOD => self.min_lod = params.float(),
            GL_TEXTURE_MAX_LOD => self.max_lod = params.float(),
            GL_TEXTURE_LOD_BIAS => self.lod_bias = params.float(),
            GL_TEXTURE_BASE_LEVEL => self.base_level = non_negative("the base level", params.int())?,
            GL_TEXTURE_MAX_LEVEL => self.max_level = non_negative("the maximum level", params.int())?,
            GL_TEXTURE_MAX_ANISOTROPY_EXT if params.float() >= 1.0 => {
                self.max_anisotropy = params.float().min(MAX_ANISOTROPY);
            }
            GL_TEXTURE_MAX_ANISOTROPY_EXT => return Err(invalid_value!("the anisotropy must be at least 1")),
            GL_DEPTH_TEXTURE_MODE => self.depth_mode = DepthMode::parse("depth texture mode", name)?,
            GL_TEXTURE_COMPARE_MODE => {
                self.compare_mode = one_of("comparison mode", name, &[GL_NONE, GL_COMPARE_R_TO_TEXTURE])?;
            }
            GL_TEXTURE_COMPARE_FUNC => self.compare_func = Compare::parse("comparison", name)?,
            GL_GENERATE_MIPMAP => self.generate_mipmap = params.boolean(),
            _ => return Err(invalid_enum("pname", pname)),
        }
        Ok(())
    }

    pub(super) fn check_for_rectangle(&self) -> GlResult {
        if self.wrap.iter().any(|wrap| matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat)) {
            Err(gl_error!(GL_INVALID_ENUM, "a rectangle texture cannot repeat"))
        } else if self.min_filter.1.is_some() {
            Err(gl_error!(GL_INVALID_ENUM, "a rectangle texture has no mipmaps to filter"))
        } else if self.base_level != 0 {
            Err(invalid_operation!("the base level of a rectangle texture must be 0"))
        } else {
            Ok(())
        }
    }
}
