//! The texture lookup functions, whose names spell out what they do.

use super::functions::{Builtin, Overload};
use crate::Stage;
use crate::glsl::operation::Operand;
use crate::glsl::preprocess::Dialect;
use crate::glsl::types::Type;
use crate::ir::{Builder, Lod, Sample, SamplerType, Target, Value};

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
    fn from_name(name: &str) -> Option<Self> {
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
        let sampler = SamplerType { target, shadow: name.starts_with("shadow") };
        Some(Self { sampler, projective: rest.starts_with("Proj"), level })
    }

    pub fn overloads(name: &str, dialect: Dialect, stage: Stage) -> Option<Vec<Overload>> {
        let lookup = Self::from_name(name)?;
        let Self { sampler: SamplerType { target, shadow }, projective, level } = lookup;
        let dimensions = target.dimensions() as u8;
        let mipmapped = target != Target::Rectangle;
        let exists = match level {
            Level::Implicit => true,
            Level::Explicit => mipmapped && (stage == Stage::Vertex || dialect.texture_lod),
            Level::Gradients => dialect.texture_lod,
        };
        if !exists || shadow && dimensions == 3 || projective && target == Target::Cube {
            return None;
        }
        if !mipmapped && !dialect.texture_rectangle {
            return None;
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
        let overload = |size, ending: &[Type]| Overload {
            function: Builtin::Lookup(lookup),
            result: Type::VEC4,
            parameters: [&[Type::Sampler(lookup.sampler), Type::floats(size)], ending].concat(),
        };
        Some(
            sizes.iter().flat_map(|&size| endings.iter().map(move |ending| overload(size, ending))).collect(),
        )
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
