//! The texture lookup functions, whose names spell out what they do (GLSL 3.30, section 8.7).

use ferrogl_ir::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};
use ferrogl_ir::{Access, Builder, Lod, Sample, SamplerType, Scalar, Stage, Target, Value};

use super::texture_names::{Level, Name};
use crate::dialect::Dialect;
use crate::operand::Operand;
use crate::samplers;
use crate::types::Type;

#[derive(Clone, Copy, Debug)]
pub struct Lookup {
    sampler: SamplerType,
    name: Name,
}

/// Each overload of a function that this kind of shader has, with its result and its parameters.
pub fn overloads(
    name: &str,
    dialect: Dialect,
    stage: Stage,
    only: Option<SamplerType>,
) -> Vec<(Lookup, Type, Vec<Type>)> {
    let Some(name) = Name::parse(name) else { return Vec::new() };
    let targets = Target::ALL.into_iter().filter(|&target| {
        name.allows(target) && (name.target.is_some() || only.is_none_or(|only| only.target == target))
    });
    let samplers = targets.flat_map(|target| samplers::of_target(target, dialect));
    let mut overloads = Vec::new();
    for sampler in samplers.filter(|&sampler| name.takes(sampler, dialect, stage)) {
        let lookup = Lookup { sampler, name };
        for mut parameters in lookup.places().into_iter().flatten().map(|place| lookup.parameters(place)) {
            if (stage == Stage::Fragment || dialect.lenient) && lookup.takes_bias() {
                overloads.push((lookup, lookup.result(), parameters.clone()));
                parameters.push(Type::FLOAT);
            }
            overloads.push((lookup, lookup.result(), parameters));
        }
    }
    overloads
}

impl Lookup {
    fn access(self) -> Access {
        match self.name.access {
            Access::Filter if self.sampler.shadow && self.name.target.is_none() => Access::Compare,
            access => access,
        }
    }

    fn result(self) -> Type {
        let target = self.sampler.target;
        match self.access() {
            Access::Size => Type::vector(Scalar::Int, target.axes() as u8 + u8::from(target.is_array())),
            Access::Compare => Type::FLOAT,
            _ => Type::vector(self.sampler.scalar, 4),
        }
    }

    /// Where the reference is among the coordinates. Past the fourth, it is an argument of its own.
    fn reference(self) -> Option<usize> {
        self.sampler.shadow.then(|| self.sampler.target.coordinates().max(2))
    }

    /// How many coordinates it can be given.
    fn places(self) -> [Option<usize>; 2] {
        let plain = self.reference().map_or(self.sampler.target.coordinates(), |last| last + 1);
        match self.name.access {
            Access::Size => [Some(0), None],
            _ if self.name.projective => [Some(plain + 1), (plain < 3).then_some(4)],
            _ => [Some(plain), None],
        }
    }

    fn takes_bias(self) -> bool {
        let SamplerType { target, shadow, .. } = self.sampler;
        (self.name.access, self.name.level) == (Access::Filter, Level::Implicit)
            && (target.has_mipmaps() || target == Target::External && self.name.target.is_none())
            && !(shadow && matches!(target, Target::D2Array | Target::CubeArray))
    }

    fn parameters(self, coordinates: usize) -> Vec<Type> {
        let (target, access) = (self.sampler.target, self.name.access);
        let scalar = if access == Access::Fetch { Scalar::Int } else { Scalar::Float };
        let mut parameters = Vec::with_capacity(6);
        parameters.push(Type::Sampler(self.sampler));
        parameters.extend((coordinates > 0).then(|| Type::vector(scalar, coordinates.min(4) as u8)));
        parameters.extend((coordinates > 4).then_some(Type::FLOAT));
        let dimensions = target.dimensions() as u8;
        match (access, self.name.level) {
            (Access::Fetch, _) if target.is_multisample() => parameters.push(Type::INT),
            (Access::Fetch | Access::Size, _) if target.has_mipmaps() || target == Target::External => {
                parameters.push(Type::INT)
            }
            (_, Level::Implicit) => {}
            (_, Level::Explicit) => parameters.push(Type::FLOAT),
            (_, Level::Gradients | Level::GradientsArb) => {
                parameters.extend([Type::floats(dimensions), Type::floats(dimensions)]);
            }
        }
        parameters.extend(self.name.has_offset.then(|| Type::vector(Scalar::Int, dimensions)));
        parameters
    }

    /// The argument that must be a constant expression: the offset.
    pub fn constant_argument(self) -> Option<usize> {
        self.name.has_offset.then(|| self.parameters(1).len() - 1)
    }

    pub fn expand(self, b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
        let (access, mut rest) = (self.access(), &operands[1..]);
        let mut given = Vec::new();
        let coordinates = self.places()[0].unwrap_or(0);
        for _ in 0..coordinates.div_ceil(4) {
            given.extend(&rest[0].values);
            rest = &rest[1..];
        }
        if self.name.projective
            && let Some(q) = given.pop()
        {
            given.iter_mut().for_each(|coordinate| *coordinate = b.div(*coordinate, q));
        }
        let offset_index = self.constant_argument();
        let mut offset = [0; 3];
        for (axis, &value) in offset_index.iter().flat_map(|&index| &operands[index].values).enumerate() {
            match access {
                Access::Fetch => given[axis] = b.add(given[axis], value),
                _ => {
                    offset[axis] =
                        b.as_constant(value).unwrap_or(0).clamp(MIN_TEXEL_OFFSET, MAX_TEXEL_OFFSET) as i8
                }
            }
        }
        let first = operands.len() - rest.len();
        let levels: Vec<_> = (first..operands.len())
            .filter(|&index| Some(index) != offset_index)
            .map(|index| &operands[index].values)
            .collect();
        let padded = |values: &[Value]| [0, 1, 2].map(|axis| *values.get(axis).unwrap_or(&Value::ZERO));
        let is_whole = matches!(access, Access::Fetch | Access::Size);
        let lod = match levels[..] {
            [dx, dy] => Lod::Gradients(padded(dx), padded(dy)),
            [level] if is_whole && b.as_constant(level[0]) == Some(0) => Lod::Implicit,
            [level] if is_whole || self.name.level == Level::Explicit => Lod::Explicit(level[0]),
            // Without derivatives, a bias starts from the base level.
            [bias] if b.code.stage != Stage::Fragment => Lod::Explicit(bias[0]),
            [bias] => Lod::Bias(bias[0]),
            _ => Lod::Implicit,
        };
        let reference = self.reference().and_then(|index| given.get(index).copied()).unwrap_or(Value::ZERO);
        let plain = Sample::new(self.sampler, operands[0].values[0], &given);
        b.sample(Sample { access, reference, lod, offset, ..plain })[..self.result().size()].to_vec()
    }
}
