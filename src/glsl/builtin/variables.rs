//! The built-in variables, constants and uniform state (GLSL 1.20, chapter 7), declared when first named.

use ferrogl_ir::limits::{
    CLIP_PLANES, DRAW_BUFFERS, LIGHTS, TEXTURE_COORDS, TEXTURE_IMAGE_UNITS, TEXTURE_UNITS,
    UNIFORM_COMPONENTS, VARYING_FLOATS, VERTEX_ATTRIBS,
};
use ferrogl_ir::{Attribute, Input, Matrix, Output, Parameter, Reflectance, Side, Stage, State, Varying};

use crate::dialect::{Dialect, Extension};
use crate::types::{Field, Type};
use crate::variable::{Binding, Storage, Variable};

pub fn variable(name: &str, dialect: Dialect, stage: Stage) -> Option<Variable> {
    let short = name.strip_prefix("gl_")?;
    if let Some(value) = constant(short) {
        return Some(Variable {
            value: Some([value as u32].into()),
            ..Variable::new(name, Type::INT, Storage::Const)
        });
    }
    let of_stage = match stage {
        Stage::Vertex | Stage::Geometry => vertex_variable(short, dialect),
        Stage::Fragment => fragment_variable(short),
    };
    let (storage, (ty, binding)) = of_stage.or_else(|| {
        let (ty, parameters) = uniform(short)?;
        Some((Storage::Uniform, (ty, Binding::Parameters(parameters))))
    })?;
    let read_only = !matches!(binding, Binding::Outputs(_));
    Some(Variable { read_only, binding: Some(binding), ..Variable::new(name, ty, storage) })
}

/// The structures of the uniform state have names too.
pub fn structure_variable(type_name: &str) -> Option<&'static str> {
    Some(match type_name {
        "gl_DepthRangeParameters" => "gl_DepthRange",
        "gl_PointParameters" => "gl_Point",
        "gl_MaterialParameters" => "gl_FrontMaterial",
        "gl_LightSourceParameters" => "gl_LightSource",
        "gl_LightModelParameters" => "gl_LightModel",
        "gl_LightModelProducts" => "gl_FrontLightModelProduct",
        "gl_LightProducts" => "gl_FrontLightProduct",
        "gl_FogParameters" => "gl_Fog",
        _ => return None,
    })
}

fn constant(name: &str) -> Option<usize> {
    Some(match name.strip_prefix("Max")? {
        "Lights" => LIGHTS,
        "ClipPlanes" => CLIP_PLANES,
        "TextureUnits" => TEXTURE_UNITS,
        "TextureCoords" => TEXTURE_COORDS,
        "VertexAttribs" => VERTEX_ATTRIBS,
        "VertexUniformComponents" | "FragmentUniformComponents" => UNIFORM_COMPONENTS,
        "VaryingFloats" => VARYING_FLOATS,
        "VertexTextureImageUnits" | "TextureImageUnits" => TEXTURE_IMAGE_UNITS,
        "CombinedTextureImageUnits" => ferrogl_ir::limits::COMBINED_TEXTURE_IMAGE_UNITS,
        "DrawBuffers" => DRAW_BUFFERS,
        _ => return None,
    })
}

fn inputs(size: u8, input: impl Fn(u8) -> Input) -> (Type, Binding) {
    (Type::floats(size), Binding::Inputs((0..size).map(input).collect()))
}

fn outputs(size: u8, output: impl Fn(u8) -> Output) -> (Type, Binding) {
    (Type::floats(size), Binding::Outputs((0..size).map(output).collect()))
}

/// The scalars of an array of vec4.
fn elements<T>(length: usize, scalar: impl Fn(u8, u8) -> T) -> Vec<T> {
    (0..4 * length as u8).map(|index| scalar(index / 4, index % 4)).collect()
}

fn vertex_variable(name: &str, dialect: Dialect) -> Option<(Storage, (Type, Binding))> {
    let attribute = |size, attribute| (Storage::Attribute, inputs(size, |n| Input::Attribute(attribute, n)));
    let varying = |size, varying| (Storage::Varying, outputs(size, |n| Output::Varying(varying, n)));
    let back = |varying| (Storage::Varying, outputs(4, |n| Output::Back(varying, n)));
    Some(match name {
        "Vertex" => attribute(4, Attribute::POSITION),
        "Normal" => attribute(3, Attribute::NORMAL),
        "Color" => attribute(4, Attribute::COLOR),
        "SecondaryColor" => attribute(4, Attribute::SECONDARY_COLOR),
        "FogCoord" => attribute(1, Attribute::FOG_COORD),
        "InstanceIDARB" | "InstanceID" if dialect.has(Extension::DrawInstanced) => {
            (Storage::Global, (Type::INT, Binding::Inputs(vec![Input::InstanceId])))
        }
        "Position" => (Storage::Global, outputs(4, Output::Position)),
        "PointSize" => (Storage::Global, outputs(1, |_| Output::PointSize)),
        "ClipVertex" => (Storage::Global, outputs(4, Output::ClipVertex)),
        "FrontColor" => varying(4, Varying::Color),
        "FrontSecondaryColor" => varying(4, Varying::SecondaryColor),
        "BackColor" => back(Varying::Color),
        "BackSecondaryColor" => back(Varying::SecondaryColor),
        "FogFragCoord" => varying(1, Varying::FogCoord),
        "TexCoord" => {
            let scalars = elements(TEXTURE_COORDS, |unit, n| Output::Varying(Varying::TexCoord(unit), n));
            (Storage::Varying, (Type::VEC4.array(0), Binding::Outputs(scalars)))
        }
        _ => match name.strip_prefix("MultiTexCoord")?.as_bytes() {
            [digit @ b'0'..=b'7'] => attribute(4, Attribute::tex_coord(usize::from(digit - b'0'))),
            _ => return None,
        },
    })
}

fn fragment_variable(name: &str) -> Option<(Storage, (Type, Binding))> {
    let varying = |size, varying| (Storage::Varying, inputs(size, |n| Input::Varying(varying, n)));
    Some(match name {
        "FragCoord" => (Storage::Varying, inputs(4, Input::FragCoord)),
        "FrontFacing" => (Storage::Varying, (Type::BOOL, Binding::Inputs(vec![Input::FrontFacing]))),
        "PointCoord" => (Storage::Varying, inputs(2, Input::PointCoord)),
        "Color" => varying(4, Varying::Color),
        "SecondaryColor" => varying(4, Varying::SecondaryColor),
        "FogFragCoord" => varying(1, Varying::FogCoord),
        "TexCoord" => {
            let scalars = elements(TEXTURE_COORDS, |unit, n| Input::Varying(Varying::TexCoord(unit), n));
            (Storage::Varying, (Type::VEC4.array(0), Binding::Inputs(scalars)))
        }
        "FragColor" => (Storage::Global, outputs(4, Output::FragColor)),
        "FragDepth" => (Storage::Global, outputs(1, |_| Output::FragDepth)),
        "FragData" => {
            let scalars = elements(DRAW_BUFFERS, Output::FragData);
            (Storage::Global, (Type::VEC4.array(DRAW_BUFFERS), Binding::Outputs(scalars)))
        }
        _ => return None,
    })
}

type Uniform = (Type, Vec<Parameter>);

fn vector(state: State, size: u8) -> Uniform {
    (Type::floats(size), (0..size).map(|n| Parameter::State(state, n)).collect())
}

fn scalar(state: State, component: u8) -> Uniform {
    (Type::FLOAT, vec![Parameter::State(state, component)])
}

fn array(length: usize, element: impl Fn(u8) -> Uniform) -> Uniform {
    (element(0).0.array(length), (0..length as u8).flat_map(|index| element(index).1).collect())
}

fn structure(name: &str, members: Vec<(&str, Uniform)>) -> Uniform {
    let (fields, parameters): (_, Vec<_>) = members
        .into_iter()
        .map(|(name, (ty, parameters))| (Field { name: name.into(), ty }, parameters))
        .unzip();
    (Type::structure(name, fields), parameters.concat())
}

fn matrix(matrix: Matrix, inverse: bool, transpose: bool, side: u8) -> Uniform {
    // A column is a row of the transpose.
    let column = |row| vector(State::MatrixRow { matrix, inverse, transpose: !transpose, row }, side).1;
    (Type::matrix(side, side), (0..side).flat_map(column).collect())
}

fn reflectances(state: impl Fn(Reflectance) -> State) -> Vec<(&'static str, Uniform)> {
    [
        ("ambient", Reflectance::Ambient),
        ("diffuse", Reflectance::Diffuse),
        ("specular", Reflectance::Specular),
    ]
    .map(|(name, reflectance)| (name, vector(state(reflectance), 4)))
    .into()
}

fn components(state: State, names: &[&'static str]) -> Vec<(&'static str, Uniform)> {
    names.iter().zip(0..).map(|(&name, component)| (name, scalar(state, component))).collect()
}

fn light_source(light: u8) -> Uniform {
    let placement = vec![
        ("position", vector(State::LightPosition(light), 4)),
        ("halfVector", vector(State::LightHalfVector(light), 4)),
        ("spotDirection", vector(State::SpotDirection(light), 3)),
        ("spotExponent", scalar(State::LightAttenuation(light), 3)),
        ("spotCutoff", scalar(State::SpotCutoff(light), 0)),
        ("spotCosCutoff", scalar(State::SpotDirection(light), 3)),
    ];
    let attenuation = ["constantAttenuation", "linearAttenuation", "quadraticAttenuation"];
    let attenuation = components(State::LightAttenuation(light), &attenuation);
    let colors = reflectances(|color| State::Light(light, color));
    structure("gl_LightSourceParameters", [colors, placement, attenuation].concat())
}

fn sided_uniform(side: Side, name: &str) -> Option<Uniform> {
    Some(match name {
        "Material" => {
            let emission = vec![("emission", vector(State::Emission(side), 4))];
            let shininess = components(State::Shininess(side), &["shininess"]);
            let colors = reflectances(|color| State::Material(side, color));
            structure("gl_MaterialParameters", [emission, colors, shininess].concat())
        }
        "LightModelProduct" => {
            structure("gl_LightModelProducts", vec![("sceneColor", vector(State::SceneColor(side), 4))])
        }
        "LightProduct" => array(LIGHTS, |light| {
            structure("gl_LightProducts", reflectances(|color| State::LightProduct(light, side, color)))
        }),
        _ => return None,
    })
}

fn matrix_uniform(which: &str, modifiers: &str) -> Option<Uniform> {
    let index =
        ["", "Inverse", "Transpose", "InverseTranspose"].iter().position(|&known| known == modifiers)?;
    let of = |which| matrix(which, index & 1 != 0, index & 2 != 0, 4);
    Some(match which {
        "ModelView" => of(Matrix::Modelview),
        "Projection" => of(Matrix::Projection),
        "ModelViewProjection" => of(Matrix::ModelviewProjection),
        "Texture" => array(TEXTURE_COORDS, |unit| of(Matrix::Texture(unit))),
        "Normal" if index == 0 => matrix(Matrix::Modelview, true, true, 3),
        _ => return None,
    })
}

fn uniform(name: &str) -> Option<Uniform> {
    if let Some((which, modifiers)) = name.split_once("Matrix") {
        return matrix_uniform(which, modifiers);
    }
    for (prefix, side) in [("Front", Side::Front), ("Back", Side::Back)] {
        if let Some(name) = name.strip_prefix(prefix) {
            return sided_uniform(side, name);
        }
    }
    Some(match name {
        "NormalScale" => scalar(State::NormalScale, 0),
        "DepthRange" => {
            structure("gl_DepthRangeParameters", components(State::DepthRange, &["near", "far", "diff"]))
        }
        "ClipPlane" => array(CLIP_PLANES, |plane| vector(State::ClipPlane(plane), 4)),
        "Point" => {
            let size = components(State::PointSize, &["size", "sizeMin", "sizeMax", "fadeThresholdSize"]);
            let attenuation =
                ["distanceConstantAttenuation", "distanceLinearAttenuation", "distanceQuadraticAttenuation"];
            structure(
                "gl_PointParameters",
                [size, components(State::PointAttenuation, &attenuation)].concat(),
            )
        }
        "LightSource" => array(LIGHTS, light_source),
        "LightModel" => {
            structure("gl_LightModelParameters", vec![("ambient", vector(State::LightModelAmbient, 4))])
        }
        "TextureEnvColor" => array(TEXTURE_UNITS, |unit| vector(State::TexEnvColor(unit), 4)),
        "Fog" => {
            let color = vec![("color", vector(State::FogColor, 4))];
            let numbers = components(State::FogParameters, &["density", "start", "end", "scale"]);
            structure("gl_FogParameters", [color, numbers].concat())
        }
        _ => {
            let (space, coordinate) = name.split_once("Plane")?;
            let coordinate = ["S", "T", "R", "Q"].iter().position(|&known| known == coordinate)? as u8;
            let plane = match space {
                "Eye" => State::EyePlane,
                "Object" => State::ObjectPlane,
                _ => return None,
            };
            array(TEXTURE_COORDS, |unit| vector(plane(unit, coordinate), 4))
        }
    })
}
