//! The built-in variables and constants (GLSL 3.30, chapter 7), declared when first named.

use ferrogl_ir::{Attribute, Carried, Input, Output, Scalar, Stage, Varying, limits};

use super::state::uniform;
use crate::dialect::{Dialect, Extension, NEVER};
use crate::types::Type;
use crate::variable::{Binding, EMISSION, EMITTED, Storage, Variable};

pub const PER_VERTEX_MEMBERS: [&str; 10] = [
    "gl_Position",
    "gl_PointSize",
    "gl_ClipDistance",
    "gl_ClipVertex",
    "gl_FrontColor",
    "gl_BackColor",
    "gl_FrontSecondaryColor",
    "gl_BackSecondaryColor",
    "gl_TexCoord",
    "gl_FogFragCoord",
];

/// Whether it is one of the colours that pass between stages, or their attribute.
pub fn is_color(name: &str) -> bool {
    name.ends_with("Color") && !matches!(name, "gl_FragColor" | "gl_TextureEnvColor")
}

type Bound = (Type, Binding);

fn bound(name: &str, storage: Storage, (ty, binding): Bound) -> Variable {
    Variable { binding: Some(binding), ..Variable::new(name, ty, storage) }
}

pub fn variable(name: &str, dialect: Dialect, stage: Stage) -> Option<Variable> {
    let short = name.strip_prefix("gl_")?;
    if let Some(value) = constant(short, dialect) {
        return Some(Variable {
            value: Some([value as u32].into()),
            ..Variable::new(name, Type::INT, Storage::Const)
        });
    }
    let of_stage = match stage {
        Stage::Vertex => vertex_input(short, dialect).map(|input| (Storage::In, input)),
        Stage::Geometry if name == EMISSION => {
            return Some(Variable::new(name, Type::vector(Scalar::Int, 2), Storage::Global));
        }
        Stage::Geometry if name == EMITTED => {
            return Some(Variable {
                dynamically_indexed: true,
                ..Variable::new(name, Type::Void, Storage::Global)
            });
        }
        Stage::Geometry => geometry_variable(short),
        Stage::Fragment => fragment_variable(short, dialect),
    };
    if let Some((storage, found)) = of_stage {
        return Some(bound(name, storage, found));
    }
    if let Some(output) = per_vertex(name, dialect, Storage::Out).filter(|_| stage != Stage::Fragment) {
        return Some(output);
    }
    let (ty, parameters) = uniform(short).filter(|_| dialect.compatibility || short == "DepthRange")?;
    Some(bound(name, Storage::Uniform, (ty, Binding::Parameters(parameters))))
}

fn constant(name: &str, dialect: Dialect) -> Option<i32> {
    let (glsl_130, glsl_150) = (dialect.since(130, NEVER), dialect.since(150, NEVER));
    let has_offsets = dialect.since(130, 300) || dialect.has(Extension::GpuShader4);
    match name {
        "MinProgramTexelOffset" if has_offsets => return Some(limits::MIN_TEXEL_OFFSET),
        "MaxProgramTexelOffset" if has_offsets => return Some(limits::MAX_TEXEL_OFFSET),
        _ => {}
    }
    let limit = match name.strip_prefix("Max")? {
        "Lights" if dialect.compatibility => limits::LIGHTS,
        "ClipPlanes" if dialect.compatibility => limits::CLIP_PLANES,
        "TextureUnits" if dialect.compatibility => limits::TEXTURE_UNITS,
        "TextureCoords" if dialect.compatibility => limits::TEXTURE_COORDS,
        "VertexAttribs" => limits::VERTEX_ATTRIBS,
        "VertexTextureImageUnits" | "TextureImageUnits" => limits::TEXTURE_IMAGE_UNITS,
        "CombinedTextureImageUnits" => limits::COMBINED_TEXTURE_IMAGE_UNITS,
        "DrawBuffers" => limits::DRAW_BUFFERS,
        "DualSourceDrawBuffersEXT" if dialect.has(Extension::BlendFuncExtended) => {
            limits::DUAL_SOURCE_BUFFERS
        }
        "VertexUniformComponents" | "FragmentUniformComponents" if !dialect.es => limits::UNIFORM_COMPONENTS,
        "VaryingFloats" if !dialect.es => limits::VARYING_FLOATS,
        "VertexUniformVectors" | "FragmentUniformVectors" if dialect.es => limits::UNIFORM_COMPONENTS / 4,
        "VaryingVectors" if !dialect.since(0, 300) => limits::VARYING_FLOATS / 4,
        "VertexOutputVectors" | "FragmentInputVectors" if dialect.since(NEVER, 300) => {
            limits::VARYING_FLOATS / 4
        }
        "ClipDistances" if glsl_130 => limits::CLIP_PLANES,
        "VaryingComponents" if glsl_130 => limits::VARYING_FLOATS,
        "VertexOutputComponents"
        | "GeometryInputComponents"
        | "GeometryOutputComponents"
        | "GeometryVaryingComponents"
        | "FragmentInputComponents"
            if glsl_150 =>
        {
            limits::VARYING_FLOATS
        }
        "GeometryTextureImageUnits" if glsl_150 => limits::TEXTURE_IMAGE_UNITS,
        "GeometryUniformComponents" if glsl_150 => limits::UNIFORM_COMPONENTS,
        "GeometryOutputVertices" if glsl_150 => limits::GEOMETRY_VERTICES,
        "GeometryTotalOutputComponents" if glsl_150 => limits::GEOMETRY_SCALARS,
        _ => return None,
    };
    Some(limit as i32)
}

fn inputs(size: u8, input: impl Fn(u8) -> Input) -> Bound {
    (Type::floats(size), Binding::Inputs((0..size).map(input).collect()))
}

fn outputs(size: u8, output: impl Fn(u8) -> Output) -> Bound {
    (Type::floats(size), Binding::Outputs((0..size).map(output).collect()))
}

fn carried(size: u8, scalar: impl Fn(u8) -> Carried) -> Bound {
    (Type::floats(size), Binding::Carried((0..size).map(scalar).collect()))
}

fn integer(input: Input) -> Bound {
    (Type::INT, Binding::Inputs(vec![input]))
}

/// The scalars of an array of vec4.
fn elements<T>(length: usize, scalar: impl Fn(u8, u8) -> T) -> Vec<T> {
    (0..4 * length as u8).map(|index| scalar(index / 4, index % 4)).collect()
}

/// A member of `gl_PerVertex`.
pub fn per_vertex(name: &str, dialect: Dialect, storage: Storage) -> Option<Variable> {
    member(name.strip_prefix("gl_")?, dialect).map(|member| bound(name, storage, member))
}

fn member(name: &str, dialect: Dialect) -> Option<Bound> {
    let varying = |size, varying| carried(size, |n| Carried::Varying(varying, n));
    let array = |element: Type, vectors, varying: fn(u8) -> Varying| {
        (
            element.array(0),
            Binding::Carried(elements(vectors, |index, n| Carried::Varying(varying(index), n))),
        )
    };
    Some(match name {
        "Position" => carried(4, Carried::Position),
        "PointSize" => carried(1, |_| Carried::PointSize),
        "ClipDistance" if dialect.since(130, NEVER) => {
            array(Type::FLOAT, limits::CLIP_PLANES / 4, Varying::ClipDistances)
        }
        _ if !dialect.compatibility => return None,
        "ClipVertex" => carried(4, Carried::ClipVertex),
        "FrontColor" => varying(4, Varying::Color),
        "FrontSecondaryColor" => varying(4, Varying::SecondaryColor),
        "BackColor" => carried(4, |n| Carried::Back(Varying::Color, n)),
        "BackSecondaryColor" => carried(4, |n| Carried::Back(Varying::SecondaryColor, n)),
        "FogFragCoord" => varying(1, Varying::FogCoord),
        "TexCoord" => array(Type::VEC4, limits::TEXTURE_COORDS, Varying::TexCoord),
        _ => return None,
    })
}

fn vertex_input(name: &str, dialect: Dialect) -> Option<Bound> {
    let attribute = |size, attribute| inputs(size, |n| Input::Attribute(attribute, n));
    let instancing = [Extension::DrawInstanced, Extension::DrawInstancedExt, Extension::GpuShader4];
    Some(match name {
        "VertexID" if dialect.has_full_integers() => integer(Input::VertexId),
        "InstanceIDEXT" if dialect.es && dialect.has(Extension::DrawInstancedExt) => {
            integer(Input::InstanceId)
        }
        "InstanceID"
            if dialect.since(140, 300)
                || !dialect.es && instancing.into_iter().any(|extension| dialect.has(extension)) =>
        {
            integer(Input::InstanceId)
        }
        "InstanceIDARB" if dialect.has(Extension::DrawInstanced) => integer(Input::InstanceId),
        _ if !dialect.compatibility => return None,
        "Vertex" => attribute(4, Attribute::POSITION),
        "Normal" => attribute(3, Attribute::NORMAL),
        "Color" => attribute(4, Attribute::COLOR),
        "SecondaryColor" => attribute(4, Attribute::SECONDARY_COLOR),
        "FogCoord" => attribute(1, Attribute::FOG_COORD),
        _ => match name.strip_prefix("MultiTexCoord")?.as_bytes() {
            [digit @ b'0'..=b'7'] => attribute(4, Attribute::tex_coord(usize::from(digit - b'0'))),
            _ => return None,
        },
    })
}

fn geometry_variable(name: &str) -> Option<(Storage, Bound)> {
    let output = |varying| (Storage::Out, (Type::INT, Binding::Carried(vec![Carried::Varying(varying, 0)])));
    Some(match name {
        "PrimitiveIDIn" => (Storage::In, integer(Input::PrimitiveId)),
        "PrimitiveID" => output(Varying::PrimitiveId),
        "Layer" => output(Varying::Layer),
        _ => return None,
    })
}

fn fragment_variable(name: &str, dialect: Dialect) -> Option<(Storage, Bound)> {
    let has_colors = !dialect.since(NEVER, 300);
    let has_second_source = has_colors && dialect.has(Extension::BlendFuncExtended);
    Some(match name {
        "FragCoord" => (Storage::In, inputs(4, Input::FragCoord)),
        "FrontFacing" => (Storage::In, (Type::BOOL, Binding::Inputs(vec![Input::FrontFacing]))),
        "PointCoord" => (Storage::In, inputs(2, Input::PointCoord)),
        "PrimitiveID" if dialect.since(150, NEVER) || dialect.has(Extension::GpuShader4) => {
            (Storage::In, integer(Input::Flat(Varying::PrimitiveId, 0)))
        }
        "Color" => (Storage::In, member("FrontColor", dialect)?),
        "SecondaryColor" => (Storage::In, member("FrontSecondaryColor", dialect)?),
        "FogFragCoord" | "TexCoord" | "ClipDistance" => (Storage::In, member(name, dialect)?),
        "FragColor" if has_colors => (Storage::Out, outputs(4, Output::FragColor)),
        "FragDepth" if dialect.since(110, 300) => (Storage::Out, outputs(1, |_| Output::FragDepth)),
        "FragDepthEXT" if dialect.has(Extension::FragDepth) => {
            (Storage::Out, outputs(1, |_| Output::FragDepth))
        }
        "SecondaryFragColorEXT" if has_second_source => (Storage::Out, outputs(4, Output::SecondSource)),
        "SecondaryFragDataEXT" if has_second_source => {
            let (vector, binding) = outputs(4, Output::SecondSource);
            (Storage::Out, (vector.array(limits::DUAL_SOURCE_BUFFERS), binding))
        }
        "FragData" if has_colors => {
            let scalars = elements(limits::DRAW_BUFFERS, Output::FragData);
            (Storage::Out, (Type::VEC4.array(limits::DRAW_BUFFERS), Binding::Outputs(scalars)))
        }
        _ => return None,
    })
}
