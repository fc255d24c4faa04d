//! Texture units and their environments (OpenGL 2.1, section 3.8.13), with
//! ATI_texture_env_combine3 and NV_texture_env_combine4.

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enumerated::{Enumerated, enumerated, nth};
use super::error::{GlResult, invalid_enum, invalid_operation, invalid_value, one_of};
use super::params::Params;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};

use ferrogl_ir::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET, TEXTURE_IMAGE_UNITS};
use ferrogl_render::{
    self as render, Argument, Channels, Combine, EnvMode, IMAGE_UNITS, Source, TEXTURE_UNITS, TexEnv,
};
use glam::Vec4;
use std::ops::{Index, IndexMut};

enumerated!(EnvMode { GL_REPLACE => Replace, GL_MODULATE => Modulate, GL_DECAL => Decal, GL_BLEND => Blend, GL_ADD => Add });

enumerated!(Combine {
    GL_REPLACE => Replace,
    GL_MODULATE => Modulate,
    GL_ADD => Add,
    GL_ADD_SIGNED => AddSigned,
    GL_INTERPOLATE => Interpolate,
    GL_SUBTRACT => Subtract,
    GL_DOT3_RGB => Dot3Rgb,
    GL_DOT3_RGBA => Dot3Rgba,
    GL_DOT3_RGB_EXT => Dot3Rgb,
    GL_DOT3_RGBA_EXT => Dot3Rgba,
    GL_MODULATE_ADD_ATI => ModulateAdd,
    GL_MODULATE_SIGNED_ADD_ATI => ModulateSignedAdd,
    GL_MODULATE_SUBTRACT_ATI => ModulateSubtract,
});

const MAX_LOD_BIAS: f32 = 16.0;
const OPERANDS: [GLenum; 4] = [GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR];

state_group!(Combiner {
    function: GLenum = GL_MODULATE,
    sources: [GLenum; 4] = [GL_TEXTURE, GL_PREVIOUS, GL_CONSTANT, GL_ZERO],
    operands: [GLenum; 4] = [GL_SRC_ALPHA, GL_SRC_ALPHA, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA],
    scale_shift: u8 = 0,
});

state_group!(TexEnvUnit {
    mode: GLenum = GL_MODULATE,
    color: Vec4 = Vec4::ZERO,
    lod_bias: f32 = 0.0,
    /// For colour and for alpha.
    combiners: [Combiner; 2] = [
        Combiner {
            operands: [GL_SRC_COLOR, GL_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_COLOR],
            ..Combiner::default()
        },
        Combiner::default(),
    ],
});

/// Every image unit has an environment, but few are ever set, and `glPushAttrib` copies them.
#[derive(Clone, Default)]
pub struct TexEnvUnits {
    /// Up to the last that has been set.
    first: Vec<TexEnvUnit>,
    rest: TexEnvUnit,
}

impl Index<usize> for TexEnvUnits {
    type Output = TexEnvUnit;

    fn index(&self, unit: usize) -> &TexEnvUnit {
        self.first.get(unit).unwrap_or(&self.rest)
    }
}

impl IndexMut<usize> for TexEnvUnits {
    fn index_mut(&mut self, unit: usize) -> &mut TexEnvUnit {
        if unit >= self.first.len() {
            self.first.resize(unit + 1, self.rest);
        }
        &mut self.first[unit]
    }
}

pub fn tex_env_values(pname: GLenum) -> usize {
    if pname == GL_TEXTURE_ENV_COLOR { 4 } else { 1 }
}

fn source(source: GLenum, unit: usize) -> GlResult<Source> {
    Ok(match source {
        GL_TEXTURE => Source::Texture(unit as u8),
        GL_CONSTANT => Source::Constant,
        GL_PRIMARY_COLOR => Source::Primary,
        GL_PREVIOUS => Source::Previous,
        GL_ZERO => Source::Zero,
        GL_ONE => Source::One,
        _ => Source::Texture(
            nth(source, GL_TEXTURE0, TEXTURE_UNITS).ok_or_else(|| invalid_enum("source", source))? as u8,
        ),
    })
}

/// Which combiner and which argument a `GL_SRCn_*` or `GL_OPERANDn_*` names.
fn argument_index(pname: GLenum, first: GLenum) -> Option<(usize, usize)> {
    nth(pname, first, 12).map(|offset| (offset / 8, offset % 8)).filter(|(_, argument)| *argument < 4)
}

impl TexEnvUnit {
    fn set(&mut self, pname: GLenum, params: Params) -> GlResult {
        let value = params.enumerant();
        match pname {
            GL_TEXTURE_ENV_MODE => {
                if !matches!(value, GL_COMBINE | GL_COMBINE4_NV) {
                    EnvMode::parse("mode", value)?;
                }
                self.mode = value;
            }
            GL_TEXTURE_ENV_COLOR => self.color = params.color()?.into(),
            GL_COMBINE_RGB | GL_COMBINE_ALPHA => {
                let is_alpha = pname == GL_COMBINE_ALPHA;
                if matches!(Combine::parse("function", value)?, Combine::Dot3Rgb | Combine::Dot3Rgba)
                    && is_alpha
                {
                    return Err(invalid_enum("function for alpha", value));
                }
                self.combiners[usize::from(is_alpha)].function = value;
            }
            GL_RGB_SCALE | GL_ALPHA_SCALE => {
                let shift = [1.0, 2.0, 4.0].iter().position(|&scale| scale == params.float());
                let shift = shift.ok_or_else(|| invalid_value!("the scale must be 1, 2 or 4"))?;
                self.combiners[usize::from(pname == GL_ALPHA_SCALE)].scale_shift = shift as u8;
            }
            _ => match (argument_index(pname, GL_SRC0_RGB), argument_index(pname, GL_OPERAND0_RGB)) {
                (Some((combiner, argument)), _) => {
                    source(value, 0)?;
                    self.combiners[combiner].sources[argument] = value;
                }
                (_, Some((combiner, argument))) => {
                    let allowed = &OPERANDS[..4 >> combiner];
                    self.combiners[combiner].operands[argument] = one_of("operand", value, allowed)?;
                }
                _ => return Err(invalid_enum("pname", pname)),
            },
        }
        Ok(())
    }

    fn query(&self, pname: GLenum) -> Option<Value> {
        if let Some((combiner, argument)) = argument_index(pname, GL_SRC0_RGB) {
            return Some(self.combiners[combiner].sources[argument].into());
        }
        if let Some((combiner, argument)) = argument_index(pname, GL_OPERAND0_RGB) {
            return Some(self.combiners[combiner].operands[argument].into());
        }
        queries! { pname;
            GL_TEXTURE_ENV_MODE => self.mode,
            GL_COMBINE_RGB => self.combiners[0].function,
            GL_COMBINE_ALPHA => self.combiners[1].function,
            GL_RGB_SCALE => 1 << self.combiners[0].scale_shift,
            GL_ALPHA_SCALE => 1 << self.combiners[1].scale_shift,
        }
    }

    /// `None` if it reads a unit without a texture.
    fn render_combiner(
        &self,
        combiner: &Combiner,
        unit: usize,
        textures: &[Option<Channels>],
    ) -> Option<render::Combiner> {
        let function = match Combine::parse("function", combiner.function).ok()? {
            Combine::Add if self.mode == GL_COMBINE4_NV => Combine::AddProducts,
            Combine::AddSigned if self.mode == GL_COMBINE4_NV => Combine::AddProductsSigned,
            function => function,
        };
        let arguments: [Argument; 4] = std::array::from_fn(|index| Argument {
            source: source(combiner.sources[index], unit).unwrap_or(Source::Zero),
            alpha: matches!(combiner.operands[index], GL_SRC_ALPHA | GL_ONE_MINUS_SRC_ALPHA),
            one_minus: matches!(combiner.operands[index], GL_ONE_MINUS_SRC_COLOR | GL_ONE_MINUS_SRC_ALPHA),
        });
        let is_missing = |argument: &Argument| matches!(argument.source, Source::Texture(unit) if textures[usize::from(unit)].is_none());
        // EXT_texture_env_dot3 ignores the scale, where the ARB extension applies it.
        let is_scaled = !matches!(combiner.function, GL_DOT3_RGB_EXT | GL_DOT3_RGBA_EXT);
        let scale_shift = if is_scaled { combiner.scale_shift } else { 0 };
        (!arguments[..function.arity()].iter().any(is_missing)).then_some(render::Combiner {
            function,
            arguments,
            scale_shift,
        })
    }

    pub(super) fn render(&self, unit: usize, textures: &[Option<Channels>]) -> Option<TexEnv> {
        let channels = textures[unit]?;
        if !matches!(self.mode, GL_COMBINE | GL_COMBINE4_NV) {
            return Some(TexEnv::classic(
                EnvMode::parse("mode", self.mode).ok()?,
                unit as u8,
                channels,
                self.color,
            ));
        }
        Some(match self.combiners.each_ref().map(|combiner| self.render_combiner(combiner, unit, textures)) {
            [Some(color), Some(alpha)] => TexEnv { color, alpha, constant: self.color },
            // The unit passes the fragment on; a decal of an alpha texture does just that.
            _ => TexEnv::classic(EnvMode::Decal, unit as u8, Channels::Alpha, self.color),
        })
    }
}

impl Context {
    #[inline]
    pub fn active_texture(&self) -> usize {
        self.state.active_texture
    }

    /// The active unit, for state that only units with texture coordinates have.
    pub fn coordinate_unit(&self) -> GlResult<usize> {
        match self.state.active_texture {
            unit @ ..TEXTURE_UNITS => Ok(unit),
            unit => Err(invalid_operation!("the active texture unit, {unit}, has no coordinates")),
        }
    }

    pub fn select_texture_unit(&mut self, texture: GLenum) -> GlResult {
        self.state.active_texture =
            nth(texture, GL_TEXTURE0, IMAGE_UNITS).ok_or_else(|| invalid_enum("texture", texture))?;
        Ok(())
    }

    pub fn tex_env(&mut self, target: GLenum, pname: GLenum, params: Params) -> GlResult {
        let unit = self.active_texture();
        match (target, pname) {
            (GL_TEXTURE_ENV, _) => {
                let mut env = self.state.tex_env[unit];
                env.set(pname, params)?;
                self.set(Dirty::FRAGMENT, |state| &mut state.tex_env[unit], env);
            }
            (GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) => {
                self.set(Dirty::TEXTURES, |state| &mut state.tex_env[unit].lod_bias, params.float());
            }
            (GL_POINT_SPRITE, GL_COORD_REPLACE) => {
                let unit = self.coordinate_unit()?;
                if params.enumerant() > GL_TRUE {
                    return Err(invalid_value!("GL_COORD_REPLACE must be GL_TRUE or GL_FALSE"));
                }
                self.set(Dirty::RASTER, |state| &mut state.point.coord_replace[unit], params.boolean());
            }
            (GL_TEXTURE_FILTER_CONTROL | GL_POINT_SPRITE, _) => return Err(invalid_enum("pname", pname)),
            _ => return Err(invalid_enum("target", target)),
        }
        Ok(())
    }

    pub fn get_tex_env(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let env = &self.state.tex_env[self.active_texture()];
        let value = match target {
            GL_TEXTURE_ENV if pname == GL_TEXTURE_ENV_COLOR => Some(self.color_value(env.color.to_array())),
            GL_TEXTURE_ENV => env.query(pname),
            GL_TEXTURE_FILTER_CONTROL => queries!(pname; GL_TEXTURE_LOD_BIAS => env.lod_bias),
            GL_POINT_SPRITE => {
                queries!(pname; GL_COORD_REPLACE => self.state.point.coord_replace[self.coordinate_unit()?])
            }
            _ => return Err(invalid_enum("target", target)),
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub(super) fn query_texture_units(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_ACTIVE_TEXTURE => GL_TEXTURE0 + self.active_texture() as GLenum,
            GL_MAX_TEXTURE_UNITS | GL_MAX_TEXTURE_COORDS => TEXTURE_UNITS,
            GL_MAX_TEXTURE_IMAGE_UNITS | GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS | GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS
                => TEXTURE_IMAGE_UNITS,
            GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS => IMAGE_UNITS,
            GL_MIN_PROGRAM_TEXEL_OFFSET | GL_MIN_PROGRAM_TEXTURE_GATHER_OFFSET => MIN_TEXEL_OFFSET,
            GL_MAX_PROGRAM_TEXEL_OFFSET | GL_MAX_PROGRAM_TEXTURE_GATHER_OFFSET => MAX_TEXEL_OFFSET,
            GL_MAX_PROGRAM_TEXTURE_GATHER_COMPONENTS_ARB => 4,
            GL_MAX_TEXTURE_LOD_BIAS => MAX_LOD_BIAS,

        }
    }
}
