//! Texture parameters (OpenGL 3.3, section 3.8.8).

use super::sampler_state::{BorderAs, Minification, SamplerState};
use crate::gl::capabilities::{Capabilities, Profile};
use crate::gl::constants::*;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, Name, gl_error, invalid_enum, invalid_operation, non_negative, one_of};
use crate::gl::params::Params;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Channels, Swizzle, saturate};
use ferrogl_render::{Filter, TextureKind, Wrap};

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

/// By the numbers that `Swizzle` gives them.
const SWIZZLE_SOURCES: [GLenum; 6] = [GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE];

fn swizzle_source(name: GLenum) -> GlResult<u8> {
    let found = SWIZZLE_SOURCES.iter().position(|&source| source == name);
    found.map(|source| source as u8).ok_or_else(|| invalid_enum("swizzle", name))
}

#[derive(Clone, Copy, PartialEq)]
pub struct Parameters {
    pub sampler: SamplerState,
    pub priority: f32,
    pub base_level: usize,
    pub max_level: usize,
    pub swizzle: Swizzle,
    /// OpenGL ES has none: there it follows from the format.
    pub depth_mode: Option<DepthMode>,
    /// Which half of a depth and stencil texture is sampled.
    pub depth_stencil_mode: GLenum,
    pub generate_mipmap: bool,
}

impl Parameters {
    pub fn new(kind: TextureKind, profile: Profile) -> Self {
        let sampler = match kind {
            TextureKind::Rectangle | TextureKind::External => {
                SamplerState::new(Wrap::ClampToEdge, Minification(Filter::Linear, None))
            }
            TextureKind::Multisample | TextureKind::MultisampleArray => {
                let mut sampler = SamplerState::new(Wrap::ClampToEdge, Minification(Filter::Nearest, None));
                sampler.mag_filter = Filter::Nearest;
                sampler
            }
            _ => SamplerState::INITIAL,
        };
        Self {
            sampler,
            priority: 1.0,
            base_level: 0,
            max_level: 1000,
            swizzle: Swizzle::IDENTITY,
            depth_mode: match profile {
                Profile::Compatibility => Some(DepthMode(Channels::Luminance)),
                Profile::Core => Some(DepthMode(Channels::Red)),
                Profile::Es | Profile::Es1 => None,
            },
            depth_stencil_mode: GL_DEPTH_COMPONENT,
            generate_mipmap: false,
        }
    }

    /// After an error, they are to be dropped.
    pub(super) fn set(
        &mut self,
        capabilities: &Capabilities,
        kind: TextureKind,
        pname: GLenum,
        params: Params,
    ) -> GlResult {
        if !kind.is_filtered() && self.sampler.query(pname, BorderAs::Floats).is_some() {
            return Err(gl_error!(
                GL_INVALID_ENUM,
                "{} is never filtered, so it lacks {}",
                Name(kind.to_gl()),
                Name(pname)
            ));
        }
        let name = params.enumerant();
        match capabilities.check("pname", pname)? {
            _ if self.sampler.set(capabilities, pname, params)? => {}
            GL_TEXTURE_PRIORITY => self.priority = saturate(params.float()),
            GL_TEXTURE_BASE_LEVEL => self.base_level = non_negative("the base level", params.int())?,
            GL_TEXTURE_MAX_LEVEL => self.max_level = non_negative("the maximum level", params.int())?,
            GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => {
                self.swizzle.0[(pname - GL_TEXTURE_SWIZZLE_R) as usize] = swizzle_source(name)?;
            }
            GL_TEXTURE_SWIZZLE_RGBA => {
                for (source, name) in self.swizzle.0.iter_mut().zip(params.enumerants::<4>()?) {
                    *source = swizzle_source(name)?;
                }
            }
            GL_DEPTH_TEXTURE_MODE => self.depth_mode = Some(DepthMode::parse("depth texture mode", name)?),
            GL_DEPTH_STENCIL_TEXTURE_MODE => {
                self.depth_stencil_mode =
                    one_of("depth and stencil mode", name, &[GL_DEPTH_COMPONENT, GL_STENCIL_INDEX])?;
            }
            GL_GENERATE_MIPMAP => self.generate_mipmap = params.boolean(),
            _ => return Err(invalid_enum("pname", pname)),
        }
        self.check_for(kind)
    }

    fn check_for(&self, kind: TextureKind) -> GlResult {
        let is_rectangle = kind == TextureKind::Rectangle;
        if is_rectangle && self.sampler.wrap.into_iter().any(repeats) {
            Err(gl_error!(GL_INVALID_ENUM, "a rectangle texture cannot be repeated or mirrored"))
        } else if is_rectangle && self.sampler.min_filter.1.is_some() {
            Err(gl_error!(GL_INVALID_ENUM, "a rectangle texture has no mipmaps to filter"))
        } else if kind == TextureKind::External
            && (self.sampler.wrap != [Wrap::ClampToEdge; 3] || self.sampler.min_filter.1.is_some())
        {
            Err(gl_error!(GL_INVALID_ENUM, "an external texture is clamped to its edge, and has no mipmaps"))
        } else if !kind.has_mipmaps() && self.base_level != 0 {
            Err(invalid_operation!("the base level of {} must be 0", Name(kind.to_gl())))
        } else {
            Ok(())
        }
    }

    pub(super) fn query(&self, pname: GLenum, border: BorderAs) -> Option<Value> {
        let swizzle = self.swizzle.0.map(|source| SWIZZLE_SOURCES[usize::from(source)]);
        let own = queries! { pname;
            GL_TEXTURE_PRIORITY => Value::normalized([self.priority]),
            GL_TEXTURE_BASE_LEVEL => self.base_level,
            GL_TEXTURE_MAX_LEVEL => self.max_level,
            GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => swizzle[(pname - GL_TEXTURE_SWIZZLE_R) as usize],
            GL_TEXTURE_SWIZZLE_RGBA => swizzle,
            GL_DEPTH_TEXTURE_MODE => self.depth_mode?.to_gl(),
            GL_DEPTH_STENCIL_TEXTURE_MODE => self.depth_stencil_mode,
            GL_GENERATE_MIPMAP => self.generate_mipmap,
        };
        own.or_else(|| self.sampler.query(pname, border))
    }
}

/// Whether a wrap mode needs coordinates that run from 0 to 1.
pub fn repeats(wrap: Wrap) -> bool {
    matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat | Wrap::MirrorClampToEdge)
}
