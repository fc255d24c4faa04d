//! The sampler types, whose keywords spell out what they sample.

use ferrogl_ir::{SamplerType, Scalar, Target};

use crate::dialect::{Dialect, Extension, NEVER};

/// How keywords and the older functions' names spell each target, in the order of `Target::ALL`.
pub const TARGETS: [&str; Target::ALL.len()] = [
    "1D",
    "2D",
    "3D",
    "Cube",
    "2DRect",
    "1DArray",
    "2DArray",
    "CubeArray",
    "Buffer",
    "2DMS",
    "2DMSArray",
    "ExternalOES",
];

const PREFIXES: [(&str, Scalar); 3] =
    [("sampler", Scalar::Float), ("isampler", Scalar::Int), ("usampler", Scalar::Uint)];

fn can_compare(target: Target) -> bool {
    target.is_filtered() && !matches!(target, Target::D3 | Target::External)
}

pub fn exists(SamplerType { target, shadow, scalar }: SamplerType, dialect: Dialect) -> bool {
    let is_float = scalar == Scalar::Float;
    if shadow && !(is_float && can_compare(target)) || !is_float && !dialect.has_full_integers() {
        return false;
    }
    let since = |desktop, es| dialect.since(desktop, es) || dialect.has(Extension::GpuShader4);
    match target {
        Target::Cube if shadow => since(130, 300),
        Target::D2 | Target::Cube if !shadow => true,
        Target::D3 if dialect.has(Extension::Texture3D) => true,
        Target::D2 | Target::Cube | Target::D3 => since(110, 300),
        Target::External => {
            is_float && (dialect.has(Extension::External) || dialect.has(Extension::ExternalEssl3))
        }
        Target::D1 => since(110, NEVER),
        Target::Rectangle => {
            since(140, NEVER) || is_float && !dialect.es && dialect.has(Extension::TextureRectangle)
        }
        Target::D1Array => since(130, NEVER) || dialect.has(Extension::TextureArray),
        Target::D2Array => since(130, 300) || dialect.has(Extension::TextureArray),
        Target::CubeArray => dialect.since(400, 320) || dialect.has(Extension::TextureCubeMapArray),
        Target::Buffer => since(140, 320),
        Target::Multisample => dialect.since(150, 310) || dialect.has(Extension::TextureMultisample),
        Target::MultisampleArray => dialect.since(150, 320) || dialect.has(Extension::TextureMultisample),
    }
}

/// The types of a target that a dialect has.
pub fn of_target(target: Target, dialect: Dialect) -> impl Iterator<Item = SamplerType> {
    let plain = PREFIXES.map(|(_, scalar)| SamplerType { target, shadow: false, scalar });
    plain
        .into_iter()
        .chain([SamplerType::float(target, true)])
        .filter(move |&sampler| exists(sampler, dialect))
}

/// The type that a word names in some dialect.
pub fn from_keyword(word: &str) -> Option<SamplerType> {
    let (rest, scalar) =
        PREFIXES.iter().find_map(|&(prefix, scalar)| Some((word.strip_prefix(prefix)?, scalar)))?;
    let (name, shadow) = rest.strip_suffix("Shadow").map_or((rest, false), |name| (name, true));
    let target = Target::ALL[TARGETS.iter().position(|known| *known == name)?];
    (!shadow || scalar == Scalar::Float && can_compare(target)).then_some(SamplerType {
        target,
        shadow,
        scalar,
    })
}

pub fn keyword(SamplerType { target, shadow, scalar }: SamplerType) -> String {
    let prefix = PREFIXES.iter().find(|prefix| prefix.1 == scalar).map_or("sampler", |prefix| prefix.0);
    [prefix, TARGETS[target as usize], if shadow { "Shadow" } else { "" }].concat()
}
