//! The texture lookup functions, whose names spell out what they do.

use ferrogl_ir::{Builder, Lod, Sample, SamplerType, Stage, Target, Value};

use crate::dialect::{Dialect, Extension};
use crate::operand::Operand;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Implicit,
    Explicit,
    Gradients,
}

#[derive(Clone, Copy, Debug)]
pub struct Lookup {
    sampler: SamplerType,
    projective: bool,
    level: Level,
}

impl Lookup {
    pub fn from_name(name: &str) -> Option<Self> {
        const TARGETS: [(&str, Target); 5] = [
            ("2DRect", Target::Rectangle),
            ("1D", Target::D1),
            ("2D", Target::D2),
            ("3D", Target::D3),
            ("Cube", Target::Cube),
        ];
        let rest = name.strip_prefix("texture").or(name.strip_prefix("shadow"))?;
        let (rest, target) =
            TARGETS.iter().find_map(|&(word, target)| Some((rest.strip_prefix(word)?, target)))?;
        let level = match rest.strip_prefix("Proj").unwrap_or(rest) {
            "" => Level::Implicit,
            "Lod" => Level::Explicit,
            "GradARB" => Level::Gradients,
            _ => return None,
        };
        let sampler = SamplerType::float(target, name.starts_with("shadow"));
        Some(Self { sampler, projective: rest.starts_with("Proj"), level })
    }

    /// The parameters of each overload that this kind of shader has.
    pub fn signatures(self, dialect: Dialect, stage: Stage) -> Vec<Vec<Type>> {
        let Self { sampler: SamplerType { target, shadow, .. }, projective, level } = self;
        let dimensions = target.dimensions() as u8;
        let mipmapped = target != Target::Rectangle;
        let exists = match level {
            Level::Implicit => true,
            Level::Explicit => mipmapped && (stage == Stage::Vertex || dialect.has(Extension::TextureLod)),
            Level::Gradients => dialect.has(Extension::TextureLod),
        };
        if !exists || shadow && dimensions == 3 || projective && target == Target::Cube {
            return Vec::new();
        }
        if !mipmapped && !dialect.has(Extension::TextureRectangle) {
            return Vec::new();
        }
        let plain = if shadow { 3 } else { dimensions };
        let sizes = match projective {
            false => vec![plain],
            true if plain == 3 => vec![4],
            true => vec![plain + 1, 4],
        };
        let endings = match level {
            Level::Implicit if mipmapped && stage == Stage::Fragment => vec![vec![], vec![Type::FLOAT]],
            Level::Implicit => vec![vec![]],
            Level::Explicit => vec![vec![Type::FLOAT]],
            Level::Gradients => vec![vec![Type::floats(dimensions); 2]],
        };
        let signature =
            |size, ending: &[Type]| [&[Type::Sampler(self.sampler), Type::floats(size)], ending].concat();
        sizes.iter().flat_map(|&size| endings.iter().map(move |ending| signature(size, ending))).collect()
    }

    pub fn expand(self, b: &mut Builder, operands: &[Operand]) -> [Value; 4] {
        let mut given = operands[1].values.clone();
        if self.projective
            && let Some(q) = given.pop()
        {
            given.iter_mut().for_each(|coordinate| *coordinate = b.div(*coordinate, q));
        }
        let dimensions = self.sampler.target.dimensions();
        let padded =
            |values: &[Value]| [0, 1, 2].map(|axis| *values[..dimensions].get(axis).unwrap_or(&Value::ZERO));
        let lod = match (self.level, &operands[2..]) {
            (_, [dx, dy]) => Lod::Gradients(padded(&dx.values), padded(&dy.values)),
            (Level::Explicit, [level]) => Lod::Explicit(level.values[0]),
            (_, [bias]) => Lod::Bias(bias.values[0]),
            _ => Lod::Implicit,
        };
        let reference = if self.sampler.shadow { given[2] } else { Value::ZERO };
        b.sample(Sample {
            sampler: self.sampler,
            unit: operands[0].values[0],
            coords: padded(&given),
            reference,
            lod,
        })
    }
}
