//! The built-in uniform state (GLSL 3.30 compatibility, section 7.5).

use ferrogl_ir::limits::{CLIP_PLANES, LIGHTS, TEXTURE_COORDS, TEXTURE_UNITS};
use ferrogl_ir::{Matrix, Parameter, Reflectance, Side, State};

use crate::types::{Field, Type};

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
        .map(|(name, (ty, parameters))| (Field { name: name.into(), ty, precision: None }, parameters))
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

/// `name` lacks its `gl_`.
pub fn uniform(name: &str) -> Option<Uniform> {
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
