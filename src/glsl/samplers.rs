//! The sampler types, whose keywords spell out what they sample.

use ferrogl_ir::{SamplerType, Scalar, Target};

/// How keywords and the older functions' names spell each target, in the order of `Target::ALL`.
const TARGETS: [&str; Target::ALL.len()] =
    ["1D", "2D", "3D", "Cube", "2DRect", "1DArray", "2DArray", "CubeArray", "Buffer", "2DMS", "2DMSArray"];

const PREFIXES: [(&str, Scalar); 3] =
    [("sampler", Scalar::Float), ("isampler", Scalar::Int), ("usampler", Scalar::Uint)];

fn can_compare(target: Target) -> bool {
    target.is_filtered() && target != Target::D3
}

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
