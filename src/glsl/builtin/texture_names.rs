//! The names of the texture lookup functions, and the samplers that each takes in a dialect.

use ferrogl_ir::{Access, SamplerType, Scalar, Stage, Target};

use crate::dialect::{Dialect, Extension};
use crate::samplers::TARGETS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Implicit,
    Explicit,
    Gradients,
    /// As ARB_shader_texture_lod spells them.
    GradientsArb,
}

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub access: Access,
    /// The names from before GLSL 1.30 include it.
    pub target: Option<Target>,
    /// Such a name begins with "shadow".
    shadow: bool,
    pub projective: bool,
    pub level: Level,
    pub has_offset: bool,
    /// It ends in "EXT", as those of EXT_shader_texture_lod do.
    is_ext: bool,
}

/// Takes the first of these words that `rest` begins with off it.
fn take<'a, T>(rest: &mut &str, words: impl IntoIterator<Item = (&'a str, T)>) -> Option<T> {
    let (after, meaning) =
        words.into_iter().find_map(|(word, meaning)| Some((rest.strip_prefix(word)?, meaning)))?;
    *rest = after;
    Some(meaning)
}

impl Name {
    pub fn parse(name: &str) -> Option<Self> {
        const STEMS: [(&str, Access); 5] = [
            ("textureSize", Access::Size),
            ("textureGather", Access::Gather(0)),
            ("texture", Access::Filter),
            ("shadow", Access::Filter),
            ("texelFetch", Access::Fetch),
        ];
        const LEVELS: [(&str, Level); 3] =
            [("Lod", Level::Explicit), ("GradARB", Level::GradientsArb), ("Grad", Level::Gradients)];
        let rest = &mut { name };
        let access = take(rest, STEMS)?;
        // The longer spellings come later.
        let target = take(rest, TARGETS.into_iter().zip(Target::ALL).rev());
        let filters = access == Access::Filter;
        let projective = filters && take(rest, [("Proj", ())]).is_some();
        let level = filters.then(|| take(rest, LEVELS)).flatten().unwrap_or(Level::Implicit);
        let has_offset = access != Access::Size && take(rest, [("Offset", ())]).is_some();
        let is_ext = level != Level::Implicit && take(rest, [("EXT", ())]).is_some();
        let shadow = name.starts_with("shadow");
        let needs_target = shadow || is_ext || level == Level::GradientsArb;
        (rest.is_empty() && (target.is_some() || !needs_target)).then_some(Self {
            access,
            target,
            shadow,
            projective,
            level,
            has_offset,
            is_ext,
        })
    }

    /// Whether its spelling allows a target. The functions for two dimensions also take external textures.
    pub fn allows(self, target: Target) -> bool {
        self.target.is_none_or(|own| own == if target == Target::External { Target::D2 } else { target })
    }

    /// For a sampler that the dialect has, of the name's target if it has one.
    pub fn takes(self, sampler: SamplerType, dialect: Dialect, stage: Stage) -> bool {
        self.suits(sampler, dialect)
            && match (self.target, self.access) {
                (None, Access::Gather(_)) => dialect.since(400, 310) || dialect.has(Extension::TextureGather),
                // The extensions that bring these samplers bring their functions to any version.
                (None, _) => {
                    dialect.since(130, 300)
                        || sampler.target == Target::CubeArray
                        || sampler.target.is_multisample()
                }
                (Some(_), _) => {
                    self.shadow == sampler.shadow && self.is_older_function(sampler, dialect, stage)
                }
            }
    }

    fn suits(self, SamplerType { target, shadow, .. }: SamplerType, dialect: Dialect) -> bool {
        if target == Target::External {
            return self.level == Level::Implicit
                && !self.has_offset
                && !matches!(self.access, Access::Gather(_));
        }
        let suits_offset = !self.has_offset || target.is_filtered() && !target.is_cube();
        // These fill a vector of four, and have fewer functions than the rest.
        let is_full = shadow && target.coordinates() >= 3;
        let suits_level = match self.level {
            Level::Implicit => !(is_full && self.has_offset && dialect.es),
            Level::Explicit => target.has_mipmaps() && !is_full,
            Level::Gradients | Level::GradientsArb => !(shadow && target == Target::CubeArray),
        };
        suits_offset
            && match self.access {
                Access::Size => true,
                Access::Fetch => !shadow && !target.is_cube(),
                Access::Gather(_) => !shadow && target.axes() == 2 && target.has_mipmaps(),
                Access::Filter | Access::Compare => {
                    target.is_filtered()
                        && suits_level
                        && !(self.projective && (target.is_cube() || target.is_array()))
                }
            }
    }

    /// Whether the dialect has a function that is named after its target.
    fn is_older_function(self, sampler: SamplerType, dialect: Dialect, stage: Stage) -> bool {
        let SamplerType { target, shadow, scalar } = sampler;
        if target == Target::CubeArray || target.is_multisample() || matches!(self.access, Access::Gather(_))
        {
            return false;
        }
        if self.is_ext {
            return dialect.has(Extension::TextureLodExt)
                && matches!(target, Target::D2 | Target::Cube)
                && !self.has_offset
                && (self.level == Level::Gradients
                    || self.level == Level::Explicit && stage == Stage::Fragment);
        }
        if self.level != Level::GradientsArb && dialect.has(Extension::GpuShader4) {
            return true;
        }
        let has_lod = dialect.has(Extension::TextureLod);
        let has_level = match self.level {
            Level::Implicit => true,
            Level::Explicit => stage != Stage::Fragment || has_lod || dialect.since(130, 300),
            Level::Gradients => false,
            Level::GradientsArb => has_lod && !target.is_array(),
        };
        let has_target = match target {
            Target::D1Array | Target::D2Array => dialect.has(Extension::TextureArray),
            _ => !(shadow && target == Target::Cube),
        };
        let is_plain = self.access == Access::Filter && scalar == Scalar::Float && !self.has_offset;
        is_plain && has_level && has_target && !dialect.enforces(420, 300)
    }
}
