//! The words that cannot be names (GLSL 3.30, section 3.6; GLSL ES 3.00, section 3.8).

use ferrogl_ir::{Scalar, Target};

use crate::dialect::{Dialect, Extension, NEVER};
use crate::preprocess::{Kind, Token};
use crate::samplers;
use crate::types::Type;

pub fn is_keyword(word: &str, dialect: Dialect) -> bool {
    use Extension::*;
    match word {
        "const" | "uniform" | "break" | "continue" | "do" | "for" | "while" | "if" | "else" | "in"
        | "out" | "inout" | "true" | "false" | "discard" | "return" | "struct" => true,
        "attribute" | "varying" => !dialect.since(NEVER, 300),
        "invariant" => dialect.since(120, 100),
        "centroid" => dialect.since(120, 300) || dialect.has(GpuShader4),
        "lowp" | "mediump" | "highp" | "precision" => dialect.since(130, 100) || dialect.lenient,
        "switch" | "case" | "default" | "smooth" => dialect.since(130, 300),
        "flat" => dialect.has_full_integers(),
        "noperspective" => dialect.has_full_integers() && !dialect.es,
        "unsigned" => dialect.has(GpuShader4),
        "layout" => {
            let users = [
                ExplicitAttribLocation,
                ExplicitUniformLocation,
                FragmentCoordConventions,
                Pack420,
                UniformBufferObject,
            ];
            dialect.since(140, 300) || users.into_iter().any(|extension| dialect.has(extension))
        }
        _ => false,
    }
}

/// Whether a qualifier that the first version lacks cannot be one before `next`. A lenient dialect has
/// keywords that the shader's author did not expect.
pub fn is_used_as_name(word: &str, next: &Token) -> bool {
    match word {
        "invariant" | "centroid" | "lowp" | "mediump" | "highp" | "precision" | "smooth" | "flat"
        | "noperspective" => next.kind != Kind::Word,
        "layout" => !next.is("("),
        _ => false,
    }
}

/// The type that a keyword names.
pub fn keyword_type(word: &str, dialect: Dialect) -> Option<Type> {
    Type::from_keyword(word).filter(|ty| match *ty {
        Type::Sampler(sampler) => samplers::exists(sampler, dialect),
        Type::Basic(shape) if shape.scalar == Scalar::Uint => dialect.has_full_integers(),
        Type::Basic(shape) if shape.is_matrix() && word.contains('x') => dialect.since(120, 300),
        _ => true,
    })
}

/// Whether a word that is no keyword is kept for other versions.
pub fn is_reserved(word: &str, dialect: Dialect) -> bool {
    match word {
        "asm"
        | "class"
        | "union"
        | "enum"
        | "typedef"
        | "template"
        | "this"
        | "goto"
        | "switch"
        | "default"
        | "inline"
        | "noinline"
        | "volatile"
        | "public"
        | "static"
        | "extern"
        | "external"
        | "interface"
        | "long"
        | "short"
        | "double"
        | "half"
        | "fixed"
        | "unsigned"
        | "input"
        | "output"
        | "hvec2"
        | "hvec3"
        | "hvec4"
        | "dvec2"
        | "dvec3"
        | "dvec4"
        | "fvec2"
        | "fvec3"
        | "fvec4"
        | "sampler3DRect"
        | "sizeof"
        | "cast"
        | "namespace"
        | "using"
        | "attribute"
        | "varying"
        | "sampler2DRect"
        | "sampler2DRectShadow"
        | "sampler1D"
        | "sampler3D"
        | "sampler1DShadow"
        | "sampler2DShadow" => true,
        "packed" => !dialect.since(NEVER, 300),
        "lowp" | "mediump" | "highp" | "precision" => dialect.since(120, 100),
        "flat" | "superp" => dialect.since(130, 100),
        "common" | "partition" | "active" | "filter" | "noperspective" | "samplerBuffer" => {
            dialect.since(130, 300)
        }
        "row_major" => dialect.since(130, NEVER),
        "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint" | "patch"
        | "sample" | "subroutine" => dialect.since(NEVER, 300),
        _ if is_image(word) => dialect.since(130, 300),
        _ => {
            dialect.since(NEVER, 300)
                && samplers::from_keyword(word)
                    .is_some_and(|sampler| !matches!(sampler.target, Target::CubeArray | Target::External))
        }
    }
}

fn is_image(word: &str) -> bool {
    let Some(target) = ["image", "iimage", "uimage"].iter().find_map(|prefix| word.strip_prefix(prefix))
    else {
        return false;
    };
    match target.strip_suffix("Shadow") {
        Some(target) => word.starts_with("image") && matches!(target, "1D" | "2D" | "1DArray" | "2DArray"),
        None => matches!(target, "1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer"),
    }
}
