//! The state that textures and sampler objects both have (OpenGL 3.3, sections 3.8.2 and 3.8.8).

use crate::gl::capabilities::Capabilities;
use crate::gl::constants::*;
use crate::gl::enumerated::{Enumerated, enumerated};
use crate::gl::error::{GlResult, invalid_value, one_of};
use crate::gl::params::Params;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{Compare, Filter, MAX_ANISOTROPY, Sampling, Wrap};

enumerated!(Wrap {
    GL_REPEAT => Repeat,
    GL_MIRRORED_REPEAT => MirroredRepeat,
    GL_CLAMP => Clamp,
    GL_CLAMP_TO_EDGE => ClampToEdge,
    GL_CLAMP_TO_BORDER => ClampToBorder,
    GL_MIRROR_CLAMP_TO_EDGE => MirrorClampToEdge,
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

/// What a query takes the bits of the border colour for.
#[derive(Clone, Copy)]
pub enum BorderAs {
    Floats,
    Signed,
    Unsigned,
}

pub fn texture_parameter_values(pname: GLenum) -> usize {
    if matches!(pname, GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA) { 4 } else { 1 }
}

#[derive(Clone, Copy, PartialEq)]
pub struct SamplerState {
    pub wrap: [Wrap; 3],
    pub min_filter: Minification,
    pub mag_filter: Filter,
    /// The bits of floats or of integers, as they were given.
    pub(super) border_color: [u32; 4],
    min_lod: f32,
    max_lod: f32,
    lod_bias: f32,
    max_anisotropy: f32,
    compare_mode: GLenum,
    compare_func: Compare,
    srgb_decode: GLenum,
}

impl SamplerState {
    pub const INITIAL: Self = Self::new(Wrap::Repeat, Minification(Filter::Nearest, Some(Filter::Linear)));

    pub const fn new(wrap: Wrap, min_filter: Minification) -> Self {
        Self {
            wrap: [wrap; 3],
            min_filter,
            mag_filter: Filter::Linear,
            border_color: [0; 4],
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare_mode: GL_NONE,
            compare_func: Compare::LessOrEqual,
            srgb_decode: GL_DECODE_EXT,
        }
    }

    /// Says whether it has such a parameter.
    pub fn set(&mut self, capabilities: &Capabilities, pname: GLenum, params: Params) -> GlResult<bool> {
        let name = params.enumerant();
        let wrap = || Wrap::parse("wrap mode", capabilities.check("wrap mode", name)?);
        match pname {
            GL_TEXTURE_WRAP_S => self.wrap[0] = wrap()?,
            GL_TEXTURE_WRAP_T => self.wrap[1] = wrap()?,
            GL_TEXTURE_WRAP_R => self.wrap[2] = wrap()?,
            GL_TEXTURE_MIN_FILTER => self.min_filter = Minification::parse("minification filter", name)?,
            GL_TEXTURE_MAG_FILTER => self.mag_filter = Filter::parse("magnification filter", name)?,
            GL_TEXTURE_BORDER_COLOR => self.border_color = params.color_bits()?,
            GL_TEXTURE_MIN_LOD => self.min_lod = params.float(),
            GL_TEXTURE_MAX_LOD => self.max_lod = params.float(),
            GL_TEXTURE_LOD_BIAS => self.lod_bias = params.float(),
            GL_TEXTURE_MAX_ANISOTROPY if params.float() >= 1.0 => {
                self.max_anisotropy = params.float().min(MAX_ANISOTROPY);
            }
            GL_TEXTURE_MAX_ANISOTROPY => return Err(invalid_value!("the anisotropy must be at least 1")),
            GL_TEXTURE_COMPARE_MODE => {
                self.compare_mode = one_of("comparison mode", name, &[GL_NONE, GL_COMPARE_REF_TO_TEXTURE])?;
            }
            GL_TEXTURE_COMPARE_FUNC => self.compare_func = Compare::parse("comparison", name)?,
            GL_TEXTURE_SRGB_DECODE_EXT => {
                self.srgb_decode = one_of("sRGB decoding", name, &[GL_DECODE_EXT, GL_SKIP_DECODE_EXT])?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn query(&self, pname: GLenum, border: BorderAs) -> Option<Value> {
        queries! { pname;
            GL_TEXTURE_WRAP_S => self.wrap[0].to_gl(),
            GL_TEXTURE_WRAP_T => self.wrap[1].to_gl(),
            GL_TEXTURE_WRAP_R => self.wrap[2].to_gl(),
            GL_TEXTURE_MIN_FILTER => self.min_filter.to_gl(),
            GL_TEXTURE_MAG_FILTER => self.mag_filter.to_gl(),
            GL_TEXTURE_BORDER_COLOR => match border {
                BorderAs::Floats => Value::normalized(self.border_color.map(f32::from_bits)),
                BorderAs::Signed => Value::list(self.border_color.map(u32::cast_signed)),
                BorderAs::Unsigned => Value::list(self.border_color),
            },
            GL_TEXTURE_MIN_LOD => self.min_lod,
            GL_TEXTURE_MAX_LOD => self.max_lod,
            GL_TEXTURE_LOD_BIAS => self.lod_bias,
            GL_TEXTURE_MAX_ANISOTROPY => self.max_anisotropy,
            GL_TEXTURE_COMPARE_MODE => self.compare_mode,
            GL_TEXTURE_COMPARE_FUNC => self.compare_func.to_gl(),
            GL_TEXTURE_SRGB_DECODE_EXT => self.srgb_decode,
        }
    }

    /// Whether it ever blends texels or levels.
    pub fn blends(&self) -> bool {
        [Some(self.mag_filter), Some(self.min_filter.0), self.min_filter.1].contains(&Some(Filter::Linear))
    }

    pub fn compares(&self) -> bool {
        self.compare_mode != GL_NONE
    }

    pub fn sampling(&self) -> Sampling {
        Sampling {
            min_filter: self.min_filter.0,
            mip_filter: self.min_filter.1,
            border_color: self.border_color,
            min_lod: self.min_lod,
            max_lod: self.max_lod,
            lod_bias: self.lod_bias,
            max_anisotropy: self.max_anisotropy,
            compare: self.compares().then_some(self.compare_func),
            decodes_srgb: self.srgb_decode == GL_DECODE_EXT,
            ..Sampling::new(self.mag_filter, self.wrap)
        }
    }
}
