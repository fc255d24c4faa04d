//! The bindings that start with `state` or `program`.

use std::ops::RangeInclusive;

use ferrogl_ir::limits::{
    ARB_ENV_PARAMETERS, ARB_LOCAL_PARAMETERS, CLIP_PLANES, LIGHTS, PROGRAM_MATRICES, TEXTURE_COORDS,
    TEXTURE_UNITS,
};
use ferrogl_ir::{Matrix, Reflectance, Side, Stage, State};

use crate::assembler::Assembler;
use crate::scanner::Result;

const REFLECTANCES: [Reflectance; 3] = [Reflectance::Ambient, Reflectance::Diffuse, Reflectance::Specular];

impl Assembler<'_> {
    /// `[n]`, or `[m..n]` where `several` are allowed.
    fn range(&mut self, limit: usize, several: bool) -> Result<RangeInclusive<u16>> {
        self.scanner.expect("[")?;
        let start = self.scanner;
        let first = self.scanner.integer_below(limit)?;
        let last =
            if several && self.scanner.accept("..") { self.scanner.integer_below(limit)? } else { first };
        if last < first {
            return start.fail("the range ends before it starts");
        }
        self.scanner.expect("]").map(|()| first as u16..=last as u16)
    }

    fn side(&mut self) -> Side {
        if self.scanner.accept_member(&["front", "back"]) == Some(1) { Side::Back } else { Side::Front }
    }

    pub(super) fn states(&mut self, several: bool) -> Result<Vec<State>> {
        if self.scanner.advance() == "program" {
            return Ok(match self.scanner.member(&["env", "local"])? {
                0 => self.range(ARB_ENV_PARAMETERS, several)?.map(State::Env).collect(),
                _ => self.range(ARB_LOCAL_PARAMETERS, several)?.map(State::Local).collect(),
            });
        }
        let own: &[_] = if self.stage == Stage::Vertex { &["texgen", "clip", "point"] } else { &["texenv"] };
        let names =
            [&["matrix", "material", "light", "lightmodel", "lightprod", "fog", "depth"], own].concat();
        match names[self.scanner.member(&names)?] {
            "matrix" => self.matrix_rows(several),
            name => Ok(vec![self.state_vector(name)?]),
        }
    }

    fn matrix_rows(&mut self, several: bool) -> Result<Vec<State>> {
        let matrix = match self.scanner.member(&["modelview", "projection", "mvp", "texture", "program"])? {
            0 => self.scanner.optional_index(1).map(|_| Matrix::Modelview)?,
            1 => Matrix::Projection,
            2 => Matrix::ModelviewProjection,
            3 => Matrix::Texture(self.scanner.optional_index(TEXTURE_COORDS)?),
            _ => Matrix::Program(self.scanner.index(PROGRAM_MATRICES)?),
        };
        let modifier = self.scanner.accept_member(&["inverse", "transpose", "invtrans"]);
        let (inverse, transpose) = (matches!(modifier, Some(0 | 2)), matches!(modifier, Some(1 | 2)));
        let rows = if several && self.scanner.peek() != "." {
            0..=3
        } else {
            self.scanner.member(&["row"])?;
            self.range(4, several)?
        };
        Ok(rows.map(|row| State::MatrixRow { matrix, inverse, transpose, row: row as u8 }).collect())
    }

    fn state_vector(&mut self, name: &str) -> Result<State> {
        Ok(match name {
            "material" => {
                let side = self.side();
                match self.scanner.member(&["ambient", "diffuse", "specular", "emission", "shininess"])? {
                    3 => State::Emission(side),
                    4 => State::Shininess(side),
                    color => State::Material(side, REFLECTANCES[color]),
                }
            }
            "light" => {
                let light = self.scanner.index(LIGHTS)?;
                match self.scanner.member(&[
                    "ambient",
                    "diffuse",
                    "specular",
                    "position",
                    "attenuation",
                    "half",
                    "spot",
                ])? {
                    3 => State::LightPosition(light),
                    4 => State::LightAttenuation(light),
                    5 => State::LightHalfVector(light),
                    6 => self.scanner.member(&["direction"]).map(|_| State::SpotDirection(light))?,
                    color => State::Light(light, REFLECTANCES[color]),
                }
            }
            "lightmodel" if self.scanner.accept_member(&["ambient"]).is_some() => State::LightModelAmbient,
            "lightmodel" => {
                let side = self.side();
                self.scanner.member(&["scenecolor"]).map(|_| State::SceneColor(side))?
            }
            "lightprod" => {
                let (light, side) = (self.scanner.index(LIGHTS)?, self.side());
                State::LightProduct(
                    light,
                    side,
                    REFLECTANCES[self.scanner.member(&["ambient", "diffuse", "specular"])?],
                )
            }
            "texgen" => {
                let unit = self.scanner.optional_index(TEXTURE_COORDS)?;
                let plane = [State::EyePlane, State::ObjectPlane][self.scanner.member(&["eye", "object"])?];
                plane(unit, self.scanner.member(&["s", "t", "r", "q"])? as u8)
            }
            "texenv" => {
                let unit = self.scanner.optional_index(TEXTURE_UNITS)?;
                self.scanner.member(&["color"]).map(|_| State::TexEnvColor(unit))?
            }
            "clip" => {
                let plane = self.scanner.index(CLIP_PLANES)?;
                self.scanner.member(&["plane"]).map(|_| State::ClipPlane(plane))?
            }
            "fog" => [State::FogColor, State::FogParameters][self.scanner.member(&["color", "params"])?],
            "point" => {
                [State::PointSize, State::PointAttenuation][self.scanner.member(&["size", "attenuation"])?]
            }
            _ => self.scanner.member(&["range"]).map(|_| State::DepthRange)?,
        })
    }
}
